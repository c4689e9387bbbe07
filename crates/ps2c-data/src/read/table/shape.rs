//! Whether a table is wide, with a series per row, or long, with a row per time point.

use std::collections::BTreeSet;

use super::plan::Plan;
use super::sample::{Place, Record, Sample};
use crate::Error;
use crate::error::quoted;
use crate::read::names::{self, Meaning, Run};
use crate::read::stamp::Stamp;
use crate::read::{Format, ReadOptions};

/// More columns than this, all numbered, are taken for time points and not for channels.
pub(super) const MANY_COLUMNS: usize = 24;

pub(super) fn is_long(
    sample: &Sample<'_>,
    plan: &Plan,
    options: &ReadOptions,
) -> Result<bool, Error> {
    if let Some(format) = options.format {
        return Ok(format == Format::Long);
    }
    let timed = !plan.time.is_empty();
    if (timed && options.time.is_some()) || !plan.channels.is_empty() || plan.channel_key.is_some()
    {
        return Ok(true);
    }
    let runs = names::runs(&sample.names, &plan.free);
    let numbered = !runs.is_empty() && !runs.iter().all(Run::names_channels);
    let many = plan.free.len() > MANY_COLUMNS;
    let unsure = |problem: String| {
        let remedy = "give --format wide for a series per row, or --format long for a row per \
                      time point, with --id for the column that tells series apart";
        Err(Error::ambiguous(problem, remedy))
    };
    if plan.id.is_empty() {
        if has_only_trained_channels(sample, plan, options) {
            return Ok(true);
        }
        if timed && !(numbered && many && plan.label.is_some()) {
            if options.id.is_some() && !numbered {
                return Ok(true);
            }
            let time = quoted(&sample.name(plan.time[0]));
            return Err(Error::ambiguous(
                format!("there is a time column, {time}, but no id column"),
                "give --id with the column that tells series apart, --format long if the file is \
                 one series, or --format wide for a series per row",
            ));
        }
        return match hidden_id(sample, plan).filter(|_| !many && !numbered) {
            Some(id) => {
                unsure(format!("{} looks like an id that repeats", quoted(&sample.name(id))))
            }
            None => Ok(false),
        };
    }

    let ids = super::long::series_id(sample, &plan.id, options);
    let groups = sample.groups(&ids);
    let id = quoted(&sample.name(ids[0]));
    if groups.len() == sample.rows.len() {
        // A long table sorted by time shows each id once before it shows any again.
        if !timed && !numbered && !sample.complete && plan.free.len() <= 8 {
            return unsure(format!("{id} does not repeat in the first rows, but might later"));
        }
        return Ok(timed && !numbered);
    }
    if !numbered || (timed && !many) {
        return Ok(true);
    }
    let relabelled = plan.label_column().is_some_and(|label| {
        groups.iter().any(|rows| rows.iter().any(|row| row.text(label) != rows[0].text(label)))
    });
    let few_repeats = sample.complete && groups.len() * 2 > sample.rows.len();
    let named_as_times = runs.iter().all(|run| names::meaning(&run.stem) == Some(Meaning::Time));
    if !timed && (relabelled || few_repeats || named_as_times) {
        return Ok(false);
    }
    unsure(format!(
        "{id} repeats, as in a long table, but the columns are numbered like time points"
    ))
}

/// Whether the columns left are just the model's channels, as in one new recording.
fn has_only_trained_channels(sample: &Sample<'_>, plan: &Plan, options: &ReadOptions) -> bool {
    let trained = options.hints.as_ref().map_or(&[][..], |hints| &hints.channel_names);
    let found = plan.free.iter().map(|&column| sample.name(column).to_lowercase());
    !trained.is_empty()
        && trained.len() == plan.free.len()
        && found.collect::<BTreeSet<_>>()
            == trained.iter().map(|name| name.to_lowercase()).collect()
}

/// A column that seems to be the id of a long table, though nothing names it so: beside it another
/// column rises from the same start for each of its values, or holds dates.
fn hidden_id(sample: &Sample<'_>, plan: &Plan) -> Option<usize> {
    let first = &plan.free[..plan.free.len().min(3)];
    first.iter().copied().find(|&id| {
        let groups = sample.groups(&[id]);
        let counts = |&time: &usize| {
            let value = |row: &Record<'_>| row.cells.get(time).and_then(|cell| cell.number());
            let is_date = |row: &Record<'_>| {
                value(row).is_none() && Stamp::parse_text(row.text(time)).is_some()
            };
            let rises = |rows: &Vec<&Record<'_>>| {
                value(rows[0]) == value(groups[0][0])
                    && rows.is_sorted_by(|a, b| value(a).is_some() && value(a) < value(b))
            };
            time != id && (sample.rows.iter().all(is_date) || groups.iter().all(rises))
        };
        // With a header, the label too must follow the id, and there must be more ids than labels.
        let splits_classes =
            plan.label_column().filter(|_| sample.has_header()).is_some_and(|label| {
                sample.groups(&[id, label]).len() == groups.len()
                    && sample.groups(&[label]).len() < groups.len()
            });
        groups.len() > 1
            && groups.len() * 3 <= sample.rows.len()
            && sample.profile(Place::Column(id)).is_discrete()
            && (first.iter().any(counts) || splits_classes)
    })
}

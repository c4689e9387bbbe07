//! The columns of a table with a row per time point.

use super::dialect;
use super::pivot::{Columns, LongTable};
use super::plan::{Plan, several_labels};
use super::sample::{Cell, Place, Record, Sample, is_evenly_spaced};
use crate::error::quoted;
use crate::read::names::{self, Meaning};
use crate::read::stamp::Stamp;
use crate::read::{Layout, ReadOptions};
use crate::{Error, limits};

type Series<'r, 'a> = [Vec<&'r Record<'a>>];

/// Of the columns named like ids, those that together identify a series. One that differs on
/// every row, beside one that does not, only counts rows.
pub(super) fn series_id(sample: &Sample<'_>, ids: &[usize], options: &ReadOptions) -> Vec<usize> {
    let repeats = |column: &usize| sample.profile(Place::Column(*column)).repeats();
    let is_sample = |column: &usize| names::simplify(&sample.name(*column)) == "sample";
    let kept: Vec<_> = ids.iter().copied().filter(|c| repeats(c) && !is_sample(c)).collect();
    if options.id.is_some() || kept.is_empty() { ids.to_vec() } else { kept }
}

pub(super) fn table(
    sample: &Sample<'_>,
    plan: &mut Plan,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<LongTable, Error> {
    Error::check_limit(plan.free.len().max(plan.channels.len()), limits::MAX_CHANNELS, "channels")?;
    let id = series_id(sample, &plan.id, options);
    let counters: Vec<_> = plan.id.iter().copied().filter(|column| !id.contains(column)).collect();
    plan.id = id;
    settle_time(sample, plan, counters, options)?;
    let series = sample.groups(&plan.id);
    if plan.channel_key.is_none() && options.channel_key.is_none() {
        find_channel_key(sample, plan, &series);
    }
    if !plan.label_settled {
        find_label(sample, plan, &series, options, layout)?;
    }
    if let Some(label) = plan.label_column() {
        plan.check_classes(series.iter().filter_map(|rows| rows[0].cells.get(label)), options)?;
    }

    let mut channels = plan.channels.clone();
    if channels.is_empty() {
        // Text with digits in front, such as `1.5 V`, is a channel with bad numbers.
        let is_note = |&column: &usize| {
            let numeric =
                |cell: &Cell<'_>| cell.text.trim_start_matches('-').starts_with(char::is_numeric);
            let counts_rows = names::meaning(&sample.name(column)) == Some(Meaning::Index);
            sample.is_text(column)
                && (counts_rows
                    || is_constant(&series, column)
                    || !sample.cells(Place::Column(column)).any(numeric))
        };
        let notes: Vec<_>;
        (notes, channels) = plan.free.iter().partition(|column| is_note(column));
        plan.unasked.extend(notes);
        if plan.time.is_empty() && options.time.is_none() && channels.len() > 1 {
            check_no_counter(sample, &series, &channels)?;
        }
        if options.hints.is_none() && channels.len() > 1 {
            note_constants(sample, &series, &channels, layout);
        }
    } else {
        plan.ignored.append(&mut plan.free);
    }
    if channels.is_empty() || (plan.channel_key.is_some() && channels.len() > 1) {
        let problem = format!("found {} columns of values", channels.len());
        return Err(Error::ambiguous(problem, "name the ones to read with --channels"));
    }
    if sample.has_header() && plan.channel_key.is_none() {
        layout.channels = channels.iter().map(|&column| sample.name(column)).collect();
    }
    if plan.id.is_empty() {
        layout.note("there is no id column, so the file is read as one series");
    } else if plan.id.len() > 1 && options.id.is_none() {
        let id: Vec<_> = plan.id.iter().map(|&column| sample.name(column)).collect();
        layout.note(format!("{} together identify a series; --id changes that", names::list(&id)));
    }
    let mut numeric = vec![false; sample.width];
    channels.iter().chain(&plan.time).for_each(|&column| numeric[column] = true);
    let notation = dialect::notation(sample, |c| numeric.get(c) == Some(&true), options)?;
    layout.decimal = notation.mark;
    let columns = Columns {
        splitter: sample.splitter,
        notation,
        width: sample.width,
        label: plan.label_column(),
        id: plan.id.clone(),
        time: plan.time.clone(),
        channel_key: plan.channel_key,
        channels,
        blank: plan.blank.clone(),
    };
    Ok(LongTable::new(columns, options.date_order))
}

/// Leaves at most two time columns, the date first. `counters` stand in if there is none.
fn settle_time(
    sample: &Sample<'_>,
    plan: &mut Plan,
    mut counters: Vec<usize>,
    options: &ReadOptions,
) -> Result<(), Error> {
    if options.time.is_some() {
        plan.unasked.append(&mut counters);
        return Error::check_limit(plan.time.len(), 2, "columns in --time");
    }
    let name = |column: usize| names::simplify(&sample.name(column));
    if plan.time.is_empty() {
        let holds_dates = |&column: &usize| {
            let mut cells = sample.cells(Place::Column(column));
            sample.is_text(column) && cells.all(|cell| Stamp::parse_text(&cell.text).is_some())
        };
        let take = |list: &mut Vec<usize>, wanted: &dyn Fn(&usize) -> bool| {
            list.iter().position(wanted).map(|index| list.remove(index))
        };
        let is_index = |&column: &usize| matches!(&*name(column), "index" | "idx");
        let found = take(&mut plan.free, &holds_dates)
            .or_else(|| take(&mut counters, &|&column| name(column) == "sample"))
            .or_else(|| take(&mut plan.ignored, &is_index).filter(|_| options.ignore.is_empty()));
        plan.time.extend(found);
    }
    plan.unasked.append(&mut counters);
    plan.time.sort_by_key(|&column| name(column) != "date");
    let kept = if plan.time.first().is_some_and(|&column| name(column) == "date") { 2 } else { 1 };
    // `T` and `ts` are also temperatures, so beside a plainer name for the time they are channels.
    if plan.time.iter().any(|&column| name(column).len() > 2) {
        plan.free.extend(plan.time.extract_if(.., |column| name(*column).len() <= 2));
        plan.free.sort_unstable();
    }
    plan.unasked.extend(plan.time.drain(kept.min(plan.time.len())..));
    Ok(())
}

/// Finds the column that names the channel, in a table such as `id,time,channel,value`.
fn find_channel_key(sample: &Sample<'_>, plan: &mut Plan, series: &Series<'_, '_>) {
    let is_key = |&column: &usize| {
        names::meaning(&sample.name(column)) == Some(Meaning::ChannelKey) && {
            // One that changes only from series to series describes them. A file sorted by channel
            // shows a single name at first.
            let profile = sample.profile(Place::Column(column));
            profile.is_discrete()
                && !(is_constant(series, column) && (profile.distinct > 1 || sample.complete))
        }
    };
    let Some(index) = plan.free.iter().position(is_key) else { return };
    let key = plan.free[index];
    let others =
        plan.free.iter().filter(|&&column| column != key && !sample.is_text(column)).count();
    // A numeric `sensor` may be a reading, unless its rows share their times.
    let times = sample.groups(&[&plan.id[..], &plan.time].concat()).len();
    let names_channels = sample.is_text(key)
        || names::simplify(&sample.name(key)) != "sensor"
        || (!plan.time.is_empty() && times < sample.rows.len());
    if names_channels && (plan.channels.len() == 1 || (plan.channels.is_empty() && others == 1)) {
        plan.channel_key = Some(plan.free.remove(index));
    }
}

fn is_constant(series: &Series<'_, '_>, column: usize) -> bool {
    series.iter().all(|rows| {
        let mut texts = rows.iter().map(|row| row.text(column)).filter(|text| !text.is_empty());
        texts.next().is_none_or(|first| texts.all(|text| text == first))
    })
}

/// A column that describes whole series, such as a code for the label, would give the answer away.
fn note_constants(
    sample: &Sample<'_>,
    series: &Series<'_, '_>,
    channels: &[usize],
    layout: &mut Layout,
) {
    let constant = channels.iter().filter(|&&column| is_constant(series, column));
    let names: Vec<_> = constant.map(|&column| sample.name(column)).collect();
    // If none changes, the sample has too little of each series to tell.
    if (1..channels.len()).contains(&names.len()) {
        layout.note(format!(
            "read as channels, though constant within each of the first series: {}; \
             --ignore leaves a column out",
            names::list(&names)
        ));
    }
}

/// Looks for the label among the columns that do not change within a series.
fn find_label(
    sample: &Sample<'_>,
    plan: &mut Plan,
    series: &Series<'_, '_>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(), Error> {
    let has_x = sample.names.iter().any(|name| name.eq_ignore_ascii_case("x"));
    let is_channel = |name: &str| {
        let mut trained = options.hints.iter().flat_map(|hints| &hints.channel_names);
        trained.any(|channel| channel.eq_ignore_ascii_case(name))
    };
    let (mut named, mut text) = (Vec::new(), Vec::new());
    for &column in plan.free.iter().filter(|&&column| is_constant(series, column)) {
        let (name, profile) = (sample.name(column), sample.profile(Place::Column(column)));
        let axis = has_x && name.eq_ignore_ascii_case("y") && profile.distinct == 1;
        let usual = names::meaning(&name) == Some(Meaning::MaybeLabel) && !axis;
        if usual && profile.is_discrete() && !is_channel(&name) {
            named.push(column);
        } else if profile.is_text() {
            text.push(column);
        }
    }
    match if named.is_empty() { &text[..] } else { &named[..] } {
        &[column] if plan.free.len() + plan.channels.len() > 1 => {
            plan.free.retain(|&other| other != column);
            plan.guess_label(Place::Column(column), sample, layout);
        }
        several @ [_, _, ..] if !options.predicting() => {
            return Err(several_labels(sample, several));
        }
        _ => {}
    }
    Ok(())
}

/// Refuses a channel that seems to be the time: evenly spaced, from the same start in every series.
fn check_no_counter(
    sample: &Sample<'_>,
    series: &Series<'_, '_>,
    channels: &[usize],
) -> Result<(), Error> {
    let counts = |&&column: &&usize| {
        let mut start = None;
        let mut long_enough = series.iter().filter(|rows| rows.len() >= 3).peekable();
        long_enough.peek().is_some()
            && long_enough.all(|rows| {
                let cells = rows.iter().filter_map(|row| row.cells.get(column));
                let mut values: Vec<_> = cells.filter_map(Cell::number).collect();
                values.sort_by(f64::total_cmp);
                is_evenly_spaced(&values) && *start.get_or_insert(values[0]) == values[0]
            })
    };
    match channels.iter().find(counts) {
        Some(&column) => Err(Error::ambiguous(
            format!("{} looks like the time, but is not named so", quoted(&sample.name(column))),
            "give --time with its name or position, or --time none if it is a channel",
        )),
        None => Ok(()),
    }
}

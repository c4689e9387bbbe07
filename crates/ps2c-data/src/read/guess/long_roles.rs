//! Finds the id, the label and the channel key among the columns of a long table that no option names.

use super::plan::{ColumnPlan, is_trained, several_labels};
use super::sample::{Cell, CellPosition, Sample, is_evenly_spaced};
use super::trend::RowGroups;
use super::{counters, end_columns, trend};
use crate::error::Error;
use crate::message::quoted;
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::{message, note};

/// Of the columns named like ids, those that together identify a series. One that differs on
/// every row, beside one that does not, only counts rows.
pub(super) fn series_id(sample: &Sample<'_>, ids: &[usize], options: &ReadOptions) -> Vec<usize> {
    let repeats = |column: &usize| sample.profile(CellPosition::Column(*column)).repeats();
    let is_sample = |column: &usize| names::simplify(&sample.name(*column)) == "sample";
    let kept: Vec<_> = ids.iter().copied().filter(|c| repeats(c) && !is_sample(c)).collect();
    if options.id.is_some() || kept.is_empty() { ids.to_vec() } else { kept }
}

/// Whether the column has numbers with a decimal mark, hardly any of which come on several rows.
pub(super) fn is_measurement(sample: &Sample<'_>, column: usize) -> bool {
    let mut cells = sample.cells(CellPosition::Column(column));
    !sample.is_text(column)
        && cells.any(|cell| cell.text.contains(['.', ',']))
        && is_scattered(sample, column)
        && !sample.keeps_time(column)
}

/// Whether, as an id, the column would leave most series with one or two rows, and not all alike.
fn is_scattered(sample: &Sample<'_>, column: usize) -> bool {
    let groups = sample.groups(&[column]);
    let short = groups.iter().filter(|rows| rows.len() <= 2).count();
    sample.rows.len() >= trend::ENOUGH_ROWS
        && short * 2 > groups.len()
        && groups.iter().any(|rows| rows.len() == 1)
}

/// The values must bear out a name such as `sample`: ids that leave series of one or two points are no
/// ids. Measurements become channels. Whole numbers could be either, and are refused.
pub(super) fn check_ids(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    options: &ReadOptions,
) -> Result<(), Error> {
    // The start of a table that is sorted by time shows each of many ids only once or twice.
    let has_shared_times = |&time: &usize| {
        sample.profile(CellPosition::Column(time)).distinct * 2 <= sample.rows.len()
    };
    if !sample.complete && plan.time.iter().any(has_shared_times) {
        return Ok(());
    }
    plan.free.extend(plan.id.extract_if(.., |&mut column| is_measurement(sample, column)));
    plan.free.sort_unstable();
    let &[id] = &plan.id[..] else { return Ok(()) };
    let repeats = sample.profile(CellPosition::Column(id)).repeats();
    let is_counter =
        || sample.keeps_time(id) || counters::cycle(sample, &sample.groups(&[]), id).is_some();
    if options.reads_recordings() && repeats && is_scattered(sample, id) && !is_counter() {
        let column = sample.reference(id);
        return Err(Error::ambiguous(
            format!(
                "{} is named like an id, but would leave series of one or two points",
                quoted(&sample.name(id))
            ),
            message!(
                "give {} if it holds values, {} to leave it out, or {} if it is the id",
                [channels = column],
                [id = "none"],
                [id = column]
            ),
        ));
    }
    Ok(())
}

/// In a recording, a column that comes in runs tells recordings apart if it is named like `user`,
/// or if it stands before the time, as the `1` of `1,walk,7010,0.5` does. With no names
/// and no time, it must come first, and change without coming back.
pub(super) fn find_id(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    options: &ReadOptions,
    layout: &mut Layout,
) {
    let has_others = plan.free.len() + plan.channels.len() > 1;
    let is_id = |column: &mut usize| {
        let is_first = || {
            let differs =
                sample.profile(CellPosition::Column(0)).distinct > 1 && !sample.comes_back(0);
            !sample.has_header() && options.segmented && has_others && differs
        };
        let leads =
            plan.time.first().map_or_else(|| *column == 0 && is_first(), |time| *column < *time);
        (leads || names::is_group(&sample.name(*column)))
            && sample.rows.len() >= trend::ENOUGH_ROWS
            && sample.comes_in_runs(*column)
            && !is_trained(sample, *column, options)
    };
    plan.id.extend(plan.free.extract_if(.., is_id));
    let id: Vec<_> = plan.id.iter().map(|&column| sample.name(column)).collect();
    if !id.is_empty() {
        layout.note(note!(
            "id-column",
            "the ids are taken from {}; {} changes that",
            names::list(&id),
            [id]
        ));
    }
}

/// Whether a channel of a recording only tells the label again, as `activity_code` does beside
/// `activity`. Where the first rows have one label, its name must say so.
pub(super) fn is_second_label(
    sample: &Sample<'_>,
    label: usize,
    column: usize,
    options: &ReadOptions,
) -> bool {
    let follows = || {
        let [labels, codes] = [label, column].map(|column| sample.groups(&[column]).len());
        let [label_name, name] = [label, column].map(|c| names::simplify(&sample.name(c)));
        let named = sample.has_header() && name.len() > 1 && name.contains(&label_name);
        labels == codes && sample.groups(&[label, column]).len() == labels && (labels > 1 || named)
    };
    options.reads_recordings()
        && !is_trained(sample, column, options)
        && sample.rows.len() >= trend::ENOUGH_ROWS
        && sample.comes_in_runs(column)
        && follows()
}

/// Finds the column that names the channel, in a table such as `id,time,channel,value`.
pub(super) fn find_channel_key(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    series: &RowGroups<'_, '_>,
) {
    let is_key = |&column: &usize| {
        names::meaning(&sample.name(column)) == Some(Meaning::ChannelKey) && {
            // One that changes only from series to series describes them. A file sorted by channel
            // shows a single name at first.
            let profile = sample.profile(CellPosition::Column(column));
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
        plan.channel_key.push(plan.free.remove(index));
    }
}

pub(super) fn is_constant(series: &RowGroups<'_, '_>, column: usize) -> bool {
    series.iter().all(|rows| {
        let mut texts = rows.iter().map(|row| row.text(column)).filter(|text| !text.is_empty());
        texts.next().is_none_or(|first| texts.all(|text| text == first))
    })
}

/// A column that describes whole series, such as a code for the label, would be leakage.
pub(super) fn note_constants(
    sample: &Sample<'_>,
    series: &RowGroups<'_, '_>,
    channels: &[usize],
    layout: &mut Layout,
) {
    let (constant, changing): (Vec<usize>, Vec<usize>) =
        channels.iter().partition(|&&column| is_constant(series, column));
    let in_runs = |column: &usize| sample.comes_in_runs(*column);
    let seldom = Vec::from_iter(changing.iter().copied().filter(in_runs));
    for (columns, of, how) in [
        (&constant, channels.len(), "they are constant within each of the first series"),
        (&seldom, changing.len(), "they seldom change"),
    ] {
        // If none changes, the sample has too little of each series to tell.
        if (1..of).contains(&columns.len()) {
            let names = names::list(&Vec::from_iter(columns.iter().map(|&c| sample.name(c))));
            layout.note(
                note!(
                    "constant-channels",
                    "read as channels, though {how}: {names}; {} leaves a column out",
                    [ignore]
                )
                .about(how),
            );
        }
    }
}

/// Looks for the label: first a column named like `activity`, then one of text, and in a recording
/// with no header, whole numbers in the last column, or that come back. It must not change within a series, or else
/// come in runs.
pub(super) fn find_label(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    series: &RowGroups<'_, '_>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(), Error> {
    let has_x = sample.names.iter().any(|name| name.eq_ignore_ascii_case("x"));
    let (mut named, mut text, mut last) = (Vec::new(), Vec::new(), Vec::new());
    for &column in &plan.free {
        if !is_constant(series, column) && !trend::has_runs(series, column) {
            continue;
        }
        let (name, profile) = (sample.name(column), sample.profile(CellPosition::Column(column)));
        let axis = has_x && name.eq_ignore_ascii_case("y") && profile.distinct == 1;
        let usual = names::meaning(&name) == Some(Meaning::MaybeLabel) && !axis;
        // Unless it is to be cut, a label that changes is found only for the refusal to name it.
        let has_classes =
            |hints| end_columns::known_share(sample, CellPosition::Column(column), hints) > 0.0;
        let is_label = usual && profile.is_text() && options.hints.as_ref().is_none_or(has_classes);
        let may_change = options.segmented || is_label;
        let in_runs = || profile.is_discrete() && trend::has_runs(series, column);
        if !(is_constant(series, column) || (may_change && in_runs())) {
            continue;
        }
        // An id never comes back, so where labels must be somewhere, a column that does has them.
        let is_likely =
            || column + 1 == sample.width || (options.require_labels && sample.comes_back(column));
        let ends_log = !sample.has_header() && options.reads_recordings() && is_likely();
        if usual && profile.is_discrete() && !is_trained(sample, column, options) {
            named.push(column);
        } else if profile.is_text() && !(options.reads_recordings() && names::is_group(&name)) {
            text.push(column);
        } else if ends_log && profile.is_discrete() && sample.rows.len() >= trend::ENOUGH_ROWS {
            last.push(column);
        }
    }
    match [named, text, last].iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
        Some(&[column])
            if plan.free.len() + plan.channels.len() > 1
                || (options.values_optional && sample.is_text(column)) =>
        {
            plan.free.retain(|&other| other != column);
            plan.guess_label(CellPosition::Column(column), sample, layout);
        }
        Some(several @ [_, _, ..]) if !options.predicting() => {
            return Err(several_labels(sample, several));
        }
        _ => {}
    }
    Ok(())
}

/// Refuses rows of several sensors that take turns, as in `0,acc,...` `7,gyro,...` `20,acc,...`,
/// which would be read as one signal. A column shows that if its text goes round and round, or if
/// it is named like `sensor` or `device` and keeps coming back to its few values.
pub(super) fn check_one_sensor(
    sample: &Sample<'_>,
    plan: &ColumnPlan,
    series: &RowGroups<'_, '_>,
    options: &ReadOptions,
) -> Result<(), Error> {
    const MOST_SENSORS: usize = 8;
    let share_alike = |column: usize, apart: usize| {
        let pairs = series.iter().flat_map(|rows| rows.iter().zip(rows.iter().skip(apart)));
        let alike = pairs.clone().filter(|(a, b)| a.text(column) == b.text(column)).count();
        alike as f64 / pairs.count().max(1) as f64
    };
    let alternates = |&&column: &&usize| {
        let (name, is_text) = (sample.name(column), sample.is_text(column));
        let named = names::meaning(&name) == Some(Meaning::ChannelKey) || names::is_group(&name);
        if !(named || is_text) || is_trained(sample, column, options) || is_constant(series, column)
        {
            return false;
        }
        let profile = sample.profile(CellPosition::Column(column));
        let goes_round = || (2..=2 * MOST_SENSORS).any(|apart| share_alike(column, apart) >= 0.9);
        profile.is_discrete()
            && profile.count == sample.rows.len()
            && profile.distinct <= MOST_SENSORS
            && !trend::has_runs(series, column)
            && ((named && is_text) || (share_alike(column, 1) < 0.7 && goes_round()))
    };
    let keys = Vec::from_iter(plan.free.iter().filter(alternates).map(|&c| sample.reference(c)));
    if keys.is_empty() || sample.rows.len() < trend::ENOUGH_ROWS {
        return Ok(());
    }
    let named = plan.free.iter().filter(alternates).map(|&column| sample.name(column));
    let with_known = |known: &[usize]| {
        Vec::from_iter(known.iter().map(|&column| sample.reference(column)).chain(keys.clone()))
            .join(",")
    };
    Err(Error::ambiguous(
        format!(
            "the rows seem to alternate between sensors, judging by {}",
            names::list(&Vec::from_iter(named))
        ),
        message!(
            "give {} for one recording per sensor, {} with one column in {} for one channel per \
             sensor, or {} if the rows are one signal",
            [id = with_known(&plan.id)],
            [channel_key = with_known(&plan.channel_key)],
            [channels],
            [ignore = keys.join(",")]
        ),
    ))
}

/// Refuses a channel that seems to be the time: evenly spaced, from the same start in every series.
pub(super) fn check_no_counter(
    sample: &Sample<'_>,
    series: &RowGroups<'_, '_>,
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
            format!(
                "{} looks like a time column, but is not named like one",
                quoted(&sample.name(column))
            ),
            message!(
                "give {} with its name or position, or {} if it is a channel",
                [time],
                [time = "none"]
            ),
        )),
        None => Ok(()),
    }
}

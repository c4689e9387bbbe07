//! Which column of a long table is its clock. Real time goes before a counter.

use super::plan::{ColumnPlan, is_trained};
use super::sample::{CellPosition, Sample};
use super::trend::RowGroups;
use super::{counters, trend};
use crate::error::Error;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::read::time::stamp::{Stamp, StampKind};

/// The first of the first few `columns` that keeps time.
pub(super) fn clock(sample: &Sample<'_>, columns: &[usize]) -> Option<usize> {
    columns.iter().copied().take(4).find(|&column| sample.keeps_time(column))
}

/// Leaves at most two time columns, the date first. `counters` stand in if there is none.
pub(super) fn settle(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    mut counters: Vec<usize>,
    options: &ReadOptions,
) -> Result<(), Error> {
    if options.time.is_none() {
        // What a model takes for a channel stays one, whatever its name.
        plan.free
            .extend(plan.time.extract_if(.., |&mut column| is_trained(sample, column, options)));
        plan.free.sort_unstable();
        leave_out_wrapping_counters(sample, plan, &mut counters, options);
        match plan.time.is_empty() {
            true => find_unnamed(sample, plan, &mut counters, options),
            false => choose_named(sample, plan, options),
        }
        if options.reads_recordings() {
            prefer_real_time(sample, plan, options);
        }
    }
    plan.unasked.append(&mut counters);
    Error::check_limit(plan.time.len(), 2, "columns of times")
}

/// Among the first columns of a recording, and those named as counters, a count that wraps every few
/// rows tells nothing: as a clock, it would break the recording at each wrap.
fn leave_out_wrapping_counters(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    counters: &mut Vec<usize>,
    options: &ReadOptions,
) {
    let series = sample.groups(&plan.id);
    let wraps = |column: usize| {
        let name = sample.name(column);
        options.reads_recordings()
            && names::meaning(&name) != Some(Meaning::ChannelKey)
            && !names::is_group(&name)
            && !is_trained(sample, column, options)
            && counters::only_wraps(sample, &series, column)
    };
    let first = Vec::from_iter(plan.free.iter().copied().take(4));
    let has_others = plan.free.len() + plan.channels.len() > 1;
    let is_early =
        |column: usize| first.contains(&column) || names::hints_at_counter(&sample.name(column));
    plan.unasked.extend(plan.free.extract_if(.., |&mut c| has_others && is_early(c) && wraps(c)));
    plan.unasked.extend(counters.extract_if(.., |&mut column| wraps(column)));
    plan.unasked.extend(plan.time.extract_if(.., |&mut c| is_counter(sample, c) && wraps(c)));
    let is_index = |column: usize| options.ignore.is_empty() && !sample.is_text(column);
    plan.unasked.extend(plan.ignored.extract_if(.., |&mut c| is_index(c) && wraps(c)));
}

fn take(list: &mut Vec<usize>, wanted: impl Fn(usize) -> bool) -> Option<usize> {
    list.iter().position(|&column| wanted(column)).map(|index| list.remove(index))
}

/// What a column of text holds, if nine of its cells in ten are dates or times of day. The first line
/// may be cut, and does not count.
fn kind_of_text(sample: &Sample<'_>, column: usize) -> Option<StampKind> {
    let cells = sample.is_text(column).then(|| sample.cells(CellPosition::Column(column)))?;
    let cells = cells.skip(usize::from(sample.rows.len() > 3));
    let kinds = Vec::from_iter(cells.map(|cell| Some(Stamp::parse_text(&cell.text)?.kind)));
    let stamps = Vec::from_iter(kinds.iter().flatten());
    stamps.get(stamps.len() / 2).filter(|_| stamps.len() * 10 >= kinds.len() * 9).map(|&&kind| kind)
}

/// With no column named as the time: dates, a `sample` or an `index`, or numbers that keep time.
fn find_unnamed(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    counters: &mut Vec<usize>,
    options: &ReadOptions,
) {
    let name = |column: usize| names::simplify(&sample.name(column));
    if let Some(first) = take(&mut plan.free, |column| kind_of_text(sample, column).is_some()) {
        let is_pair = |next: usize| {
            next == first + 1
                && [first, next].map(|c| kind_of_text(sample, c))
                    == [Some(StampKind::Date), Some(StampKind::TimeOfDay)]
                && !sample.keeps_time(first)
        };
        plan.time.extend([first].into_iter().chain(take(&mut plan.free, is_pair)));
        return;
    }
    // Beside ids, a column that counts may as well be a channel, and is refused later.
    let open = (plan.id.is_empty() || options.reads_recordings())
        && plan.channels.len() + plan.free.len() > 1;
    let clock = clock(sample, &plan.free).filter(|&c| open && !is_trained(sample, c, options));
    let is_index =
        |column: usize| options.ignore.is_empty() && matches!(&*name(column), "index" | "idx");
    let found = take(counters, |column| name(column) == "sample")
        .or_else(|| take(&mut plan.ignored, is_index))
        .or_else(|| take(&mut plan.free, |column| Some(column) == clock));
    plan.time.extend(found);
}

/// Of several columns named as times, keeps a date with its time of day, or else the best.
fn choose_named(sample: &Sample<'_>, plan: &mut ColumnPlan, options: &ReadOptions) {
    let name = |column: usize| names::simplify(&sample.name(column));
    let gives_rate = |column: usize| options.reads_recordings() && is_real_time(sample, column);
    // `T` and `ts` are also temperatures, so beside a plainer name for as good a time they are channels.
    let is_short = |column: usize| name(column).len() <= 2;
    if plan.time.len() > 1 {
        plan.time.sort_by_cached_key(|&c| (name(c) != "date", !gives_rate(c), is_short(c)));
    }
    let kept = if name(plan.time[0]) == "date" { 2 } else { 1 };
    if !is_short(plan.time[0]) {
        plan.free.extend(plan.time.extract_if(.., |column| is_short(*column)));
        plan.free.sort_unstable();
    }
    plan.unasked.extend(plan.time.drain(kept.min(plan.time.len())..));
}

fn is_counter(sample: &Sample<'_>, column: usize) -> bool {
    let name = sample.name(column);
    let has_unit = names::time_unit(&name).or(names::time_unit(sample.unit(column))).is_some();
    !has_unit && (names::is_counter(&name) || sample.counts(column))
}

pub(super) fn is_real_time(sample: &Sample<'_>, column: usize) -> bool {
    sample.keeps_time(column) && !is_counter(sample, column)
}

/// Where a recording has only a counter so far, or nothing, looks for a clock among its channels, as
/// in `PacketCounter,SampleTimeFine,x,y`. A steady ramp can also be a measurement, so it needs a name
/// that hints at a clock, or must stand at an end of a table that names no time at all.
fn prefer_real_time(sample: &Sample<'_>, plan: &mut ColumnPlan, options: &ReadOptions) {
    if !plan.time.iter().all(|&time| is_counter(sample, time))
        || plan.channels.len() + plan.free.len() < 2
    {
        return;
    }
    let is_named = |&time: &usize| names::meaning(&sample.name(time)).is_some();
    let names_none = !plan.time.iter().any(is_named);
    let ends =
        [&plan.free[..plan.free.len().min(3)], &plan.free[plan.free.len().saturating_sub(2)..]]
            .concat();
    let is_clock = |column: usize| {
        let is_hinted = names::hints_at_clock(&sample.name(column))
            || names::time_unit(sample.unit(column)).is_some();
        let is_placed =
            names_none && ends.contains(&column) && (!sample.has_header() || !plan.time.is_empty());
        let only_rises = || {
            let steps = trend::steps(&sample.groups(&plan.id), column);
            steps.iter().filter(|&&step| step <= 0.0).count() * 20 <= steps.len()
        };
        // The `nanosec` of `sec,nanosec` is only the fraction of a time.
        let is_fraction = || {
            let is_whole_part = |before| {
                names::hints_at_clock(&sample.name(before)) && sample.comes_in_runs(before)
            };
            column.checked_sub(1).is_some_and(is_whole_part)
        };
        (is_hinted || is_placed)
            && !is_fraction()
            && !is_trained(sample, column, options)
            && is_real_time(sample, column)
            && only_rises()
    };
    if let Some(clock) = plan.free.iter().position(|&column| is_clock(column)) {
        plan.unasked.append(&mut plan.time);
        plan.time.push(plan.free.remove(clock));
    }
}

/// Whether a channel only tells the time again, as `seconds_elapsed` does beside `time`: its steps
/// are in proportion to the time's, or all the same. Unless recordings are expected, its name must
/// say so too, since a ramp can be a measurement. In a recording, one with such a name may also
/// just never fall, as the `sec` of `sec,nanosec`.
pub(super) fn is_second_clock(
    sample: &Sample<'_>,
    series: &RowGroups<'_, '_>,
    time: Option<usize>,
    column: usize,
    options: &ReadOptions,
) -> bool {
    let name = sample.name(column);
    let named = names::hints_at_clock(&name) || names::hints_at_counter(&name);
    let signs = [named, options.reads_recordings(), time.is_some()];
    if signs.into_iter().filter(|&sign| sign).count() < 2 || is_trained(sample, column, options) {
        return false;
    }
    let times = time.map(|time| trend::steps(series, time)).unwrap_or_default();
    let steps = trend::steps(series, column);
    let ratios: Vec<_> = steps.iter().zip(&times).map(|(step, time)| step / time).collect();
    let is_steady = |values: &[f64]| {
        let near = |usual: f64| values.iter().filter(|&v| (v / usual - 1.0).abs() <= 0.1).count();
        trend::usual_step(values).is_some_and(|usual| near(usual) * 10 >= values.len() * 9)
    };
    let only_rises = steps.iter().all(|&step| step >= 0.0) && steps.iter().any(|&step| step > 0.0);
    steps.len() >= trend::ENOUGH_ROWS / 2
        && (is_steady(&ratios)
            || is_steady(&steps)
            || (named && options.reads_recordings() && only_rises))
}

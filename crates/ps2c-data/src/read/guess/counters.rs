//! Counters that wrap around, such as a packet's number from 0 to 15. They are neither labels nor clocks.

use super::sample::{CellPosition, Record, Sample};
use super::trend;
use super::trend::RowGroups;
use crate::read::time::clock::NUMBER_PERIODS;

/// A shorter cycle is more likely a state or a label.
const SHORTEST_PERIOD: f64 = 4.0;
/// Hardly any series is shorter than this.
const SHORTEST_SERIES: f64 = 10.0;
/// A longer cycle that fills the table exactly is taken for the time within series.
const LONGEST_SHORT_COUNTER: f64 = 16.0;

/// A column that counts up by one, and starts again each time that it reaches its greatest value.
pub(super) struct Cycle {
    pub(super) period: f64,
    /// Whether each series starts at the least value, as the time of a series would.
    starts_at_least: bool,
    least: f64,
}

/// The cycle of the column within each of the `series`, if it shows at least two wraps.
pub(super) fn cycle(
    sample: &Sample<'_>,
    series: &RowGroups<'_, '_>,
    column: usize,
) -> Option<Cycle> {
    if sample.rows.len() < trend::ENOUGH_ROWS || sample.is_text(column) {
        return None;
    }
    let steps = trend::steps(series, column);
    let count = |wanted: &dyn Fn(f64) -> bool| steps.iter().filter(|&&step| wanted(step)).count();
    let forward = count(&|step| step == 1.0);
    if forward * 2 < steps.len() {
        return None;
    }
    let numbers = sample.cells(CellPosition::Column(column)).filter_map(|cell| cell.number());
    let least = numbers.clone().fold(f64::INFINITY, f64::min);
    let period = numbers.fold(least, f64::max) - least + 1.0;
    let wraps = count(&|step| step == 1.0 - period);
    let is_cycle = [0.0, 1.0].contains(&least)
        && period >= SHORTEST_PERIOD
        && wraps >= 2
        && wraps * 2 > count(&|step| step < 0.0)
        && (forward + wraps) * 10 >= steps.len() * 9;
    let starts_at_least = series.iter().all(|rows| rows[0].time(column) == Some(least));
    is_cycle.then_some(Cycle { period, starts_at_least, least })
}

/// Whether the column wraps too often to order the rows, and is not the time within short series that
/// follow each other. A register of 8 bits or more does order them: its wraps are read as running on.
pub(super) fn only_wraps(sample: &Sample<'_>, series: &RowGroups<'_, '_>, column: usize) -> bool {
    let Some(Cycle { period, starts_at_least, least }) = cycle(sample, series, column) else {
        return false;
    };
    // Another column marks series if it changes only at wraps: at most of them, as an id does, or at a
    // few, as the label of series that are sorted by class does.
    let marks_series = |other: usize| {
        let pairs = series.iter().flat_map(|rows| rows.windows(2));
        let is_wrap = |rows: &[&Record<'_>]| {
            rows[0].time(column) == Some(least + period - 1.0)
                && rows[1].time(column) == Some(least)
        };
        let changes =
            Vec::from_iter(pairs.filter(|rows| rows[0].text(other) != rows[1].text(other)));
        let could_be_class =
            period >= SHORTEST_SERIES && (other > 0 || sample.has_header() || sample.is_text(0));
        !changes.is_empty()
            && changes.iter().all(|rows| is_wrap(rows))
            && (could_be_class || changes.len() as f64 * 2.0 * period >= sample.rows.len() as f64)
    };
    let ends_midway = || {
        let last = sample.rows.last().and_then(|row| row.time(column));
        sample.complete && last != Some(least + period - 1.0)
    };
    let starts_series = || {
        (0..sample.width).any(marks_series) || (period > LONGEST_SHORT_COUNTER && !ends_midway())
    };
    let orders_rows =
        NUMBER_PERIODS.contains(&(period as i128)) || (starts_at_least && starts_series());
    !orders_rows
}

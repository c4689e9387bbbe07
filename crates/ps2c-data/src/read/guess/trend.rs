//! How a column behaves down the first rows: whether it keeps time, comes in runs, or is smooth.

use std::collections::BTreeSet;

use super::sample::{Cell, CellPosition, Record, Sample};

/// Fewer rows than this show no trend.
pub(super) const ENOUGH_ROWS: usize = 16;
/// The runs of a label or an id have at least this many rows on average.
const RUN: usize = 8;

/// The rows of each series.
pub(super) type RowGroups<'r, 'a> = [Vec<&'r Record<'a>>];

/// The steps of a column from row to row within each series, where both rows have a time.
pub(super) fn steps(series: &[Vec<&Record<'_>>], column: usize) -> Vec<f64> {
    let pairs = series.iter().flat_map(|rows| rows.windows(2));
    pairs.filter_map(|pair| Some(pair[1].time(column)? - pair[0].time(column)?)).collect()
}

/// The median of the steps that are not 0, whichever way they go.
pub(super) fn usual_step(steps: &[f64]) -> Option<f64> {
    let mut sizes: Vec<f64> = steps.iter().map(|s| s.abs()).filter(|&s| s > 0.0).collect();
    let middle = sizes.len().checked_sub(1)? / 2;
    Some(*sizes.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// Whether the column seldom changes within each series, though their rows may be mixed.
pub(super) fn has_runs(series: &[Vec<&Record<'_>>], column: usize) -> bool {
    let runs =
        series.iter().flat_map(|rows| rows.chunk_by(|a, b| a.text(column) == b.text(column)));
    runs.count() <= (series.iter().map(Vec::len).sum::<usize>() / RUN).max(1)
}

/// 2 (1 − r), for the correlation r between neighbours within the `runs`. None if they are flat.
fn roughness(runs: impl Iterator<Item = Vec<f64>>) -> Option<f64> {
    let (mut steps, mut spread) = (0.0, 0.0);
    for values in runs {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        steps += values.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>();
        spread += values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
    }
    (steps > 0.0).then_some(steps / spread)
}

impl Sample<'_> {
    /// Whether three steps in four are forward, and within half of the usual one: `0, 21, 39, 60`.
    pub(super) fn keeps_time(&self, column: usize) -> bool {
        let steps = steps(&self.groups(&[]), column);
        let steady = |usual: f64| steps.iter().filter(|&s| (s / usual - 1.0).abs() <= 0.5).count();
        self.rows.len() >= ENOUGH_ROWS
            && usual_step(&steps).is_some_and(|usual| steady(usual) * 4 >= self.rows.len() * 3)
    }

    /// Whether it usually goes up by 1, and is too small to be seconds since 1970.
    pub(super) fn counts(&self, column: usize) -> bool {
        let first = self.cells(CellPosition::Column(column)).next().and_then(Cell::number);
        first.is_some_and(|first| first < 8e8)
            && usual_step(&steps(&self.groups(&[]), column)) == Some(1.0)
    }

    fn runs(&self, column: usize) -> impl Iterator<Item = &[Record<'_>]> {
        self.rows.chunk_by(move |a, b| a.text(column) == b.text(column))
    }

    /// Whether it holds text or whole numbers that seldom change: `walk, walk, ..., run, run`.
    pub(super) fn comes_in_runs(&self, column: usize) -> bool {
        has_runs(&self.groups(&[]), column)
            && self.profile(CellPosition::Column(column)).is_discrete()
    }

    /// Whether a run has the value of an earlier one, as in no table that is sorted by class.
    pub(super) fn comes_back(&self, column: usize) -> bool {
        let mut seen = BTreeSet::new();
        self.comes_in_runs(column) && !self.runs(column).all(|run| seen.insert(run[0].text(column)))
    }

    /// Whether, within the runs of `labels`, a row's values are near those of the row above: on
    /// average, a correlation above one half.
    pub(super) fn is_smooth(&self, columns: &[usize], labels: &[usize]) -> bool {
        let same = |a: &Record<'_>, b: &Record<'_>| labels.iter().all(|&c| a.text(c) == b.text(c));
        let down =
            |&column: &usize| {
                let runs = self.rows.chunk_by(same);
                roughness(runs.map(|run| {
                    run.iter().filter_map(|row| row.cells.get(column)?.number()).collect()
                }))
            };
        let each: Vec<f64> = columns.iter().filter_map(down).collect();
        self.rows.len() >= 2 * ENOUGH_ROWS && each.iter().sum::<f64>() < each.len() as f64
    }

    /// The same of the values within each row.
    pub(super) fn is_smooth_along(&self, columns: &[usize]) -> bool {
        let values =
            |row: &Record<'_>| columns.iter().filter_map(|&c| row.cells.get(c)?.number()).collect();
        roughness(self.rows.iter().map(values)).is_some_and(|roughness| roughness < 1.0)
    }

    /// Whether blank lines part it into blocks, and do not just follow every row.
    pub(super) fn has_blocks(&self, least_rows: usize) -> bool {
        let blocks = self.blocks().len();
        blocks > 1 && blocks * least_rows <= self.rows.len()
    }
}

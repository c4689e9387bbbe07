//! The stretches of a recording that have one label.

use std::ops::Range;

use crate::Collection;

/// The points of each run of a series, and its label.
pub(super) fn runs(data: &Collection, row: usize) -> Vec<(Range<usize>, Option<&str>)> {
    let (runs, length) =
        (data.recordings().map_or(&[][..], |all| &all[row].runs), data.series(row).len());
    if runs.is_empty() {
        return vec![(0..length, data.labels().map(|labels| labels.label(row)))];
    }
    let ends = runs[1..].iter().map(|run| run.start).chain([length]);
    runs.iter().zip(ends).map(|(run, end)| (run.start..end, run.label.as_deref())).collect()
}

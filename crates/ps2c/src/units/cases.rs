//! How many series are independent evidence.

use std::collections::BTreeMap;

use ps2c_data::Span;

use crate::Collection;

/// A score beats its baseline if the baseline would reach it less often than this.
pub(crate) const SIGNIFICANCE: f64 = 0.01;

/// Where a series came from, and its class or its target's bin.
#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub(crate) group: Option<&'a str>,
    pub(crate) id: Option<&'a str>,
    pub(crate) span: Option<&'a Span>,
    pub(crate) class: usize,
}

impl<'a> Case<'a> {
    pub(crate) fn of(data: &'a Collection, row: usize, class: usize) -> Self {
        let [group, id] = [data.groups(), data.ids()].map(|all| all.map(|all| &*all[row]));
        Self { group, id, span: data.spans().map(|all| &all[row]), class }
    }

    /// For a segment, its recording's id or else that one's number.
    fn recording(&self) -> Option<Result<&'a str, usize>> {
        Some(self.id.ok_or(self.span?.recording))
    }
}

/// Neighbouring segments of one class count once. So does a group or a recording that has only one
/// class, whose series may be alike for its sake.
pub(crate) fn cases<'a>(series: impl Iterator<Item = Case<'a>>) -> usize {
    let mut series = Vec::from_iter(series);
    series.sort_by_key(|case| (case.recording(), case.span.map(|span| span.points.start)));
    let goes_on = |a: &Case<'_>, b: &Case<'_>| {
        a.span.is_some() && (a.recording(), a.class) == (b.recording(), b.class)
    };
    let runs = series.chunk_by(goes_on).map(|run| run[0]).enumerate();
    count_in_units(
        runs.map(|(number, run)| (run.group.ok_or(run.recording().ok_or(number)), run.class)),
    )
}

/// Counts pairs of a unit and a class, but those of a unit with only one class once.
pub(super) fn count_in_units<U: Ord>(pairs: impl Iterator<Item = (U, usize)>) -> usize {
    let mut units = BTreeMap::<U, Vec<usize>>::new();
    pairs.for_each(|(unit, class)| units.entry(unit).or_default().push(class));
    let is_mixed = |classes: &[usize]| classes.iter().any(|&class| class != classes[0]);
    units.values().map(|classes| if is_mixed(classes) { classes.len() } else { 1 }).sum()
}

//! The effective sample size: how many held-out series are independent evidence.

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
    /// The fold or the unit in which it was held out, if segments of one recording may differ in that.
    pub(crate) part: usize,
}

impl<'a> Case<'a> {
    pub(crate) fn of(data: &'a Collection, row: usize, class: usize, part: usize) -> Self {
        let [group, id] = [data.groups(), data.ids()].map(|all| all.map(|all| &*all[row]));
        Self { group, id, span: data.spans().map(|all| &all[row]), class, part }
    }

    /// For a segment, its recording's id or else that recording's number.
    fn recording(&self) -> Option<Result<&'a str, usize>> {
        Some(self.id.ok_or(self.span?.recording))
    }

    /// Whether `next` is a later segment of the same recording.
    fn goes_on(&self, next: &Self) -> bool {
        self.span.is_some() && self.recording() == next.recording()
    }
}

fn in_order<'a>(series: impl Iterator<Item = Case<'a>>) -> Vec<Case<'a>> {
    let mut series = Vec::from_iter(series);
    series.sort_by_key(|case| (case.recording(), case.span.map(|span| span.points.start)));
    series
}

/// The class of each independent case.
///
/// Neighbouring segments of one class count once. So does a group or a recording that has only one
/// class, whose series may be alike for that reason. A run that was held out in parts does not count
/// at all, since a model can label one part by recognising the others.
pub(crate) fn class_cases<'a>(series: impl Iterator<Item = Case<'a>>) -> Vec<usize> {
    let series = in_order(series);
    let runs = series.chunk_by(|a, b| a.goes_on(b) && a.class == b.class);
    in_units(runs.filter(|run| run.iter().all(|case| case.part == run[0].part)).map(|run| run[0]))
}

/// The number of independent cases of regression, given each series' bin, from 0 to `top`.
///
/// Along a recording, a new case begins only when the target passes from the lowest bin to the highest
/// or back. A slow target that hovers at the edge of a bin would otherwise count many times.
pub(crate) fn value_cases<'a>(series: impl Iterator<Item = Case<'a>>, top: usize) -> usize {
    let series = in_order(series);
    let is_extreme = |case: &Case<'_>| case.class == 0 || case.class == top;
    let swings = series.chunk_by(Case::goes_on).flat_map(|recording| {
        let mut swings = Vec::from_iter(recording.iter().copied().filter(is_extreme));
        swings.dedup_by_key(|case| case.class);
        if swings.is_empty() { vec![recording[0]] } else { swings }
    });
    in_units(swings).len()
}

fn in_units<'a>(runs: impl Iterator<Item = Case<'a>>) -> Vec<usize> {
    let unit = |(number, run): (usize, Case<'a>)| {
        (run.group.ok_or(run.recording().ok_or(number)), run.class)
    };
    once_if_pure(runs.enumerate().map(unit))
}

/// The classes of pairs of a unit and a class, but only one for a unit that has only one class.
pub(super) fn once_if_pure<U: Ord>(pairs: impl Iterator<Item = (U, usize)>) -> Vec<usize> {
    let mut units = BTreeMap::<U, Vec<usize>>::new();
    pairs.for_each(|(unit, class)| units.entry(unit).or_default().push(class));
    let counted = |mut classes: Vec<usize>| {
        if classes.iter().all(|&class| class == classes[0]) {
            classes.truncate(1);
        }
        classes
    };
    units.into_values().flat_map(counted).collect()
}

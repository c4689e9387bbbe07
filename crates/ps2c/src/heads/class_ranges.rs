//! Characteristic ranges: the ranges of statistics in which one class gathers.

use ndarray::{Array2, ArrayView1};
use ps2c_learn::Forest;
use ps2c_transform::Gauge;

/// For each class, so many of the statistics that the trees make most of are looked at...
const LOOKED_AT: usize = 6;
/// ...and so many are kept, each of another channel.
const KEPT: usize = 2;
/// The class's share in the range must pass the others' by this...
const USEFUL: f64 = 0.2;
/// ...and by this times √(1/n + 1/m), which by Kuiper's test chance does about once in 500 times.
const CHANCE: f64 = 2.2;

/// A range of one statistic that holds more of a class's training series than of the others'.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ClassRange {
    pub(crate) class: usize,
    pub(crate) gauge: usize,
    /// As features. An end may be open.
    pub(crate) ends: [Option<f32>; 2],
    /// The share of the class's series in it, and of all others.
    pub(crate) shares: [f64; 2],
}

/// By class, the clearest first. `x` has the features of series of these `classes`.
pub(super) fn find(
    forest: &Forest,
    gauges: &[Gauge],
    x: &Array2<f32>,
    classes: &[usize],
) -> Vec<ClassRange> {
    let sorted = |column: ArrayView1<'_, f32>| {
        let mut sorted = Vec::from_iter(column.iter().copied().zip(classes.iter().copied()));
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        sorted
    };
    let (sorted, mut ranges) = (Vec::from_iter(x.columns().into_iter().map(sorted)), Vec::new());
    for (class, importances) in forest.importances().outer_iter().enumerate() {
        let mut order = Vec::from_iter(0..gauges.len());
        order.sort_by(|&a, &b| importances[b].total_cmp(&importances[a]));
        let found = order.into_iter().take(LOOKED_AT).filter_map(|gauge| {
            widest_lead(&sorted[gauge], class).map(|(ends, shares)| ClassRange {
                class,
                gauge,
                ends,
                shares,
            })
        });
        let mut found = Vec::from_iter(found);
        found.sort_by(|a, b| (b.shares[0] - b.shares[1]).total_cmp(&(a.shares[0] - a.shares[1])));
        let first = ranges.len();
        for range in found {
            let is_beside =
                |other: &ClassRange| gauges[other.gauge].channel == gauges[range.gauge].channel;
            if ranges.len() < first + KEPT && !ranges[first..].iter().any(is_beside) {
                ranges.push(range);
            }
        }
    }
    ranges
}

/// The range in which the share of `class` leads the others' by most, if that is worth telling.
fn widest_lead(sorted: &[(f32, usize)], class: usize) -> Option<([Option<f32>; 2], [f64; 2])> {
    let own = sorted.iter().filter(|entry| entry.1 == class).count();
    let sizes = [own, sorted.len() - own].map(|size| size.max(1) as f64);
    let lead = |shares: [f64; 2]| shares[0] - shares[1];
    // Kadane's algorithm: a range that has fallen behind is never worth carrying on.
    let (mut best, mut start, mut end, mut counts) = ((0, 0, [0.0; 2]), 0, 0, [0.0; 2]);
    for equals in sorted.chunk_by(|a, b| a.0 == b.0) {
        equals.iter().for_each(|entry| counts[usize::from(entry.1 != class)] += 1.0);
        end += equals.len();
        let shares = [counts[0] / sizes[0], counts[1] / sizes[1]];
        if lead(shares) > lead(best.2) {
            best = (start, end, shares);
        } else if lead(shares) <= 0.0 {
            (start, counts) = (end, [0.0; 2]);
        }
    }
    let border = |at: usize| Some(sorted[at.checked_sub(1)?].0.midpoint(sorted.get(at)?.0));
    let bar = USEFUL.max(CHANCE * (sizes[0].recip() + sizes[1].recip()).sqrt());
    (lead(best.2) > bar).then(|| ([border(best.0), border(best.1)], best.2))
}

//! The bins of a target, which are its strata.

use ps2c_data::Labels;

use crate::{Collection, Error};

/// Patterns are sought that tell the quarters of a target apart.
const BINS: usize = 4;

/// The greatest target of each bin but the last, ascending. Ties make the bins fewer, but none empty.
pub(super) fn edges(targets: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut sorted = Vec::from_iter(targets);
    sorted.sort_by(f64::total_cmp);
    let Some(&top) = sorted.last() else { return Vec::new() };
    let below = sorted.partition_point(|&target| target < top);
    let edge = |bin: usize| (bin * sorted.len()).div_ceil(BINS).min(below).checked_sub(1);
    let mut edges = Vec::from_iter((1..BINS).filter_map(edge).map(|place| sorted[place]));
    edges.dedup();
    edges
}

/// The bin of a target, from 0.
pub(super) fn bin(edges: &[f64], target: f64) -> usize {
    edges.partition_point(|&edge| edge < target)
}

/// The bin of each series as a label, from `1`. Only those that count settle the edges.
pub(in crate::tasks) fn bins(data: &Collection) -> Result<Labels, Error> {
    let counts = |row: &usize| data.weights().is_none_or(|weights| weights[*row] > 0.0);
    let known = Vec::from_iter((0..data.len()).filter(counts).filter_map(|r| data.known_target(r)));
    let (edges, name) = (edges(known.iter().copied()), data.target_name());
    let problem = match known[..] {
        [] if !data.is_empty() && !(0..data.len()).any(|row| counts(&row)) => {
            return Err(Error::ZeroWeights);
        }
        [] => "has no values".into(),
        [_] => "has 1 sample, and training needs at least 2".into(),
        [first, ..] if edges.is_empty() => format!("is constant: it is {first} for every series"),
        _ => {
            let targets = data.targets().unwrap_or_default().iter();
            return Ok(Labels::new(targets.map(|&target| (bin(&edges, target) + 1).to_string()))?);
        }
    };
    Err(Error::Target(format!("the target `{name}` {problem}")))
}

#[test]
fn no_bin_is_empty() {
    let of = |targets: &[u8]| edges(targets.iter().copied().map(f64::from));
    assert_eq!(of(&[8, 7, 6, 5, 4, 3, 2, 1]), [2.0, 4.0, 6.0]);
    assert_eq!(of(&[0, 0, 0, 0, 0, 0, 0, 9]), [0.0]);
    assert_eq!(of(&[0, 9, 9, 9, 9, 9, 9, 9]), [0.0]);
    assert!(of(&[3, 3]).is_empty());
}

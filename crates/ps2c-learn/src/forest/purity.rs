//! Scoring several candidate splits of a node at once.
//!
//! A split's purity is Σ (class's weight)² / (side's weight) over both sides: the node's weight less
//! the weighted Gini impurity of its children.

use std::array;

/// Candidate splits scored together, one to a SIMD lane. Most nodes hold a few rows, which would
/// not fill a vector, whereas the candidates always do.
pub(super) const LANES: usize = 12;

type Lanes = [f32; LANES];

/// `values` has each row's candidate features, in runs of the (class, rows) in `counts`.
#[inline(never)]
pub(super) fn unweighted(
    mut values: &[Lanes],
    counts: &[(u32, u32)],
    class_weights: &[f32],
    thresholds: Lanes,
) -> Lanes {
    let mut sides = Sides::default();
    for &(class, rows) in counts {
        let run;
        (run, values) = values.split_at(rows as usize);
        let mut below = [0i32; LANES];
        for values in run {
            for lane in 0..LANES {
                below[lane] += i32::from(values[lane] <= thresholds[lane]);
            }
        }
        let split = |lane: usize| (below[lane] as f32, (rows as i32 - below[lane]) as f32);
        sides.add(class_weights[class as usize], split);
    }
    sides.purity()
}

/// As [`unweighted`], with each row's own weight in `factors`.
#[inline(never)]
pub(super) fn weighted(
    values: &[Lanes],
    factors: impl Iterator<Item = f32>,
    counts: &[(u32, u32)],
    class_weights: &[f32],
    thresholds: Lanes,
) -> Lanes {
    let (mut sides, mut rest) = (Sides::default(), values.iter().zip(factors));
    for &(class, rows) in counts {
        // Each side has its own sum, because a difference could cancel to 0.
        let (mut below, mut above) = ([0.0; LANES], [0.0; LANES]);
        for (values, factor) in rest.by_ref().take(rows as usize) {
            for lane in 0..LANES {
                let left = if values[lane] <= thresholds[lane] { factor } else { 0.0 };
                below[lane] += left;
                above[lane] += factor - left;
            }
        }
        sides.add(class_weights[class as usize], |lane| (below[lane], above[lane]));
    }
    sides.purity()
}

/// Sums over the classes of their weights on each side, and of the squares of those.
#[derive(Default)]
struct Sides {
    left: Lanes,
    right: Lanes,
    left_squares: Lanes,
    right_squares: Lanes,
}

impl Sides {
    /// `split` tells how much of a class goes left and right in a lane.
    #[inline(always)]
    fn add(&mut self, weight: f32, split: impl Fn(usize) -> (f32, f32)) {
        for lane in 0..LANES {
            let (below, above) = split(lane);
            let (l, r) = (weight * below, weight * above);
            self.left[lane] += l;
            self.right[lane] += r;
            self.left_squares[lane] += l * l;
            self.right_squares[lane] += r * r;
        }
    }

    #[inline(always)]
    fn purity(self) -> Lanes {
        let Self { left, right, left_squares, right_squares } = self;
        array::from_fn(|lane| left_squares[lane] / left[lane] + right_squares[lane] / right[lane])
    }
}

/// For regression: the fall in the weighted squared error. `rows` has each row's weight and value.
#[inline(never)]
pub(super) fn of_values(
    values: &[Lanes],
    rows: impl Iterator<Item = (f32, f32)> + Clone,
    thresholds: Lanes,
) -> Lanes {
    let (total, sum) =
        rows.clone().fold((0.0, 0.0), |(total, sum), (w, y)| (total + w, sum + w * y));
    // About the node's mean, the sums of the two sides are opposites, and small gaps stay exact.
    let (mut left, mut right, mut sums) = ([0.0; LANES], [0.0; LANES], [0.0_f32; LANES]);
    for (values, (weight, value)) in values.iter().zip(rows) {
        let gap = value - sum / total;
        for lane in 0..LANES {
            let below = if values[lane] <= thresholds[lane] { weight } else { 0.0 };
            left[lane] += below;
            right[lane] += weight - below;
            sums[lane] += below * gap;
        }
    }
    array::from_fn(|lane| sums[lane].powi(2) * (left[lane].recip() + right[lane].recip()))
}

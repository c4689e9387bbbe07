//! One decision tree, whose splits are fitted by `linfa-trees`.
//!
//! `linfa-trees` adds up `f32` impurities in hash-map order, so with three classes or more the same
//! data gives different trees. A sum of two terms has no order. It is therefore asked for one split
//! at a time, between two groups of classes. That also keeps it from recursing without bound, and
//! from scanning every training row at every node.

use linfa::traits::Fit;
use linfa::{Dataset, ParamGuard};
use linfa_trees::DecisionTree;
use ndarray::{Array1, Array2, ArrayView2};
use rayon::prelude::*;

use super::tree::Builder;
use super::{Forest, check_training_set};
use crate::labels::Labels;
use crate::progress::Progress;
use crate::{ClassWeight, Error, Targets};

/// The most features that compete for one split.
const SHORTLIST: usize = 256;
/// Features to a task.
const CHUNK: usize = 8;
/// The most splits fitted for one node.
const ROUNDS: usize = 3;
/// Whole row weights that total at most twice this add up exactly in `f32`.
const MAX_ROWS: usize = 1 << 23;

/// The parameters of a [`Forest`] of one decision tree, the same on every run.
///
/// A split minimises the Gini impurity between two groups of the node's classes (the twoing rule of
/// CART); the groups and the split are improved in turn. Of more than 256 features, a node tries the
/// 256 whose class means differ most. Up to 2²³ rows are accepted.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct TreeParams {
    max_depth: Option<usize>,
    class_weight: ClassWeight,
}

impl TreeParams {
    /// No limit on depth, and uniform class weights.
    pub fn new() -> Self {
        Self::default()
    }

    /// The most splits on a path, at least 1. By default a node is split while impurity falls.
    #[must_use]
    pub fn max_depth(mut self, max_depth: impl Into<Option<usize>>) -> Self {
        self.max_depth = max_depth.into();
        self
    }

    /// How much each row counts, in the splits and in the leaves. Uniform by default.
    #[must_use]
    pub fn class_weight(mut self, class_weight: ClassWeight) -> Self {
        self.class_weight = class_weight;
        self
    }

    crate::fit_methods::fit_methods!(Forest, fit_targets);

    /// As [`fit_with`](Self::fit_with), for rows that may have weights.
    pub fn fit_targets(
        &self,
        x: ArrayView2<f32>,
        targets: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Forest, Error> {
        if self.max_depth == Some(0) {
            return Err(Error::parameter("the depth of a tree", "at least 1", 0));
        }
        if x.nrows() > MAX_ROWS {
            return Err(Error::parameter("the number of rows", "at most 2^23", x.nrows()));
        }
        let (x, labels) = check_training_set(x, targets, self.class_weight)?;
        let progress = Progress::start(progress, x.nrows() as f64)?;
        let mut order: Vec<usize> = (0..x.nrows()).collect();
        order.sort_by_key(|&row| labels.of_row[row]);
        let mut builder = Builder::default();
        let mut pending = vec![(order, 0)];
        while let Some((rows, depth)) = pending.pop() {
            let runs = rows.chunk_by(|&a, &b| labels.of_row[a] == labels.of_row[b]).collect();
            let node =
                Subset { x: x.view(), labels: &labels, rows: &rows, runs, progress: &progress };
            if node.runs.len() > 1
                && Some(depth) != self.max_depth
                && let Some((feature, threshold)) = node.split()?
            {
                builder.split(feature as u32, threshold);
                let (left, right) = rows.iter().partition(|&&row| x[[row, feature]] <= threshold);
                pending.extend([(right, depth + 1), (left, depth + 1)]);
            } else {
                let count = |run: &&[usize]| (labels.of_row[run[0]] as u32, run.len() as u32);
                builder.leaf(&node.runs.iter().map(count).collect::<Vec<_>>());
                if labels.factors.is_some() {
                    node.runs.iter().for_each(|run| builder.weigh(labels.mass_of(run)));
                }
                progress.advance(rows.len() as f64)?;
            }
        }
        progress.finish()?;
        Ok(Forest::new(x.ncols(), labels.weights, vec![builder.take()]))
    }
}

/// The training rows that reach a node.
struct Subset<'a, 'p> {
    x: ArrayView2<'a, f32>,
    labels: &'a Labels,
    /// Sorted by class.
    rows: &'a [usize],
    /// `rows`, cut into classes.
    runs: Vec<&'a [usize]>,
    progress: &'a Progress<'p>,
}

impl Subset<'_, '_> {
    /// The node's (feature, threshold), or `None` if no split lowers its impurity.
    fn split(&self) -> Result<Option<(usize, f32)>, Error> {
        let features = self.shortlist()?;
        let Some(&first) = features.first() else { return Ok(None) };
        let mut groups = self.groups_by(|row| f64::from(self.x[[row, first]]));
        let mut best = None;
        for _ in 0..ROUNDS {
            let Some((feature, threshold)) = self.fit_split(&features, &groups)? else { break };
            best = Some((feature, threshold));
            let next = self.groups_by(|row| f64::from(self.x[[row, feature]] <= threshold));
            if next == groups {
                break;
            }
            groups = next;
        }
        Ok(best)
    }

    /// The features that vary, in falling order of the share of their variance between classes.
    fn shortlist(&self) -> Result<Vec<usize>, Error> {
        let origin = self.x.row(self.rows[0]).mapv(f64::from);
        let [mut sums, mut squares, mut between] =
            [(); 3].map(|()| Array1::<f64>::zeros(origin.len()));
        for run in &self.runs {
            let weight = self.class_weight(run);
            let mut class_sums = Array1::<f64>::zeros(origin.len());
            for rows in run.chunks(1024) {
                for &row in rows {
                    let factor = self.labels.factor_of(row);
                    ndarray::azip!((&x in self.x.row(row), &origin in &origin, sum in &mut class_sums, square in &mut squares) {
                        let offset = f64::from(x) - origin;
                        *sum += factor * offset;
                        *square += weight * factor * offset * offset;
                    });
                }
                self.progress.advance(0.0)?;
            }
            sums.scaled_add(weight, &class_sums);
            between.scaled_add(
                weight / self.labels.mass_of(run),
                &class_sums.mapv_into(|sum| sum * sum),
            );
        }
        let total = self.total_weight();
        let share = |j: usize| {
            let centre = sums[j] * sums[j] / total;
            (between[j] - centre) / (squares[j] - centre)
        };
        let mut ranked: Vec<_> =
            (0..origin.len()).filter(|&j| squares[j] > 0.0).map(|j| (share(j), j)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        Ok(ranked.iter().take(SHORTLIST).map(|&(_, j)| j).collect())
    }

    fn class_weight(&self, run: &[usize]) -> f64 {
        self.labels.weights[self.labels.of_row[run[0]]]
    }

    fn total_weight(&self) -> f64 {
        self.runs.iter().map(|run| self.class_weight(run) * self.labels.mass_of(run)).sum()
    }

    /// For each class, whether its mean `value` is on the same side of the node's as the first
    /// class's. Neither group is empty.
    fn groups_by(&self, value: impl Fn(usize) -> f64) -> Vec<bool> {
        let mean =
            self.rows.iter().map(|&row| self.labels.weight_of(row) * value(row)).sum::<f64>()
                / self.total_weight();
        let above = |run: &[usize]| {
            let sum: f64 = run.iter().map(|&row| self.labels.factor_of(row) * value(row)).sum();
            sum > mean * self.labels.mass_of(run)
        };
        let first = above(self.runs[0]);
        let mut groups: Vec<bool> = self.runs.iter().map(|run| above(run) == first).collect();
        if !groups.contains(&false) {
            groups[1..].fill(false);
        }
        groups
    }

    /// The split of `features` that best separates the two groups.
    fn fit_split(
        &self,
        features: &[usize],
        groups: &[bool],
    ) -> Result<Option<(usize, f32)>, Error> {
        let targets: Array1<bool> = self
            .runs
            .iter()
            .zip(groups)
            .flat_map(|(run, &group)| std::iter::repeat_n(group, run.len()))
            .collect();
        // linfa-trees subtracts row weights one by one, and panics if rounding leaves too little.
        let scale = MAX_ROWS as f64 / self.total_weight();
        let weights: Array1<f32> = self
            .rows
            .iter()
            .map(|&row| (scale * self.labels.weight_of(row)).ceil() as f32)
            .collect();
        let stump = DecisionTree::<f64, bool>::params()
            .max_depth(Some(1))
            .min_impurity_decrease(f64::EPSILON);
        let stump = stump.check().expect("the least fall in impurity is in range");
        let fit_chunk = |features: &[usize]| {
            let shape = (self.rows.len(), features.len());
            let ranks =
                Array2::from_shape_fn(shape, |(i, j)| rank(self.x[[self.rows[i], features[j]]]));
            let data = Dataset::new(ranks, targets.clone()).with_weights(weights.clone());
            // The root keeps its split even if it is pruned for having one majority on both sides.
            let (j, cut, fall) =
                stump.fit(&data).expect("checked parameters always fit").root_node().split();
            self.progress.advance(0.0).map(|()| (features[j], cut, fall))
        };
        let splits = features.par_chunks(CHUNK).map(fit_chunk).collect::<Result<Vec<_>, _>>()?;
        let best =
            splits.into_iter().reduce(|best, next| if next.2 > best.2 { next } else { best });
        Ok(best
            .filter(|best| best.2 > 0.0)
            .map(|(feature, cut, _)| (feature, self.threshold(feature, cut))))
    }

    /// Halfway between the values on either side of the rank `cut`.
    fn threshold(&self, feature: usize, cut: f64) -> f32 {
        let values = self.rows.iter().map(|&row| self.x[[row, feature]]);
        let below = values.clone().filter(|&v| rank(v) <= cut).fold(f32::MIN, f32::max);
        let above = values.filter(|&v| rank(v) > cut).fold(f32::MAX, f32::min);
        let middle = below.midpoint(above);
        if middle < above { middle } else { below }
    }
}

/// The position of `value` among all `f32`s. `linfa-trees` takes values within 1e-5 of each other to
/// be equal, whereas distinct ranks differ by at least 1.
fn rank(value: f32) -> f64 {
    f64::from(value.abs().to_bits()).copysign(f64::from(value))
}

//! Extremely randomised trees (Geurts, Ernst and Wehenkel, 2006).

use std::array;
use std::ops::Range;

use ndarray::ArrayView2;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};
use rayon::prelude::*;

use super::purity::{self, LANES};
use super::tree::Builder;
use super::{Forest, Tree, check_training_set};
use crate::labels::Labels;
use crate::progress::Progress;
use crate::{ClassWeight, Error, Targets};

/// Up to this many features the table is kept row by row, since a node's candidates use most of a
/// row's cache lines. With more they would use one value a line, so it is kept feature by feature.
const ROW_MAJOR_LIMIT: usize = 256;

/// The parameters of a [`Forest`] of extremely randomised trees.
///
/// Every tree sees all the rows. A node draws √F of the features that vary within it, gives each a
/// uniform threshold, and keeps the split with the least Gini impurity. A node is split until its
/// rows share a class or are identical.
#[derive(Debug, Clone, PartialEq)]
pub struct ExtraTreesParams {
    trees: usize,
    seed: u64,
    class_weight: ClassWeight,
    /// A node with fewer rows is a leaf.
    pub(crate) least_split: usize,
}

impl Default for ExtraTreesParams {
    fn default() -> Self {
        Self { trees: 1000, seed: 0, class_weight: ClassWeight::Uniform, least_split: 2 }
    }
}

impl ExtraTreesParams {
    /// 1,000 trees, seed 0 and uniform class weights.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of trees, from 1 to 1,000,000; 1,000 by default.
    #[must_use]
    pub fn trees(mut self, trees: usize) -> Self {
        self.trees = trees;
        self
    }

    /// The same seed gives the same forest at any thread count. 0 by default.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// How much each row counts, in the splits and in the leaves. Uniform by default.
    #[must_use]
    pub fn class_weight(mut self, class_weight: ClassWeight) -> Self {
        self.class_weight = class_weight;
        self
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if !(1..=1_000_000).contains(&self.trees) {
            return Err(Error::parameter("the number of trees", "from 1 to 1000000", self.trees));
        }
        Ok(())
    }

    crate::fit_methods::fit_methods!(Forest, fit_targets);

    /// As [`fit_with`](Self::fit_with), for rows that may have weights.
    pub fn fit_targets(
        &self,
        x: ArrayView2<f32>,
        targets: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Forest, Error> {
        self.check()?;
        let (x, labels) = check_training_set(x, targets, self.class_weight)?;
        self.grow(x.view(), &labels, progress)
    }

    /// From checked rows.
    pub(crate) fn grow(
        &self,
        x: ArrayView2<f32>,
        labels: &Labels,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Forest, Error> {
        let progress = Progress::start(progress, self.trees as f64)?;
        let table = Table::new(x, labels, &progress)?;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(self.seed);
        let seeds: Vec<u64> = (0..self.trees).map(|_| rng.next_u64()).collect();
        let trees = (seeds.into_par_iter().with_max_len(16))
            .map_init(
                || Grower::new(&table, self.least_split),
                |grower, seed| grower.grow(seed, &progress),
            )
            .collect::<Result<_, _>>()?;
        progress.finish()?;
        let weights = if labels.values.is_some() { vec![1.0; 2] } else { labels.weights.clone() };
        Ok(Forest::new(x.ncols(), weights, trees))
    }
}

/// The training rows, sorted by class.
struct Table {
    /// Indexed by `row * row_stride + feature * feature_stride`.
    values: Vec<f32>,
    row_stride: usize,
    feature_stride: usize,
    features: usize,
    classes: Vec<u32>,
    class_weights: Vec<f32>,
    /// Each row's own weight, unless all are 1.
    factors: Option<Vec<f32>>,
    /// For regression, each row's value from 0 to 1. The classes are then not used.
    shares: Option<Vec<f32>>,
}

impl Table {
    fn new(x: ArrayView2<f32>, labels: &Labels, progress: &Progress) -> Result<Self, Error> {
        let (rows, features) = x.dim();
        let mut order: Vec<usize> = (0..rows).collect();
        order.sort_by_key(|&row| labels.of_row[row]);
        let mut values = vec![0.0; x.len()];
        let (row_stride, feature_stride) =
            if features <= ROW_MAJOR_LIMIT { (features, 1) } else { (1, rows) };
        // Sixteen features at a time read whole cache lines and write few.
        for first in (0..features).step_by(16) {
            progress.advance(0.0)?;
            for (to, &from) in order.iter().enumerate() {
                for feature in first..features.min(first + 16) {
                    values[to * row_stride + feature * feature_stride] = x[[from, feature]];
                }
            }
        }
        let classes = order.iter().map(|&row| labels.of_row[row] as u32).collect();
        let class_weights = labels.weights.iter().map(|&weight| weight as f32).collect();
        let factors =
            labels.factors.as_ref().map(|all| order.iter().map(|&row| all[row] as f32).collect());
        let shares =
            labels.values.as_ref().map(|all| order.iter().map(|&row| all[row] as f32).collect());
        Ok(Self {
            values,
            row_stride,
            feature_stride,
            features,
            classes,
            class_weights,
            factors,
            shares,
        })
    }

    fn factor(&self, row: u32) -> f32 {
        self.factors.as_ref().map_or(1.0, |factors| factors[row as usize])
    }
}

/// The buffers for growing one tree after another.
struct Grower<'a> {
    table: &'a Table,
    least_split: usize,
    /// Each node is a range of this, in ascending order and hence sorted by class.
    rows: Vec<u32>,
    spare: Vec<u32>,
    /// A permutation, whose head is shuffled to draw without replacement.
    features: Vec<u32>,
    /// The node's rows at the candidate features.
    gathered: Vec<[f32; LANES]>,
    /// The node's (class, rows).
    counts: Vec<(u32, u32)>,
    builder: Builder,
}

impl<'a> Grower<'a> {
    fn new(table: &'a Table, least_split: usize) -> Self {
        let rows = table.classes.len();
        Self {
            table,
            least_split,
            rows: vec![0; rows],
            spare: vec![0; rows],
            features: vec![0; table.features],
            gathered: vec![[0.0; LANES]; rows],
            counts: Vec::new(),
            builder: Builder::default(),
        }
    }

    fn grow(&mut self, seed: u64, progress: &Progress) -> Result<Tree, Error> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        for indices in [&mut self.rows, &mut self.features] {
            indices.iter_mut().zip(0..).for_each(|(slot, index)| *slot = index);
        }
        let mut pending = Vec::with_capacity(64);
        pending.push(0..self.rows.len());
        while let Some(node) = pending.pop() {
            if node.len() > 4096 {
                // One tree on this many rows can take seconds, and must still be cancellable.
                progress.advance(0.0)?;
            }
            if self.is_mixed(node.clone())
                && node.len() >= self.least_split
                && let Some((feature, threshold)) = self.best_split(node.clone(), &mut rng)
            {
                let middle = node.start + self.partition(node.clone(), feature, threshold);
                self.builder.split(feature, threshold);
                pending.extend([middle..node.end, node.start..middle]);
            } else {
                self.leaf(node);
            }
        }
        progress.advance(1.0)?;
        Ok(self.builder.take())
    }

    fn leaf(&mut self, node: Range<usize>) {
        if let Some(shares) = &self.table.shares {
            let rows =
                self.rows[node].iter().map(|&row| (self.table.factor(row), shares[row as usize]));
            return self
                .builder
                .value_leaf(rows.map(|(weight, share)| (weight.into(), share.into())));
        }
        self.builder.leaf(&self.counts);
        if let Some(factors) = &self.table.factors {
            let mut factors = self.rows[node].iter().map(|&row| f64::from(factors[row as usize]));
            for &(_, rows) in &self.counts {
                self.builder.weigh(factors.by_ref().take(rows as usize).sum());
            }
        }
    }

    /// Whether the rows of a node differ in their value, or else in their class.
    fn is_mixed(&mut self, node: Range<usize>) -> bool {
        if let Some(shares) = &self.table.shares {
            let rows = &self.rows[node];
            return rows.iter().any(|&row| shares[row as usize] != shares[rows[0] as usize]);
        }
        self.count_classes(node);
        self.counts.len() > 1
    }

    fn count_classes(&mut self, node: Range<usize>) {
        let class = |row: &u32| self.table.classes[*row as usize];
        let rows = &self.rows[node];
        self.counts.clear();
        if class(&rows[0]) == class(&rows[rows.len() - 1]) {
            self.counts.push((class(&rows[0]), rows.len() as u32));
        } else {
            let runs = rows.chunk_by(|a, b| class(a) == class(b));
            self.counts.extend(runs.map(|run| (class(&run[0]), run.len() as u32)));
        }
    }

    /// The best of √F random splits, as (feature, threshold); `None` if the rows are identical.
    fn best_split(
        &mut self,
        node: Range<usize>,
        rng: &mut Xoshiro256PlusPlus,
    ) -> Option<(u32, f32)> {
        let features = self.features.len();
        let root = (features as f64).sqrt().round() as usize;
        // Regression gains from more candidates: Breiman's third, within a bound on the time.
        let mut wanted =
            if self.table.shares.is_some() { (features / 3).clamp(root, 2 * root) } else { root };
        let (mut drawn, mut best, mut best_purity) = (0, (0, 0.0), 0.0);
        while wanted > 0 && drawn < features {
            let lanes = LANES.min(features - drawn);
            let (mut candidates, mut cuts) = ([0; LANES], [0.0; LANES]);
            for lane in 0..lanes {
                // The high half of one draw picks the feature, and the low half places the cut.
                let bits = rng.next_u64();
                let pick = drawn + (((bits >> 32) * (features - drawn) as u64) >> 32) as usize;
                self.features.swap(drawn, pick);
                candidates[lane] = self.features[drawn];
                cuts[lane] = (bits as u32 >> 8) as f32 / (1 << 24) as f32;
                drawn += 1;
            }
            let (low, high) = self.gather(node.clone(), candidates);
            let thresholds = array::from_fn(|lane| {
                let threshold = low[lane] * (1.0 - cuts[lane]) + high[lane] * cuts[lane];
                // Rounding must not empty either side.
                if (threshold >= low[lane]) & (threshold < high[lane]) {
                    threshold
                } else {
                    low[lane]
                }
            });
            let purity = self.purity(node.clone(), thresholds);
            for lane in 0..lanes {
                let counted = (low[lane] < high[lane]) & (wanted > 0);
                wanted -= usize::from(counted);
                if counted & (purity[lane] > best_purity) {
                    (best, best_purity) = ((candidates[lane], thresholds[lane]), purity[lane]);
                }
            }
        }
        (best_purity > 0.0).then_some(best)
    }

    /// Fills `gathered`, and returns the least and greatest value in each lane.
    #[inline(never)]
    fn gather(
        &mut self,
        node: Range<usize>,
        candidates: [u32; LANES],
    ) -> ([f32; LANES], [f32; LANES]) {
        let table = self.table;
        let offsets = candidates.map(|feature| feature as usize * table.feature_stride);
        let gathered = &mut self.gathered[..node.len()];
        for (values, &row) in gathered.iter_mut().zip(&self.rows[node]) {
            let source = &table.values[row as usize * table.row_stride..];
            for lane in 0..LANES {
                values[lane] = source[offsets[lane]];
            }
        }
        let (mut low, mut high) = ([f32::INFINITY; LANES], [f32::NEG_INFINITY; LANES]);
        for values in gathered {
            for lane in 0..LANES {
                low[lane] = if low[lane] < values[lane] { low[lane] } else { values[lane] };
                high[lane] = if high[lane] > values[lane] { high[lane] } else { values[lane] };
            }
        }
        (low, high)
    }

    fn purity(&self, node: Range<usize>, thresholds: [f32; LANES]) -> [f32; LANES] {
        let (values, counts, weights) = (&self.gathered, &self.counts, &self.table.class_weights);
        if let Some(shares) = &self.table.shares {
            let rows =
                self.rows[node].iter().map(|&row| (self.table.factor(row), shares[row as usize]));
            return purity::of_values(values, rows, thresholds);
        }
        let Some(factors) = &self.table.factors else {
            return purity::unweighted(values, counts, weights, thresholds);
        };
        let factors = self.rows[node].iter().map(|&row| factors[row as usize]);
        purity::weighted(values, factors, counts, weights, thresholds)
    }

    /// Moves the rows that go left to the front, keeping both sides in order, and counts them.
    fn partition(&mut self, node: Range<usize>, feature: u32, threshold: f32) -> usize {
        let column = &self.table.values[feature as usize * self.table.feature_stride..];
        let rows = &mut self.rows[node];
        let mut left = 0;
        for seen in 0..rows.len() {
            let row = rows[seen];
            rows[left] = row;
            self.spare[seen - left] = row;
            left += usize::from(column[row as usize * self.table.row_stride] <= threshold);
        }
        let right = rows.len() - left;
        rows[left..].copy_from_slice(&self.spare[..right]);
        left
    }
}

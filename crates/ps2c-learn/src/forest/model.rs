//! A fitted forest.

use std::sync::OnceLock;

use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use super::explain::{self, Shares};
use super::{Tree, TreeParts};
use crate::Error;
use crate::error::{check_class, check_parts, check_size, check_width};
use crate::matrix::{check_feature_count, contiguous};

/// Rows that walk a tree in step.
const ABREAST: usize = 8;
/// Rows that pass through one tree while it is in the cache.
const BLOCK: usize = 512;

/// Decision trees whose class shares are averaged, fitted by
/// [`ExtraTreesParams`](crate::ExtraTreesParams) or [`TreeParams`](crate::TreeParams).
///
/// A row must have [`features`](Self::features) values, and a class must be below
/// [`classes`](Self::classes). Anything else is an error.
#[derive(Debug, Clone)]
pub struct Forest {
    features: usize,
    class_weights: Vec<f64>,
    /// At least one.
    trees: Vec<Tree>,
    /// Derived when first needed, since most forests are never explained.
    shares: OnceLock<Shares>,
}

impl PartialEq for Forest {
    fn eq(&self, other: &Self) -> bool {
        (self.features, &self.class_weights, &self.trees)
            == (other.features, &other.class_weights, &other.trees)
    }
}

impl Forest {
    pub(super) fn new(features: usize, class_weights: Vec<f64>, trees: Vec<Tree>) -> Self {
        Self { features, class_weights, trees, shares: OnceLock::new() }
    }

    /// Rebuilds a forest from [`features`](Self::features), [`class_weights`](Self::class_weights)
    /// and each tree's [`to_parts`](Tree::to_parts), checking every index and length.
    pub fn from_parts(
        features: usize,
        class_weights: Vec<f64>,
        trees: impl IntoIterator<Item = TreeParts>,
    ) -> Result<Self, Error> {
        check_feature_count(features)?;
        check_parts(class_weights.len() >= 2, "there must be at least 2 classes")?;
        check_parts(
            class_weights.iter().all(|weight| (1e-30..=1e30).contains(weight)),
            "class weights must be from 1e-30 to 1e30",
        )?;
        let trees = trees.into_iter().map(|parts| parts.build(features, class_weights.len()));
        let trees = trees.collect::<Result<Vec<_>, _>>()?;
        check_parts(!trees.is_empty(), "there must be at least 1 tree")?;
        Ok(Self::new(features, class_weights, trees))
    }

    /// Completes [`from_parts`](Self::from_parts) for a forest whose rows had weights, from each
    /// tree's [`weights`](Tree::weights).
    pub fn with_weights(mut self, weights: Vec<Vec<f32>>) -> Result<Self, Error> {
        check_size("lists of weights", self.trees.len(), weights.len())?;
        for (tree, weights) in self.trees.iter_mut().zip(weights) {
            tree.check_weights(&weights)?;
            tree.set_weights(weights);
        }
        Ok(Self::new(self.features, self.class_weights, self.trees))
    }

    /// The probability of each class: its share of the row's leaf, averaged over the trees.
    pub fn probabilities(&self, row: &[f32]) -> Result<Vec<f64>, Error> {
        check_width(self.features, row.len())?;
        let mut votes = vec![0.0; self.classes()];
        for tree in &self.trees {
            let [leaf] = tree.leaves([row]);
            tree.vote(leaf, &self.class_weights, &mut votes);
        }
        self.average(&mut votes);
        Ok(votes)
    }

    /// Rows × classes: exactly the [`probabilities`](Self::probabilities) of each row, but faster.
    pub fn probability_matrix(&self, x: ArrayView2<f32>) -> Result<Array2<f64>, Error> {
        check_width(self.features, x.ncols())?;
        let mut votes = Array2::zeros((x.nrows(), self.classes()));
        let height = x.nrows().div_ceil(rayon::current_num_threads()).clamp(ABREAST, BLOCK);
        let blocks: Vec<_> = x
            .axis_chunks_iter(Axis(0), height)
            .zip(votes.axis_chunks_iter_mut(Axis(0), height))
            .collect();
        blocks.into_par_iter().for_each(|(block, votes)| {
            let block = block.as_standard_layout();
            let rows: Vec<_> = block.rows().into_iter().map(contiguous).collect();
            self.vote_block(&rows, votes.into_slice().expect("the votes are row-major"));
        });
        Ok(votes)
    }

    fn vote_block(&self, rows: &[&[f32]], votes: &mut [f64]) {
        let classes = self.classes();
        for tree in &self.trees {
            for (rows, votes) in rows.chunks(ABREAST).zip(votes.chunks_mut(ABREAST * classes)) {
                let leaves =
                    tree.leaves::<ABREAST>(std::array::from_fn(|i| rows[i.min(rows.len() - 1)]));
                for (leaf, votes) in leaves.into_iter().zip(votes.chunks_mut(classes)) {
                    tree.vote(leaf, &self.class_weights, votes);
                }
            }
        }
        self.average(votes);
    }

    fn average(&self, sums: &mut [f64]) {
        for sum in sums {
            *sum /= self.trees.len() as f64;
        }
    }

    /// What each feature adds to the probability of `class`: the change in the class's share at each
    /// split on the row's paths. With the [`baseline`](Self::baseline) they add up to the probability.
    pub fn contributions(&self, row: &[f32], class: usize) -> Result<Vec<f64>, Error> {
        check_class(self.classes(), class)?;
        check_width(self.features, row.len())?;
        let mut sums =
            self.shares().path_changes(&self.trees, row, (class, self.class_weights[class]));
        self.average(&mut sums);
        Ok(sums)
    }

    /// Each class's probability before any split: its weighted share of the training rows.
    pub fn baseline(&self) -> &[f64] {
        &self.shares().baseline
    }

    fn shares(&self) -> &Shares {
        self.shares.get_or_init(|| Shares::of(&self.trees, &self.class_weights))
    }

    /// Classes × features: each feature's share of the fall in Gini impurity between a class and the
    /// rest. A class's row adds up to 1, or is all 0 if no split tells the class apart.
    pub fn importances(&self) -> Array2<f64> {
        explain::importances(&self.trees, &self.class_weights, self.features)
    }

    /// The number of features in a row.
    pub fn features(&self) -> usize {
        self.features
    }

    /// The number of classes.
    pub fn classes(&self) -> usize {
        self.class_weights.len()
    }

    /// The weight of each class, which multiplies the weights of its rows.
    pub fn class_weights(&self) -> &[f64] {
        &self.class_weights
    }

    /// The trees; at least one.
    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }
}

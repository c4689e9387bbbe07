//! One tree, as a flat array of nodes.

use std::hint::select_unpredictable;
use std::mem::{replace, take};

/// Values of [`Slot::feature`] that mark a leaf of one class, and of several.
const PURE: u32 = u32::MAX;
const MIXED: u32 = u32::MAX - 1;

/// A node in twelve bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Slot {
    /// A split's feature, or `PURE` or `MIXED`.
    feature: u32,
    /// A split's right child; a pure leaf's class; a mixed leaf's start in `Tree::mixed`.
    link: u32,
    /// The bits of a split's threshold; a pure leaf's rows; a mixed leaf's number of classes.
    value: u32,
}

/// One tree of a [`Forest`](crate::Forest).
///
/// Nodes are numbered in preorder: the root is 0, and a split is followed by its whole left
/// subtree, then its right.
#[derive(Debug, Clone, PartialEq)]
pub struct Tree {
    slots: Vec<Slot>,
    /// (class, rows) of the mixed leaves.
    mixed: Vec<(u32, u32)>,
    /// See [`Tree::weights`].
    weights: Vec<f32>,
    /// Each node's start in `weights`. Empty if that is.
    starts: Vec<u32>,
}

/// A node of a [`Tree`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Node {
    /// A test of one feature.
    Split {
        /// The feature tested.
        feature: usize,
        /// A row goes left if its value is at most this.
        threshold: f32,
        /// The index of the left child.
        left: usize,
        /// The index of the right child.
        right: usize,
    },
    /// The end of a path. [`Tree::leaf_counts`] gives the training rows that reached it.
    Leaf,
}

impl Tree {
    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.slots.len()
    }

    /// The node at `index`. Panics unless that is below [`node_count`](Self::node_count).
    #[inline]
    pub fn node(&self, index: usize) -> Node {
        match self.slots[index] {
            Slot { feature: PURE | MIXED, .. } => Node::Leaf,
            Slot { feature, link, value } => Node::Split {
                feature: feature as usize,
                threshold: f32::from_bits(value),
                left: index + 1,
                right: link as usize,
            },
        }
    }

    /// (class, training rows) for each class in the leaf at `index`, in order of class; nothing for
    /// a split. Panics unless `index` is below [`node_count`](Self::node_count).
    #[inline]
    pub fn leaf_counts(&self, index: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        let Slot { feature, link, value } = self.slots[index];
        let mixed =
            if feature == MIXED { &self.mixed[link as usize..][..value as usize] } else { &[] };
        let pure = (feature == PURE).then_some((link, value));
        pure.into_iter()
            .chain(mixed.iter().copied())
            .map(|(class, rows)| (class as usize, rows as usize))
    }

    /// As [`leaf_counts`](Self::leaf_counts), with the sum of the rows' weights in place of their
    /// number. Without [weights](crate::Targets::weights) the two are equal.
    ///
    /// A class's probability at the leaf is in proportion to this times the class's
    /// [weight](crate::Forest::class_weights).
    #[inline]
    pub fn leaf_weights(&self, index: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let start = self.starts.get(index).map(|&start| start as usize);
        self.leaf_counts(index).enumerate().map(move |(i, (class, rows))| {
            (class, start.map_or(rows as f64, |start| f64::from(self.weights[start + i])))
        })
    }

    /// What [`to_parts`](Self::to_parts) leaves out: the weight of the rows behind each of its
    /// `counts`. It is empty if the rows had no weights, or equal ones.
    /// [`Forest::with_weights`](crate::Forest::with_weights) puts it back.
    pub fn weights(&self) -> &[f32] {
        &self.weights
    }

    /// `weights` must be empty, or hold one for each class of each leaf.
    pub(super) fn set_weights(&mut self, weights: Vec<f32>) {
        let nodes = if weights.is_empty() { 0 } else { self.node_count() };
        let sizes = (0..nodes).map(|index| self.leaf_counts(index).count() as u32);
        self.starts = sizes.scan(0, |next, size| Some(replace(next, *next + size))).collect();
        self.weights = weights;
    }

    pub(super) fn leaf_total(&self, index: usize, class_weights: &[f64]) -> f64 {
        self.leaf_weights(index).map(|(class, weight)| weight * class_weights[class]).sum()
    }

    /// The leaf that each row reaches. Walking several rows in step hides the latency of each.
    #[inline]
    pub(super) fn leaves<const N: usize>(&self, rows: [&[f32]; N]) -> [usize; N] {
        let mut at = [0; N];
        loop {
            let mut moved = false;
            for (at, row) in at.iter_mut().zip(rows) {
                let slot = self.slots[*at];
                let split = slot.feature < MIXED;
                let value = row[select_unpredictable(split, slot.feature as usize, 0)];
                let child = select_unpredictable(
                    value <= f32::from_bits(slot.value),
                    *at + 1,
                    slot.link as usize,
                );
                *at = select_unpredictable(split, child, *at);
                moved |= split;
            }
            if !moved {
                return at;
            }
        }
    }

    /// Adds the class shares of the leaf at `index` to `votes`.
    #[inline]
    pub(super) fn vote(&self, index: usize, class_weights: &[f64], votes: &mut [f64]) {
        if let Slot { feature: PURE, link, .. } = self.slots[index] {
            votes[link as usize] += 1.0;
            return;
        }
        self.vote_mixed(index, class_weights, votes);
    }

    fn vote_mixed(&self, index: usize, class_weights: &[f64], votes: &mut [f64]) {
        let total = self.leaf_total(index, class_weights);
        for (class, weight) in self.leaf_weights(index) {
            votes[class] += weight * class_weights[class] / total;
        }
    }
}

/// Builds a tree from its nodes in preorder. Links only ever point forward, so there is no cycle.
#[derive(Default)]
pub(super) struct Builder {
    slots: Vec<Slot>,
    mixed: Vec<(u32, u32)>,
    weights: Vec<f32>,
    /// Splits whose right child is still to come.
    open: Vec<usize>,
    complete: bool,
}

impl Builder {
    pub(super) fn split(&mut self, feature: u32, threshold: f32) {
        self.open.push(self.slots.len());
        self.slots.push(Slot { feature, link: 0, value: threshold.to_bits() });
    }

    /// Adds a leaf with these (class, rows).
    pub(super) fn leaf(&mut self, counts: &[(u32, u32)]) {
        if let &[(class, rows)] = counts {
            self.slots.push(Slot { feature: PURE, link: class, value: rows });
        } else {
            self.slots.push(Slot {
                feature: MIXED,
                link: self.mixed.len() as u32,
                value: counts.len() as u32,
            });
            self.mixed.extend_from_slice(counts);
        }
        match self.open.pop() {
            Some(parent) => self.slots[parent].link = self.slots.len() as u32,
            None => self.complete = true,
        }
    }

    /// Gives the weight of the next class of the last leaf. A tree has all of them, or none.
    pub(super) fn weigh(&mut self, weight: f64) {
        self.weights.push(weight as f32);
    }

    /// A leaf of a [`RegressionForest`](super::RegressionForest), given each row's weight and value from 0 to 1.
    pub(super) fn value_leaf(&mut self, rows: impl Iterator<Item = (f64, f64)>) {
        let (mut count, mut weights) = (0, [0.0; 2]);
        for (weight, share) in rows {
            (count, weights) =
                (count + 1, [weights[0] + weight * share, weights[1] + weight * (1.0 - share)]);
        }
        self.leaf(&[(0, count), (1, count)]);
        weights.into_iter().for_each(|weight| self.weigh(weight.max(1e-18)));
    }

    pub(super) fn is_complete(&self) -> bool {
        self.complete
    }

    /// Returns the tree and starts another, keeping the buffers.
    pub(super) fn take(&mut self) -> Tree {
        let (slots, mixed) = (self.slots.clone(), self.mixed.clone());
        let mut tree = Tree { slots, mixed, weights: Vec::new(), starts: Vec::new() };
        tree.set_weights(take(&mut self.weights));
        self.slots.clear();
        self.mixed.clear();
        self.complete = false;
        tree
    }
}

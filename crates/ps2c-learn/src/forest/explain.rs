//! Path contributions and feature importances, derived from the leaves.

use ndarray::Array2;
use rayon::prelude::*;

use super::{Node, Tree};

/// Gives any class's share of any node, in memory linear in the number of nodes.
#[derive(Debug, Clone)]
pub(super) struct Shares {
    pub(super) baseline: Vec<f64>,
    trees: Vec<TreeShares>,
}

#[derive(Debug, Clone)]
struct TreeShares {
    /// The weight of the training rows under each node.
    totals: Vec<f64>,
    /// Sorted, so that one class's leaves under one node are a contiguous range.
    entries: Vec<Entry>,
}

#[derive(Debug, Clone)]
struct Entry {
    class: u32,
    leaf: u32,
    /// The [`Tree::leaf_weights`] of this entry and all before it.
    cumulative: f64,
}

impl Shares {
    /// Sequential, because it runs inside a `OnceLock` that other rayon tasks may be waiting on.
    pub(super) fn of(trees: &[Tree], weights: &[f64]) -> Self {
        let trees: Vec<_> = trees.iter().map(|tree| TreeShares::of(tree, weights)).collect();
        let at_root = |(class, weight): (usize, &f64)| {
            let shares =
                trees.iter().map(|tree| tree.weight(tree.range_of(class)) / tree.totals[0]);
            weight * shares.sum::<f64>() / trees.len() as f64
        };
        Self { baseline: weights.iter().enumerate().map(at_root).collect(), trees }
    }

    /// For each feature, the changes in the share of `class` that it causes, summed over the trees.
    pub(super) fn path_changes(
        &self,
        trees: &[Tree],
        row: &[f32],
        (class, weight): (usize, f64),
    ) -> Vec<f64> {
        let mut changes = vec![0.0; row.len()];
        for (tree, shares) in trees.iter().zip(&self.trees) {
            let (mut at, (mut start, mut end)) = (0, shares.range_of(class));
            let mut share = weight * shares.weight((start, end)) / shares.totals[at];
            while start < end
                && let Node::Split { feature, threshold, left, right } = tree.node(at)
            {
                let middle = start
                    + shares.entries[start..end].partition_point(|e| (e.leaf as usize) < right);
                (at, start, end) = if row[feature] <= threshold {
                    (left, start, middle)
                } else {
                    (right, middle, end)
                };
                let next = weight * shares.weight((start, end)) / shares.totals[at];
                changes[feature] += next - share;
                share = next;
            }
        }
        changes
    }
}

impl TreeShares {
    fn of(tree: &Tree, class_weights: &[f64]) -> Self {
        let mut totals = vec![0.0; tree.node_count()];
        let mut entries = Vec::with_capacity(tree.node_count().div_ceil(2));
        for at in (0..tree.node_count()).rev() {
            totals[at] = match tree.node(at) {
                Node::Split { left, right, .. } => totals[left] + totals[right],
                Node::Leaf => tree.leaf_total(at, class_weights),
            };
            let entry =
                |(class, cumulative)| Entry { class: class as u32, leaf: at as u32, cumulative };
            entries.extend(tree.leaf_weights(at).map(entry));
        }
        entries.sort_unstable_by_key(|entry| (entry.class, entry.leaf));
        for i in 1..entries.len() {
            entries[i].cumulative += entries[i - 1].cumulative;
        }
        Self { totals, entries }
    }

    fn range_of(&self, class: usize) -> (usize, usize) {
        let start = |class| self.entries.partition_point(|entry| (entry.class as usize) < class);
        (start(class), start(class + 1))
    }

    fn weight(&self, (start, end): (usize, usize)) -> f64 {
        let before = |i: usize| i.checked_sub(1).map_or(0.0, |last| self.entries[last].cumulative);
        before(end) - before(start)
    }
}

pub(super) fn importances(trees: &[Tree], weights: &[f64], features: usize) -> Array2<f64> {
    // A fixed number of groups fixes the order of the additions.
    const GROUPS: usize = 8;
    let zeros = || Array2::zeros((features, weights.len()));
    let sum_of = |trees: &[Tree]| {
        let mut falls = zeros();
        trees.iter().for_each(|tree| add_falls(tree, weights, &mut falls));
        falls
    };
    let groups: Vec<_> = trees.par_chunks(trees.len().div_ceil(GROUPS)).map(sum_of).collect();
    let mut falls = groups.iter().fold(zeros(), |sum, group| sum + group);
    for mut class in falls.columns_mut() {
        let total = class.sum();
        if total > 0.0 {
            class /= total;
        }
    }
    falls.t().as_standard_layout().into_owned()
}

/// Adds each split's fall in impurity to `falls`, which is features × classes.
fn add_falls(tree: &Tree, class_weights: &[f64], falls: &mut Array2<f64>) {
    let classes = class_weights.len();
    // The class weights of each finished subtree. In reverse preorder a left child is on top.
    let mut stack: Vec<f64> = Vec::new();
    for at in (0..tree.node_count()).rev() {
        let top = stack.len();
        let Node::Split { feature, .. } = tree.node(at) else {
            stack.resize(top + classes, 0.0);
            for (class, weight) in tree.leaf_weights(at) {
                stack[top + class] = weight * class_weights[class];
            }
            continue;
        };
        let (right, left) = stack[top - 2 * classes..].split_at_mut(classes);
        let (l, r): (f64, f64) = (left.iter().sum(), right.iter().sum());
        // The fall is l r / (l + r) times the squared gap between the children's shares.
        let scale = (l * r * (l + r)).recip();
        let falls = falls.row_mut(feature).into_slice().expect("the falls are row-major");
        for ((fall, left), right) in falls.iter_mut().zip(left).zip(right) {
            *fall += scale * (*left * r - *right * l).powi(2);
            *right += *left;
        }
        stack.truncate(top - classes);
    }
}

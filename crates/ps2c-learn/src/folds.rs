//! Merging groups of rows into a few folds, to be left out in turn.

use std::cmp::Reverse;

use crate::labels::Labels;

/// Leaving out more of the weight than this leaves too little to solve for in `f32`.
const HEAVIEST: f64 = 0.999;

/// A fold for each row, such that leaving one out says something about at least two classes.
pub(crate) struct Folds {
    /// Each is below `count`.
    of_row: Vec<usize>,
    count: usize,
    /// For each class, whether it is in more than one fold.
    spread: Vec<bool>,
}

impl Folds {
    /// Deals the groups, largest first, each to the fold that has the least of its classes. That
    /// evens the folds out, and keeps a rare class from gathering in one.
    pub(crate) fn merge(groups: &[usize], labels: &Labels, most: usize) -> Option<Self> {
        let mut order: Vec<usize> = (0..groups.len()).collect();
        order.sort_by_key(|&row| groups[row]);
        let mut members: Vec<&[usize]> = order.chunk_by(|&a, &b| groups[a] == groups[b]).collect();
        // Ties go by position, so that the numbers that name the groups do not matter.
        members.sort_by_key(|rows| (Reverse(rows.len()), rows[0]));
        let count = members.len().min(most);
        let mut of_row = vec![0; groups.len()];
        let (mut sizes, mut held) = (vec![0; count], vec![vec![0; labels.classes()]; count]);
        for rows in members {
            let classes = || rows.iter().map(|&row| labels.of_row[row]);
            let overlap = |held: &Vec<usize>| -> f64 {
                classes().map(|c| held[c] as f64 / (labels.counts[c] as f64).powi(2)).sum()
            };
            let (fold, _) = (held.iter().map(overlap).enumerate())
                .min_by(|a, b| a.1.total_cmp(&b.1).then(sizes[a.0].cmp(&sizes[b.0])))?;
            sizes[fold] += rows.len();
            classes().for_each(|class| held[fold][class] += 1);
            rows.iter().for_each(|&row| of_row[row] = fold);
        }
        Self::new(of_row, count, labels)
    }

    fn new(of_row: Vec<usize>, count: usize, labels: &Labels) -> Option<Self> {
        let (mut home, mut spread) = (vec![None; labels.classes()], vec![false; labels.classes()]);
        let mut weights = vec![0.0; count];
        for (row, (&fold, &class)) in of_row.iter().zip(&labels.of_row).enumerate() {
            spread[class] |= *home[class].get_or_insert(fold) != fold;
            weights[fold] += labels.weight_of(row);
        }
        // A number can be estimated outside the strata that are left.
        let telling =
            labels.values.is_some() || spread.iter().filter(|&&spread| spread).count() >= 2;
        let solvable = weights.iter().all(|&weight| weight < HEAVIEST * of_row.len() as f64);
        (telling && solvable).then_some(Self { of_row, count, spread })
    }

    /// The folds of `rows`, whose labels are `labels`, if they still tell anything.
    pub(crate) fn select(&self, rows: &[usize], labels: &Labels) -> Option<Self> {
        Self::new(rows.iter().map(|&row| self.of_row[row]).collect(), self.count, labels)
    }

    /// The folds of the same rows in another `order`.
    pub(crate) fn reordered(&self, order: &[usize]) -> Self {
        let of_row = order.iter().map(|&row| self.of_row[row]).collect();
        Self { of_row, count: self.count, spread: self.spread.clone() }
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    pub(crate) fn is_spread(&self, class: usize) -> bool {
        self.spread[class]
    }

    /// For each fold, the places in `rows` of its members, ascending.
    pub(crate) fn split(&self, rows: impl Iterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut places = vec![Vec::new(); self.count];
        rows.enumerate().for_each(|(place, row)| places[self.of_row[row]].push(place));
        places
    }
}

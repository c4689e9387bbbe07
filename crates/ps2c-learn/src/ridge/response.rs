//! What the solvers fit: for each row, a response in each of several columns.
//!
//! A row has a share u in each column, its shares add up to 1, and its response there is 2u − 1. A
//! class is a whole share in one column. A number y is the shares (1 ± y) / 2 in two columns, whose
//! responses are y and −y. So the sums of a row's shares serve both.

use crate::labels::Labels;

pub(super) fn value_shares(value: f64) -> [(usize, f64); 2] {
    [(0, (1.0 + value) / 2.0), (1, (1.0 - value) / 2.0)]
}

impl Labels {
    pub(super) fn columns(&self) -> usize {
        if self.values.is_some() { 2 } else { self.classes() }
    }

    /// The weight of each column. Those of a number are 1, as its strata are weighted evenly.
    pub(super) fn column_weights(&self) -> &[f64] {
        &self.weights[..self.columns()]
    }

    /// The columns in which a row has a share, with those shares.
    pub(super) fn shares(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let Some(values) = &self.values else {
            return [(self.of_row[row], 1.0); 2].into_iter().take(1);
        };
        value_shares(values[row]).into_iter().take(2)
    }

    pub(super) fn response(&self, row: usize, column: usize) -> f64 {
        let share = self.shares(row).find(|share| share.0 == column);
        share.map_or(-1.0, |share| 2.0 * share.1 - 1.0)
    }
}

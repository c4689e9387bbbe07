//! What a fit in parts hands to a task.

use ndarray::ArrayView2;
use ps2c_learn::{RidgeSums, Targets};

use crate::Collection;

/// Some rows of a part, each with its stratum and its weight.
#[derive(Default)]
pub(crate) struct SummedRows {
    pub(crate) rows: Vec<usize>,
    pub(crate) strata: Vec<usize>,
    pub(crate) weights: Vec<f64>,
}

impl FromIterator<(usize, usize, f64)> for SummedRows {
    fn from_iter<I: IntoIterator<Item = (usize, usize, f64)>>(all: I) -> Self {
        let (rows, strata, weights) = all.into_iter().collect();
        Self { rows, strata, weights }
    }
}

/// What a fit in parts has gathered. The held-out predictions remain those of the first model, since
/// the sums may hold copies or neighbours of any series of the sample.
pub(crate) struct Refit<'a> {
    pub(crate) sums: RidgeSums,
    /// The series that the first model was fitted to, their features, and their strata, weights and units.
    pub(crate) sample: &'a Collection,
    pub(crate) x: ArrayView2<'a, f32>,
    pub(crate) targets: Targets<'a>,
    /// The least and the greatest of all the targets.
    pub(crate) range: [f64; 2],
}

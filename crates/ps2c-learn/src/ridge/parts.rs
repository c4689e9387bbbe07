//! A ridge as plain data, for storage.

use ndarray::Array2;

use crate::Error;
use crate::error::{check_parts, check_size};
use crate::matrix::check_feature_count;

/// A [`Ridge`](crate::Ridge) as plain data. Each field is what the method of that name returns.
///
/// [`Ridge::to_parts`](crate::Ridge::to_parts) makes it, and
/// [`Ridge::from_parts`](crate::Ridge::from_parts) checks it.
#[derive(Debug, Clone, PartialEq)]
pub struct RidgeParts {
    /// One for each feature, within ±1e60.
    pub means: Vec<f64>,
    /// One for each feature, from 1e-60 to 1e60.
    pub deviations: Vec<f64>,
    /// Classes × features.
    pub weights: Array2<f32>,
    /// One for each class, within ±1e60.
    pub intercepts: Vec<f64>,
    /// From 1e-60 to 1e60.
    pub temperature: f64,
    /// Above 0.
    pub penalty: f64,
    /// At least 0.
    pub leave_one_out_error: f64,
}

impl RidgeParts {
    pub(super) fn check(&self) -> Result<(), Error> {
        let Self { means, deviations, weights, intercepts, temperature, penalty, .. } = self;
        check_feature_count(weights.ncols())?;
        check_size("means", weights.ncols(), means.len())?;
        check_size("deviations", weights.ncols(), deviations.len())?;
        check_size("intercepts", weights.nrows(), intercepts.len())?;
        check_parts(intercepts.len() >= 2, "there must be at least 2 classes")?;
        // A product of three such numbers and a weight is still finite.
        let moderate = |v: &f64| v.abs() <= 1e60;
        let positive = |v: &f64| (1e-60..=1e60).contains(v);
        check_parts(
            means.iter().chain(intercepts).all(moderate),
            "means and intercepts must be within ±1e60",
        )?;
        check_parts(deviations.iter().all(positive), "deviations must be from 1e-60 to 1e60")?;
        check_parts(weights.iter().all(|w| w.is_finite()), "weights must be finite")?;
        check_parts(positive(temperature), "the temperature must be from 1e-60 to 1e60")?;
        check_parts(
            *penalty > 0.0 && penalty.is_finite(),
            "the penalty must be finite and above 0",
        )?;
        check_parts(
            (0.0..f64::INFINITY).contains(&self.leave_one_out_error),
            "the leave-one-out error must be finite and at least 0",
        )
    }
}

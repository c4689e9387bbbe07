//! A fitted ridge.

use ndarray::{Array2, ArrayView2};

use super::calibrate::softmax;
use crate::Error;
use crate::error::{check_parts, check_size};
use crate::matrix::{assert_width, check_feature_count, contiguous};
use crate::simd::vectorised;

/// A linear classifier on standardised features, fitted by [`RidgeParams`](crate::RidgeParams).
///
/// # Panics
///
/// As with indexing, a row whose length is not [`features`](Self::features), or a class not below
/// [`classes`](Self::classes), is a panic.
#[derive(Debug, Clone, PartialEq)]
pub struct Ridge {
    means: Vec<f64>,
    deviations: Vec<f64>,
    /// 1 / deviation.
    factors: Vec<f64>,
    /// Row-major, classes × features.
    weights: Array2<f32>,
    intercepts: Vec<f64>,
    temperature: f64,
    penalty: f64,
    leave_one_out_error: f64,
}

impl Ridge {
    /// Rebuilds a ridge from the values of its accessors, checking that they give finite scores
    /// for every finite row.
    pub fn from_parts(
        means: Vec<f64>,
        deviations: Vec<f64>,
        weights: Array2<f32>,
        intercepts: Vec<f64>,
        temperature: f64,
        penalty: f64,
        leave_one_out_error: f64,
    ) -> Result<Self, Error> {
        check_feature_count(weights.ncols())?;
        check_size("means", weights.ncols(), means.len())?;
        check_size("deviations", weights.ncols(), deviations.len())?;
        check_size("intercepts", weights.nrows(), intercepts.len())?;
        check_parts(intercepts.len() >= 2, "there must be at least 2 classes")?;
        // A product of three such numbers and a weight is still finite.
        let moderate = |v: &f64| v.abs() <= 1e60;
        let positive = |v: &f64| (1e-60..=1e60).contains(v);
        check_parts(
            means.iter().chain(&intercepts).all(moderate),
            "means and intercepts must be within ±1e60",
        )?;
        check_parts(deviations.iter().all(positive), "deviations must be from 1e-60 to 1e60")?;
        check_parts(weights.iter().all(|w| w.is_finite()), "weights must be finite")?;
        check_parts(positive(&temperature), "the temperature must be from 1e-60 to 1e60")?;
        check_parts(
            penalty > 0.0 && penalty.is_finite(),
            "the penalty must be finite and above 0",
        )?;
        check_parts(
            (0.0..f64::INFINITY).contains(&leave_one_out_error),
            "the leave-one-out error must be finite and at least 0",
        )?;
        let factors = deviations.iter().map(|deviation| deviation.recip()).collect();
        let weights = if weights.is_standard_layout() {
            weights
        } else {
            weights.as_standard_layout().into_owned()
        };
        Ok(Self {
            means,
            deviations,
            factors,
            weights,
            intercepts,
            temperature,
            penalty,
            leave_one_out_error,
        })
    }

    /// The score of each class: near 1 for the row's own, near −1 for the others.
    pub fn scores(&self, row: &[f32]) -> Vec<f64> {
        let z = self.standardised(row);
        let classes = self.weights.rows().into_iter().zip(&self.intercepts);
        classes.map(|(weights, intercept)| intercept + dot(contiguous(weights), &z)).collect()
    }

    /// The probability of each class: softmax(temperature · scores).
    pub fn probabilities(&self, row: &[f32]) -> Vec<f64> {
        let mut scores = self.scores(row);
        softmax(&mut scores, self.temperature);
        scores
    }

    /// What each feature adds to the score of `class`: weight · (value − mean) / deviation.
    /// With the intercept they add up to the score.
    pub fn contributions(&self, row: &[f32], class: usize) -> Vec<f64> {
        self.standardised(row)
            .iter()
            .zip(self.weights.row(class))
            .map(|(z, &w)| z * f64::from(w))
            .collect()
    }

    fn standardised(&self, row: &[f32]) -> Vec<f64> {
        assert_width(row.len(), self.features());
        let mut z = self.factors.clone();
        vectorised(
            #[inline(always)]
            || {
                for ((z, &x), mean) in z.iter_mut().zip(row).zip(&self.means) {
                    *z *= f64::from(x) - mean;
                }
            },
        );
        z
    }

    /// The number of features in a row.
    pub fn features(&self) -> usize {
        self.means.len()
    }

    /// The number of classes.
    pub fn classes(&self) -> usize {
        self.intercepts.len()
    }

    /// Each feature's mean over the training rows.
    pub fn means(&self) -> &[f64] {
        &self.means
    }

    /// Each feature's standard deviation. A constant feature has deviation 1 and weight 0.
    pub fn deviations(&self) -> &[f64] {
        &self.deviations
    }

    /// Classes × features, per unit of the standardised feature.
    pub fn weights(&self) -> ArrayView2<'_, f32> {
        self.weights.view()
    }

    /// Each class's score at the mean row.
    pub fn intercepts(&self) -> &[f64] {
        &self.intercepts
    }

    /// The positive factor on the scores that gave the least leave-one-out log loss.
    pub fn temperature(&self) -> f64 {
        self.temperature
    }

    /// The penalty on the squared weights.
    pub fn penalty(&self) -> f64 {
        self.penalty
    }

    /// The mean squared gap between a score and its ±1 target when the row is left out of the fit.
    /// Above 1,000 rows it is the mean over a stratified sample of about 1,000.
    pub fn leave_one_out_error(&self) -> f64 {
        self.leave_one_out_error
    }
}

fn dot(weights: &[f32], z: &[f64]) -> f64 {
    // Independent sums let the loop be vectorised without reordering any addition.
    const LANES: usize = 32;
    let ((weights, last_weights), (z, last_z)) =
        (weights.as_chunks::<LANES>(), z.as_chunks::<LANES>());
    let sums = vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; LANES];
            for (weights, z) in weights.iter().zip(z) {
                for lane in 0..LANES {
                    sums[lane] += f64::from(weights[lane]) * z[lane];
                }
            }
            sums
        },
    );
    last_weights.iter().zip(last_z).map(|(&w, z)| f64::from(w) * z).chain(sums).sum()
}

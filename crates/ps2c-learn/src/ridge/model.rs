//! A fitted ridge.

use ndarray::{ArrayView2, Axis};

use super::RidgeParts;
use crate::calibrate::{softmax, temperature};
use crate::error::{check_class, check_size, check_width};
use crate::matrix::contiguous;
use crate::simd::vectorised;
use crate::{ClassWeight, Error, Targets};

/// A linear classifier on standardised features, fitted by [`RidgeParams`](crate::RidgeParams).
///
/// A row must have [`features`](Self::features) values, and a class must be below
/// [`classes`](Self::classes). Anything else is an error.
#[derive(Debug, Clone, PartialEq)]
pub struct Ridge {
    /// Checked, and with row-major weights.
    parts: RidgeParts,
    /// 1 / deviation.
    factors: Vec<f64>,
    clip: Option<f64>,
}

impl Ridge {
    /// Rebuilds a ridge, checking that it gives finite scores for every finite row.
    pub fn from_parts(mut parts: RidgeParts) -> Result<Self, Error> {
        parts.check()?;
        if !parts.weights.is_standard_layout() {
            parts.weights = parts.weights.as_standard_layout().into_owned();
        }
        let factors = parts.deviations.iter().map(|deviation| deviation.recip()).collect();
        Ok(Self { parts, factors, clip: None })
    }

    /// Restores its [`clip`](Self::clip), which its parts do not hold.
    pub fn with_clip(self, clip: Option<f64>) -> Result<Self, Error> {
        check_clip(clip).map(|()| Self { clip, ..self })
    }

    /// The most deviations from its mean that a feature counts for, if there is a limit.
    pub fn clip(&self) -> Option<f64> {
        self.clip
    }

    /// Makes it as much less sure as ridges like it should have been of rows that they never saw.
    /// That is needed when the features were chosen with the labels.
    ///
    /// `odds` has a row for each of `targets`: the scores that such a ridge gave it, times its
    /// temperature. With rows of fewer than two classes, nothing changes.
    pub fn tempered(
        mut self,
        odds: ArrayView2<f64>,
        targets: Targets,
        class_weight: ClassWeight,
    ) -> Result<Self, Error> {
        let (rows, labels) = match targets.check(class_weight) {
            Err(Error::TooFewClasses { .. }) => return Ok(self),
            checked => checked?,
        };
        check_size("rows of odds", targets.rows(), odds.nrows())?;
        check_size("columns of odds", labels.classes(), odds.ncols())?;
        let all = Vec::from_iter(0..rows.len());
        self.parts.temperature *= temperature(&odds.select(Axis(0), &rows), &labels, &all).min(1.0);
        self.parts.check().map(|()| self)
    }

    /// The ridge as plain data.
    pub fn to_parts(&self) -> RidgeParts {
        self.parts.clone()
    }

    /// The score of each class: near 1 for the row's own, near −1 for the others.
    pub fn scores(&self, row: &[f32]) -> Result<Vec<f64>, Error> {
        let z = self.standardised(row)?;
        let classes = self.parts.weights.rows().into_iter().zip(&self.parts.intercepts);
        Ok(classes.map(|(weights, intercept)| intercept + dot(contiguous(weights), &z)).collect())
    }

    /// The probability of each class: softmax(temperature · scores).
    pub fn probabilities(&self, row: &[f32]) -> Result<Vec<f64>, Error> {
        let mut scores = self.scores(row)?;
        softmax(&mut scores, self.parts.temperature);
        Ok(scores)
    }

    /// What each feature adds to the score of `class`: weight · (value − mean) / deviation, the
    /// quotient held within any [`clip`](Self::clip). With the intercept they add up to the score.
    pub fn contributions(&self, row: &[f32], class: usize) -> Result<Vec<f64>, Error> {
        check_class(self.classes(), class)?;
        let terms = self.standardised(row)?.into_iter().zip(self.parts.weights.row(class));
        Ok(terms.map(|(z, &w)| z * f64::from(w)).collect())
    }

    fn standardised(&self, row: &[f32]) -> Result<Vec<f64>, Error> {
        check_width(self.features(), row.len())?;
        let clip = self.clip.unwrap_or(f64::INFINITY);
        Ok(standardise(row, &self.parts.means, &self.factors, clip))
    }

    /// The number of features in a row.
    pub fn features(&self) -> usize {
        self.parts.means.len()
    }

    /// The number of classes.
    pub fn classes(&self) -> usize {
        self.parts.intercepts.len()
    }

    /// Each feature's mean over the training rows.
    pub fn means(&self) -> &[f64] {
        &self.parts.means
    }

    /// Each feature's standard deviation. A constant feature has deviation 1 and weight 0.
    pub fn deviations(&self) -> &[f64] {
        &self.parts.deviations
    }

    /// Classes × features, per unit of the standardised feature.
    pub fn weights(&self) -> ArrayView2<'_, f32> {
        self.parts.weights.view()
    }

    /// Each class's score at the mean row.
    pub fn intercepts(&self) -> &[f64] {
        &self.parts.intercepts
    }

    /// The positive factor on the scores that gave the least log loss on rows left out of the fit.
    pub fn temperature(&self) -> f64 {
        self.parts.temperature
    }

    /// The penalty on the squared weights.
    pub fn penalty(&self) -> f64 {
        self.parts.penalty
    }

    /// The mean squared gap between a score and its ±1 target when the row is left out of the fit.
    /// Above 1,000 rows it is the mean over a stratified sample of about 1,000. With
    /// [groups](crate::Targets::groups), the rest of the row's group is left out too.
    pub fn leave_one_out_error(&self) -> f64 {
        self.parts.leave_one_out_error
    }
}

pub(super) fn check_clip(clip: Option<f64>) -> Result<(), Error> {
    match clip {
        Some(clip) if !(0.1..=1e6).contains(&clip) => {
            Err(Error::parameter("the clip", "from 0.1 to 1e6", clip))
        }
        _ => Ok(()),
    }
}

fn standardise(row: &[f32], means: &[f64], factors: &[f64], clip: f64) -> Vec<f64> {
    let mut z = vec![0.0; row.len()];
    let cells = &mut z[..];
    // Captured by reference, the clip would be read again for every cell, one at a time.
    vectorised(
        #[inline(always)]
        move || {
            let (low, high) = (-clip, clip);
            for (((z, &x), mean), factor) in cells.iter_mut().zip(row).zip(means).zip(factors) {
                *z = (factor * (f64::from(x) - mean)).clamp(low, high);
            }
        },
    );
    z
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

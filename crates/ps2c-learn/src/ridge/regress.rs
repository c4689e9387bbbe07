//! A ridge's score as the estimate of a number.

use ndarray::Array2;

use super::fit::Fit;
use super::params::fetch;
use super::{Ridge, RidgeParams};
use crate::error::check_size;
use crate::{ClassWeight, Error, Targets};

/// A linear estimate of a number, from [`RidgeParams::fit_values`].
#[derive(Clone, Debug)]
pub struct Regression {
    /// Its first score is the estimate, in deviations from the mean.
    ridge: Ridge,
    mean: f64,
    deviation: f64,
    left_out: Vec<(usize, f64)>,
}

impl Regression {
    /// The estimate for one row of features.
    pub fn value(&self, row: &[f32]) -> Result<f64, Error> {
        Ok(self.mean + self.deviation * self.ridge.scores(row)?[0])
    }

    /// About 1,000 training rows at most, each with its estimate by the ridge that was fitted
    /// without it, or without its group.
    pub fn left_out(&self) -> &[(usize, f64)] {
        &self.left_out
    }
}

impl RidgeParams {
    /// As [`fit_targets`](Self::fit_targets), to a finite number for each row. The labels of `strata`
    /// only keep samples and folds alike, as the quartiles of the `values` would.
    pub fn fit_values(
        &self,
        values: &[f64],
        strata: Targets,
        features: usize,
        rows: impl Fn(&[usize]) -> Result<Array2<f32>, Error> + Sync,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Regression, Error> {
        self.check(features)?;
        check_size("values", strata.rows(), values.len())?;
        let (kept, mut labels) = strata.check(ClassWeight::Uniform)?;
        let values = ndarray::Array1::from_iter(kept.iter().map(|&row| values[row]));
        let (mean, deviation) = (values.mean().unwrap_or(0.0), values.std(0.0));
        if !deviation.is_normal() {
            return Err(Error::parameter("the values' deviation", "finite and above 0", deviation));
        }
        labels.values = Some(values.iter().map(|value| (value - mean) / deviation).collect());
        let fetch = |places: &[usize]| fetch(&rows, &kept, places, features);
        let solved =
            Fit::new(self, labels, strata.groups_of(&kept), features, &fetch, progress)?.run()?;
        let scores = solved.fit.sampled.iter().zip(solved.solution.left_out.column(0));
        let left_out =
            scores.map(|(&place, score)| (kept[place], mean + deviation * score)).collect();
        Ok(Regression { ridge: solved.into_ridge(1.0)?, mean, deviation, left_out })
    }
}

//! A ridge's score as the estimate of a number.

use ndarray::{Array1, Array2, ArrayView2};

use super::fit::{Fit, Solved};
use super::train::fetch;
use super::{LeftOut, Ridge, RidgeParams, RidgeSums};
use crate::error::check_size;
use crate::{ClassWeight, Error, Targets};

/// A ridge regression model, from [`RidgeParams::fit_values`].
#[derive(Clone, Debug)]
pub struct Regression {
    ridge: Ridge,
    scale: [f64; 2],
    left_out: Vec<(usize, f64)>,
    unit: LeftOut,
}

impl Regression {
    fn new(solved: Solved<'_>, kept: &[usize], scale: [f64; 2]) -> Result<Self, Error> {
        let value = |place: usize| scale[0] + scale[1] * solved.solution.left_out[[place, 0]];
        let places = solved.unbiased().into_iter();
        let left_out =
            places.map(|place| (kept[solved.fit.sampled[place]], value(place))).collect();
        let unit = if solved.fit.folds.is_some() { LeftOut::Group } else { LeftOut::Row };
        Ok(Self { ridge: solved.into_ridge(1.0)?, scale, left_out, unit })
    }

    /// The estimate for one row of features.
    pub fn value(&self, row: &[f32]) -> Result<f64, Error> {
        Ok(self.scale[0] + self.scale[1] * self.ridge.scores(row)?[0])
    }

    /// Its first score is the estimate, in deviations from the mean. The second is the opposite.
    pub fn ridge(&self) -> &Ridge {
        &self.ridge
    }

    /// That mean and that deviation.
    pub fn scale(&self) -> [f64; 2] {
        self.scale
    }

    /// About 1,000 training rows at most, each with its estimate by the ridge that was fitted
    /// without it, or without its group.
    pub fn left_out(&self) -> &[(usize, f64)] {
        &self.left_out
    }

    /// Which of the two it was.
    pub fn unit(&self) -> LeftOut {
        self.unit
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
        let values = Array1::from_iter(kept.iter().map(|&row| values[row]));
        let (mean, deviation) = (values.mean().unwrap_or(0.0), values.std(0.0));
        if !deviation.is_normal() {
            return Err(Error::parameter("the values' deviation", "finite and above 0", deviation));
        }
        labels.values = Some(values.iter().map(|value| (value - mean) / deviation).collect());
        let fetch = |places: &[usize]| fetch(&rows, &kept, places, features);
        let fit = Fit::new(self, labels, strata.groups_of(&kept), features, &fetch, progress)?;
        Regression::new(fit.run()?.cross_fit(strata, &kept)?, &kept, [mean, deviation])
    }

    /// As [`fit_sums`](Self::fit_sums), for sums of [values](RidgeSums::add_values). `scale` is that
    /// of the first regression, and `values` are those of its sample.
    pub fn fit_value_sums(
        &self,
        (sums, scale): (RidgeSums, [f64; 2]),
        (x, values): (ArrayView2<f32>, &[f64]),
        strata: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Regression, Error> {
        check_size("values", strata.rows(), values.len())?;
        let scores = Vec::from_iter(values.iter().map(|value| (value - scale[0]) / scale[1]));
        self.solve_sums(sums, (x, Some(&scores)), strata, progress, |solved, kept| {
            Regression::new(solved, kept, scale)
        })
    }
}

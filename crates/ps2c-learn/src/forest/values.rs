//! Regression trees, as forests of two classes.

use ndarray::{ArrayView2, Axis};

use super::{ExtraTreesParams, Forest, TreeParams, check_training_set};
use crate::error::check_size;
use crate::{ClassWeight, Error, Targets};

/// A node of a regression tree with fewer rows than this is a leaf.
pub(crate) const LEAST_SPLIT: usize = 4;

/// Regression trees.
///
/// A value at the share p of the training range counts as p of class 0 and 1 − p of class 1. The Gini
/// impurity is then the variance, and the probability of class 0 is the mean in the leaves. So the
/// same [`Forest`] predicts, explains and is stored for both tasks.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RegressionForest {
    /// The trees.
    pub forest: Forest,
    /// The least training value, and the range of the training values.
    pub scale: [f64; 2],
}

impl RegressionForest {
    /// The prediction for one row of features.
    pub fn value(&self, row: &[f32]) -> Result<f64, Error> {
        Ok(self.scale[0] + self.scale[1] * self.forest.probabilities(row)?[0])
    }
}

/// The share of their range at which the values of the `kept` rows lie, and the scale of those shares.
pub(crate) fn shares(values: &[f64], kept: &[usize]) -> Result<(Vec<f64>, [f64; 2]), Error> {
    let own = || kept.iter().map(|&row| values[row]);
    let least = own().fold(f64::INFINITY, f64::min);
    let range = own().fold(least, f64::max) - least;
    if !range.is_normal() || own().any(f64::is_nan) {
        return Err(Error::parameter("the values' range", "finite and above 0", range));
    }
    Ok((own().map(|value| (value - least) / range).collect(), [least, range]))
}

/// The rows that have a weight.
fn kept_rows(values: &[f64], strata: Targets) -> Result<Vec<usize>, Error> {
    check_size("values", strata.rows(), values.len())?;
    Ok(strata.check(ClassWeight::Uniform)?.0)
}

impl ExtraTreesParams {
    /// Fits to a finite number for each row. Of `strata`, only the weights matter.
    pub fn fit_values(
        &self,
        x: ArrayView2<f32>,
        values: &[f64],
        strata: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<RegressionForest, Error> {
        self.check()?;
        let (shares, scale) = shares(values, &kept_rows(values, strata)?)?;
        let (x, mut labels) = check_training_set(x, strata, ClassWeight::Uniform)?;
        labels.values = Some(shares);
        let mut params = self.clone();
        params.least_split = LEAST_SPLIT;
        Ok(RegressionForest { forest: params.grow(x.view(), &labels, progress)?, scale })
    }
}

impl TreeParams {
    /// Fits to a finite number for each row. Of `strata`, only the weights matter.
    pub fn fit_values(
        &self,
        x: ArrayView2<f32>,
        values: &[f64],
        strata: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<RegressionForest, Error> {
        check_size("labels", x.nrows(), strata.rows())?;
        let kept = kept_rows(values, strata)?;
        let (shares, scale) = shares(values, &kept)?;
        // Each row comes once in each class, with its share of the row's weight.
        let twice =
            || kept.iter().zip(&shares).flat_map(|(&row, &p)| [(row, 0, p), (row, 1, 1.0 - p)]);
        let (rows, classes): (Vec<_>, Vec<_>) = twice().map(|(row, class, _)| (row, class)).unzip();
        let weights = Vec::from_iter(twice().map(|(row, _, share)| strata.weight(row) * share));
        let (targets, params) = (Targets::new(&classes, 2).weights(Some(&weights)), self.clone());
        let params = params.class_weight(ClassWeight::Uniform);
        Ok(RegressionForest {
            forest: params.fit_targets(x.select(Axis(0), &rows).view(), targets, progress)?,
            scale,
        })
    }
}

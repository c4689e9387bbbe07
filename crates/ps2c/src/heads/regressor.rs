//! Fitting a head whose first output is a standardised value.

use ndarray::Axis;
use rayon::prelude::*;

use super::linear::{left_out_units, on_rows, ridge_params};
use super::{FittedHead, TrainingFeatures};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::series::pick;
use crate::{Error, weights};

pub(crate) struct FittedRegressor {
    pub(crate) head: FittedHead,
    /// A prediction is the first of these plus the second times the head's first score.
    pub(crate) scale: [f64; 2],
    /// Some training rows, ascending, each with its prediction while it was held out.
    pub(crate) predictions: Vec<(usize, f64)>,
}

/// Fits to one of `values` for each training row.
pub(crate) fn regressor(
    features: &TrainingFeatures<'_>,
    values: &[f64],
    folds: Option<&[SelectionFold]>,
) -> Result<FittedRegressor, Error> {
    let training = features.training;
    // Selection saw every row, so only its own folds can test what it kept.
    let targets =
        if folds.is_some() { features.targets().exposure(None) } else { features.targets() };
    let fitted = ridge_params(training.params).fit_values(
        values,
        targets,
        features.width(),
        |rows| features.rows(rows),
        &|done| features.report(done),
    )?;
    let mut predictions = match folds {
        Some(folds) => {
            let tried = folds.par_iter().map(|fold| predict(training, values, fold));
            tried.collect::<Result<Vec<_>, _>>()?.concat()
        }
        None if left_out_units(training, fitted.unit()) => fitted.left_out().to_vec(),
        None => Vec::new(),
    };
    predictions.sort_by_key(|entry| entry.0);
    // Features that were chosen with the target make the ridge overconfident, by as much as these show.
    let [mean, deviation] = fitted.scale();
    let shrinkage = shrinkage(training, values, &predictions, mean);
    predictions.iter_mut().for_each(|entry| entry.1 = mean + shrinkage * (entry.1 - mean));
    let (head, scale) = (fitted.ridge().clone().into(), [mean, shrinkage * deviation]);
    Ok(FittedRegressor { head, scale, predictions })
}

/// Each series that a selection fold left out, with its prediction.
fn predict(
    training: &Training<'_>,
    values: &[f64],
    fold: &SelectionFold,
) -> Result<Vec<(usize, f64)>, Error> {
    let (params, (rows, x)) = (ridge_params(training.params), &fold.rest);
    let features = |wanted: &[usize]| Ok(x.select(Axis(0), wanted));
    let fitted = on_rows(training, rows, |strata| {
        params.fit_values(&pick(values, rows), strata, x.ncols(), features, &|_| true)
    })?;
    let out = fold.out.0.iter().zip(fold.out.1.outer_iter());
    out.map(|(&row, x)| Ok((row, fitted.value(&x.to_vec())?))).collect()
}

/// The factor, at most 1, on the predictions' distances from the `mean` that gives the least squared error.
fn shrinkage(
    training: &Training<'_>,
    values: &[f64],
    predictions: &[(usize, f64)],
    mean: f64,
) -> f64 {
    let (mut products, mut squares) = (0.0, 0.0);
    for &(row, predicted) in predictions {
        let pull = weights::of_row(training.data, row) * (predicted - mean);
        products += pull * (values[row] - mean);
        squares += pull * (predicted - mean);
    }
    let factor = products / squares;
    if factor.is_finite() { factor.clamp(0.01, 1.0) } else { 1.0 }
}

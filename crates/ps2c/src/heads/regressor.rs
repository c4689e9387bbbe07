//! Fitting a head whose first output is a standardised value.

use ndarray::Axis;
use ps2c_learn::LeftOut;
use rayon::prelude::*;

use super::linear::{all_targets, on_rows, ridge_params};
use super::{FittedHead, TrainingFeatures};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::series::pick;
use crate::{Error, HeldOut, weights};

pub(crate) struct FittedRegressor {
    pub(crate) head: FittedHead,
    /// A prediction is the first of these plus the second times the head's first score.
    pub(crate) scale: [f64; 2],
    /// Some training rows, ascending, each with its prediction while it was held out.
    pub(crate) predictions: Vec<(usize, f64)>,
    pub(crate) held_out: HeldOut,
}

/// Fits to one of `values` for each training row.
pub(crate) fn regressor(
    features: &TrainingFeatures<'_>,
    values: &[f64],
    folds: Option<&[SelectionFold]>,
) -> Result<FittedRegressor, Error> {
    let training = features.training;
    let fitted = ridge_params(training.params).fit_values(
        values,
        all_targets(training),
        features.width(),
        |rows| features.rows(rows),
        &|done| features.report(done),
    )?;
    // Selection saw the training rows, so leave-one-out is optimistic. Use any selection folds.
    let tried = folds.unwrap_or_default().par_iter().map(|fold| predict(training, values, fold));
    let mut predictions = tried.collect::<Result<Vec<_>, _>>()?.concat();
    let (mut held_out, [mean, deviation]) = (training.units.kind(), fitted.scale());
    // Selection also makes the ridge overconfident, by as much as those folds show.
    let shrinkage = shrinkage(training, values, &predictions, mean);
    predictions.iter_mut().for_each(|entry| entry.1 = mean + shrinkage * (entry.1 - mean));
    if predictions.is_empty() {
        predictions = fitted.left_out().to_vec();
        held_out = if fitted.unit() == LeftOut::Group { held_out } else { HeldOut::Series };
    }
    predictions.sort_by_key(|entry| entry.0);
    let (head, scale) = (fitted.ridge().clone().into(), [mean, shrinkage * deviation]);
    Ok(FittedRegressor { head, scale, predictions, held_out })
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

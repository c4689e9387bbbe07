//! Fitting a head whose first output is a scaled value.

use ndarray::{Array2, Axis};
use ps2c_learn::{Blend, Regression, RegressionBlend, RegressionForest, Targets};
use ps2c_transform::Gauge;
use rayon::prelude::*;

use super::blended::{blend_params, table};
use super::linear::{left_out_units, on_rows, ridge_params};
use super::{FittedHead, TrainingFeatures, forest};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::features::statistics::StatisticsTable;
use crate::params::Amount;
use crate::series::pick;
use crate::{Error, Head, weights};

/// Trees that would get less than this share of a blend are not worth their cost.
const LEAST_MIX: f64 = 0.1;
/// Beside selected shapelets, which are for a small device, trees must earn this share.
const LEAST_COMPACT_MIX: f64 = 0.5;
/// The most extra trees in a fold that only serves the held-out predictions.
const FOLD_TREES: usize = 50;
/// The most statistics, unless the user or the preset gives a number.
const AUTO_STATISTICS: usize = 48;

pub(crate) struct FittedRegressor {
    pub(crate) head: FittedHead,
    /// The statistics that the head reads.
    pub(crate) statistics: Vec<Gauge>,
    /// A prediction is the first of these plus the second times the head's first score.
    pub(crate) scale: [f64; 2],
    /// The mean and the deviation of the training values.
    pub(crate) moments: [f64; 2],
    pub(crate) held_out: Predictions,
}

/// Some training rows, ascending, each with its prediction from features and a head that never saw it.
pub(crate) struct Predictions {
    pub(crate) rows: Vec<usize>,
    pub(crate) values: Vec<f64>,
}

impl FromIterator<(usize, f64)> for Predictions {
    fn from_iter<I: IntoIterator<Item = (usize, f64)>>(all: I) -> Self {
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|entry| entry.0);
        let (rows, values) = all.into_iter().unzip();
        Self { rows, values }
    }
}

/// Fits to one of `values` for each training row.
pub(crate) fn regressor(
    features: &TrainingFeatures<'_>,
    values: &[f64],
    folds: Option<&[SelectionFold]>,
) -> Result<FittedRegressor, Error> {
    match features.training.params.head {
        Head::Ridge | Head::Discriminant => linear(features, values, folds),
        Head::ExtraTrees | Head::Tree => trees(features, values, folds),
    }
}

/// A ridge, blended with trees on statistics as far as those help on held-out series.
fn linear(
    features: &TrainingFeatures<'_>,
    values: &[f64],
    folds: Option<&[SelectionFold]>,
) -> Result<FittedRegressor, Error> {
    let (training, params) = (features.training, ridge_params(features.training.params));
    // Selection saw every row, so only its own folds can test what it kept.
    let targets =
        if folds.is_some() { features.targets().exposure(None) } else { features.targets() };
    let fitted = params.fit_values(
        values,
        targets,
        features.width(),
        |rows| features.rows(rows),
        &|done| features.report(done),
    )?;
    let mut held_out = match folds {
        Some(folds) => {
            cross_validate(training, values, folds, Regression::value, |x, values, strata| {
                Ok(params.fit_values(
                    values,
                    strata,
                    x.ncols(),
                    |rows| Ok(x.select(Axis(0), rows)),
                    &|_| true,
                )?)
            })?
        }
        None if left_out_units(training, fitted.unit()) => {
            fitted.left_out().iter().copied().collect()
        }
        None => Predictions::from_iter([]),
    };

    let (moments @ [mean, deviation], ridge) = (fitted.scale(), fitted.ridge());
    let least = if folds.is_some() { LEAST_COMPACT_MIX } else { LEAST_MIX };
    let (mut head, mut statistics, mut scale) =
        (FittedHead::from(ridge.clone()), Vec::new(), moments);
    if let Some((found, gauges)) = statistics_trees(features, values, &held_out, least)? {
        let mix = share_of(training, values, &held_out, &found.held_out);
        held_out
            .values
            .iter_mut()
            .zip(&found.held_out)
            .for_each(|(own, other)| *own += mix * (other - *own));
        // The sum of the two is in units of the trees' range.
        let RegressionForest { forest, scale: [lowest, range], .. } = found.trees;
        let ridge_weight = (1.0 - mix) * deviation / range;
        // A sample's range may be less than the deviation of all, and the weights are at most 1.
        let stretch = ridge_weight.max(1.0);
        let blend = Blend::from_parts(forest, mix / stretch, ridge_weight / stretch, mix)?;
        head = FittedHead::blended(blend.scale(ridge, 1.0)?, blend, Vec::new());
        (statistics, scale) = (gauges, [mean + mix * (lowest - mean), stretch * range]);
    }

    // Features that were chosen with the target make a head overconfident, by as much as these show.
    let flat = Predictions { rows: held_out.rows.clone(), values: vec![mean; held_out.rows.len()] };
    let shrinkage = if held_out.rows.is_empty() {
        1.0
    } else {
        share_of(training, values, &flat, &held_out.values).max(0.01)
    };
    held_out.values.iter_mut().for_each(|own| *own = mean + shrinkage * (*own - mean));
    let scale = [mean + shrinkage * (scale[0] - mean), shrinkage * scale[1]];
    Ok(FittedRegressor { head, statistics, scale, moments, held_out })
}

/// Trees on statistics, and those statistics, if the trees earn at least the `least` share of a blend.
fn statistics_trees(
    features: &TrainingFeatures<'_>,
    values: &[f64],
    ridge: &Predictions,
    least: f64,
) -> Result<Option<(RegressionBlend, Vec<Gauge>)>, Error> {
    let training = features.training;
    if training.params.most_statistics() == 0 || ridge.rows.is_empty() {
        return Ok(None);
    }
    let (rows, StatisticsTable { gauges, x }) = table(training, &ridge.rows, true)?;
    if gauges.is_empty() {
        return Ok(None);
    }
    let judged =
        Vec::from_iter(ridge.rows.iter().map(|row| rows.partition_point(|other| other < row)));
    let is_wanted = |trees: &[f64]| share_of(training, values, ridge, trees) >= least;
    let sets = [Vec::from_iter(0..gauges.len())];
    let params = match training.params.statistics {
        Amount::Auto => training.params.clone().statistics(AUTO_STATISTICS),
        _ => training.params.clone(),
    };
    let found = on_rows(training, &rows, |strata| {
        let (values, progress) = (&*pick(values, &rows), &|_| features.report(1.0));
        blend_params(&params).fit_values(
            (x.view(), &sets),
            (values, strata),
            &judged,
            is_wanted,
            progress,
        )
    })?;
    Ok(found.map(|found| {
        let gauges = pick(&gauges, &found.columns);
        (found, gauges)
    }))
}

/// The share of the way from one model's predictions to `others`, from 0 to 1, that gives the least
/// weighted squared error.
fn share_of(training: &Training<'_>, values: &[f64], own: &Predictions, others: &[f64]) -> f64 {
    let (mut products, mut squares) = (0.0, 0.0);
    for ((&row, own), other) in own.rows.iter().zip(&own.values).zip(others) {
        let pull = weights::of_row(training.data, row) * (other - own);
        products += pull * (values[row] - own);
        squares += pull * (other - own);
    }
    if squares > 0.0 { (products / squares).clamp(0.0, 1.0) } else { 0.0 }
}

/// Extra trees or one tree, whose held-out predictions come from a few smaller fits.
fn trees(
    features: &TrainingFeatures<'_>,
    values: &[f64],
    folds: Option<&[SelectionFold]>,
) -> Result<FittedRegressor, Error> {
    let (training, x) = (features.training, features.all_rows()?);
    let fit = |x: &Array2<f32>,
               values: &[f64],
               strata: Targets<'_>,
               trees: usize,
               progress: &(dyn Fn(f64) -> bool + Sync)| {
        forest::of_values(training.params, trees, (x.view(), values, strata), progress)
    };
    let whole =
        fit(&x, values, features.targets(), training.params.trees, &|done| features.report(done))?;
    let own_folds = if folds.is_none() { features.folds(&x) } else { Vec::new() };
    let held_out = cross_validate(
        training,
        values,
        folds.unwrap_or(&own_folds),
        RegressionForest::value,
        |x, values, strata| {
            fit(x, values, strata, training.params.trees.min(FOLD_TREES), &|_| features.report(1.0))
        },
    )?;
    let all = ndarray::aview1(values);
    let moments = [all.mean().unwrap_or(0.0), all.std(0.0)];
    Ok(FittedRegressor {
        head: whole.forest.into(),
        statistics: Vec::new(),
        scale: whole.scale,
        moments,
        held_out,
    })
}

/// The rows that each fold leaves out, as a model that `fit` makes of the rest would `predict` them.
fn cross_validate<M>(
    training: &Training<'_>,
    values: &[f64],
    folds: &[SelectionFold],
    predict: impl Fn(&M, &[f32]) -> Result<f64, ps2c_learn::Error> + Sync,
    fit: impl Fn(&Array2<f32>, &[f64], Targets<'_>) -> Result<M, Error> + Sync,
) -> Result<Predictions, Error> {
    let of_fold = |SelectionFold { rest: (rows, x), out }: &SelectionFold| {
        let model = on_rows(training, rows, |strata| fit(x, &pick(values, rows), strata))?;
        let each = out.0.iter().zip(out.1.outer_iter());
        each.map(|(&row, x)| Ok((row, predict(&model, &x.to_vec())?)))
            .collect::<Result<Vec<_>, Error>>()
    };
    Ok(folds
        .par_iter()
        .map(of_fold)
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .flatten()
        .collect())
}

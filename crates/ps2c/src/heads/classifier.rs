//! Fitting a head whose outputs are the classes, which are the strata of the training set.

use ndarray::{Array2, Axis};
use ps2c_learn::{LeftOut, Odds, Targets};
use ps2c_transform::Gauge;
use rayon::prelude::*;

use super::linear::{all_targets, on_rows, ridge_params};
use super::{FittedHead, TrainingFeatures, blended, first_highest, forest};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::series::pick;
use crate::{Error, Head, weights};

/// The held-out accuracy that statistics must add beside selected shapelets of bands.
const SOUND_GAIN: f64 = 0.1;

pub(crate) struct FittedClassifier {
    pub(crate) head: FittedHead,
    /// The statistics that the head reads.
    pub(crate) statistics: Vec<Gauge>,
    /// The accuracy on series that were held out, and the number of those series.
    pub(crate) accuracy: Option<(f64, usize)>,
}

pub(crate) fn classifier(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<FittedClassifier, Error> {
    let targets = all_targets(features.training);
    let forest = match features.training.params.head {
        Head::Ridge | Head::Discriminant => return linear(features, folds),
        Head::ExtraTrees => forest::extra_trees(features, targets)?,
        Head::Tree => forest::single_tree(features, targets)?,
    };
    Ok(FittedClassifier { head: forest.into(), statistics: Vec::new(), accuracy: None })
}

/// A ridge, with trees on statistics if those help on held-out series.
fn linear(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<FittedClassifier, Error> {
    let training = features.training;
    let Training { params, data, strata, .. } = *training;
    let (mut ridge, estimate, mut held_out) = ridge_params(params).fit_with_odds(
        all_targets(training),
        features.width(),
        |rows| features.rows(rows),
        &|done| features.report(done),
    )?;
    let groups = training.units.shared();
    // Leaving out one series is optimistic if the head saw the rest of its group.
    let is_unbiased = |left_out: LeftOut| (left_out == LeftOut::Group) == groups.is_some();
    let mut accuracy = estimate.filter(|e| is_unbiased(e.left_out)).map(|e| (e.accuracy, e.rows));
    // Selection saw these rows, so leave-one-out is optimistic. Use the selection folds.
    if let Some(folds) = folds {
        let odds = folds.par_iter().map(|fold| log_odds(training, fold));
        let odds = odds.collect::<Result<Vec<_>, _>>()?.concat();
        let rows = Vec::from_iter(folds.iter().flat_map(|fold| &fold.out.0).copied());
        let guesses = odds.iter().map(|odds| first_highest(odds.iter().copied().enumerate()));
        let right = guesses.zip(&rows).filter(|&(guess, &row)| guess == strata.of_row[row]).count();
        accuracy = (!rows.is_empty()).then(|| (right as f64 / rows.len() as f64, rows.len()));
        let odds = Array2::from_shape_fn((odds.len(), strata.count), |(i, c)| odds[i][c]);
        held_out = Odds { rows, odds };
    }
    if let Some((own, _)) = accuracy.filter(|own| params.most_statistics() > 0 && own.0 < 1.0) {
        // Without selection folds, the shapelets were cut from the groups that were held out. That
        // favours the ridge, and a few groups could not prove a gain over it anyway.
        let must_gain = folds.is_some() || groups.is_none();
        let blend =
            blended::fit(training, (&ridge, &held_out), must_gain, &|_| features.report(1.0))?;
        // A small model of sound is for a device, which would have to keep the sound for statistics.
        let least = if data.bands() > 0 && folds.is_some() { own + SOUND_GAIN } else { 0.0 };
        if let Some(blend) = blend.filter(|blend| blend.accuracy.is_some_and(|own| own.0 >= least))
        {
            return Ok(blend);
        }
    }
    if folds.is_some() {
        let classes = pick(strata.of_row, &held_out.rows);
        let weights = weights::differing(data).map(|all| pick(all, &held_out.rows));
        let targets = Targets::new(&classes, strata.count).weights(weights.as_deref());
        ridge = ridge.tempered(held_out.odds.view(), targets, params.class_weight.named())?;
    }
    Ok(FittedClassifier { head: ridge.into(), statistics: Vec::new(), accuracy })
}

/// For each series that a selection fold left out, the log odds of each class, less a constant.
fn log_odds(training: &Training<'_>, fold: &SelectionFold) -> Result<Vec<Vec<f64>>, Error> {
    let (params, (rows, x)) = (ridge_params(training.params), &fold.rest);
    let features = |wanted: &[usize]| Ok(x.select(Axis(0), wanted));
    let (ridge, _) = on_rows(training, rows, |targets| {
        params.fit_targets(targets, x.ncols(), features, &|_| true)
    })?;
    let odds =
        |row: Vec<f32>| Ok(ridge.scores(&row)?.iter().map(|s| s * ridge.temperature()).collect());
    fold.out.1.outer_iter().map(|row| odds(row.to_vec())).collect()
}

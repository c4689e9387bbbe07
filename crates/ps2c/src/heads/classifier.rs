//! Fitting a head whose outputs are the classes, which are the strata of the training set.

use ndarray::{Array2, Axis, aview1};
use ps2c_learn::{ClassBias, Odds};
use ps2c_transform::Gauge;
use rayon::prelude::*;

use super::linear::{left_out_units, on_rows, ridge_params};
use super::{FittedHead, TrainingFeatures, blended, first_highest, forest};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::series::pick;
use crate::units::deal;
use crate::{ClassWeight, Error, Head, HeldOut};

/// The held-out accuracy that statistics must add beside selected shapelets of bands.
const SOUND_GAIN: f64 = 0.1;
/// The power of a class's size by which its odds are divided, unless the user weights the classes.
const RARE_CLASS_POWER: f64 = 0.5;
const BIAS_FOLDS: usize = 3;

pub(crate) struct FittedClassifier {
    pub(crate) head: FittedHead,
    /// The statistics that the head reads.
    pub(crate) statistics: Vec<Gauge>,
    /// The log odds of training rows that had no part in the features or the head that scored them.
    pub(crate) held_out: Option<Odds>,
    /// What calibration has added to the log odds of the head.
    pub(crate) bias: Option<ClassBias>,
}

/// A linear head is calibrated, and may `favour_rare` classes.
pub(crate) fn classifier(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
    favour_rare: bool,
) -> Result<FittedClassifier, Error> {
    let forest = match features.training.params.head {
        Head::Ridge | Head::Discriminant => {
            return with_bias(features.training, linear(features, folds)?, favour_rare);
        }
        Head::ExtraTrees => forest::extra_trees(features, features.targets())?,
        Head::Tree => forest::single_tree(features, features.targets())?,
    };
    Ok(FittedClassifier::new(forest, None))
}

impl FittedClassifier {
    pub(super) fn new(head: impl Into<FittedHead>, held_out: Option<Odds>) -> Self {
        Self { head: head.into(), statistics: Vec::new(), held_out, bias: None }
    }
}

/// A ridge, with trees on statistics if those help on held-out series.
fn linear(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<FittedClassifier, Error> {
    let training = features.training;
    let Training { params, data, strata, .. } = *training;
    // Selection saw every row, so only its own folds can test what it kept.
    let targets =
        if folds.is_some() { features.targets().exposure(None) } else { features.targets() };
    let (mut ridge, estimate, mut held_out) = ridge_params(params).fit_with_odds(
        targets,
        features.width(),
        |rows| features.rows(rows),
        &|done| features.report(done),
    )?;
    if let Some(folds) = folds {
        let odds = folds.par_iter().map(|fold| log_odds(training, fold));
        let odds = odds.collect::<Result<Vec<_>, _>>()?.concat();
        let rows = Vec::from_iter(folds.iter().flat_map(|fold| &fold.out.0).copied());
        held_out = Odds {
            rows,
            odds: Array2::from_shape_fn((odds.len(), strata.count), |(i, c)| odds[i][c]),
        };
    } else if !estimate.is_some_and(|estimate| left_out_units(training, estimate.left_out)) {
        held_out.rows.clear();
    }
    if held_out.rows.is_empty() {
        return Ok(FittedClassifier::new(ridge, None));
    }

    let own = accuracy(training, &held_out);
    if params.most_statistics() > 0 && own < 1.0 {
        // A few groups could not prove a gain over the ridge, so their trees need only beat guessing.
        let must_gain = folds.is_some() || training.units.kind() == HeldOut::Series;
        let blend =
            blended::fit(training, (&ridge, &held_out), must_gain, &|_| features.report(1.0))?;
        // A small model of sound is for a device, which would have to keep the sound for statistics.
        let least = if data.bands() > 0 && folds.is_some() { own + SOUND_GAIN } else { 0.0 };
        let is_enough = |odds: &Odds| accuracy(training, odds) >= least;
        if let Some(blend) = blend.filter(|blend| blend.held_out.as_ref().is_some_and(is_enough)) {
            return Ok(blend);
        }
    }
    if folds.is_some() {
        let (before, class_weight) = (ridge.temperature(), params.class_weight.named());
        ridge = on_rows(training, &held_out.rows, |own| {
            ridge.tempered(held_out.odds.view(), own, class_weight)
        })?;
        held_out.odds *= ridge.temperature() / before;
    }
    Ok(FittedClassifier::new(ridge, Some(held_out)))
}

fn accuracy(training: &Training<'_>, held_out: &Odds) -> f64 {
    let guesses =
        held_out.odds.outer_iter().map(|odds| first_highest(odds.iter().copied().enumerate()));
    let right =
        guesses.zip(&held_out.rows).filter(|&(guess, &row)| guess == training.strata.of_row[row]);
    right.count() as f64 / held_out.rows.len() as f64
}

/// Adds a bias for each class, from the held-out log odds.
fn with_bias(
    training: &Training<'_>,
    mut fitted: FittedClassifier,
    favour_rare: bool,
) -> Result<FittedClassifier, Error> {
    let Some(held_out) = &mut fitted.held_out else { return Ok(fitted) };
    let (Training { params, strata, units, .. }, all) = (training, 0..held_out.rows.len());
    let fit = |places: &[usize], sizes: &[usize]| -> Result<ClassBias, Error> {
        let (rows, odds) = (pick(&held_out.rows, places), held_out.odds.select(Axis(0), places));
        let weighting = &params.class_weight;
        let bias =
            on_rows(training, &rows, |own| ClassBias::fit(odds.view(), own, weighting.named()))?;
        match favour_rare && *weighting == ClassWeight::Uniform.into() {
            true => Ok(bias.favouring_rare(odds.view(), sizes, RARE_CLASS_POWER)?),
            false => Ok(bias),
        }
    };
    let bias = fit(&Vec::from_iter(all.clone()), &strata.sizes())?;
    let mut odds = &held_out.odds + &aview1(bias.values());
    // A bias would learn the classes of a few large units, so each is scored with the others' bias.
    if !units.are_single() {
        let parts = deal(units, *strata, BIAS_FOLDS, params.seed);
        for part in 0..BIAS_FOLDS {
            let is_out = |&place: &usize| parts[units.of_series[held_out.rows[place]]] == part;
            let ((out, rest), mut sizes): ((Vec<_>, Vec<_>), _) =
                (all.clone().partition(is_out), strata.sizes());
            if out.is_empty() || rest.is_empty() {
                continue;
            }
            out.iter().for_each(|&place| sizes[strata.of_row[held_out.rows[place]]] -= 1);
            let bias = fit(&rest, &sizes)?;
            for place in out {
                odds.row_mut(place).assign(&(&held_out.odds.row(place) + &aview1(bias.values())));
            }
        }
    }
    held_out.odds = odds;
    fitted.head.add_bias(&bias)?;
    Ok(FittedClassifier { bias: Some(bias), ..fitted })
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

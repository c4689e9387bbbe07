//! A head on the features. Its classes are the training's strata, unless it estimates a target.

use ndarray::{Array2, Axis};
use ps2c_learn::{
    ExtraTreesParams, Familiarity, FamiliarityBuilder, Forest, LeftOut, Odds, Ridge, Targets,
    TreeParams,
};
use ps2c_transform::Transform;
use rand::Rng;
use rayon::prelude::*;

use crate::discover::Training;
use crate::familiar::descriptor_matrix;
use crate::features::{metered_matrix, pick};
use crate::progress::{Callback, Meter};
use crate::random::{Unit, stream};
use crate::ridge::{on_trial, ridge_params};
use crate::select::Trial;
use crate::statistics::{self, Statistics};
use crate::validate::{Case, cases};
use crate::{Error, Estimate, Head, Stage, Target, weights};

/// The held-out accuracy that statistics must add beside selected shapelets of bands.
const SOUND_GAIN: f64 = 0.1;

#[derive(Clone, Debug)]
pub(crate) enum FittedHead {
    /// Either linear head.
    Ridge(Ridge),
    /// Extra trees, or a single tree.
    Forest(Forest),
}

/// The accuracy on series that were held out, and the number of those.
type Tested = Option<(f64, usize)>;

/// What is learned from the features, which are computed only once.
pub(crate) struct Learned {
    pub(crate) head: FittedHead,
    pub(crate) statistics: Option<Statistics>,
    pub(crate) estimate: Option<Estimate>,
    pub(crate) familiarity: Familiarity,
    pub(crate) target: Option<Target>,
}

/// `bands` is the number that each channel of the training series became, or 0.
pub(crate) fn learn(
    training: &Training<'_>,
    transform: &Transform,
    bands: usize,
    trials: Option<&[Trial]>,
    callback: Callback<'_>,
) -> Result<Learned, Error> {
    let Training { params, data, strata, .. } = *training;
    // Half of the bar is for the features and half for the head.
    let meter = Meter::new(callback, Stage::Learning, 2 * data.len());
    let progress = |done: f64| meter.peek((done * data.len() as f64) as usize).is_ok();
    let groups = training.units.shared();
    let familiarity =
        FamiliarityBuilder::new(data.len(), transform.width(), 2 * data.channels(), groups)?;
    let features = |rows: &[usize]| {
        // Every series was checked when the scales were fitted, so only the user can stop it.
        let x =
            metered_matrix(transform, data, rows, &meter).or(Err(ps2c_learn::Error::Cancelled))?;
        familiarity.add(rows, x.view(), descriptor_matrix(data, rows).view()).map(|()| x)
    };
    let all_features = || features(&Vec::from_iter(0..data.len()));
    let targets =
        Targets::new(strata.of_row, strata.count).weights(weights::differing(data)).groups(groups);
    let (class_weight, mut statistics, mut tested) = (params.class_weight.named(), None, None);
    let mut target = None;
    let head = match params.head {
        _ if data.targets().is_some() => {
            let (values, width) = (data.targets().unwrap_or_default(), transform.width());
            let fitted =
                ridge_params(params).fit_values(values, targets, width, features, &progress)?;
            target = Some(Target::learn(training, &fitted, trials)?);
            FittedHead::Ridge(fitted.ridge().clone())
        }
        Head::Ridge | Head::Discriminant => {
            let width = transform.width();
            let fitted = ridge_params(params).fit_with_odds(targets, width, features, &progress)?;
            let ridge;
            (ridge, statistics, tested) =
                linear(training, fitted, bands, trials, &|_| progress(1.0))?;
            FittedHead::Ridge(ridge)
        }
        Head::ExtraTrees => FittedHead::Forest(
            ExtraTreesParams::new()
                .trees(params.trees)
                .seed(stream(params.seed, Unit::Head).next_u64())
                .class_weight(class_weight)
                .fit_targets(all_features()?.view(), targets, &progress)?,
        ),
        Head::Tree => FittedHead::Forest(
            TreeParams::new().max_depth(params.max_depth).class_weight(class_weight).fit_targets(
                all_features()?.view(),
                targets,
                &progress,
            )?,
        ),
    };
    let estimate = tested.map(|(accuracy, series)| Estimate {
        accuracy,
        chance: strata.sizes().into_iter().max().unwrap_or(0) as f64 / data.len() as f64,
        series,
        held_out: training.units.kind(),
        cases: cases((0..data.len()).map(|row| Case::of(data, row, strata.of_row[row])))
            .min(series),
    });
    Ok(Learned { head, statistics, estimate, familiarity: familiarity.finish()?, target })
}

/// A ridge, the statistics that earn a place beside it, and how they did on series held out.
fn linear(
    training: &Training<'_>,
    (mut ridge, estimate, mut held_out): (Ridge, Option<ps2c_learn::Estimate>, Odds),
    bands: usize,
    trials: Option<&[Trial]>,
    progress: &(dyn Fn(f64) -> bool + Sync),
) -> Result<(Ridge, Option<Statistics>, Tested), Error> {
    let Training { params, data, strata, .. } = *training;
    let groups = training.units.shared();
    // A head that was fitted to the rest of a series' group has not been tested by it.
    let honest = |left_out: LeftOut| (left_out == LeftOut::Group) == groups.is_some();
    let mut tested = estimate.filter(|found| honest(found.left_out)).map(|e| (e.accuracy, e.rows));
    // Neither have shapelets that were kept for how well they fit it.
    if let Some(trials) = trials {
        let odds = trials.par_iter().map(|trial| log_odds(training, trial));
        let odds = odds.collect::<Result<Vec<_>, _>>()?.concat();
        let rows = Vec::from_iter(trials.iter().flat_map(|trial| &trial.out.0).copied());
        let guesses = odds.iter().map(|odds| first_highest(odds.iter().copied().enumerate()));
        let right = guesses.zip(&rows).filter(|&(guess, &row)| guess == strata.of_row[row]).count();
        tested = (!rows.is_empty()).then(|| (right as f64 / rows.len() as f64, rows.len()));
        let odds = Array2::from_shape_fn((odds.len(), strata.count), |(i, c)| odds[i][c]);
        held_out = Odds { rows, odds };
    }
    if params.most_statistics() > 0 && tested.is_some_and(|(accuracy, _)| accuracy < 1.0) {
        // Without trials, the shapelets were cut from the groups that were held out. That flatters
        // the ridge, and a few groups could not prove a gain over it anyway.
        let must_gain = trials.is_some() || groups.is_none();
        let earned = statistics::learn(training, bands, (&ridge, &held_out), must_gain, progress)?;
        // A small model of sound is for a device, which would have to keep the sound for them.
        let least =
            tested.filter(|_| bands > 0 && trials.is_some()).map_or(0.0, |own| own.0 + SOUND_GAIN);
        if let Some(earned) = earned.filter(|earned| earned.tested.0 >= least) {
            return Ok((earned.ridge, Some(earned.statistics), Some(earned.tested)));
        }
    }
    if trials.is_some() {
        let classes = pick(strata.of_row, &held_out.rows);
        let weights = weights::differing(data).map(|all| pick(all, &held_out.rows));
        let targets = Targets::new(&classes, strata.count).weights(weights.as_deref());
        ridge = ridge.tempered(held_out.odds.view(), targets, params.class_weight.named())?;
    }
    Ok((ridge, None, tested))
}

/// For each series that a trial left out, the log odds of each class, less a constant.
fn log_odds(training: &Training<'_>, trial: &Trial) -> Result<Vec<Vec<f64>>, Error> {
    let (params, x) = (ridge_params(training.params), &trial.rest.1);
    let features = |wanted: &[usize]| Ok(x.select(Axis(0), wanted));
    let (ridge, _) = on_trial(training, trial, |targets| {
        params.fit_targets(targets, x.ncols(), features, &|_| true)
    })?;
    let odds =
        |row: Vec<f32>| Ok(ridge.scores(&row)?.iter().map(|s| s * ridge.temperature()).collect());
    trial.out.1.outer_iter().map(|row| odds(row.to_vec())).collect()
}

impl FittedHead {
    /// Turns each row of scores into probabilities. A forest's scores are that already.
    pub(crate) fn probabilities(&self, scores: &Array2<f64>) -> Array2<f64> {
        let mut probabilities = scores.clone();
        if let Self::Ridge(ridge) = self {
            for mut row in probabilities.rows_mut() {
                let top = row.fold(f64::NEG_INFINITY, |top, &score| top.max(score));
                row.mapv_inplace(|score| ((score - top) * ridge.temperature()).exp());
                row /= row.sum();
            }
        }
        probabilities
    }
}

/// The class that is predicted from these (class, score): the first with the highest score.
pub(crate) fn first_highest(scores: impl IntoIterator<Item = (usize, f64)>) -> usize {
    let best = scores.into_iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
    best.map_or(0, |best| best.0)
}

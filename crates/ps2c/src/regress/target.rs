//! What a regressor keeps of its target, and how far its estimates were off.

use ndarray::Axis;
use ps2c_learn::{LeftOut, Regression};
use rayon::prelude::*;

use super::bins::edges;
use crate::discover::Training;
use crate::features::pick;
use crate::ridge::{on_trial, ridge_params};
use crate::select::Trial;
use crate::validate::{Case, cases};
use crate::{Error, Errors, HeldOut};

/// Features that were chosen with a shuffled target follow it a little, so the usual bar is too low.
const LUCK: f64 = 1e-4;

/// The target of a [`Regressor`](crate::Regressor), as it was in training.
#[derive(Clone, Debug, PartialEq)]
pub struct Target {
    /// The mean, and what one unit of the ridge's score adds to it.
    pub(crate) scale: [f64; 2],
    pub(crate) range: [f64; 2],
    /// See [`edges`].
    pub(crate) edges: Vec<f64>,
    pub(crate) pairs: Vec<[f64; 2]>,
    pub(crate) held_out: HeldOut,
    /// How many of `pairs` are independent evidence.
    pub(crate) cases: usize,
}

impl Target {
    /// Its least and its greatest value.
    pub fn range(&self) -> [f64; 2] {
        self.range
    }

    /// Its mean. After a fit in parts, that of the sample.
    pub fn mean(&self) -> f64 {
        self.scale[0]
    }

    /// For about 1,000 training series at most: the true value, and the estimate by a head that was
    /// fitted without the series and all that is [held out](Self::held_out) with it.
    pub fn pairs(&self) -> &[[f64; 2]] {
        &self.pairs
    }

    /// What was left out together.
    pub fn held_out(&self) -> HeldOut {
        self.held_out
    }

    /// The errors of those pairs. The shapelets were found with those series, so they run somewhat low.
    pub fn errors(&self) -> Option<Errors> {
        let rows = self.pairs.iter().map(|&[actual, value]| [actual, value, self.mean()]);
        Errors::of(rows, self.cases, LUCK)
    }

    pub(super) fn margin(&self, share: f64) -> Result<f64, Error> {
        let mut sizes = Vec::from_iter(self.pairs.iter().map(|pair| (pair[0] - pair[1]).abs()));
        let (count, got) = (sizes.len(), share.to_string());
        let rank = ((count + 1) as f64 * share - 1e-9).ceil().max(1.0) as usize;
        let expected = match share {
            _ if !(share > 0.0 && share < 1.0) => "above 0 and below 1".into(),
            _ if rank <= count => {
                return Ok(*sizes.select_nth_unstable_by(rank - 1, f64::total_cmp).1);
            }
            _ => {
                let most = (1e3 * count as f64 / (count + 1) as f64).floor() / 1e3;
                format!("at most {most} for a model that held out {count} series")
            }
        };
        Err(Error::Parameter { name: "interval", expected, got })
    }

    pub(crate) fn learn(
        training: &Training<'_>,
        fitted: &Regression,
        trials: Option<&[Trial]>,
    ) -> Result<Self, Error> {
        let Training { data, strata, ref units, .. } = *training;
        let values = data.targets().unwrap_or_default();
        // Shapelets that were kept for how well they fit a series have not been tested by it.
        let tried = trials.unwrap_or_default().par_iter().map(|trial| try_out(training, trial));
        let mut left_out = tried.collect::<Result<Vec<_>, _>>()?.concat();
        let (mut held_out, [mean, deviation]) = (units.kind(), fitted.scale());
        // They also make the ridge too bold, by as much as the trials show.
        let share = boldness(training, &left_out, mean);
        left_out.iter_mut().for_each(|entry| entry.1 = mean + share * (entry.1 - mean));
        if left_out.is_empty() {
            left_out = fitted.left_out().to_vec();
            held_out = if fitted.unit() == LeftOut::Group { held_out } else { HeldOut::Series };
        }
        left_out.sort_by_key(|entry| entry.0);
        Ok(Self {
            scale: [mean, share * deviation],
            range: data.target_range().unwrap_or_default(),
            edges: edges(values.iter().copied()),
            cases: cases(left_out.iter().map(|&(row, _)| Case::of(data, row, strata.of_row[row]))),
            pairs: left_out.iter().map(|&(row, value)| [values[row], value]).collect(),
            held_out,
        })
    }
}

/// Each series that a trial left out, with its estimate.
fn try_out(training: &Training<'_>, trial: &Trial) -> Result<Vec<(usize, f64)>, Error> {
    let (params, (rows, x)) = (ridge_params(training.params), &trial.rest);
    let values = pick(training.data.targets().unwrap_or_default(), rows);
    let features = |wanted: &[usize]| Ok(x.select(Axis(0), wanted));
    let fitted = on_trial(training, trial, |strata| {
        params.fit_values(&values, strata, x.ncols(), features, &|_| true)
    })?;
    let out = trial.out.0.iter().zip(trial.out.1.outer_iter());
    out.map(|(&row, x)| Ok((row, fitted.value(&x.to_vec())?))).collect()
}

/// The share of their distance from the `mean`, up to all of it, at which these estimates do best.
fn boldness(training: &Training<'_>, estimates: &[(usize, f64)], mean: f64) -> f64 {
    let data = training.data;
    let (mut shared, mut own) = (0.0, 0.0);
    for &(row, value) in estimates {
        let pull = data.weights().map_or(1.0, |weights| weights[row]) * (value - mean);
        shared += pull * (data.known_target(row).unwrap_or(mean) - mean);
        own += pull * (value - mean);
    }
    Some(shared / own).filter(|share| share.is_finite()).map_or(1.0, |share| share.clamp(0.01, 1.0))
}

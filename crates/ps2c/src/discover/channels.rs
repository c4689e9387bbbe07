//! Judges channels by their patterns, so that useful ones get more shapelets.

use rayon::prelude::*;

use super::frames::dilated_frame;
use super::shares::{Form, Smoothed};
use super::{Resolution, Training};
use crate::progress::{Callback, Meter};
use crate::{Error, Sampling, Stage};

/// The number of resolutions at which each channel is tried.
const PROBES: usize = 7;
/// The weight of a channel whose patterns are no better than chance, beside 1 for the best.
const FLOOR: f64 = 0.03;

/// A weight for each channel. At least one is above 0.
pub(super) fn merits(
    training: &Training<'_>,
    grid: &[(Resolution, f64)],
    progress: Callback<'_>,
) -> Result<Vec<f64>, Error> {
    let channels = training.data.channels();
    if channels == 1 || training.params.sampling == Sampling::Uniform {
        return Ok(vec![1.0; channels]);
    }
    // Sampling has not begun, so these reports only give the user a chance to cancel.
    let meter = Meter::new(progress, Stage::Sampling, 1);
    let trials = (0..channels)
        .into_par_iter()
        .map(|channel| meter.peek(0).and_then(|()| trial(training, grid, channel)));
    let trials = trials.collect::<Result<Vec<_>, _>>()?;
    let best = trials.iter().flatten().fold(f64::MIN_POSITIVE, |best, gain| gain.max(best));
    // A constant channel has no patterns at all, and gets nothing unless all are constant.
    let unused = if trials.iter().any(Option::is_some) { 0.0 } else { 1.0 };
    let merit = |gain: f64| (gain.max(0.0) / best).powi(2).max(FLOOR);
    Ok(trials.into_iter().map(|gain| gain.map_or(unused, merit)).collect())
}

/// How far the channel's best patterns beat those found with the strata mixed up. `None` if no
/// pattern tells any two series apart.
fn trial(
    training: &Training<'_>,
    grid: &[(Resolution, f64)],
    channel: usize,
) -> Result<Option<f64>, Error> {
    let strata = training.members.len();
    let (mut real, mut chance) = (0.0, 0.0);
    for probe in 0..PROBES {
        let Resolution { frame, window, .. } = grid[(2 * probe + 1) * grid.len() / (2 * PROBES)].0;
        let mut frame = dilated_frame(frame.view, window, 1, training.length);
        frame.channel = channel;
        let form = [Form::VALUES, Form::SLOPES][probe % 2];
        let shares = Smoothed::new(training, frame)?.shares(form)?;
        let best = |stratum_of: &dyn Fn(usize) -> usize| -> f64 {
            let qualities = shares.qualities(strata, stratum_of);
            qualities.outer_iter().map(|all| f64::from(all.fold(0.0, |a, b| b.max(a)))).sum()
        };
        real += best(&|member| training.stratum(member));
        // The sample is sorted by stratum, so dealing it out in turn mixes the strata evenly.
        chance += best(&|member| member % strata);
    }
    Ok((real > 0.0).then_some(real - chance))
}

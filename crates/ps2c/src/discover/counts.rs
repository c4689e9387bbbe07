//! Samples the patterns whose counts are features.

use std::collections::BTreeSet;

use ndarray::Array2;
use ps2c_sampler::Trie;
use ps2c_transform::{Counter, Frame, Spelling};
use rand::Rng;
use rayon::prelude::*;

use super::frames::{dilated_frame, spread_windows};
use super::shares::{Form, Smoothed};
use super::{Plan, Training, half_of};
use crate::random::{Unit, stream};
use crate::{Error, Sampling, View};

/// The number of windows, and the share of a series that the widest is.
const WINDOWS: usize = 8;
const WIDEST: f64 = 1.0 / 12.0;
/// Chance gives a pattern this χ² about once in 2,000 times. Weaker ones, picked from thousands for
/// how well they fit, would only lead the head to overfit.
const LEAST_CHI2: f64 = 12.0;

/// One spelling, with the quality of each of its patterns for each stratum.
struct Scored {
    spelling: Spelling,
    qualities: Array2<f32>,
}

/// Counters of at most `most` patterns, each with the half of the sample that it was found in.
pub(crate) fn counters(
    training: &Training<'_>,
    plan: &Plan,
    most: usize,
) -> Result<Vec<(Counter, usize)>, Error> {
    let (frames, halves, mut all) = (frames(training, plan), training.halves(), Vec::new());
    for (number, half) in halves.iter().enumerate() {
        let own = (0..frames.len()).filter(|&frame| half_of(frame, halves.len()) == number);
        let own =
            draw(half, own.map(|frame| frames[frame]).collect(), (most + number) / halves.len())?;
        all.extend(own.into_iter().map(|counter| (counter, number)));
    }
    Ok(all)
}

/// Strata take turns to draw from a trie of their own, which holds the patterns of every spelling.
fn draw(training: &Training<'_>, frames: Vec<Frame>, most: usize) -> Result<Vec<Counter>, Error> {
    let params = training.params;
    if most == 0 {
        return Ok(Vec::new());
    }
    let scored = frames.into_par_iter().map(|frame| score(training, frame));
    let scored = Vec::from_iter(scored.collect::<Result<Vec<_>, _>>()?.into_iter().flatten());
    let draws = training.units.draws(training.sample.iter().copied(), training.strata.of_row);
    let least = params.min_quality.max(LEAST_CHI2 / draws as f64);
    let mut random = stream(params.seed, Unit::Counts);
    let seeds = Vec::from_iter(training.members.iter().map(|_| random.next_u64()));
    let draws = seeds.into_par_iter().enumerate().map(|(stratum, seed)| {
        let mut trie = Trie::new(params.temperature)?;
        for (number, Scored { qualities, .. }) in (0..).zip(&scored) {
            for (code, &quality) in (0..=u8::MAX).zip(qualities.row(stratum)) {
                // The middle byte keeps the trie's branches short.
                let key = [number, code / 16, code];
                match params.sampling {
                    Sampling::Uniform if quality > 0.0 => trie.insert(&key, 1.0),
                    _ if f64::from(quality) >= least => trie.insert(&key, quality.into()),
                    _ => {}
                }
            }
        }
        Ok(trie.into_draws(seed))
    });
    let mut draws = draws.collect::<Result<Vec<_>, Error>>()?;
    let mut drawn = BTreeSet::new();
    while !draws.is_empty() {
        draws.retain_mut(|draws| {
            drawn.len() < most && draws.any(|d| drawn.insert((d.symbols[0], d.symbols[2])))
        });
    }
    let counters = Vec::from_iter(drawn);
    let counters = counters.chunk_by(|a, b| a.0 == b.0).map(|patterns| {
        let spelling = scored[usize::from(patterns[0].0)].spelling.clone();
        Counter::new(spelling, patterns.iter().map(|pattern| pattern.1).collect())
    });
    Ok(counters.collect::<Result<_, _>>()?)
}

/// The values and the differences at each window, each on a channel that is dealt by its merit.
fn frames(training: &Training<'_>, plan: &Plan) -> Vec<Frame> {
    let mut windows = spread_windows(WIDEST * training.length as f64, WINDOWS);
    windows.dedup();
    let views =
        [View::Values, View::Differences].into_iter().filter(|v| training.views.contains(v));
    let frames = views
        .flat_map(|view| windows.iter().map(move |&w| dilated_frame(view, w, 1, training.length)));
    let total: f64 = plan.merits.iter().sum();
    let dealt = (1..).zip(frames).map(|(turn, mut frame)| {
        // Steps of the golden ratio spread evenly, however few are taken.
        let mut left = (0.618_034 * f64::from(turn)).fract() * total;
        let reached = |merit: &f64| {
            left -= merit;
            left < 0.0
        };
        frame.channel = plan.merits.iter().position(reached).unwrap_or(0);
        frame
    });
    dealt.collect()
}

fn score(training: &Training<'_>, frame: Frame) -> Result<Vec<Scored>, Error> {
    let smoothed = Smoothed::new(training, frame)?;
    let score = |form| {
        let shares = smoothed.shares(form)?;
        let qualities =
            shares.qualities(training.members.len(), &|member| training.stratum(member));
        Ok(Scored { spelling: shares.spelling, qualities })
    };
    [Form::VALUES, Form::SLOPES, Form::TURNS].into_iter().map(score).collect()
}

//! Samples the patterns whose counts are features.

use std::collections::BTreeSet;

use ndarray::{Array1, Array2};
use ps2c_sampler::Trie;
use ps2c_sax::Breakpoints;
use ps2c_transform::{Counter, Frame, Spelling, Windows};
use rand::Rng;
use rayon::prelude::*;

use super::plan::{dilated_frame, spread_windows};
use super::words::{QUANTILE_SAMPLE, TOLERANCE};
use super::{Plan, Training};
use crate::random::{Unit, stream};
use crate::{Error, Sampling, View};

/// The number of windows, and the share of a series that the widest is.
const WINDOWS: usize = 8;
const WIDEST: f64 = 1.0 / 12.0;
/// Whether symbols are of slopes, the size of the alphabet, and the symbols in a pattern.
const SHAPES: [(bool, usize, usize); 3] = [(false, 4, 3), (true, 3, 4), (true, 2, 7)];
/// Chance gives a pattern this χ² about once in 2,000 times. Weaker ones, picked from thousands for
/// how well they fit, would make the head's left-out scores look better than they are.
const LEAST_CHI2: f64 = 12.0;

/// One spelling, with the quality of each of its patterns for each class.
struct Scored {
    spelling: Spelling,
    qualities: Array2<f32>,
}

/// Classes take turns to draw from a trie of their own, which holds the patterns of every spelling.
pub(crate) fn counters(
    training: &Training<'_>,
    plan: &Plan,
    most: usize,
) -> Result<Vec<Counter>, Error> {
    let params = training.params;
    if most == 0 {
        return Ok(Vec::new());
    }
    let scored = frames(training, plan).into_par_iter().map(|frame| score(training, frame));
    let scored = Vec::from_iter(scored.collect::<Result<Vec<_>, _>>()?.into_iter().flatten());
    let cases = training.units.cases(training.sample.iter().copied(), training.labels.indices());
    let least = params.min_quality.max(LEAST_CHI2 / cases as f64);
    let mut random = stream(params.seed, Unit::Counts);
    let seeds = Vec::from_iter(training.members.iter().map(|_| random.next_u64()));
    let draws = seeds.into_par_iter().enumerate().map(|(class, seed)| {
        let mut trie = Trie::new(params.temperature)?;
        for (number, Scored { qualities, .. }) in (0..).zip(&scored) {
            for (code, &quality) in (0..=u8::MAX).zip(qualities.row(class)) {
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
    let frames = views.flat_map(|view| windows.iter().map(move |&w| dilated_frame(view, w, 1)));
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
    let signals = training.signals(frame.channel, frame.view).iter();
    let cuts = signals.map(|signal| Windows::new(signal, frame)).collect::<Result<Vec<_>, _>>()?;
    let spacing = frame.dilation / frame.step;
    let stride = (cuts.iter().map(Windows::count).sum::<usize>() / QUANTILE_SAMPLE) | 1;
    let shape = |(slopes, alphabet, symbols): (bool, usize, usize)| {
        let lag = if slopes { spacing } else { 0 };
        let pairs = cuts.iter().flat_map(|cut| cut.averages().windows(lag + 1));
        let value = |pair: &[f32]| f64::from(pair[lag] - if slopes { pair[0] } else { 0.0 });
        let sample = Vec::from_iter(pairs.step_by(stride).map(value));
        let breakpoints = Breakpoints::quantiles(alphabet, &sample, TOLERANCE)?;
        let mut frame = frame;
        frame.length = symbols + usize::from(slopes);
        // Halfway between two readings of a sensor there is often a third, which rounding would tip.
        let borders =
            breakpoints.cuts().iter().map(|&cut| (cut + 0.4 * TOLERANCE) as f32).collect();
        let spelling = Spelling::new(frame, slopes, borders)?;
        Ok(Scored { qualities: qualities(training, &spelling, &cuts), spelling })
    };
    SHAPES.into_iter().map(shape).collect()
}

/// Classes × patterns: the squared correlation of a pattern's feature with being in the class. For
/// a feature that is 0 or 1, that is the paper's χ²/N.
fn qualities(training: &Training<'_>, spelling: &Spelling, cuts: &[Windows]) -> Array2<f32> {
    let (patterns, series) = (spelling.patterns(), cuts.len() as f64);
    let mut sums = Array2::<f64>::zeros((training.members.len(), patterns));
    let (mut shares, mut squares) = (vec![0.0; patterns], Array1::<f64>::zeros(patterns));
    for (member, cut) in cuts.iter().enumerate() {
        let codes = spelling.codes(cut);
        let unit = (codes.len() as f64).recip();
        codes.iter().for_each(|&code| shares[usize::from(code)] += unit);
        let own = sums.row_mut(training.class(member));
        for ((share, sum), square) in shares.iter_mut().zip(own).zip(&mut squares) {
            *sum += f64::from((*share as f32).sqrt());
            *square += std::mem::take(share);
        }
    }
    let means = sums.sum_axis(ndarray::Axis(0)) / series;
    Array2::from_shape_fn(sums.dim(), |(class, code)| {
        let size = training.members[class].len() as f64;
        let spread = squares[code] - series * means[code].powi(2);
        let excess = sums[[class, code]] - size * means[code];
        let varies = spread > 1e-5 * squares[code];
        if varies {
            (excess * excess / (spread * size * (1.0 - size / series))) as f32
        } else {
            0.0
        }
    })
}

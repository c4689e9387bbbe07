//! Repeated measurements of one thing, where no groups say so.

use ps2c_data::message::Note;
use ps2c_data::note;

use crate::Collection;

/// So many series are compared with at most so many neighbouring rows, at about so many points.
const PROBES: usize = 48;
const CANDIDATES: usize = 1000;
const POINTS: usize = 64;
/// A near copy is so many times as near as the series of this rank.
const NEARER: f64 = 5.0;
const RANK: usize = 10;
/// Two series seldom share a continuous target by chance.
const SELDOM: f64 = 0.1;

/// A note if most series have a near copy: a neighbour that is far nearer than the rest or, for a
/// continuous target, a nearest neighbour with the very same target.
pub(super) fn note(series: &Collection) -> Option<Note> {
    let is_plain = series.groups().is_none() && series.spans().is_none();
    if !is_plain || series.len() < 3 * RANK || series.min_length() < RANK {
        return None;
    }
    let shapes = Vec::from_iter((0..series.len().min(CANDIDATES)).map(|row| shape(series, row)));
    let same_target = |a: usize, b: usize| {
        series.known_target(a).is_some_and(|own| Some(own) == series.known_target(b))
    };
    let (mut probes, mut copied) = (0, 0);
    for row in (0..shapes.len()).step_by(shapes.len().div_ceil(PROBES)) {
        let distance = |other: usize| {
            shapes[row].iter().zip(&shapes[other]).map(|(a, b)| (a - b).powi(2)).sum::<f64>()
        };
        let others = (0..shapes.len()).filter(|&other| other != row);
        let is_seldom = (others.clone().filter(|&other| same_target(row, other)).count() as f64)
            < SELDOM * shapes.len() as f64;
        let mut others = Vec::from_iter(others.map(|other| (distance(other).sqrt(), other)));
        others.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (least, nearest) = others[0];
        // Exact copies have a note of their own.
        let is_near = NEARER * least < others[RANK].0 || (is_seldom && same_target(row, nearest));
        copied += usize::from(least > 1e-9 && is_near);
        probes += 1;
    }
    (2 * copied > probes).then(|| {
        note!(
            "near-copies",
            "most series have a near duplicate, as repeated measurements of one sample do, but there are \
             no groups; without groups, held-out scores are biased upwards and prediction intervals are too narrow"
        )
    })
}

/// Means over equal parts of each channel, z-normalised.
fn shape(series: &Collection, row: usize) -> Vec<f64> {
    let (series, parts) = (series.series(row), POINTS.min(series.min_length()));
    let of_channel = |channel: usize| {
        let values = series.channel(channel);
        let part = |k: usize| &values[k * values.len() / parts..(k + 1) * values.len() / parts];
        let means = ndarray::Array1::from_iter(
            (0..parts).map(|k| part(k).iter().sum::<f64>() / part(k).len() as f64),
        );
        (&means - means.mean().unwrap_or(0.0)) / means.std(0.0).max(f64::MIN_POSITIVE)
    };
    (0..series.channels().min(4)).flat_map(of_channel).collect()
}

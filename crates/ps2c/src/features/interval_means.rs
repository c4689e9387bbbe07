//! The family of interval means, which flags and feature names call levels.

use ps2c_data::Series;
use ps2c_transform::Level;

use super::column::{Column, Support};
use super::{Features, Kind};
use crate::discover::{Plan, Training};
use crate::prepare::Input;
use crate::{Error, View};

/// The finest parts are a series' length over 2 to this power...
const DEPTH: u32 = 4;
/// ...unless they would have fewer points than this.
const LEAST_POINTS: usize = 2;

/// The whole series, its halves, its quarters and so on, each overlapping the last by half. Coarse
/// parts and good channels come first, until there are `most`.
pub(super) fn choose(
    training: &Training<'_>,
    plan: &Plan,
    most: usize,
) -> Result<Vec<Level>, Error> {
    let view = [View::Whitened, View::Values].into_iter().find(|v| training.views.contains(v));
    let Some(view) = view else { return Ok(Vec::new()) };
    let mut channels = Vec::from_iter((0..plan.merits.len()).filter(|&c| plan.merits[c] > 0.0));
    channels.sort_by(|&a, &b| plan.merits[b].total_cmp(&plan.merits[a]));
    let cuts = (0..=DEPTH).map(|depth| 1_usize << depth);
    let cuts = cuts.filter(|&parts| parts == 1 || parts * LEAST_POINTS <= training.length);
    let levels = cuts.flat_map(|parts| {
        let at = move |halves: usize| halves as f32 / (2 * parts) as f32;
        channels.iter().flat_map(move |&channel| {
            (0..2 * parts - 1).map(move |first| Level::new(channel, view, at(first)..at(first + 2)))
        })
    });
    Ok(levels.take(most).collect::<Result<_, _>>()?)
}

pub(super) fn columns(features: &Features, input: &Input) -> Vec<Column> {
    let column = |level: &Level| {
        let home = f64::from(level.part().start)..f64::from(level.part().end);
        let period = 2.0 * (home.end - home.start) * *input.lengths.end() as f64;
        Column { channel: level.channel(), kind: Kind::Levels, period, home, shapelet: None }
    };
    features.transform.levels().iter().map(column).collect()
}

pub(super) fn supports(features: &Features, series: Series<'_>) -> Vec<Support> {
    features
        .transform
        .levels()
        .iter()
        .map(|level| vec![(level.points(series.len()), 1.0)])
        .collect()
}

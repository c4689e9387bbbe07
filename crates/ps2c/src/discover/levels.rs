//! Chooses the parts of a series whose means are features.

use ps2c_transform::Level;

use super::{Plan, Training};
use crate::{Error, View};

/// The finest parts are a series' length over 2 to this power...
const DEPTH: u32 = 4;
/// ...unless they would have fewer points than this.
const LEAST_POINTS: usize = 2;

/// The whole series, its halves, its quarters and so on, each overlapping the last by half. Coarse
/// parts and good channels come first, until there are `most`.
pub(crate) fn levels(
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

//! What plainly differs between a class and the others, in the training series that a model keeps.

use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;

use super::measure::{self, BINS, Curve, Measure, mean, variance};
use super::significance::{chance_of_share, lower_share, quantile, thinned};
use crate::Model;

/// The chance that any trait at all is claimed of classes that do not differ.
const LUCK: f64 = 0.02;
/// Below this separation, a picture does not show the difference.
const VISIBLE: f64 = 0.75;
/// Nor does it show a gap of less than this share of the series' deviation.
const LEAST_GAP: f64 = 0.005;
const MAX_TRAITS: usize = 3;
/// Series are aligned if the mean curves of their classes have this share of their variance.
const ALIGNED: f64 = 0.15;

/// A way in which a class differs from the rest.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trait {
    /// What differs.
    pub measure: Measure,
    /// The channel that it is measured on.
    pub channel: usize,
    /// The interval, from 0 at the start of a series to 1 at its end.
    pub part: Range<f64>,
    /// Whether the measure is higher in this class than in the others.
    pub more: bool,
    /// The ROC AUC of the measure for this class against the rest, in the direction of `more`.
    pub separation: f64,
    /// Its values in the class, ascending. If there are more than 60, they are evenly subsampled.
    pub own: Vec<f64>,
    /// The same for the other classes.
    pub others: Vec<f64>,
}

/// Some channels of some examples, each with its class.
pub(super) struct Curves<'a> {
    classes: Vec<usize>,
    channels: Vec<(usize, Vec<Curve<'a>>)>,
    bins: usize,
    /// Channels that lie so near each other say much the same, as bands do.
    near: usize,
}

impl<'a> Curves<'a> {
    /// `members` are pairs of a class and an example, sorted by class.
    pub(super) fn new(model: &'a Model, members: &[(usize, usize)], channels: &[usize]) -> Self {
        let bins = model.record.examples.max_length().clamp(1, BINS);
        let curves = |channel: usize| {
            let values = members
                .iter()
                .map(|member| model.record.examples.series(member.1).channel(channel));
            (channel, values.map(|values| Curve::new(values, bins)).collect())
        };
        let classes = members.iter().map(|member| member.0).collect();
        Self {
            classes,
            channels: channels.iter().copied().map(curves).collect(),
            bins,
            near: model.bands() / 8,
        }
    }

    /// Whether one place means the same in every series, as in spectra, on average over the channels.
    pub(super) fn are_aligned(&self) -> bool {
        let share = |(_, curves): &(usize, Vec<Curve<'_>>)| {
            let (mut rest, mut shared, mut all) = (&curves[..], 0.0, f64::MIN_POSITIVE);
            for class in self.classes.chunk_by(|a, b| a == b) {
                let (own, n) =
                    (rest.split_off(..class.len()).unwrap_or_default(), class.len() as f64);
                let sums = (0..self.bins).map(|k| own.iter().map(|curve| curve.bins[k]).sum());
                let alone: f64 = own.iter().map(|curve| variance(&curve.bins)).sum();
                // The covariances of pairs of different series, which are 0 unless they are aligned.
                shared += (variance(&Vec::from_iter(sums)) - alone) / (n - 1.0).max(1.0);
                all += alone;
            }
            shared / all
        };
        mean(&Vec::from_iter(self.channels.iter().map(share))) >= ALIGNED
    }

    /// For each of so many `classes`, its clearest traits. Every measure that was tried counts
    /// against them, by Bonferroni's correction.
    pub(super) fn traits(&self, classes: usize) -> Vec<Vec<Trait>> {
        let measures = measure::all(self.bins, self.are_aligned());
        let luck = LUCK / (2 * classes * measures.len() * self.channels.len().max(1)) as f64;
        let mut readings = Vec::new();
        for (channel, curves) in &self.channels {
            let size = curves.iter().flat_map(|c| &c.bins).fold(0.0, |size, v| v.abs().max(size));
            let height = mean(&Vec::from_iter(curves.iter().map(|c| variance(&c.bins)))).sqrt();
            for (measure, bins) in &measures {
                let values = curves.iter().map(|curve| curve.measure(*measure, bins));
                let mut values = Vec::from_iter(values.zip(self.classes.iter().copied()));
                values.sort_by(|a, b| a.0.total_cmp(&b.0));
                let unit = match measure {
                    Measure::Rate | Measure::Timing => 0.0,
                    // A little over 1, so that the plain level comes first where both say the same.
                    Measure::Relative => 1.1,
                    _ => height + 1e-9 * size,
                };
                let part = bins.start as f64 / self.bins as f64..bins.end as f64 / self.bins as f64;
                readings.push((*channel, *measure, part, unit, values));
            }
        }
        let of_class = |class: usize| {
            let candidates =
                readings.iter().filter_map(|(channel, measure, part, unit, values)| {
                    let side = |own: bool| {
                        Vec::from_iter(values.iter().filter(|v| (v.1 == class) == own).map(|v| v.0))
                    };
                    let (own, others) = (side(true), side(false));
                    let lower = lower_share(&own, &others);
                    let separation = lower.max(1.0 - lower);
                    let holds = separation >= VISIBLE
                        && chance_of_share(separation, own.len(), others.len()) < luck;
                    let gap = holds
                        .then(|| (quantile(&own, 0.5) - quantile(&others, 0.5)).abs())
                        .filter(|&gap| gap > LEAST_GAP * unit)?;
                    // Among traits that all separate perfectly, the widest gap comes first: beside the
                    // spread of the series, and beside their height.
                    let width = gap / (gap + variance(&own).sqrt() + variance(&others).sqrt())
                        + gap / (gap + unit.max(gap));
                    let (own, others, part) = (thinned(&own), thinned(&others), part.clone());
                    let found = Trait {
                        measure: *measure,
                        channel: *channel,
                        part,
                        more: lower < 0.5,
                        separation,
                        own,
                        others,
                    };
                    Some((separation + 0.1 * width, found))
                });
            clearest(candidates.collect(), self.near)
        };
        (0..classes).into_par_iter().map(of_class).collect()
    }
}

/// The best few, of which no two say much the same of one stretch.
fn clearest(mut candidates: Vec<(f64, Trait)>, near: usize) -> Vec<Trait> {
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut kept: Vec<Trait> = Vec::new();
    for (_, next) in candidates {
        let repeats = |earlier: &Trait| {
            let overlap = earlier.part.start < next.part.end && next.part.start < earlier.part.end;
            let is_level =
                |found: &Trait| matches!(found.measure, Measure::Level | Measure::Relative);
            let alike = match is_level(earlier) && is_level(&next) {
                true => overlap || earlier.more == next.more,
                false => overlap && earlier.measure == next.measure,
            };
            earlier.channel.abs_diff(next.channel) <= near && alike
        };
        if kept.len() < MAX_TRAITS && !kept.iter().any(repeats) {
            kept.push(next);
        }
    }
    kept
}

//! How far a model can be believed.

use std::collections::HashSet;

use serde::Serialize;

use crate::prepare::Prepared;
use crate::tasks::classification::Score;
use crate::units::Duplicates;
use crate::{Collection, Error, EventEstimate, Model, Outcomes};

/// So many new labelled series say more than the estimate from training.
pub(super) const ENOUGH: usize = 30;
/// A training series is recognised by so many values from its middle.
const PROBE: usize = 32;

/// What is known of a model's accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trust {
    /// The held-out accuracy from training: see [`Model::estimate`]. For an event detector it is
    /// measured on the training windows and says little about false alarms, so use `event_estimate`.
    pub estimate: Option<Score>,
    /// See [`Model::event_estimate`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event_estimate: Option<EventEstimate>,
    /// The score on the labelled series of the data, if there are any. An event detector has none,
    /// since the accuracy on a sample of windows says little about its false alarms.
    pub score: Option<Score>,
    /// Whether the data contains some of the training series that the model keeps. If so, `score` is
    /// optimistically biased and confirms nothing.
    pub seen_in_training: bool,
    /// Whether the model beats the majority-class baseline. This is judged by `score` if there are 30
    /// or more new series of several classes, and otherwise by `estimate`. `estimate` also decides if
    /// the new series score well but come from too few recordings for a significance test. It is `None`
    /// if neither is available. If it is false, the explanation makes no claims about any class.
    pub beats_chance: Option<bool>,
}

impl Trust {
    pub(super) fn of(model: &Model, data: Option<&Prepared<'_>>) -> Result<Self, Error> {
        let estimate = model.estimate().map(Score::from);
        let seen_in_training = data.is_some_and(|data| holds_examples(model, data));
        if model.finds_events() {
            // The windows still tell whether anything may be claimed of the classes.
            let (event_estimate, beats_chance) =
                (model.event_estimate(), estimate.map(|own| own.beats_chance));
            return Ok(Self {
                estimate,
                event_estimate,
                score: None,
                seen_in_training,
                beats_chance,
            });
        }
        let score = data.map(|data| score(model, data)).transpose()?.flatten();
        let telling = score.filter(|s| {
            !seen_in_training && s.series >= ENOUGH && (s.chance < 0.9 || s.beats_chance)
        });
        let telling = telling.filter(|s| {
            s.can_tell() || s.beats_chance || estimate.is_none() || s.accuracy <= s.chance
        });
        let beats_chance = telling.or(estimate).map(|score| score.beats_chance);
        Ok(Self { estimate, event_estimate: None, score, seen_in_training, beats_chance })
    }
}

fn score(model: &Model, data: &Prepared<'_>) -> Result<Option<Score>, Error> {
    if (0..data.len()).all(|row| data.known_label(row).is_none()) {
        return Ok(None);
    }
    let mut outcomes = Outcomes::new(model.classes());
    outcomes.dependent_share = 1.0 - Duplicates::of(data).distinct_share();
    outcomes.add(model, data, &model.predictions(data, false)?);
    Ok(outcomes.score())
}

/// Segments may be cut at other places than in training, so a probe is sought at every offset.
pub(super) fn holds_examples(model: &Model, data: &Collection) -> bool {
    let width = PROBE.min(model.record.examples.min_length()).max(1);
    let probes = model
        .record
        .examples
        .iter()
        .map(|series| &series.channel(0)[(series.len() - width) / 2..][..width]);
    // A stretch with few values, such as a step, recurs by chance.
    let varied = |probe: &&[f64]| 4 * probe.windows(2).filter(|p| p[0] != p[1]).count() > width;
    let ends = |probe: &[f64]| [probe[0], probe[width / 2], probe[width - 1]].map(f64::to_bits);
    let probes = Vec::from_iter(probes.filter(varied));
    let known = HashSet::<_>::from_iter(probes.iter().map(|probe| ends(probe)));
    let mut windows = data.iter().flat_map(|series| series.channel(0).windows(width));
    windows.any(|window| known.contains(&ends(window)) && probes.contains(&window))
}

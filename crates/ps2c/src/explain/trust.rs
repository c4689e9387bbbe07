//! How far a model can be believed.

use std::collections::{BTreeMap, HashSet};

use ps2c_data::find_class;
use serde::Serialize;

use super::significance::chance_of_accuracy;
use crate::validate::cases;
use crate::{Collection, Error, Model};

/// A score beats chance if guessing would reach it less often than this.
const LUCK: f64 = 0.01;
/// So many new labelled series say more than the estimate from training.
const ENOUGH: usize = 30;
/// A training series is recognised by so many values from its middle.
const PROBE: usize = 32;

/// A model's accuracy on series that it had not learned from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The share that got their own label.
    pub accuracy: f64,
    /// The share of the commonest class, which always guessing it would score.
    pub chance: f64,
    /// The number of series that it rests on.
    pub series: usize,
    /// Whether series were held out by their group, recording or stretch of time.
    pub grouped: bool,
    /// Whether guessing would score so high less than once in a hundred times. A group that
    /// has only one class counts as one series.
    pub beats_chance: bool,
}

impl Score {
    pub(super) fn estimated(model: &Model) -> Option<Self> {
        let crate::Estimate { accuracy, chance, series, held_out, cases } = model.estimate?;
        let grouped = held_out != crate::HeldOut::Series;
        let beats_chance = chance_of_accuracy(accuracy, chance, cases) < LUCK;
        Some(Self { accuracy, chance, series, grouped, beats_chance })
    }

    /// From each series' true label, whether it got that, and its group if it has one. There is no
    /// score without series.
    pub fn of<'a>(
        outcomes: impl IntoIterator<Item = (&'a str, bool, Option<&'a str>)>,
    ) -> Option<Self> {
        let (mut sizes, mut units, mut right) = (BTreeMap::new(), Vec::new(), 0);
        for (row, (label, is_right, group)) in outcomes.into_iter().enumerate() {
            *sizes.entry(label).or_insert(0) += 1;
            units.push((group.ok_or(row), label));
            right += usize::from(is_right);
        }
        let (series, commonest) = (sizes.values().sum::<usize>(), *sizes.values().max()?);
        let [accuracy, chance] = [right, commonest].map(|count| count as f64 / series as f64);
        let grouped = units.iter().any(|unit| unit.0.is_ok());
        let beats_chance = chance_of_accuracy(accuracy, chance, cases(units.into_iter())) < LUCK;
        Some(Self { accuracy, chance, series, grouped, beats_chance })
    }
}

/// What is known of a model's accuracy.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trust {
    /// From training: see [`Model::estimate`].
    pub estimate: Option<Score>,
    /// On the labelled series of the data, if there are any.
    pub score: Option<Score>,
    /// Whether the data holds some of the training series that the model keeps. Its score then
    /// flatters the model, and it confirms nothing.
    pub seen_in_training: bool,
    /// Whether the model beats chance: by the score of 30 or more new series of several classes, or
    /// else by the estimate. `None` if there is neither. If it does not, nothing is claimed of any class.
    pub beats_chance: Option<bool>,
}

impl Trust {
    /// `data` is prepared.
    pub(super) fn of(model: &Model, data: Option<&Collection>) -> Result<Self, Error> {
        let estimate = Score::estimated(model);
        let seen_in_training = data.is_some_and(|data| holds_examples(model, data));
        let score = data.map(|data| score(model, data)).transpose()?.flatten();
        let telling = score.filter(|s| !seen_in_training && s.series >= ENOUGH && s.chance < 0.9);
        let beats_chance = telling.or(estimate).map(|score| score.beats_chance);
        Ok(Self { estimate, score, seen_in_training, beats_chance })
    }
}

fn score(model: &Model, data: &Collection) -> Result<Option<Score>, Error> {
    if (0..data.len()).all(|row| data.known_label(row).is_none()) {
        return Ok(None);
    }
    let predictions = model.classify(data)?;
    Ok(Score::of(predictions.indices().iter().enumerate().filter_map(|(row, &class)| {
        let label = data.known_label(row)?;
        Some((label, find_class(&model.classes, label) == Some(class), None))
    })))
}

/// Segments may be cut at other places than in training, so a probe is sought at every offset.
fn holds_examples(model: &Model, data: &Collection) -> bool {
    let width = PROBE.min(model.examples.min_length()).max(1);
    let probes = model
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

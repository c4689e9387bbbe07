//! Chooses the predictions worth a look, and explains those alone.

use std::collections::BTreeSet;

use ps2c::explain::{Explainer, Row};
use ps2c::{Collection, Error, Model, Predictions};

use crate::Scorecard;
use crate::detections::Detections;

/// A series that is less familiar than this is no clear case.
const ORDINARY: f64 = 0.05;

pub(crate) struct Picks<'a> {
    /// As the model sees it.
    pub(crate) data: &'a Collection,
    pub(crate) card: Scorecard,
    /// The number of series whose label is not one of the model's classes.
    pub(crate) unknown: usize,
    /// The groups that have any rows, in the order shown.
    pub(crate) groups: Vec<(Group, Vec<Row>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    /// The most confident first.
    Mistakes,
    /// Those unlike anything in training, the most confident first.
    Unfamiliar,
    /// The closest first.
    CloseCalls,
    /// The most confident of each class.
    ClearCases,
    FalseAlarms,
    Misses,
    /// Events that were detected, but as another class.
    WrongLabels,
    /// The other detections.
    Detections,
}

impl Group {
    pub(crate) const OF_EVENTS: [Self; 4] =
        [Self::FalseAlarms, Self::Misses, Self::WrongLabels, Self::Detections];

    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Mistakes => "Misclassified series",
            Self::Unfamiliar => "Unfamiliar series",
            Self::CloseCalls => "Least confident predictions",
            Self::ClearCases => "Most confident predictions",
            Self::FalseAlarms => "False alarms",
            Self::Misses => "Missed events",
            Self::WrongLabels => "Misclassified events",
            Self::Detections => "Detections",
        }
    }
}

impl<'a> Picks<'a> {
    /// `given` is the data as it came, of which timelines draw `channel`.
    pub(crate) fn new(
        model: &'a Model,
        explainer: &Explainer<'_>,
        [given, data]: [&'a Collection; 2],
        channel: usize,
        most: usize,
    ) -> Result<Self, Error> {
        let predictions = model.assess(data)?;
        let mut card = Scorecard { channel: (channel, None), ..Scorecard::default() };
        card.add(model, given, &predictions);
        let wrong = Vec::from_iter(card.outcomes.rows().iter().map(|outcome| outcome.is_wrong()));
        let unknown =
            card.outcomes.rows().iter().filter(|o| o.actual >= Some(model.classes().len())).count();
        let mut groups = Vec::new();
        for (group, indices) in choose(&predictions, &wrong, most) {
            if !indices.is_empty() {
                let rows = indices.into_iter().map(|index| explainer.row(data, index));
                groups.push((group, rows.collect::<Result<_, _>>()?));
            }
        }
        Ok(Self { data, card, unknown, groups })
    }

    /// The windows of `detections`, which are `data` as the model sees them.
    pub(crate) fn of_detections(
        detections: &Detections,
        explainer: &Explainer<'_>,
        data: &'a Collection,
    ) -> Result<Self, Error> {
        let groups = detections.explain(explainer, data)?;
        Ok(Self { data, card: Scorecard::default(), unknown: 0, groups })
    }

    pub(crate) fn mistakes(&self) -> usize {
        self.card.outcomes.rows().iter().filter(|outcome| outcome.is_wrong()).count()
    }

    pub(crate) fn unfamiliar(&self) -> usize {
        self.card.outcomes.rows().iter().filter(|outcome| outcome.familiarity == Some(0.0)).count()
    }

    pub(crate) fn shown(&self) -> usize {
        self.groups.iter().map(|group| group.1.len()).sum()
    }
}

/// Shares `most` rows among the groups: up to half for mistakes, unless little else is left.
fn choose(predictions: &Predictions, wrong: &[bool], most: usize) -> [(Group, Vec<usize>); 4] {
    let (scores, classes) = (predictions.scores(), predictions.indices());
    let margin = |index: usize| {
        let others = (0..scores.ncols()).filter(|&class| class != classes[index]);
        let second = others.map(|class| scores[[index, class]]).fold(f64::MIN, f64::max);
        scores[[index, classes[index]]] - second
    };
    let margins: Vec<f64> = (0..wrong.len()).map(margin).collect();
    let mut order: Vec<usize> = (0..wrong.len()).collect();
    order.sort_by(|&a, &b| margins[b].total_cmp(&margins[a]));

    let (mut mistakes, rest): (Vec<_>, Vec<_>) = order.into_iter().partition(|&i| wrong[i]);
    mistakes.truncate(most.div_ceil(2).max(most.saturating_sub(rest.len())));
    let familiarity = |index: usize| predictions.familiarity(index).unwrap_or(1.0);
    let (mut strange, rest): (Vec<_>, Vec<_>) =
        rest.into_iter().partition(|&i| familiarity(i) == 0.0);
    let left = most - mistakes.len();
    strange.truncate((left / 3).max(left.saturating_sub(rest.len())));
    let left = left - strange.len();
    let mut seen = BTreeSet::new();
    let (mut clear, mut close): (Vec<_>, Vec<_>) = rest.into_iter().partition(|&i| {
        seen.len() < left / 2 && familiarity(i) >= ORDINARY && seen.insert(classes[i])
    });
    close.reverse();
    close.truncate(left - clear.len());
    // A tree often gives the runner-up no chance at all, which is no close call.
    let certain = |index: &mut usize| {
        predictions.probabilities()[[*index, classes[*index]]] == 1.0
            && familiarity(*index) >= ORDINARY
    };
    clear.extend(close.extract_if(.., certain));
    [
        (Group::Mistakes, mistakes),
        (Group::Unfamiliar, strange),
        (Group::CloseCalls, close),
        (Group::ClearCases, clear),
    ]
}

/// The places of the `most` amounts that are largest in size, the largest first.
pub(crate) fn largest(amounts: &[f64], most: usize) -> Vec<usize> {
    let mut places = Vec::from_iter(0..amounts.len());
    places.sort_by(|&a, &b| amounts[b].abs().total_cmp(&amounts[a].abs()));
    places.truncate(most);
    places
}

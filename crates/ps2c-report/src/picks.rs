//! Chooses the predictions worth a look, and explains those alone.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use ps2c::data::find_class;
use ps2c::explain::{Explainer, Row};
use ps2c::{Collection, Error, Model, Predictions};

pub(crate) struct Picks<'a> {
    pub(crate) data: &'a Collection,
    /// Each mistake that occurs, as ((actual, predicted), times), commonest first.
    pub(crate) confusions: Vec<((&'a str, &'a str), usize)>,
    /// The number of series whose label is not one of the model's classes.
    pub(crate) unknown: usize,
    /// The groups that have any rows, in the order shown.
    pub(crate) groups: Vec<(Group, Vec<Row>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Group {
    /// The most confident first.
    Mistakes,
    /// The closest first.
    CloseCalls,
    /// The most confident of each class.
    ClearCases,
}

impl Group {
    pub(crate) fn heading(self) -> &'static str {
        match self {
            Self::Mistakes => "Mistakes",
            Self::CloseCalls => "Closest calls",
            Self::ClearCases => "Clearest cases",
        }
    }
}

impl<'a> Picks<'a> {
    pub(crate) fn new(
        model: &'a Model,
        explainer: &Explainer<'_>,
        data: &'a Collection,
        most: usize,
    ) -> Result<Self, Error> {
        let predictions = model.classify(data)?;
        let predicted = predictions.indices();
        let (mut wrong, mut unknown) = (vec![false; data.len()], 0);
        let mut confusions = BTreeMap::new();
        if let Some(labels) = data.labels() {
            let known = labels.classes().iter().map(|label| find_class(model.classes(), label));
            let known: Vec<_> = known.collect();
            for (index, &class) in labels.indices().iter().enumerate() {
                unknown += usize::from(known[class].is_none());
                if known[class] != Some(predicted[index]) {
                    wrong[index] = true;
                    let pair = (labels.label(index), model.classes()[predicted[index]].as_str());
                    *confusions.entry(pair).or_insert(0) += 1;
                }
            }
        }
        let mut confusions = Vec::from_iter(confusions);
        confusions.sort_by_key(|confusion| Reverse(confusion.1));

        let mut groups = Vec::new();
        for (group, indices) in choose(&predictions, &wrong, most) {
            if !indices.is_empty() {
                let rows = indices.into_iter().map(|index| explainer.row(data, index));
                groups.push((group, rows.collect::<Result<_, _>>()?));
            }
        }
        Ok(Self { data, confusions, unknown, groups })
    }

    pub(crate) fn mistakes(&self) -> usize {
        self.confusions.iter().map(|confusion| confusion.1).sum()
    }

    pub(crate) fn shown(&self) -> usize {
        self.groups.iter().map(|group| group.1.len()).sum()
    }
}

/// Shares `most` rows among the groups: up to half for mistakes, unless little else is left.
fn choose(predictions: &Predictions, wrong: &[bool], most: usize) -> [(Group, Vec<usize>); 3] {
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
    let left = most - mistakes.len();
    let mut seen = BTreeSet::new();
    let (mut clear, mut close): (Vec<_>, Vec<_>) =
        rest.into_iter().partition(|&i| seen.len() < left / 2 && seen.insert(classes[i]));
    close.reverse();
    close.truncate(left - clear.len());
    // A tree often gives the runner-up no chance at all, which is no close call.
    let certain = |index: &mut usize| predictions.probabilities()[[*index, classes[*index]]] == 1.0;
    clear.extend(close.extract_if(.., certain));
    [(Group::Mistakes, mistakes), (Group::CloseCalls, close), (Group::ClearCases, clear)]
}

/// The channels with the most saliency, at most `most` of them, in their own order.
pub(crate) fn salient_channels(row: &Row, most: usize) -> Vec<usize> {
    let weight = |curve: &Vec<f64>| curve.iter().map(|value| value.abs()).sum();
    let weights: Vec<f64> = row.saliency.iter().map(weight).collect();
    let mut channels: Vec<usize> = (0..weights.len()).collect();
    channels.sort_by(|&a, &b| weights[b].total_cmp(&weights[a]));
    channels.truncate(most);
    channels.sort_unstable();
    channels
}

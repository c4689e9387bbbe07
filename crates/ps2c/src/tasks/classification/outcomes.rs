//! Predictions beside the truth.

use std::collections::BTreeMap;

use ps2c_data::{Confusion, Span};

use super::baseline::{Estimate, Score, Scored};
use crate::units::Case;
use crate::{Collection, HeldOut, Model, Predictions};

/// The true and the predicted class of one series.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// Which call of [`Outcomes::add`] it came with, from 0.
    pub run: usize,
    /// Its index among the series of that call. In an [`Evaluation`](crate::Evaluation), the index of
    /// the series, or of its recording, in the data.
    pub source: usize,
    /// Its id, or its recording's.
    pub id: Option<String>,
    /// Its place in that recording.
    pub span: Option<Span>,
    /// Its group.
    pub group: Option<String>,
    /// Its true label, if it has one, as an index into [`Confusion::classes`].
    pub actual: Option<usize>,
    /// Its predicted class, as an index into the same list.
    pub predicted: usize,
    /// The probability of each of those classes, as far as the last that the model has.
    pub probabilities: Vec<f64>,
    /// Its familiarity, if it was [assessed](Model::assess).
    pub familiarity: Option<f64>,
}

impl Outcome {
    /// Whether it has a label and was misclassified.
    pub fn is_wrong(&self) -> bool {
        self.actual.is_some_and(|actual| actual != self.predicted)
    }

    /// For a segment, its recording's id or number.
    pub fn recording(&self) -> Option<String> {
        let number = self.span.as_ref()?.recording + 1;
        Some(self.id.clone().unwrap_or_else(|| number.to_string()))
    }
}

/// The predictions of one or more classifiers, collected for scoring.
#[derive(Clone, Debug, Default)]
pub struct Outcomes {
    confusion: Confusion,
    pub(super) rows: Vec<Outcome>,
    runs: usize,
    /// The share of the cases that only repeat others, though their groups and spans do not show it.
    pub(crate) dependent_share: f64,
}

impl Outcomes {
    /// An empty collection, for models whose classes are among these.
    pub fn new(classes: &[String]) -> Self {
        Self { confusion: Confusion::new(classes), ..Self::default() }
    }

    /// Adds one run: the `predictions` of `model`, with a row for each series of `data`.
    pub fn add(&mut self, model: &Model, data: &Collection, predictions: &Predictions) {
        self.add_of_classes(model.classes(), data, predictions);
    }

    /// As [`add`](Self::add), for any model that has these `classes`.
    pub(super) fn add_of_classes(
        &mut self,
        classes: &[String],
        data: &Collection,
        predictions: &Predictions,
    ) {
        let places = Vec::from_iter(classes.iter().map(|label| self.confusion.place(label)));
        let (width, mut known) = (places.iter().max().map_or(0, |last| last + 1), BTreeMap::new());
        for (row, &class) in predictions.indices().iter().enumerate().take(data.len()) {
            let mut probabilities = vec![0.0; width];
            let given = predictions.probabilities().index_axis_move(ndarray::Axis(0), row);
            places.iter().zip(given).for_each(|(&place, &given)| probabilities[place] = given);
            let place = |label| *known.entry(label).or_insert_with(|| self.confusion.place(label));
            let actual = data.known_label(row).map(place);
            let predicted = predictions
                .rejected(row)
                .map_or(places[class], |label| self.confusion.place(label));
            probabilities.resize(width.max(predicted + 1), 0.0);
            if let Some(actual) = actual {
                self.confusion.add(actual, predicted, *probabilities.get(actual).unwrap_or(&0.0));
            }
            self.rows.push(Outcome {
                run: self.runs,
                source: row,
                id: data.ids().map(|ids| ids[row].clone()),
                span: data.spans().map(|spans| spans[row].clone()),
                group: data.groups().map(|groups| groups[row].clone()),
                actual,
                predicted,
                probabilities,
                familiarity: predictions.familiarity(row),
            });
        }
        self.runs += 1;
    }

    /// Forgets the rows and keeps their counts, so that a stream takes constant memory.
    pub fn forget_rows(&mut self) {
        self.rows.clear();
    }

    /// One for each series, in the order in which they were added.
    pub fn rows(&self) -> &[Outcome] {
        &self.rows
    }

    /// The counts of the series that have a label.
    pub fn confusion(&self) -> &Confusion {
        &self.confusion
    }

    /// For each key, the labelled series that were right, and all of them.
    pub fn tally<'a, K: Ord>(
        &'a self,
        key: impl Fn(&'a Outcome) -> Option<K>,
    ) -> BTreeMap<K, (usize, usize)> {
        let mut tally = BTreeMap::new();
        for outcome in self.rows.iter().filter(|outcome| outcome.actual.is_some()) {
            let Some(key) = key(outcome) else { continue };
            let (right, all) = tally.entry(key).or_insert((0, 0));
            (*right, *all) = (*right + usize::from(!outcome.is_wrong()), *all + 1);
        }
        tally
    }

    /// The [`tally`](Self::tally) of each group, or of each recording if those were `held_out`.
    pub(crate) fn by_group(&self, held_out: Option<HeldOut>) -> BTreeMap<&str, (usize, usize)> {
        let by_id = held_out == Some(HeldOut::Recordings);
        self.tally(|o| o.group.as_deref().or(o.id.as_deref().filter(|_| by_id)))
    }

    /// For segments, the number of runs of one label along the recordings: in truth, and as predicted.
    pub fn label_runs(&self) -> Option<[usize; 2]> {
        let place = |o: &Outcome| {
            o.span.as_ref().map(|span| (o.recording(), span.breaks, span.points.start))
        };
        let mut rows =
            self.rows.iter().map(|o| Some((place(o)?, o))).collect::<Option<Vec<_>>>()?;
        rows.sort_by(|a, b| a.0.cmp(&b.0));
        let count = |label: fn(&Outcome) -> Option<usize>| {
            rows.chunk_by(|(a, one), (b, next)| (&a.0, a.1, label(one)) == (&b.0, b.1, label(next)))
                .count()
        };
        (!rows.is_empty()).then(|| [count(|o| o.actual), count(|o| Some(o.predicted))])
    }

    /// The accuracy, the AUC and their tests against the baseline, if any series has a label.
    pub fn score(&self) -> Option<Score> {
        self.score_of(|_| true)
    }

    /// The same of only some rows.
    pub(super) fn score_of<'a>(&'a self, wanted: impl Fn(&Outcome) -> bool) -> Option<Score> {
        let scored = |own: &'a Outcome| {
            let (group, id, span) = (own.group.as_deref(), own.id.as_deref(), own.span.as_ref());
            let case = Case { group, id, span, class: own.actual?, part: own.run };
            Some(Scored { case, is_right: !own.is_wrong(), scores: &own.probabilities })
        };
        let rows = Vec::from_iter(self.rows.iter().filter(|own| wanted(own)).filter_map(scored));
        let grouped = rows.iter().any(|row| row.case.group.is_some() || row.case.span.is_some());
        let estimate = Estimate::of(&rows, 1.0 - self.dependent_share, HeldOut::Series)?;
        Some(Score { grouped, ..estimate.into() })
    }
}

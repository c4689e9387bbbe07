//! The metrics of classifiers over the splits of an evaluation.

use std::collections::BTreeMap;
use std::time::Instant;

use ps2c_data::ClassScores;
use serde::Serialize;

use super::Outcomes;
use crate::tasks::{Scorer, Scoring, TestSet};
use crate::{Collection, Deciding, Error, Evaluation, Metrics, Model, Params, Run};

/// How classifiers did on series that were held out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClassificationMetrics {
    /// The mean accuracy of the runs.
    pub accuracy: f64,
    /// The standard deviation of the runs' accuracies, if there are several runs.
    pub accuracy_deviation: Option<f64>,
    /// The mean recall of the classes.
    pub balanced_accuracy: f64,
    /// See [`Score::beats_chance`](crate::explain::Score::beats_chance).
    pub beats_chance: Option<bool>,
    /// The majority-class baseline: the share of the commonest class.
    pub chance: Option<f64>,
    /// The precision, the recall and the F1 of each class.
    pub classes: BTreeMap<String, ClassScores>,
    /// For each true label, the number of series that got each predicted label.
    pub confusion: BTreeMap<String, BTreeMap<String, usize>>,
    /// The accuracy in each group, or in each recording if those were held out.
    pub groups: BTreeMap<String, GroupAccuracy>,
    /// For segments, the number of runs of one label along the recordings: `true` and `predicted`.
    pub label_runs: Option<BTreeMap<&'static str, usize>>,
    /// The mean log loss of the runs.
    pub log_loss: f64,
}

/// How the series of one group fared.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupAccuracy {
    /// The share that got their own label.
    pub accuracy: f64,
    /// The number of series.
    pub series: usize,
}

pub(crate) fn accuracy_deviation(runs: &[Run]) -> Option<f64> {
    let (mean, count) = (Run::mean(runs, |run| run.accuracy), runs.len() as f64);
    let variance = Run::mean(runs, |run| (run.accuracy - mean).powi(2)) * count / (count - 1.0);
    (count > 1.0).then(|| variance.sqrt())
}

pub(in crate::tasks) struct ClassScorer<'a> {
    scoring: Scoring<'a>,
    outcomes: Outcomes,
}

impl<'a> ClassScorer<'a> {
    pub(in crate::tasks) fn new(train: &Collection, scoring: Scoring<'a>) -> Result<Self, Error> {
        let classes = train.labels().ok_or(Error::Unlabelled)?.classes();
        Ok(Self { scoring, outcomes: Outcomes::new(classes) })
    }

    fn metrics(&self, runs: &[Run]) -> ClassificationMetrics {
        let (outcomes, counts) = (&self.outcomes, self.outcomes.confusion());
        let mut confusion = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (actual, predicted, count) in counts.cells() {
            let [actual, predicted] =
                [actual, predicted].map(|class| counts.classes()[class].clone());
            confusion.entry(actual).or_default().insert(predicted, count);
        }
        let group = |(name, (right, series)): (&str, (usize, usize))| {
            (name.to_owned(), GroupAccuracy { accuracy: right as f64 / series as f64, series })
        };
        ClassificationMetrics {
            accuracy: Run::mean(runs, |run| run.accuracy),
            accuracy_deviation: accuracy_deviation(runs),
            balanced_accuracy: Run::mean(runs, |run| run.balanced_accuracy),
            beats_chance: outcomes.score().map(|score| score.beats_chance),
            chance: counts.commonest().map(|commonest| commonest.1),
            classes: counts
                .by_class()
                .into_iter()
                .map(|(label, own)| (label.into(), own))
                .collect(),
            confusion,
            groups: outcomes.by_group(self.scoring.held_out).into_iter().map(group).collect(),
            label_runs: outcomes
                .label_runs()
                .map(|runs| ["true", "predicted"].into_iter().zip(runs).collect()),
            log_loss: Run::mean(runs, |run| run.log_loss),
        }
    }
}

impl Scorer for ClassScorer<'_> {
    fn check(&self, test: &Collection) -> Result<(), Error> {
        test.labels().map(drop).ok_or(Error::Unlabelled)
    }

    fn add(&mut self, model: &Model, test: &TestSet<'_>, run: &mut Run) -> Result<(), Error> {
        let (Scoring { for_report, deciding, .. }, start) = (self.scoring, Instant::now());
        let assessed = for_report || *deciding != Deciding::new();
        let mut predictions = model.predictions(&test.prepared(model)?, assessed)?;
        model.apply(deciding, test.series, &mut predictions)?;
        run.predict_seconds = start.elapsed().as_secs_f64();

        let (mut own, first) = (Outcomes::new(model.classes()), self.outcomes.rows.len());
        own.add(model, test.series, &predictions);
        self.outcomes.add(model, test.series, &predictions);
        self.outcomes.rows[first..]
            .iter_mut()
            .for_each(|row| row.source = test.sources[row.source]);
        run.accuracy = own.confusion().accuracy();
        run.balanced_accuracy = own.confusion().balanced_accuracy();
        run.log_loss = own.confusion().log_loss();
        Ok(())
    }

    fn finish(self: Box<Self>, params: Params, runs: Vec<Run>) -> Result<Evaluation, Error> {
        let metrics = Metrics::Classification(self.metrics(&runs));
        let evaluation = Evaluation::new(params, self.scoring.held_out, runs, metrics);
        Ok(Evaluation { outcomes: self.outcomes, ..evaluation })
    }
}

//! The metrics of classifiers over the splits of an evaluation.

use std::collections::BTreeMap;
use std::time::Instant;

use ps2c_data::ClassScores;
use serde::Serialize;

use super::{Outcomes, Score};
use crate::tasks::{LearnerOutput, Scorer, Scoring, TestSet, unsuitable_answers};
use crate::{Collection, Deciding, Error, Evaluation, Metrics, Model, Params, Predictions, Run};

/// How classifiers did on series that were held out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClassificationMetrics {
    /// The mean accuracy of the runs.
    pub accuracy: f64,
    /// The standard deviation of the runs' accuracies, if there are several runs.
    pub accuracy_deviation: Option<f64>,
    /// The area under the ROC curve of each class against the rest, averaged over the classes. Like the
    /// next two, it pools the folds of a cross-validation, and is a mean over resamples.
    pub auc: Option<f64>,
    /// The mean recall of the classes.
    pub balanced_accuracy: f64,
    /// The mean F1 of the classes that any series has.
    pub macro_f1: f64,
    /// The number of series that got the [label of what is rejected](crate::Deciding::reject).
    pub rejected: usize,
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
    /// The score behind the verdict: that of the pooled folds, or of a resample that agrees with the
    /// verdict. It is not in the JSON.
    #[serde(skip)]
    pub score: Option<Score>,
}

/// The accuracy on the series of one group.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GroupAccuracy {
    /// The fraction of series that were classified correctly.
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
    /// The macro F1 of each run.
    macro_f1s: Vec<f64>,
    rejected: usize,
}

impl<'a> ClassScorer<'a> {
    pub(in crate::tasks) fn new(train: &Collection, scoring: Scoring<'a>) -> Result<Self, Error> {
        let classes = train.labels().ok_or(Error::Unlabelled)?.classes();
        let mut outcomes = Outcomes::new(classes);
        outcomes.dependent_share = 1.0 - scoring.independent_share;
        Ok(Self { scoring, outcomes, macro_f1s: Vec::new(), rejected: 0 })
    }

    fn record(
        &mut self,
        classes: &[String],
        predictions: &Predictions,
        test: &TestSet<'_>,
        run: &mut Run,
    ) {
        let (mut own, first) = (Outcomes::new(classes), self.outcomes.rows.len());
        own.add_of_classes(classes, test.series, predictions);
        self.outcomes.add_of_classes(classes, test.series, predictions);
        self.outcomes.rows[first..]
            .iter_mut()
            .for_each(|row| row.source = test.sources[row.source]);
        self.macro_f1s.push(own.confusion().macro_f1());
        self.rejected +=
            (0..test.series.len()).filter(|&row| predictions.rejected(row).is_some()).count();
        run.accuracy = own.confusion().accuracy();
        run.balanced_accuracy = own.confusion().balanced_accuracy();
        run.log_loss = own.confusion().log_loss();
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
        // A fold may lack classes, so folds are pooled. Resamples hold the same series again, so each
        // is tested alone, and most of them must beat the baseline.
        let is_pooled = self.scoring.held_out.is_some();
        let scores = match is_pooled {
            true => Vec::from_iter(outcomes.score()),
            false => {
                (0..runs.len()).filter_map(|run| outcomes.score_of(|own| own.run == run)).collect()
            }
        };
        let mean = |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64;
        let aucs = Vec::from_iter(scores.iter().filter_map(|score| score.auc));
        let wins = scores.iter().filter(|score| score.beats_chance).count();
        ClassificationMetrics {
            score: scores.iter().copied().find(|own| own.beats_chance == (2 * wins > scores.len())),
            auc: (!aucs.is_empty()).then(|| mean(&aucs)),
            macro_f1: if is_pooled { counts.macro_f1() } else { mean(&self.macro_f1s) },
            rejected: self.rejected,
            accuracy: Run::mean(runs, |run| run.accuracy),
            accuracy_deviation: accuracy_deviation(runs),
            balanced_accuracy: if is_pooled {
                counts.balanced_accuracy()
            } else {
                Run::mean(runs, |run| run.balanced_accuracy)
            },
            beats_chance: (!scores.is_empty()).then_some(2 * wins > scores.len()),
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

        self.record(model.classes(), &predictions, test, run);
        Ok(())
    }

    fn add_answers(
        &mut self,
        train: &Collection,
        answers: LearnerOutput,
        test: &TestSet<'_>,
        run: &mut Run,
    ) -> Result<(), Error> {
        let (classes, series) =
            (train.labels().ok_or(Error::Unlabelled)?.classes(), test.series.len());
        let LearnerOutput::Labels(indices, probabilities) = answers else {
            return Err(unsuitable_answers());
        };
        let is_valid = (indices.len(), probabilities.dim()) == (series, (series, classes.len()))
            && indices.iter().all(|&class| class < classes.len())
            && probabilities.iter().all(|share| share.is_finite());
        if !is_valid {
            return Err(unsuitable_answers());
        }
        self.record(classes, &Predictions::given(indices, probabilities), test, run);
        Ok(())
    }

    fn finish(self: Box<Self>, params: Params, runs: Vec<Run>) -> Result<Evaluation, Error> {
        let metrics = Metrics::Classification(self.metrics(&runs));
        let evaluation = Evaluation::new(params, self.scoring.held_out, runs, metrics);
        Ok(Evaluation { outcomes: self.outcomes, ..evaluation })
    }
}

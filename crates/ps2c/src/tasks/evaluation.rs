//! The metrics of a cross-validation, or of a training set and a test set.

use std::collections::BTreeMap;

use ps2c_data::message::Note;
use serde::ser::{Serialize, Serializer};

use crate::{
    ClassificationMetrics, Collection, Errors, EventMetrics, HeldOut, Outcomes, Params,
    RegressionMetrics, Residuals, Scans, SimdLevel, Task,
};

/// The result on one split.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The resample or the fold, from 0, which was added to the seed.
    pub resample: u32,
    /// In a cross-validation, the fold from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fold: Option<u32>,
    /// The series that were scored or, for events, the recordings.
    pub series: usize,
    /// The model's shapelets.
    pub shapelets: usize,
    /// See [`Confusion::accuracy`](crate::data::Confusion::accuracy).
    #[serde(skip_serializing_if = "is_unknown")]
    pub accuracy: f64,
    /// See [`Confusion::balanced_accuracy`](crate::data::Confusion::balanced_accuracy).
    #[serde(skip_serializing_if = "is_unknown")]
    pub balanced_accuracy: f64,
    /// See [`Confusion::log_loss`](crate::data::Confusion::log_loss).
    #[serde(skip_serializing_if = "is_unknown")]
    pub log_loss: f64,
    /// For regression. The three figures above are NaN unless the task is classification.
    #[serde(flatten, serialize_with = "figures")]
    pub errors: Option<Errors>,
    /// The time of the fit.
    pub fit_seconds: f64,
    /// The time of the predictions.
    pub predict_seconds: f64,
    /// The series that were scored, if they are segments and are [to be shown](crate::Evaluator::for_report).
    #[serde(skip)]
    pub segments: Option<Collection>,
}

fn is_unknown(figure: &f64) -> bool {
    figure.is_nan()
}

fn figures<S: Serializer>(errors: &Option<Errors>, serializer: S) -> Result<S::Ok, S::Error> {
    let each = |e: &Errors| {
        [
            ("rmse", Some(e.rmse)),
            ("mae", Some(e.mae)),
            ("r2", e.r2),
            ("baseline_rmse", Some(e.baseline_rmse)),
        ]
    };
    serializer.collect_map(errors.iter().flat_map(each))
}

/// How models did on series that were held out. It serialises as `ps2c evaluate --json` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evaluation {
    /// The parameters of every run, but for the seed.
    pub params: Params,
    /// Named lines that describe the data, what was held out, and the first run's model.
    pub facts: Vec<(&'static str, String)>,
    /// None for a training set and a test set.
    pub held_out: Option<HeldOut>,
    /// At least one.
    pub runs: Vec<Run>,
    /// The number of series that duplicate another, in the data or in the two sets together.
    pub duplicates: usize,
    /// Notes that a user needs to interpret the metrics.
    pub notes: Vec<Note>,
    /// The metrics of all the runs together.
    pub metrics: Metrics,
    /// For classification, every held-out prediction. Otherwise empty.
    pub outcomes: Outcomes,
    /// For regression, the name of the target.
    pub target: Option<String>,
    /// For regression, every held-out prediction.
    pub residuals: Option<Residuals>,
    /// For regression, the nominal coverage of any [prediction intervals](crate::Evaluator::interval).
    pub interval: Option<f64>,
    /// For events, the true and the detected events of every held-out recording.
    pub scans: Option<Scans>,
}

/// The metrics of an [`Evaluation`], which are those of its task. Each serialises as the keys that
/// `ps2c evaluate --json` has for that task.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Metrics {
    /// Accuracy, and the metrics of each class.
    Classification(ClassificationMetrics),
    /// The errors, and the coverage of any prediction intervals.
    Regression(RegressionMetrics),
    /// Precision, recall and false alarms.
    Events(EventMetrics),
}

impl Run {
    /// The mean of one figure over some runs.
    pub(crate) fn mean(runs: &[Self], of: impl Fn(&Self) -> f64) -> f64 {
        runs.iter().map(of).sum::<f64>() / runs.len() as f64
    }
}

impl Evaluation {
    /// With no facts yet, and none of the tables of predictions.
    pub(crate) fn new(
        params: Params,
        held_out: Option<HeldOut>,
        runs: Vec<Run>,
        metrics: Metrics,
    ) -> Self {
        let (facts, duplicates, notes, outcomes, target, residuals, interval, scans) =
            Default::default();
        Self {
            params,
            facts,
            held_out,
            runs,
            duplicates,
            notes,
            metrics,
            outcomes,
            target,
            residuals,
            interval,
            scans,
        }
    }

    /// The task of the models that were evaluated.
    pub fn task(&self) -> Task {
        match self.metrics {
            Metrics::Classification(_) => Task::Classification,
            Metrics::Regression(_) => Task::Regression,
            Metrics::Events(_) => Task::Events,
        }
    }

    /// The mean of a figure over the runs.
    pub fn mean(&self, of: impl Fn(&Run) -> f64) -> f64 {
        Run::mean(&self.runs, of)
    }
}

#[derive(serde::Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    metrics: &'a Metrics,
    duplicates: usize,
    held_out: Option<&'static str>,
    parameters: BTreeMap<&'static str, String>,
    preset: &'static str,
    runs: &'a [Run],
    simd: &'static str,
    threads: usize,
}

impl Serialize for Evaluation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let json = Json {
            metrics: &self.metrics,
            duplicates: self.duplicates,
            held_out: self.held_out.map(HeldOut::name),
            parameters: BTreeMap::from_iter(self.params.values()),
            preset: self.params.preset.name(),
            runs: &self.runs,
            simd: SimdLevel::current().name(),
            threads: rayon::current_num_threads(),
        };
        json.serialize(serializer)
    }
}

//! The figures of a cross-validation, or of a training set and a test set.

use std::collections::BTreeMap;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::outcomes::Outcomes;
use crate::{Collection, Errors, HeldOut, Params, Residuals, Scans, SimdLevel};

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
    /// For targets, in place of those three, which are then NaN.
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
    /// Those of all the runs. Empty for targets.
    pub outcomes: Outcomes,
    /// The name of the target, if the series have one.
    pub target: Option<String>,
    /// Then what stands in place of the outcomes.
    pub residuals: Option<Residuals>,
    /// And the share that their ranges should hold, if [any](crate::Evaluator::interval).
    pub interval: Option<f64>,
    /// What stands in place of the outcomes if the labels mark events.
    pub scans: Option<Scans>,
}

#[derive(serde::Serialize)]
struct GroupScore {
    accuracy: f64,
    series: usize,
}

impl Evaluation {
    /// The mean of a figure over the runs.
    pub fn mean(&self, of: impl Fn(&Run) -> f64) -> f64 {
        self.runs.iter().map(of).sum::<f64>() / self.runs.len() as f64
    }

    /// The mean accuracy.
    pub fn accuracy(&self) -> f64 {
        self.mean(|run| run.accuracy)
    }

    /// The standard deviation of the runs' accuracies, if there are several.
    pub fn deviation(&self) -> Option<f64> {
        let (mean, runs) = (self.accuracy(), self.runs.len() as f64);
        (runs > 1.0)
            .then(|| (self.mean(|run| (run.accuracy - mean).powi(2)) * runs / (runs - 1.0)).sqrt())
    }

    /// For each group, or each recording if those were held out: its series that were right, and all.
    pub fn groups(&self) -> BTreeMap<&str, (usize, usize)> {
        let by_id = self.held_out == Some(HeldOut::Recordings);
        self.outcomes.tally(|o| o.group.as_deref().or(o.id.as_deref().filter(|_| by_id)))
    }
}

impl Evaluation {
    fn serialize_classes<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let (confusion, mut counts) =
            (self.outcomes.confusion(), BTreeMap::<_, BTreeMap<_, _>>::new());
        for (actual, predicted, count) in confusion.cells() {
            let [actual, predicted] = [actual, predicted].map(|class| &confusion.classes()[class]);
            counts.entry(actual).or_default().insert(predicted, count);
        }
        let group = |(name, (right, series))| {
            (name, GroupScore { accuracy: right as f64 / series as f64, series })
        };
        map.serialize_entry("accuracy", &self.accuracy())?;
        map.serialize_entry("accuracy_deviation", &self.deviation())?;
        map.serialize_entry("balanced_accuracy", &self.mean(|run| run.balanced_accuracy))?;
        map.serialize_entry(
            "beats_chance",
            &self.outcomes.score().map(|score| score.beats_chance),
        )?;
        map.serialize_entry("chance", &confusion.commonest().map(|commonest| commonest.1))?;
        map.serialize_entry("classes", &BTreeMap::from_iter(confusion.by_class()))?;
        map.serialize_entry("confusion", &counts)?;
        map.serialize_entry("groups", &BTreeMap::from_iter(self.groups().into_iter().map(group)))?;
        let runs = self
            .outcomes
            .label_runs()
            .map(|runs| BTreeMap::from_iter(["true", "predicted"].into_iter().zip(runs)));
        map.serialize_entry("label_runs", &runs)?;
        map.serialize_entry("log_loss", &self.mean(|run| run.log_loss))
    }
}

impl Serialize for Evaluation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match (self.errors(), &self.scans) {
            (Some(errors), _) => self.serialize_errors(errors, &mut map),
            (None, Some(scans)) => scans.serialize_into(&mut map),
            (None, None) => self.serialize_classes(&mut map),
        }?;
        map.serialize_entry("held_out", &self.held_out.map(HeldOut::name))?;
        map.serialize_entry("parameters", &BTreeMap::from_iter(self.params.values()))?;
        map.serialize_entry("preset", self.params.preset.name())?;
        map.serialize_entry("runs", &self.runs)?;
        map.serialize_entry("simd", SimdLevel::current().name())?;
        map.serialize_entry("threads", &rayon::current_num_threads())?;
        map.end()
    }
}

//! Released items that are thin views of today's types, and standard names for released types.

use ps2c_learn::{Blend, Familiarity, Forest, Ridge};
use ps2c_transform::{Gauge, Transform};

use crate::{Collection, Errors, Estimate, Estimates, Evaluation, Family, Metrics, Model};
use crate::{Target, Task, Units};
use std::collections::BTreeMap;

/// [`Estimate`] by its standard name: the accuracy on training series that were held out.
pub type HeldOutAccuracy = Estimate;
/// [`Estimates`] by its standard name: the values that a regressor predicts.
pub type PredictedValues = Estimates;
/// [`Target`] by a name that says what it holds: a summary of the regression target in training.
pub type TargetSummary = Target;

/// What a model does to a [prepared](Model::prepare) series, in the types of the stage crates.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Stages<'a> {
    /// From the series to its features.
    pub transform: &'a Transform,
    /// The head, if it is linear.
    pub ridge: Option<&'a Ridge>,
    /// For a regressor, an offset and a factor: prediction = offset + factor × the head's first score,
    /// after any `blend`. The head's other score is redundant.
    pub scale: Option<[f64; 2]>,
    /// The head, if it is not linear.
    pub forest: Option<&'a Forest>,
    /// The summary statistics that are the features of `blend`. They are computed on the original
    /// series, not on any spectrogram.
    pub gauges: &'a [Gauge],
    /// Trees that add to the scores of `ridge`, if summary statistics helped on held-out series.
    pub blend: Option<&'a Blend>,
    /// The out-of-distribution scorer. Its descriptors are the mean and the standard deviation of each
    /// channel in turn.
    pub familiarity: Option<&'a Familiarity>,
}

impl Model {
    /// The fitted stages, for code that runs the model elsewhere.
    pub fn stages(&self) -> Stages<'_> {
        Stages {
            transform: &self.features.transform,
            ridge: self.head.ridge(),
            scale: self.regressor().map(|regressor| regressor.target().scale),
            forest: self.head.forest(),
            gauges: &self.features.statistics,
            blend: self.head.blend(),
            familiarity: self.familiarity.as_ref(),
        }
    }

    /// The number of patterns that the model counts.
    pub fn counts(&self) -> usize {
        self.members_of(Family::Counts)
    }

    /// The number of interval means that the model takes.
    pub fn levels(&self) -> usize {
        self.members_of(Family::IntervalMeans)
    }

    /// The number of summary statistics that the model uses. It is 0 unless they helped on held-out
    /// series.
    pub fn statistics(&self) -> usize {
        self.members_of(Family::Statistics)
    }

    /// Whether the model's [`task`](Self::task) is to detect events.
    pub fn finds_events(&self) -> bool {
        self.task() == Task::Events
    }
}

impl Units {
    /// The units that a fit holds out. They are the groups, if there are several. Otherwise, segments
    /// are held out by recording if every class has several recordings, or else by time block. Other
    /// series are held out one by one.
    pub fn of(data: &Collection) -> Self {
        Self::for_fit(data, &Task::of(data).required_classes(data))
    }
}

impl Evaluation {
    /// The mean accuracy of the runs, or NaN unless the task is classification.
    pub fn accuracy(&self) -> f64 {
        self.mean(|run| run.accuracy)
    }

    /// The standard deviation of the runs' accuracies, if there are several runs.
    pub fn deviation(&self) -> Option<f64> {
        crate::tasks::classification::accuracy_deviation(&self.runs)
    }

    /// For each group, or each recording if those were held out: the number of its series that were
    /// classified correctly, and the number of all.
    pub fn groups(&self) -> BTreeMap<&str, (usize, usize)> {
        self.outcomes.by_group(self.held_out)
    }

    /// For regression, the [errors](crate::RegressionMetrics::errors).
    pub fn errors(&self) -> Option<Errors> {
        if let Metrics::Regression(metrics) = &self.metrics { Some(metrics.errors) } else { None }
    }

    /// For regression, the errors of each group, or of each recording if those were held out.
    pub fn group_errors(&self) -> BTreeMap<&str, Errors> {
        self.residuals.as_ref().map(|all| all.by_group(self.held_out)).unwrap_or_default()
    }
}

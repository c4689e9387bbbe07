//! Event detection: a classifier of windows slides along a recording, and the peaks of its scores
//! are the events.

mod estimate;
mod excerpts;
mod finder;
mod fit;
mod metrics;
mod scans;
mod threshold;

pub use self::estimate::EventEstimate;
pub use self::finder::{Event, Finder, Finding};
pub(super) use self::fit::fit;
pub use self::metrics::EventMetrics;
pub(super) use self::metrics::EventScorer;
pub use self::scans::{EventScores, Peak, Scan, Scans};
use super::classification::Classifier;
use super::{FittedTask, Learned, classification};
use crate::features::SelectionFold;
use crate::heads::TrainingFeatures;
use crate::{Error, Model};

/// The threshold of a model that could not choose its own, and of those from before format 4.
const DEFAULT_THRESHOLD: f64 = 0.4;

/// What an event detector keeps beside its head.
#[derive(Clone, Debug, Default)]
pub(crate) struct Detector {
    /// A classifier of windows, with the background as a further class.
    pub(crate) classifier: Classifier,
    /// The number of its training windows that are hard negatives.
    pub(crate) hard_negatives: usize,
    /// Its threshold, with the scores that chose it.
    pub(crate) estimate: Option<EventEstimate>,
}

impl From<Classifier> for Detector {
    fn from(classifier: Classifier) -> Self {
        Self { classifier, ..Self::default() }
    }
}

pub(super) fn learn(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<Learned, Error> {
    let (head, statistics, classifier) = classification::fit_head(features, folds, false)?;
    Ok(Learned { head, statistics, task: FittedTask::Events(classifier.into()) })
}

impl Model {
    /// For an event detector: its threshold, and how models like it did with that threshold on
    /// training recordings that they had not seen.
    ///
    /// There is none if nothing could be held out, if the training windows did not come from a
    /// [`Cutter`](crate::Cutter), or if the model's file is of format 3. The threshold is then 0.4.
    pub fn event_estimate(&self) -> Option<EventEstimate> {
        self.task.detector()?.estimate
    }

    /// For an event detector: the number of false alarms of a first model that were added to its
    /// training windows as background.
    pub fn hard_negatives(&self) -> usize {
        self.task.detector().map_or(0, |detector| detector.hard_negatives)
    }
}

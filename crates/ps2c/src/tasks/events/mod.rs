//! Event detection: a classifier of windows slides along a recording, and the peaks of its scores
//! are the events.

mod finder;
mod metrics;
mod scans;

pub use self::finder::{Event, Finder, Finding};
pub use self::metrics::EventMetrics;
pub(super) use self::metrics::EventScorer;
pub use self::scans::{EventScores, Peak, Scan, Scans};
use super::{FittedTask, Learned, classification};
use crate::Error;
use crate::features::SelectionFold;
use crate::heads::TrainingFeatures;

pub(super) fn learn(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<Learned, Error> {
    let (head, statistics, classifier) = classification::fit_head(features, folds, false)?;
    Ok(Learned { head, statistics, task: FittedTask::Events(classifier) })
}

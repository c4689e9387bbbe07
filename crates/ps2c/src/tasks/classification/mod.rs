//! Classification: a label for each series, which may be smoothed along a recording or rejected.

mod baseline;
mod chain;
mod decide;
mod fit;
mod label_runs;
mod linfa;
mod metrics;
mod outcomes;
mod predict;
mod smoother;
mod timeline;

pub use self::baseline::{Estimate, Score};
pub use self::chain::Chain;
pub(super) use self::fit::{fit_head, learn, refit, strata, summed_rows, weighted};
pub(crate) use self::label_runs::LabelRuns;
pub use self::linfa::{LinfaModel, LinfaParams};
pub(super) use self::metrics::ClassScorer;
pub(crate) use self::metrics::accuracy_deviation;
pub use self::metrics::{ClassificationMetrics, GroupAccuracy};
pub use self::outcomes::{Outcome, Outcomes};
pub use self::predict::Predictions;
pub use self::timeline::{Interval, Timeline, is_date};
use crate::{Error, Model};

/// What a classifier keeps beside its head.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classifier {
    pub(crate) estimate: Option<Estimate>,
    /// What calibration added to the log odds of each class. The head has it already.
    pub(crate) bias: Option<ps2c_learn::ClassBias>,
    pub(crate) label_runs: LabelRuns,
}

impl Model {
    /// The accuracy on training series that were held out. If there is none,
    /// [`why_no_estimate`](Self::why_no_estimate) gives the reason.
    pub fn estimate(&self) -> Option<Estimate> {
        self.task.classifier()?.estimate
    }

    /// Refuses a model of regression.
    pub(crate) fn classifier(&self) -> Result<&Classifier, Error> {
        self.task.classifier().ok_or_else(|| {
            let name = self.task.target_name().unwrap_or_default();
            Error::Target(format!(
                "this is a regression model that predicts `{name}`, so it has no class labels"
            ))
        })
    }
}

//! The scores that a report compares.

use super::store::Metrics;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Metric {
    Accuracy,
    BalancedAccuracy,
    LogLoss,
    Rmse,
    /// The share of 90% prediction intervals that cover the target.
    Coverage,
}

impl Metric {
    /// How the name of a results file ends, after the classifier's name.
    pub(super) fn ending(self) -> &'static str {
        match self {
            Self::Accuracy => "_accuracy.csv",
            Self::BalancedAccuracy => "_balacc.csv",
            Self::LogLoss => "_logloss.csv",
            Self::Rmse => "_rmse.csv",
            Self::Coverage => "_coverage.csv",
        }
    }

    pub(super) fn of(self, run: &Metrics) -> f64 {
        match self {
            Self::Accuracy => run.accuracy,
            Self::BalancedAccuracy => run.balanced_accuracy,
            Self::LogLoss => run.log_loss,
            Self::Rmse => run.rmse,
            Self::Coverage => run.coverage,
        }
    }
}

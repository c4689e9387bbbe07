//! Regression: a number for each series, with a prediction interval.

mod bins;
mod errors;
mod fit;
mod intervals;
mod linfa;
mod metrics;
mod params;
mod regressor;
mod residuals;
mod target;

pub(super) use self::bins::bins;
pub use self::errors::Errors;
pub(super) use self::fit::{add_to_sums, learn, refit, responses, summed_rows, weighted};
pub use self::intervals::PredictionIntervals;
pub use self::linfa::{LinfaRegressor, LinfaRegressorParams};
pub use self::metrics::RegressionMetrics;
pub(super) use self::metrics::ValueScorer;
pub use self::regressor::{Estimates, Regressor};
pub use self::residuals::{Residual, Residuals};
pub use self::target::Target;

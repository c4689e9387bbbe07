//! Time series classification with sampled patterns and shapelets (PS2C, Raza and Kramer).
//!
//! Each series is discretised into a word of SAX symbols, and patterns that discriminate between the
//! classes are sampled from those words. The subsequences that the patterns cover become shapelets. A
//! classifier (the head) then learns from the distances between each series and each shapelet.
//!
//! ```
//! use ps2c::{Collection, Params, Preset};
//!
//! let wave = |period: f64| (0..60).map(|t| (f64::from(t) / period).sin()).collect::<Vec<_>>();
//! let train = Collection::from_rows([2.0, 2.2, 1.9, 6.0, 6.5, 5.8].map(wave))?
//!     .with_labels(["fast", "fast", "fast", "slow", "slow", "slow"])?;
//! let model = Params::new(Preset::Default).seed(7).fit(&train)?;
//!
//! let new = Collection::from_rows([6.2, 2.1].map(wave))?;
//! assert_eq!(model.predict(&new)?, ["slow", "fast"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The same features serve every [`Task`]: classification, regression with a [`Regressor`], and [event
//! detection](Model::events) in long recordings.
//!
//! Files are read with [`data::read`], and a [`Cutter`] cuts recordings into segments (windows). Work
//! runs on rayon's current thread pool, and the same seed gives the same model at any number of
//! threads.

pub mod checks;
mod compat;
mod discover;
mod error;
pub mod explain;
mod familiarity;
mod features;
mod file;
mod fit;
mod heads;
mod memory;
mod model;
mod params;
mod parts;
mod prepare;
mod progress;
mod random;
mod record;
mod series;
mod tasks;
mod units;
mod validate;
mod weights;
#[doc(hidden)]
pub mod words;

/// The version of `ndarray` whose arrays this crate takes and returns.
pub use ndarray;
pub use ps2c_data as data;
pub use ps2c_data::Collection;
pub use ps2c_learn::ClassWeight;
pub use ps2c_transform::{Feature, SimdLevel, Statistic, View};

pub use crate::compat::{HeldOutAccuracy, PredictedValues, Stages, TargetSummary};
pub use crate::error::Error;
pub use crate::familiarity::Unlike;
pub use crate::features::Family;
pub use crate::file::{FORMAT_VERSION, is_model_file};
pub use crate::model::Model;
pub use crate::params::{Distance, Head, Parameter, Params, Preset, Sampling, Scheme};
pub use crate::parts::Sums;
pub use crate::prepare::{BACKGROUND, Cutter, Timing};
pub use crate::progress::{Progress, Stage};
pub use crate::tasks::classification::{
    Chain, ClassificationMetrics, Estimate, GroupAccuracy, Interval, LinfaModel, LinfaParams,
    Outcome, Outcomes, Predictions, Timeline, is_date,
};
pub use crate::tasks::events::{
    Event, EventEstimate, EventMetrics, EventScores, Finder, Finding, Peak, Scan, Scans,
};
pub use crate::tasks::regression::{
    Errors, Estimates, LinfaRegressor, LinfaRegressorParams, PredictionIntervals,
    RegressionMetrics, Regressor, Residual, Residuals, Target,
};
pub use crate::tasks::{
    Assessed, Deciding, Evaluation, LearnerOutput, Metrics, Run, Task, Unfamiliar, Watch,
};
pub use crate::units::{HeldOut, Units};
pub use crate::validate::{Evaluator, Fold, Folds};

//! Classifiers for a matrix of `f32` features: the heads of ps2c.
//!
//! | Parameters | Model | |
//! |---|---|---|
//! | [`RidgeParams`] | [`Ridge`] | Linear, with its penalty and calibration chosen on held-out rows |
//! | [`ExtraTreesParams`] | [`Forest`] | Extremely randomised trees |
//! | [`TreeParams`] | [`Forest`] | One decision tree, to be read |
//! | [`BlendParams`] | [`Blend`] | Trees on a few further features, which add to a ridge's scores |
//!
//! Each gives the same model at any thread count, and can split a prediction into one contribution per
//! feature. [`Targets`] gives the training rows weights and groups, and [`Familiarity`] gives a new row
//! an out-of-distribution score.
//!
//! ```
//! use ndarray::array;
//! use ps2c_learn::RidgeParams;
//!
//! let x = array![[0.1, 5.0], [0.2, 3.0], [0.0, 4.0], [0.9, 4.0], [1.0, 5.0], [0.8, 3.0]];
//! let ridge = RidgeParams::new().fit(x.view(), &[0, 0, 0, 1, 1, 1], 2)?;
//! assert!(ridge.probabilities(&[0.95, 4.0])?[1] > 0.75);
//! # Ok::<(), ps2c_learn::Error>(())
//! ```

mod bias;
mod blend;
mod calibrate;
mod error;
mod familiarity;
mod fit_methods;
mod folds;
mod forest;
mod labels;
mod matrix;
mod progress;
mod ridge;
mod scaling;
mod simd;
mod targets;

pub use bias::ClassBias;
pub use blend::{Blend, BlendParams, Blended, RegressionBlend};
pub use calibrate::Odds;
pub use error::Error;
pub use familiarity::{Familiarity, FamiliarityBuilder, FamiliarityParts, Outside};
pub use forest::{ExtraTreesParams, Forest, Node, RegressionForest, Tree, TreeParams, TreeParts};
pub use labels::ClassWeight;
/// The version of `ndarray` whose arrays this crate takes and returns.
pub use ndarray;
pub use ridge::{Estimate, LeftOut, Regression, Ridge, RidgeParams, RidgeParts, RidgeSums};
pub use targets::{Exposure, Targets};

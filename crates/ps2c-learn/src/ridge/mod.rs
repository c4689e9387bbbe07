//! Ridge regression: on ±1 responses as a classifier, and on numeric targets.
//!
//! A solver is kept only if it halves the time or the memory of the one that would replace it:
//!
//! | Solver | Training series | Against | Gain |
//! |---|---|---|---|
//! | Dual | 50 to 500 | Primal | 17 to 100 times as fast |
//! | Primal | 5,000 to 20,000, with few features | Dual | Whole fits 2.7 to 45 times as fast |
//! | Conjugate gradients | 3,600 to 9,200 | Dual or primal | 2 to 4 times as fast, in half the memory |
//! | The same on one-byte features | 20,000 to 100,000 | Floats | A half to a third of the memory |
//! | Summed products | 100,000, in parts | One-byte features | Half the memory, and constant |
//!
//! Separate ridges for families, averages of differently weighted fits, a scale for each class and relaxed
//! targets gain no accuracy. A radial kernel gains only beyond 8 classes, and would end exact explanations.

mod classify;
mod cross_fit;
mod discriminant;
mod dual;
mod families;
mod fit;
mod held;
mod iterative;
mod large;
mod model;
mod normal;
mod params;
mod parts;
mod primal;
mod regress;
mod response;
mod search;
mod sums;
mod tiled;
mod train;

pub use classify::{Estimate, LeftOut};
pub use model::Ridge;
pub use params::RidgeParams;
pub use parts::RidgeParts;
pub use regress::Regression;
pub use sums::RidgeSums;

//! Ridge regression on ±1 targets, as a classifier.

mod calibrate;
mod discriminant;
mod dual;
mod estimate;
mod families;
mod fit;
mod folds;
mod model;
mod normal;
mod params;
mod parts;
mod primal;
mod search;
mod sums;
mod tiled;

pub use estimate::{Estimate, LeftOut};
pub use model::Ridge;
pub use params::RidgeParams;
pub use parts::RidgeParts;
pub use sums::RidgeSums;

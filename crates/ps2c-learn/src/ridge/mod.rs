//! Ridge regression: on ±1 responses as a classifier, and on numbers.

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

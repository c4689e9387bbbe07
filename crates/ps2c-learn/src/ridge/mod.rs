//! Ridge regression on ±1 targets, as a classifier.

mod calibrate;
mod dual;
mod model;
mod params;
mod parts;
mod primal;
mod scaling;
mod search;
mod tiled;

pub use model::Ridge;
pub use params::RidgeParams;
pub use parts::RidgeParts;

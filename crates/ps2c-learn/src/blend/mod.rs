//! Trees on a few further features, whose votes are added to a ridge's scores.

mod model;
mod params;
mod ranks;
mod values;
mod weigh;

pub use model::Blend;
pub use params::{BlendParams, Blended};
pub use values::RegressionBlend;

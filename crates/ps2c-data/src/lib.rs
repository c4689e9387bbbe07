//! Collections of time series, readers for their file formats, and resampling.

mod collection;
mod decimal;
mod error;
mod gaps;
mod labels;
pub mod limits;
mod read;
mod resample;

pub use collection::{Collection, Series};
pub use error::{Cause, Error};
pub use labels::{Labels, find_class};
pub use read::read;
pub use resample::resample;

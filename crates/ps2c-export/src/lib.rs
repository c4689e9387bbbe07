//! Writes a ps2c model as one C99 header, which needs no heap and no library but the standard one.
//!
//! ```
//! use ps2c::{Collection, Params, Preset};
//! use ps2c_export::Export;
//!
//! let wave = |period: f64| (0..60).map(|t| (f64::from(t) / period).sin()).collect::<Vec<_>>();
//! let train = Collection::from_rows([2.0, 2.2, 6.0, 6.5].map(wave))?
//!     .with_labels(["fast", "fast", "slow", "slow"])?;
//! let model = Params::new(Preset::Compact).fit(&train)?;
//!
//! let header = Export::new(&model).prefix("waves").header()?;
//! assert!(header.text.contains("int waves_predict(const float *values, size_t length,"));
//! assert!(header.flash < 32 * 1024);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The C is in `c/` in this crate. This code chooses its parts, and fills in its tables.

mod bands;
mod error;
mod export;
mod features;
mod files;
mod head;
mod header;
mod layout;
mod samples;
mod self_test;
mod source;
mod tables;
mod task;

pub use error::Error;
pub use export::Export;
pub use files::File;
pub use header::Header;
pub use samples::Samples;

//! Four pattern-based time series classifiers to compare PS2C with: BoP, SAX-VSM, BOSS and
//! MiSTiCl.
//!
//! ```
//! use ps2c_baselines::Baseline;
//! use ps2c_data::Collection;
//!
//! let wave = |pace: f64| (0..60).map(|t| (f64::from(t) * pace).sin()).collect::<Vec<_>>();
//! let train = Collection::from_rows([0.20, 0.21, 0.80, 0.81].map(wave))?
//!     .with_labels(["slow", "slow", "fast", "fast"])?;
//!
//! let keep_going = || true;
//! let model = Baseline::Boss.fit(&train, 0, &keep_going)?;
//! let predicted = model.predict(&Collection::from_rows([wave(0.205)])?, &keep_going)?;
//! assert_eq!(predicted, ["slow"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Work runs on rayon's current thread pool, and no result depends on its size.

mod bags;
mod baseline;
mod bop;
mod boss;
mod cancel;
mod error;
mod fit;
mod mining;
mod misticl;
mod model;
mod neighbours;
#[cfg(test)]
mod samples;
mod sax_search;
mod sax_vsm;
mod series;
mod sfa;
mod sliding_sax;
mod training;

pub use baseline::Baseline;
pub use error::Error;
pub use model::Model;
/// The version of `ndarray` whose arrays this crate takes and returns.
pub use ndarray;

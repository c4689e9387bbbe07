//! Explains a ps2c model and its predictions, as one HTML file that works offline, or as a short text
//! for a terminal.
//!
//! ```
//! use ps2c::{Collection, Params, Preset};
//! use ps2c_report::Report;
//!
//! let wave = |period: f64| (0..60).map(|t| (f64::from(t) / period).sin()).collect::<Vec<_>>();
//! let train = Collection::from_rows([2.0, 2.2, 6.0, 6.5].map(wave))?
//!     .with_labels(["fast", "fast", "slow", "slow"])?;
//! let model = Params::new(Preset::Compact).fit(&train)?;
//!
//! let new = Collection::from_rows([6.2, 2.1].map(wave))?;
//! let report = Report::new(&model).data(&new).title("Waves");
//! assert!(report.html()?.contains("Waves"));
//! println!("{}", report.text()?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Scorecard`] shows a cross-validation in the same style. For the data behind the plots, see [`ps2c::explain`].

mod curve;
mod detections;
mod digest;
mod html;
mod outline;
mod overlay;
mod picks;
mod render;
mod report;
mod ruler;
mod scorecard;
mod sentences;
mod text;
mod typical;
mod wording;

pub use report::Report;
pub use ruler::ChannelAxes;
pub use scorecard::Scorecard;

//! Resamples signals and cuts them into segments (windows), in constant memory.
//!
//! ```
//! use ps2c_signal::{Segmenter, Target};
//!
//! // Ten seconds at 100 Hz, as segments of two seconds at 25 Hz.
//! let mut segmenter = Segmenter::new(1, Some(50), 50, Some(Target::new(25.0)?))?;
//! for point in 0..1000 {
//!     let time = f64::from(point) / 100.0;
//!     segmenter.push(time, &[time.sin()], 0)?;
//! }
//! segmenter.finish()?;
//! let rows: Vec<_> = segmenter.take().map(|segment| segment.rows).collect();
//! assert_eq!(rows, [0..200, 200..400, 400..600, 600..800, 800..1000]);
//! # Ok::<(), ps2c_signal::Error>(())
//! ```
//!
//! [`Pace`] measures the sampling rate of timestamps, [`Target::convert`] resamples a whole signal,
//! and [`Bands`] gives its log-mel spectrogram.

mod bands;
mod convert;
mod error;
mod fourier;
mod grid;
mod limits;
mod pace;
mod segmenter;
mod sinc;
mod stretch;

pub use bands::Bands;
pub use convert::{Change, Target};
pub use error::Error;
pub use limits::{MAX_BANDS, MAX_DOWNSAMPLING, MAX_UPSAMPLING};
pub use pace::Pace;
pub use segmenter::Segmenter;
pub use sinc::mirrored;
pub use stretch::Segment;

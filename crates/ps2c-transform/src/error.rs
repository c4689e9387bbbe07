use crate::{MAX_MAGNITUDE, SimdLevel};

/// A shapelet or a series that cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A frame, scale or shapelet is malformed. The text says how.
    #[error("{0}")]
    Invalid(String),
    /// A series has no points.
    #[error("a series must have at least one point")]
    EmptySeries,
    /// A series holds a value that is not finite, or too large to square.
    #[error("values must be numbers within ±{MAX_MAGNITUDE:e}, got {0:e}")]
    Magnitude(f64),
    /// A series lacks a channel that a shapelet reads.
    #[error("a shapelet reads channel {channel}, but the series has {channels}")]
    #[non_exhaustive]
    MissingChannel {
        /// The channel wanted, from 0.
        channel: usize,
        /// The number of channels found.
        channels: usize,
    },
    /// This processor lacks the instruction set.
    #[error("this processor does not support {0}")]
    Unsupported(SimdLevel),
}

use crate::{MAX_BANDS, MAX_DOWNSAMPLING, MAX_UPSAMPLING};

/// Why a signal could not be resampled or cut.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A rate is out of range.
    #[error("a sampling rate must be from 1e-12 to 1e12 Hz, got {0}")]
    Rate(f64),
    /// The two rates are too far apart.
    #[error(
        "cannot resample from {from} Hz to {to} Hz: the limits are {MAX_UPSAMPLING} times faster \
         and {MAX_DOWNSAMPLING} times slower"
    )]
    #[non_exhaustive]
    Ratio {
        /// The signal's rate. For a signal with breaks, its points divided by its duration.
        from: f64,
        /// The rate wanted.
        to: f64,
    },
    /// Most times are no later than the one before.
    #[error("most timestamps repeat the one before, so they give no sampling rate")]
    Stalled,
    /// A count that must be positive is 0.
    #[error("{0} must be at least 1, got 0")]
    Zero(&'static str),
    /// Parts that must have the same size do not.
    #[error("expected {expected} values, got {got}")]
    #[non_exhaustive]
    Size {
        /// The number of channels of a point, or of times of a channel.
        expected: usize,
        /// The number given.
        got: usize,
    },
    /// A number of bands is out of range.
    #[error("the number of frequency bands must be from 1 to {MAX_BANDS}, got {0}")]
    Bands(usize),
    /// A time is infinite or NaN.
    #[error("a timestamp must be finite, got {0}")]
    Time(f64),
}

pub(crate) fn check_size(expected: usize, got: usize) -> Result<(), Error> {
    if expected == got { Ok(()) } else { Err(Error::Size { expected, got }) }
}

pub(crate) fn check_time(time: f64) -> Result<(), Error> {
    if time.is_finite() { Ok(()) } else { Err(Error::Time(time)) }
}

//! The sums that centre and scale a view.

use crate::limits::ROUNDING;
use crate::{Error, MAX_MAGNITUDE, View};

/// The mean and deviation of a view, and the largest magnitude of the values behind it.
pub(crate) struct Moments {
    pub(crate) mean: f64,
    pub(crate) deviation: f64,
    pub(crate) peak: f64,
}

impl Moments {
    /// Leaves the centred view in `centred`.
    #[inline(always)]
    pub(crate) fn of(values: &[f64], view: View, centred: &mut Vec<f64>) -> Result<Self, Error> {
        // Magnitudes order as their bits do, with NaN last.
        let peak = values.iter().map(|value| value.abs().to_bits()).max();
        let mut peak = f64::from_bits(peak.ok_or(Error::EmptySeries)?);
        if peak.is_nan() || peak > MAX_MAGNITUDE {
            return Err(Error::Magnitude(peak));
        }
        centred.clear();
        match view.is_of_changes() {
            false => centred.extend_from_slice(values),
            true if values.len() == 1 => centred.push(0.0),
            true => centred.extend(values[1..].iter().zip(values).map(|(b, a)| b - a)),
        }
        if view == View::Activity {
            // The root of a rounding error is no longer small, so that is taken off first.
            let noise = ROUNDING * peak;
            centred.iter_mut().for_each(|change| *change = (change.abs() - noise).max(0.0).sqrt());
            peak = peak.sqrt();
        }
        // Measured from the first value, a small signal on a large offset sums without loss.
        let (origin, count) = (centred[0], centred.len() as f64);
        let rise = sum(centred, |value| value - origin) / count;
        centred.iter_mut().for_each(|value| *value = *value - origin - rise);
        let deviation = (sum(centred, |value| value * value) / count).sqrt();
        Ok(Self { mean: origin + rise, deviation, peak })
    }
}

/// Eight running sums, which vectorise and give the same result at every SIMD level.
#[inline(always)]
pub(crate) fn sum(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let (chunks, rest) = values.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for chunk in chunks {
        sums.iter_mut().zip(chunk).for_each(|(sum, &value)| *sum += term(value));
    }
    sums.iter().sum::<f64>() + rest.iter().map(|&value| term(value)).sum::<f64>()
}

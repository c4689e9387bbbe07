//! A series prepared so that the mean and deviation of any window cost a constant time.

use std::borrow::Cow;

use ps2c_data::Collection;
use ps2c_sax::z_normalise;
use rayon::prelude::*;

use crate::Error;
use crate::cancel::{KeepGoing, check};

/// Below this variance the prefix sums have cancelled too far to be trusted.
const CANCELLED_VARIANCE: f64 = 1e-7;
/// A window whose deviation is a smaller part than this of its series' is rounding noise.
const FLAT_DEVIATION: f64 = 1e-9;

/// A z-normalised series of at least one point, with its prefix sums.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    values: Vec<f64>,
    /// `sums[i]` adds up `values[..i]`, and `squares[i]` their squares.
    sums: Vec<f64>,
    squares: Vec<f64>,
    /// `changes[i]` counts the points of `values[..=i]` that differ from the one before.
    changes: Vec<usize>,
    /// A point as it was given is `(value + offset) * scale`.
    offset: f64,
    scale: f64,
}

/// What z-normalises one window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub(crate) mean: f64,
    /// One over the deviation, or zero for a flat window.
    pub(crate) gain: f64,
}

impl Series {
    /// `raw` must be finite and not empty.
    pub(crate) fn new(raw: &[f64]) -> Self {
        // Dividing by the peak first keeps the squares of huge and tiny values in range.
        let peak = raw.iter().fold(f64::MIN_POSITIVE, |peak, x| x.abs().max(peak));
        let scaled: Vec<f64> = raw.iter().map(|x| x / peak).collect();
        let (mean, deviation) = mean_and_deviation(&scaled);
        let values = z_normalise(raw);
        let deviation = if values.iter().all(|&x| x == 0.0) { 1.0 } else { deviation };
        Self::from_normalised(values, mean / deviation, deviation * peak)
    }

    fn from_normalised(values: Vec<f64>, offset: f64, scale: f64) -> Self {
        let (mut sums, mut squares, mut changes) = (vec![0.0], vec![0.0], vec![0]);
        for (i, value) in values.iter().enumerate() {
            sums.push(sums[i] + value);
            squares.push(squares[i] + value * value);
        }
        for (i, pair) in values.windows(2).enumerate() {
            changes.push(changes[i] + usize::from(pair[0] != pair[1]));
        }
        Self { values, sums, squares, changes, offset, scale }
    }

    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The series, stretched by linear interpolation if it is shorter than `length`.
    pub(crate) fn at_least(&self, length: usize) -> Cow<'_, Self> {
        if self.len() >= length {
            return Cow::Borrowed(self);
        }
        let last = self.len() - 1;
        let values = (0..length).map(|i| {
            let (left, rest) = (i * last / (length - 1), i * last % (length - 1));
            let (from, to) = (self.values[left], self.values[last.min(left + 1)]);
            from + (to - from) * rest as f64 / (length - 1) as f64
        });
        Cow::Owned(Self::from_normalised(values.collect(), self.offset, self.scale))
    }

    /// The sum of the first `whole` points and of a `part` of the next one, which must exist.
    #[inline]
    pub(crate) fn sum_to(&self, whole: usize, part: f64) -> f64 {
        self.sums[whole] + part * self.values[whole]
    }

    #[inline]
    pub(crate) fn moments(&self, start: usize, window: usize) -> Moments {
        let end = start + window;
        if self.changes[start] == self.changes[end - 1] {
            return Moments { mean: self.values[start], gain: 0.0 };
        }
        let share = 1.0 / window as f64;
        let mean = (self.sums[end] - self.sums[start]) * share;
        let variance = (self.squares[end] - self.squares[start]) * share - mean * mean;
        if variance > CANCELLED_VARIANCE {
            return Moments { mean, gain: 1.0 / variance.sqrt() };
        }
        let (mean, deviation) = mean_and_deviation(&self.values[start..end]);
        let gain = if deviation > FLAT_DEVIATION { 1.0 / deviation } else { 0.0 };
        Moments { mean, gain }
    }

    /// A window's original mean over its original deviation; the mean itself if it is flat.
    #[inline]
    pub(crate) fn level(&self, moments: Moments) -> f64 {
        let gain = if moments.gain > 0.0 { moments.gain } else { self.scale };
        (moments.mean + self.offset) * gain
    }
}

pub(crate) fn prepare(
    collection: &Collection,
    keep_going: KeepGoing,
) -> Result<Vec<Series>, Error> {
    if collection.channels() != 1 {
        return Err(Error::ChannelCount(collection.channels()));
    }
    let series = |row| check(keep_going).map(|()| Series::new(collection.series(row).channel(0)));
    (0..collection.len()).into_par_iter().map(series).collect()
}

/// The length that windows are sized by. `series` must not be empty.
pub(crate) fn median_length(series: &[Series]) -> usize {
    let mut lengths: Vec<usize> = series.iter().map(Series::len).collect();
    *lengths.select_nth_unstable((series.len() - 1) / 2).1
}

pub(crate) fn mean_and_deviation(values: &[f64]) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let variance = values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / count;
    (mean, variance.sqrt())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::walk;

    #[test]
    fn levels_match_two_passes_over_each_window() {
        // The step leaves every other window with a millionth of the series' deviation.
        let mut raw = walk(1, 80);
        raw[40..].iter_mut().for_each(|x| *x += 1e6);
        let series = Series::new(&raw);
        for (start, window) in raw.windows(9).enumerate() {
            let (mean, deviation) = mean_and_deviation(window);
            let level = series.level(series.moments(start, 9));
            assert!((level * deviation / mean - 1.0).abs() < 1e-6, "at {start}");
        }
    }

    #[test]
    fn a_flat_window_has_no_gain_and_keeps_its_level() {
        let series = Series::new(&[5.0, 0.1, 0.1, 0.1, 7.0]);
        let moments = series.moments(1, 3);
        assert_eq!(moments.gain, 0.0);
        assert!((series.level(moments) - 0.1).abs() < 1e-12);
    }

    #[test]
    fn a_short_series_is_stretched() {
        assert_eq!(Series::new(&[0.0, 2.0]).at_least(5).values(), [-1.0, -0.5, 0.0, 0.5, 1.0]);
        assert_eq!(Series::new(&[3.0]).at_least(3).values(), [0.0; 3]);
    }
}

//! Symbolic Fourier approximation: words from the low frequencies of sliding windows.

use std::f64::consts::TAU;

use crate::Error;
use crate::cancel::{KeepGoing, check};
use crate::series::Series;

/// Frequencies above zero. Each gives two symbols, from its real and its imaginary part.
const FREQUENCIES: usize = 8;
/// With the two of frequency zero, so that one pass serves words with and without the mean.
const SYMBOLS: usize = 2 * FREQUENCIES + 2;
/// Some coefficients are zero but for rounding, which must not choose their symbol.
const ON_BREAKPOINT: f64 = 1e-9;

/// Which symbols of a full word to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cut {
    pub(crate) with_mean: bool,
    /// At most 16.
    pub(crate) length: usize,
}

impl Cut {
    #[inline]
    pub(crate) fn apply(self, word: u64) -> u64 {
        let end = self.length + if self.with_mean { 0 } else { 2 };
        (word >> (2 * (SYMBOLS - end))) & ((1 << (2 * self.length)) - 1)
    }
}

/// Fourier coefficients, from frequency 1 up.
#[derive(Clone, Copy, Debug, Default)]
struct Spectrum {
    real: [f64; FREQUENCIES],
    imaginary: [f64; FREQUENCIES],
}

/// The transform for one window length, with an alphabet of four.
#[derive(Clone, Debug)]
pub(crate) struct Sfa {
    window: usize,
    /// e^(2πik / window): what moving the window by a point multiplies frequency k by.
    turn: Spectrum,
    /// For each of the three quartiles, its value for each symbol.
    breakpoints: [[f64; SYMBOLS]; 3],
}

impl Sfa {
    /// Learns the quartiles of each coefficient over side-by-side windows of `series`, which
    /// must not be empty.
    pub(crate) fn fit(
        series: &[Series],
        window: usize,
        keep_going: KeepGoing,
    ) -> Result<Self, Error> {
        let angles: [f64; FREQUENCIES] =
            std::array::from_fn(|k| TAU * (k + 1) as f64 / window as f64);
        let turn = Spectrum { real: angles.map(f64::cos), imaginary: angles.map(f64::sin) };
        let mut sfa = Self { window, turn, breakpoints: [[0.0; SYMBOLS]; 3] };
        let mut rows = Vec::new();
        for series in series {
            check(keep_going)?;
            let series = series.at_least(window);
            for start in (0..series.len()).step_by(window) {
                let start = start.min(series.len() - window);
                let spectrum = sfa.spectrum(&series.values()[start..start + window]);
                rows.push(sfa.coefficients(&series, start, &spectrum));
            }
        }
        for symbol in 0..SYMBOLS {
            let mut column: Vec<f64> = rows.iter().map(|row| row[symbol]).collect();
            for (quarter, breakpoints) in (1..).zip(&mut sfa.breakpoints) {
                let quartile =
                    *column.select_nth_unstable_by(rows.len() * quarter / 4, f64::total_cmp).1;
                // Rounding merges the bins of a coefficient that hardly varies.
                breakpoints[symbol] = (quartile * 100.0).round() / 100.0 + ON_BREAKPOINT;
            }
        }
        Ok(sfa)
    }

    /// The full word of each window, at two bits a symbol with the first symbol highest.
    pub(crate) fn words(&self, series: &Series) -> Vec<u64> {
        let series = series.at_least(self.window);
        let values = series.values();
        let mut spectrum = self.spectrum(&values[..self.window]);
        let word = |start: usize| {
            if start > 0 {
                self.slide(&mut spectrum, values[start + self.window - 1] - values[start - 1]);
            }
            self.quantise(&self.coefficients(&series, start, &spectrum))
        };
        (0..=values.len() - self.window).map(word).collect()
    }

    /// Slides the points into a window of zeros.
    fn spectrum(&self, points: &[f64]) -> Spectrum {
        let mut spectrum = Spectrum::default();
        for &point in points {
            self.slide(&mut spectrum, point);
        }
        spectrum
    }

    /// Moves the window by a point. `change` is the point that enters less the one that leaves.
    #[inline]
    fn slide(&self, spectrum: &mut Spectrum, change: f64) {
        for k in 0..FREQUENCIES {
            let (real, imaginary) = (spectrum.real[k] + change, spectrum.imaginary[k]);
            spectrum.real[k] = real * self.turn.real[k] - imaginary * self.turn.imaginary[k];
            spectrum.imaginary[k] = real * self.turn.imaginary[k] + imaginary * self.turn.real[k];
        }
    }

    /// The unitary transform of the window divided by its deviation.
    #[inline]
    fn coefficients(&self, series: &Series, start: usize, spectrum: &Spectrum) -> [f64; SYMBOLS] {
        let moments = series.moments(start, self.window);
        let root = (self.window as f64).sqrt();
        let gain = moments.gain * root.recip();
        let mut coefficients = [0.0; SYMBOLS];
        coefficients[0] = series.level(moments) * root;
        for k in 0..FREQUENCIES {
            coefficients[2 * k + 2] = spectrum.real[k] * gain;
            coefficients[2 * k + 3] = spectrum.imaginary[k] * gain;
        }
        coefficients
    }

    #[inline]
    fn quantise(&self, coefficients: &[f64; SYMBOLS]) -> u64 {
        let [low, middle, high] = &self.breakpoints;
        (0..SYMBOLS).fold(0, |word, i| {
            let above = |breakpoints: &[f64; SYMBOLS]| u64::from(coefficients[i] > breakpoints[i]);
            word << 2 | (above(low) + above(middle) + above(high))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::walk;
    use crate::series::mean_and_deviation;

    fn plain_coefficients(window: &[f64]) -> Vec<f64> {
        let n = window.len() as f64;
        let scale = mean_and_deviation(window).1 * n.sqrt();
        let coefficient = |i: usize| {
            let term = |(t, x): (usize, &f64)| {
                let angle = -TAU * (t * (i / 2)) as f64 / n;
                x * [angle.cos(), angle.sin()][i % 2]
            };
            window.iter().enumerate().map(term).sum::<f64>() / scale
        };
        (0..SYMBOLS).map(coefficient).collect()
    }

    #[test]
    fn sliding_words_are_those_of_each_window_alone() {
        let raw: Vec<Vec<f64>> = (0..6).map(|seed| walk(seed, 60)).collect();
        let series: Vec<Series> = raw.iter().map(|raw| Series::new(raw)).collect();
        for (window, starts) in
            [(10, vec![0, 10, 20, 30, 40, 50]), (25, vec![0, 25, 35]), (60, vec![0])]
        {
            let rows: Vec<Vec<f64>> = raw
                .iter()
                .flat_map(|raw| {
                    starts.iter().map(|&start| plain_coefficients(&raw[start..start + window]))
                })
                .collect();
            let symbol = |i: usize, value: f64| {
                let mut column: Vec<f64> =
                    rows.iter().map(|row| (row[i] * 100.0).round() / 100.0).collect();
                column.sort_by(f64::total_cmp);
                (1..4)
                    .filter(|quarter| value > column[rows.len() * quarter / 4] + ON_BREAKPOINT)
                    .count() as u64
            };
            let sfa = Sfa::fit(&series, window, &|| true).unwrap();
            let words = sfa.words(&series[0]);
            assert_eq!(words.len(), 61 - window);
            for (word, points) in words.into_iter().zip(raw[0].windows(window)) {
                let coefficients = plain_coefficients(points);
                for (with_mean, first, length) in
                    [(true, 0, 16), (true, 0, 8), (false, 2, 16), (false, 2, 10)]
                {
                    let plain = (first..first + length)
                        .fold(0, |word, i| word * 4 + symbol(i, coefficients[i]));
                    assert_eq!(Cut { with_mean, length }.apply(word), plain);
                }
            }
        }
    }
}

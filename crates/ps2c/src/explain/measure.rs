//! Plain measures of a series, which a person can check by eye.

use std::ops::Range;

use serde::Serialize;

/// A series is read in at most so many equal bins.
pub(super) const BINS: usize = 128;

/// A simple, interpretable measure of one channel of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Measure {
    /// The mean over an interval.
    Level,
    /// The interval mean after z-normalising the series. In spectra, this removes scatter.
    Relative,
    /// The mean over an interval, minus the mean over equally long intervals on either side. It
    /// measures how sharp a peak or a dip is.
    Prominence,
    /// The standard deviation.
    Swing,
    /// The mean absolute change from one point to the next.
    Activity,
    /// Oscillations per time point: half the number of crossings, in either direction, between half a
    /// standard deviation below the mean and half a standard deviation above it.
    Rate,
    /// Where the highest bin is, from 0 at the start to 1 at the end.
    Timing,
}

/// One channel of one series.
pub(super) struct Curve<'a> {
    values: &'a [f64],
    pub(super) bins: Vec<f64>,
}

pub(super) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(super) fn variance(values: &[f64]) -> f64 {
    let centre = mean(values);
    values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / values.len().max(1) as f64
}

impl<'a> Curve<'a> {
    pub(super) fn new(values: &'a [f64], bins: usize) -> Self {
        let bin = |k: usize| {
            let start = k * values.len() / bins;
            mean(&values[start..((k + 1) * values.len() / bins).max(start + 1)])
        };
        Self { values, bins: (0..bins).map(bin).collect() }
    }

    /// `bins` is the stretch of the measures that have one.
    pub(super) fn measure(&self, measure: Measure, bins: &Range<usize>) -> f64 {
        let (values, steps) = (self.values, (self.values.len() - 1).max(1) as f64);
        match measure {
            Measure::Level => mean(&self.bins[bins.clone()]),
            Measure::Relative => {
                let deviation = variance(&self.bins).sqrt().max(f64::MIN_POSITIVE);
                (mean(&self.bins[bins.clone()]) - mean(&self.bins)) / deviation
            }
            Measure::Prominence => {
                let [before, own, after] = [bins.start - bins.len(), bins.start, bins.end]
                    .map(|start| mean(&self.bins[start..][..bins.len()]));
                own - before.midpoint(after)
            }
            Measure::Swing => variance(values).sqrt(),
            Measure::Activity => {
                values.windows(2).map(|p| (p[1] - p[0]).abs()).sum::<f64>() / steps
            }
            Measure::Rate => {
                let (centre, margin) = (mean(values), 0.5 * variance(values).sqrt());
                let clear = values.iter().filter(|&value| (value - centre).abs() > margin);
                let mut sides = Vec::from_iter(clear.map(|&value| value > centre));
                sides.dedup();
                sides.len().saturating_sub(1) as f64 / 2.0 / steps
            }
            Measure::Timing => {
                let top =
                    (0..self.bins.len()).max_by(|&a, &b| self.bins[a].total_cmp(&self.bins[b]));
                (top.unwrap_or(0) as f64 + 0.5) / self.bins.len() as f64
            }
        }
    }
}

/// The measures worth taking, each with its bins. Stretches mean something only in `aligned` series.
pub(super) fn all(bins: usize, aligned: bool) -> Vec<(Measure, Range<usize>)> {
    let whole = [Measure::Level, Measure::Swing, Measure::Activity, Measure::Rate, Measure::Timing];
    let mut all = Vec::from_iter(whole.map(|measure| (measure, 0..bins)));
    let widths = [2, 4, 8, 16, 32].map(|parts| bins / parts).into_iter();
    for width in widths.filter(|&width| aligned && width > 0) {
        for start in (0..=bins - width).step_by(width.div_ceil(2)) {
            all.extend(
                [Measure::Level, Measure::Relative].map(|measure| (measure, start..start + width)),
            );
            let has_sides = 16 * width <= bins && start >= width && start + 2 * width <= bins;
            all.extend(has_sides.then_some((Measure::Prominence, start..start + width)));
        }
    }
    all
}

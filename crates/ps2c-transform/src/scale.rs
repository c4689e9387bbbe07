use crate::limits::ROUNDING;
use crate::moments::Moments;
use crate::simd::vectorised;
use crate::{Error, View};

/// What is taken out of each series before windows are compared without normalising them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scaling {
    /// Nothing: one mean and one deviation serve all series.
    Shared,
    /// Its own mean. One deviation serves all series.
    Centred,
    /// Its own mean and deviation: the series is z-normalised.
    PerSeries,
}

/// The units in which one view of one channel is compared with shapelets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    scaling: Scaling,
    mean: f64,
    deviation: f64,
}

impl Default for Scale {
    /// Leaves values as they are.
    fn default() -> Self {
        Self { scaling: Scaling::Shared, mean: 0.0, deviation: 1.0 }
    }
}

impl Scale {
    /// A scale from a finite `mean` and a finite `deviation` above 0. Under every scaling, variation
    /// below about 1e-13 of the deviation is taken for rounding noise.
    pub fn new(scaling: Scaling, mean: f64, deviation: f64) -> Result<Self, Error> {
        if !(mean.is_finite() && deviation.is_normal() && deviation > 0.0) {
            let got = format!("got {mean} and {deviation}");
            let text = format!("a scale needs a finite mean and a deviation above 0, {got}");
            return Err(Error::Invalid(text));
        }
        Ok(Self { scaling, mean, deviation })
    }

    /// The mean and deviation of the `view` of one channel's training series, each counting equally.
    pub fn fit<'a>(
        scaling: Scaling,
        view: View,
        series: impl IntoIterator<Item = &'a [f64]>,
    ) -> Result<Self, Error> {
        let each = moments(&Vec::from_iter(series), view)?;
        let average = |term: &dyn Fn(&Moments) -> f64| {
            each.iter().map(term).sum::<f64>() / each.len().max(1) as f64
        };
        let mean = average(&|series| series.mean);
        let mut variance = average(&|series| series.deviation.powi(2));
        if scaling == Scaling::Shared {
            variance += average(&|series| (series.mean - mean).powi(2));
        }
        // A constant channel is measured by its size, so that its rounding noise stays negligible.
        let peak = average(&|series| series.peak);
        let deviation = if variance.sqrt() > ROUNDING * peak { variance.sqrt() } else { peak };
        Self::new(scaling, mean, if deviation.is_normal() { deviation } else { 1.0 })
    }

    /// What is taken out of each series.
    pub fn scaling(&self) -> Scaling {
        self.scaling
    }

    /// The mean of the training data.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The deviation of the training data.
    pub fn deviation(&self) -> f64 {
        self.deviation
    }
}

fn moments(series: &[&[f64]], view: View) -> Result<Vec<Moments>, Error> {
    let mut centred = Vec::new();
    let of = |values: &&[f64]| {
        vectorised(
            #[inline(always)]
            || Moments::of(values, view, &mut centred),
        )
    };
    series.iter().map(of).collect()
}

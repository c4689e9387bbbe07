use crate::limits::MAX_SCALED;
use crate::{Error, Statistic};

/// One summary statistic of one channel, as a feature. It is centred and scaled, so that a small change
/// on a large offset survives in `f32`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gauge {
    /// The channel that it reads, from 0.
    pub channel: usize,
    /// What it reads from that.
    pub statistic: Statistic,
    /// The figure whose feature is 0.
    pub centre: f64,
    /// The rise in the figure that raises the feature by 1.
    pub spread: f64,
}

impl Gauge {
    /// `centre` must be within ±1e150, and `spread` from 1e-200 to 1e150.
    pub fn new(
        channel: usize,
        statistic: Statistic,
        centre: f64,
        spread: f64,
    ) -> Result<Self, Error> {
        if !(centre.abs() <= 1e150 && (1e-200..=1e150).contains(&spread)) {
            let got = format!("got {centre:e} and {spread:e}");
            return Err(Error::Invalid(format!("a gauge needs a centre and a spread, {got}")));
        }
        Ok(Self { channel, statistic, centre, spread })
    }

    /// The feature for a `figure` in the data's own units.
    pub fn feature(&self, figure: f64) -> f32 {
        ((figure - self.centre) / self.spread).clamp(-MAX_SCALED, MAX_SCALED) as f32
    }

    /// The figure that gives a `feature`.
    pub fn figure(&self, feature: f32) -> f64 {
        self.centre + self.spread * f64::from(feature)
    }
}

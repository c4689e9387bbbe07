//! Plain figures of a whole channel. Models store them by name, so none may change its meaning.

use std::fmt;

use self::Statistic::*;
use crate::Error;
use crate::channel::{Channel, Form, OCTAVES};

/// A summary statistic of one channel, computed before any normalisation.
///
/// ```
/// use ps2c_transform::Statistic;
///
/// let wanted = [Statistic::Median, Statistic::Range, Statistic::Change];
/// assert_eq!(Statistic::measure(&wanted, &[31.0, 32.0, 30.0])?, [31.0, 2.0, 1.5]);
/// # Ok::<(), ps2c_transform::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Statistic {
    /// The mean.
    Mean,
    /// The least value.
    Least,
    /// A quarter of the way through the sorted values. Of more than 1,024, the quartiles take every
    /// kth, for the least odd k that leaves no more.
    LowerQuartile,
    /// Half of the way.
    Median,
    /// Three quarters of the way.
    UpperQuartile,
    /// The greatest value.
    Greatest,
    /// The standard deviation.
    Deviation,
    /// How far the line of least squares rises from the first point to the last.
    Trend,
    /// The mean size of the change from one point to the next.
    Change,
    /// The greatest value less the least.
    Range,
    /// The upper quartile less the lower.
    QuartileRange,
    /// The mean cube of the standardised values.
    Skew,
    /// Their mean fourth power.
    Kurtosis,
    /// The share of the steps that cross the mean.
    Crossings,
    /// For k from 0 to 7, the amplitude of what goes up and down once in 2ᵏ⁺¹ to 2ᵏ⁺² points: the
    /// root mean square of half the gap between the means of two runs of 2ᵏ points (Haar's wavelet).
    Amplitude(u8),
    /// That over the deviation.
    RelativeAmplitude(u8),
    /// The value of the line of least squares at the last point.
    TrendEnd,
    /// The mean of the first quarter of the points, of which there is at least one.
    FirstMean,
    /// The same of the last quarter.
    LastMean,
}

impl Statistic {
    /// Every statistic of a channel as a whole. Those of its [ends](Self::ENDS) are not among them.
    pub fn all() -> Vec<Self> {
        let levels = [Mean, Least, LowerQuartile, Median, UpperQuartile, Greatest];
        let others = [Deviation, Trend, Change, Range, QuartileRange, Skew, Kurtosis, Crossings];
        let octaves = || 0..OCTAVES as u8;
        let octaves = octaves().map(Amplitude).chain(octaves().map(RelativeAmplitude));
        levels.into_iter().chain(others).chain(octaves).collect()
    }

    /// The statistics of the start and the end of a channel, which say where a drifting signal stands.
    pub const ENDS: &[Self] = &[TrendEnd, FirstMean, LastMean];

    /// Those of [`all`](Self::all), and then the [`ENDS`](Self::ENDS).
    pub fn with_ends() -> Vec<Self> {
        [&Self::all()[..], Self::ENDS].concat()
    }

    /// Whether it moves with an offset.
    pub fn is_level(self) -> bool {
        matches!(self, Mean | Least | LowerQuartile | Median | UpperQuartile | Greatest)
            || Self::ENDS.contains(&self)
    }

    /// Whether it is in the channel's own unit. The others are pure numbers.
    pub fn has_unit(self) -> bool {
        !matches!(self, Skew | Kurtosis | Crossings | RelativeAmplitude(_))
    }

    /// Each of `wanted` for these `values`, of which there must be at least one. What a channel is
    /// too short or too flat to have is 0.
    pub fn measure(wanted: &[Self], values: &[f64]) -> Result<Vec<f64>, Error> {
        let channel = Channel::new(values)?;
        let (mut quartiles, mut form) = (None, None);
        let mut quartile = |k: usize| quartiles.get_or_insert_with(|| channel.quartiles())[k];
        let mut form = || *form.get_or_insert_with(|| channel.form());
        let octave = |form: Form, k: u8| form.octaves.get(usize::from(k)).copied().unwrap_or(0.0);
        let quarter = values.len().div_ceil(4);
        let mean = |part: &[f64]| {
            values[0] + part.iter().map(|v| v - values[0]).sum::<f64>() / quarter as f64
        };
        let figure = |statistic: &Self| match *statistic {
            Mean => channel.mean(),
            Least => channel.least,
            LowerQuartile => quartile(0),
            Median => quartile(1),
            UpperQuartile => quartile(2),
            Greatest => channel.greatest,
            Deviation => channel.deviation,
            Trend => channel.deviation * form().trend,
            Change => channel.change(),
            Range => channel.greatest - channel.least,
            QuartileRange => quartile(2) - quartile(0),
            Skew => form().skew,
            Kurtosis => form().kurtosis,
            Crossings => form().crossings,
            Amplitude(k) => channel.deviation * octave(form(), k),
            RelativeAmplitude(k) => octave(form(), k),
            TrendEnd => channel.mean() + channel.deviation * form().trend / 2.0,
            FirstMean => mean(&values[..quarter]),
            LastMean => mean(&values[values.len() - quarter..]),
        };
        Ok(wanted.iter().map(figure).collect())
    }
}

/// Its name, such as `lower_quartile` or `amplitude_3`.
impl fmt::Display for Statistic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Mean => "mean",
            Least => "least",
            LowerQuartile => "lower_quartile",
            Median => "median",
            UpperQuartile => "upper_quartile",
            Greatest => "greatest",
            Deviation => "deviation",
            Trend => "trend",
            Change => "change",
            Range => "range",
            QuartileRange => "quartile_range",
            Skew => "skew",
            Kurtosis => "kurtosis",
            Crossings => "crossings",
            TrendEnd => "trend_end",
            FirstMean => "first_mean",
            LastMean => "last_mean",
            Amplitude(octave) => return write!(formatter, "amplitude_{octave}"),
            RelativeAmplitude(octave) => return write!(formatter, "relative_amplitude_{octave}"),
        })
    }
}

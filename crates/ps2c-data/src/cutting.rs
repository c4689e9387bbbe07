//! How recordings are to become series, as plain settings. The crate `ps2c` carries them out.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{ParseSettingError, TimeUnit};

/// A length along a recording: `128` points, or a duration such as `2.5s` or `500ms`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Extent {
    /// So many points, at the rate of the result.
    Points(usize),
    /// So many seconds.
    Seconds(f64),
}

/// What a recording is cut into: an [`Extent`], or `runs`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Segmenting {
    /// Segments of this length.
    Every(Extent),
    /// A series for each run of one label.
    Runs,
}

/// How recordings become series. With nothing set, each is a series as it stands.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Cutting {
    /// In hertz: the rate of recordings that have no times, and the rate to resample the others to.
    pub rate: Option<f64>,
    /// What recordings are cut into.
    pub segment: Option<Segmenting>,
    /// From the start of one segment to the start of the next. By default, the segment's length.
    pub hop: Option<Extent>,
    /// Labels that mean that there is none.
    pub unlabelled: Vec<String>,
}

impl Cutting {
    /// Cutting with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the rate.
    #[must_use]
    pub fn rate(self, hertz: impl Into<Option<f64>>) -> Self {
        Self { rate: hertz.into(), ..self }
    }

    /// Sets the segment.
    #[must_use]
    pub fn segment(self, segment: impl Into<Option<Segmenting>>) -> Self {
        Self { segment: segment.into(), ..self }
    }

    /// Sets the hop.
    #[must_use]
    pub fn hop(self, hop: impl Into<Option<Extent>>) -> Self {
        Self { hop: hop.into(), ..self }
    }

    /// Sets the labels that mean none.
    #[must_use]
    pub fn unlabelled(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { unlabelled: labels.into_iter().map(Into::into).collect(), ..self }
    }
}

impl FromStr for Extent {
    type Err = ParseSettingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let extent = match &text.trim()[number.len()..] {
            "" => number.parse().ok().map(Self::Points),
            unit => (number.trim().parse::<f64>().ok().zip(unit.parse::<TimeUnit>().ok()))
                .map(|(count, unit)| Self::Seconds(unit.to_seconds(count))),
        };
        let expected = "a number of points such as 128, or a duration such as 2.5s or 500ms";
        extent.ok_or_else(|| ParseSettingError::new(expected, text))
    }
}

impl FromStr for Segmenting {
    type Err = ParseSettingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.trim().eq_ignore_ascii_case("runs") {
            return Ok(Self::Runs);
        }
        let expected = "a number of points such as 128, a duration such as 2.5s, or runs";
        text.parse().map(Self::Every).map_err(|_| ParseSettingError::new(expected, text))
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Points(points) => write!(f, "{points}"),
            Self::Seconds(seconds) => write!(f, "{seconds}s"),
        }
    }
}

impl fmt::Display for Segmenting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Every(extent) => extent.fmt(f),
            Self::Runs => f.write_str("runs"),
        }
    }
}

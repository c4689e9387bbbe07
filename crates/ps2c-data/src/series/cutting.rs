//! How recordings are to become series, as plain settings. The crate `ps2c` carries them out.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{ParseSettingError, TimeUnit, find_class};

/// A length along a recording: `128` points, or a duration such as `2.5s` or `500ms`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Extent {
    /// So many points, at the rate of the result.
    Points(usize),
    /// So many seconds.
    Seconds(f64),
}

/// A distance along a recording that may be negative: `-20` points, or a duration such as `0s` or `-200ms`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Offset {
    /// So many points, at the rate of the result.
    Points(i64),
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
    /// The sampling rate in hertz. Recordings with no timestamps are assumed to have it, and the others
    /// are resampled to it.
    pub rate: Option<f64>,
    /// What recordings are cut into.
    pub segment: Option<Segmenting>,
    /// The stride, from the start of one segment to the start of the next. By default, the segment's
    /// length.
    pub hop: Option<Extent>,
    /// Labels that are treated as unlabelled.
    pub unlabelled: Vec<String>,
    /// Each old label, and the one that it becomes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub relabel: Vec<(String, String)>,
    /// The only labels to keep. If this list is not empty, every other label is treated as unlabelled.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub classes: Vec<String>,
    /// Whether the labels mark events. Segments are then windows with an event in the middle, or none.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub events: bool,
    /// Where in a segment its target is taken. By default it is the mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_at: Option<TargetAt>,
    /// If set, there is one segment for each annotation, which starts this long after the annotation does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub anchor: Option<Offset>,
}

/// Where in a segment its target is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TargetAt {
    /// The mean over the segment.
    Mean,
    /// The value at its last point, as for remaining life. The last segment of a recording then ends
    /// at the recording's last point, even if that is less than a hop after the segment before it.
    End,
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

    /// Sets the labels that are treated as unlabelled.
    #[must_use]
    pub fn unlabelled(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { unlabelled: labels.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets the labels that become others, as pairs of the old and the new.
    #[must_use]
    pub fn relabel(
        self,
        pairs: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        Self {
            relabel: pairs.into_iter().map(|(old, new)| (old.into(), new.into())).collect(),
            ..self
        }
    }

    /// Sets the only labels to keep, as they are after [`relabel`](Self::relabel).
    #[must_use]
    pub fn classes(self, labels: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { classes: labels.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets whether the labels mark events.
    #[must_use]
    pub fn events(self, events: bool) -> Self {
        Self { events, ..self }
    }

    /// Sets where in a segment its target is taken.
    #[must_use]
    pub fn target_at(self, place: impl Into<Option<TargetAt>>) -> Self {
        Self { target_at: place.into(), ..self }
    }

    /// Sets how long after each annotation its segment starts.
    #[must_use]
    pub fn anchor(self, offset: impl Into<Option<Offset>>) -> Self {
        Self { anchor: offset.into(), ..self }
    }

    /// Whether each annotation stands alone, as an event or an anchor, and does not label a run.
    pub fn keeps_annotations_apart(&self) -> bool {
        self.events || self.anchor.is_some()
    }

    /// What a file's label becomes. It is renamed once, so two labels can change places.
    pub fn renamed<'a>(&'a self, label: &'a str) -> &'a str {
        let is_old =
            |pair: &&(String, String)| find_class(std::slice::from_ref(&pair.0), label).is_some();
        self.relabel.iter().rfind(is_old).map_or(label, |pair| &pair.1)
    }

    /// Whether a label that has been [renamed](Self::renamed) is a class, and does not mean none.
    pub fn keeps(&self, label: &str) -> bool {
        let is_in =
            |labels: &[String]| (!labels.is_empty()).then(|| find_class(labels, label).is_some());
        is_in(&self.unlabelled) != Some(true) && is_in(&self.classes) != Some(false)
    }
}

impl Extent {
    /// The length in points, which may be fractional. A duration needs a sampling `rate`.
    pub fn points(self, rate: Option<f64>) -> Option<f64> {
        match self {
            Self::Points(points) => Some(points as f64),
            Self::Seconds(seconds) => Some(seconds * rate?),
        }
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

impl Offset {
    /// The offset in points, which may be fractional. A duration other than 0 needs a sampling `rate`.
    pub fn points(self, rate: Option<f64>) -> Option<f64> {
        match self {
            Self::Points(points) => Some(points as f64),
            Self::Seconds(0.0) => Some(0.0),
            Self::Seconds(seconds) => Some(seconds * rate?),
        }
    }
}

impl FromStr for Offset {
    type Err = ParseSettingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let offset = match text.parse() {
            Ok(Extent::Seconds(seconds)) => seconds.is_finite().then_some(Self::Seconds(seconds)),
            _ => text.trim().parse().ok().map(Self::Points),
        };
        let expected = "a number of points such as 0 or -20, or a duration such as 0s or -200ms";
        offset.ok_or_else(|| ParseSettingError::new(expected, text))
    }
}

impl fmt::Display for Offset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Points(points) => write!(f, "{points}"),
            Self::Seconds(seconds) => write!(f, "{seconds}s"),
        }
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

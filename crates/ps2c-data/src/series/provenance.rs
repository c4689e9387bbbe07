//! What holds for all the series of a collection. A model keeps it, to treat new data alike.
//!
//! The names of these types' fields are part of the model file, and never change.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Cutting, Description, Error, Extent, Segmenting};

/// What the positions in a series stand for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Axis {
    /// Seconds.
    Time {
        /// Points in a second.
        rate: f64,
    },
    /// Numbers from the file, such as wavelengths.
    Positions {
        /// What the file calls them.
        name: Option<String>,
        /// One for each point of the longest series.
        values: Vec<f64>,
    },
}

/// Such as `52 Hz`, `0.01667 Hz` or `Wavelength, 900 to 978`.
impl fmt::Display for Axis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time { rate: rate @ 1000.0.. } => write!(f, "{rate:.0} Hz"),
            Self::Time { rate } => {
                write!(f, "{} Hz", format!("{rate:.3e}").parse().unwrap_or(*rate))
            }
            Self::Positions { name, values } => {
                name.iter().try_for_each(|name| write!(f, "{name}, "))?;
                write!(f, "{} to {}", values.first().unwrap_or(&0.0), values.last().unwrap_or(&0.0))
            }
        }
    }
}

/// How a collection came to be: how it was read and cut, and what its numbers stand for.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Provenance {
    /// What the positions stand for.
    pub axis: Option<Axis>,
    /// The unit of each channel, if the file gives any. An unknown one is empty.
    pub units: Vec<String>,
    /// The table that the series were read from.
    pub description: Option<Description>,
    /// The pattern that took labels and groups from the names of files.
    pub names: Option<String>,
    /// The sheet that was chosen in a workbook.
    pub sheet: Option<String>,
    /// Whether the values are sound.
    pub sound: bool,
    /// The channels that were chosen in files of sound, by their positions from 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sound_channels: Vec<usize>,
    /// The format of files that are no tables, such as `wav` or `edf`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signal_format: Option<String>,
    /// The names, patterns and positions that chose among the named channels of such files.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub signals: Vec<String>,
    /// The signal of such files that held the labels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label_signal: Option<String>,
    /// If the files of each folder were joined: their names without endings, and their tables.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub joined: BTreeMap<String, Option<Description>>,
    /// Whether the channels are energies in frequency bands, which a model made of the values.
    pub bands: bool,
    /// What the target is called, if the series are for regression.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// How recordings were cut.
    pub cutting: Cutting,
    /// If the series are a sample of the windows at events and on background.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<Events>,
}

/// What the events of some recordings were like, of which only a sample was kept.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Events {
    /// The number of events of each label.
    pub counts: BTreeMap<String, usize>,
    /// In points: two events are hardly ever closer than this.
    pub apart: usize,
    /// Whether each window became twice the channels, a third as long: first the middle third of each
    /// as it is, and then all of each in means of three points.
    pub folded: bool,
}

impl Provenance {
    /// The sampling rate in hertz, if the axis is time.
    pub fn rate(&self) -> Option<f64> {
        if let Some(Axis::Time { rate }) = self.axis { Some(rate) } else { None }
    }

    /// Whether the series are windows that were [folded](Events::folded).
    pub fn is_folded(&self) -> bool {
        self.events.as_ref().is_some_and(|events| events.folded)
    }

    /// The names of the recordings' channels, given those of the series.
    pub fn unfolded<'a>(&self, names: &'a [String]) -> &'a [String] {
        &names[..names.len() / if self.is_folded() { 2 } else { 1 }]
    }

    /// The points in a segment and from one to the next, if those are fixed.
    pub fn segment_and_hop(&self) -> Option<(usize, usize)> {
        let Some(Segmenting::Every(length)) = self.cutting.segment else { return None };
        let points = |extent: Extent| Some((extent.points(self.rate())?.round() as usize).max(1));
        points(length).zip(points(self.cutting.hop.unwrap_or(length)))
    }

    /// As text that [`from_json`](Self::from_json) reads back exactly, in this and later versions.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// # Errors
    ///
    /// If the text is not that, or its parts do not agree.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let read: Self = serde_json::from_str(text).map_err(|e| Error::malformed(e.to_string()))?;
        let valid =
            read.joined.values().chain([&read.description]).flatten().all(Description::is_valid)
                && read.rate().is_none_or(|rate| rate.is_normal() && rate > 0.0);
        valid
            .then_some(read)
            .ok_or_else(|| Error::malformed("a column or a sampling rate is out of range"))
    }
}

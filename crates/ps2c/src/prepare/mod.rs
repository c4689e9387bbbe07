//! From recordings to the series that features are computed from: resampling, segments and spectrograms.

mod anchors;
mod answers;
mod axis;
mod counts;
mod cutter;
mod events;
mod input;
mod label_runs;
mod rate;
mod resample;
mod segments;
mod settings;
mod spectrogram;
mod statistics;
mod stretches;

use std::borrow::Cow;
use std::ops::Deref;

pub use self::cutter::Cutter;
pub use self::events::BACKGROUND;
pub(crate) use self::events::{background_at, blocks, near_event, source_point};
pub(crate) use self::input::Input;
pub(crate) use self::label_runs::{Faults, Labelling};
pub use self::rate::Timing;
pub(crate) use self::spectrogram::Spectrogram;
use crate::{Collection, Error};

/// Series as a model's features see them: checked, at the model's sampling rate or on its axis, and
/// as spectrograms if it has bands. Only this folder makes them, so no later stage prepares again.
#[derive(Clone, Debug)]
pub(crate) struct Prepared<'a> {
    series: Cow<'a, Collection>,
    /// The bands that each channel became, or 0.
    bands: usize,
}

impl Deref for Prepared<'_> {
    type Target = Collection;

    fn deref(&self) -> &Collection {
        &self.series
    }
}

impl Prepared<'_> {
    /// Series that a model file holds, which were prepared before they were saved.
    pub(crate) fn restored(series: Collection, bands: usize) -> Self {
        Self { series: Cow::Owned(series), bands }
    }

    pub(crate) fn borrowed(&self) -> Prepared<'_> {
        Prepared { series: Cow::Borrowed(&self.series), bands: self.bands }
    }

    pub(crate) fn select(&self, rows: &[usize]) -> Prepared<'static> {
        Prepared::restored(self.series.select(rows), self.bands)
    }

    pub(crate) fn with_weights(self, weights: impl Iterator<Item = f64>) -> Result<Self, Error> {
        Ok(Self::restored(self.series.into_owned().with_weights(weights)?, self.bands))
    }

    /// The same series with any groups that `other`, which has the same rows, gives them.
    pub(crate) fn with_groups_of(self, other: &Collection) -> Result<Self, Error> {
        let Some(groups) = other.groups() else { return Ok(self) };
        Ok(Self::restored(self.series.into_owned().with_groups(groups)?, self.bands))
    }

    /// The bands that each channel became, or 0.
    pub(crate) fn bands(&self) -> usize {
        self.bands
    }

    /// The number of channels before any bands.
    pub(crate) fn given_channels(&self) -> usize {
        self.channels() / self.bands.max(1)
    }

    /// The series, if they are spectrograms.
    pub(crate) fn into_spectrograms(self) -> Option<Collection> {
        (self.bands > 0).then(|| self.series.into_owned())
    }
}

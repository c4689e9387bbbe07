//! The statistics of prepared series, in the data's own units. A spectrogram carries those of the
//! series that it was made from.

use ps2c_transform::Statistic;
use rayon::prelude::*;

use super::Prepared;
use crate::{Collection, Error};

impl Prepared<'_> {
    /// The `wanted` statistics of one channel of one series, as the series was given.
    pub(crate) fn statistics(
        &self,
        row: usize,
        channel: usize,
        wanted: &[Statistic],
    ) -> Result<Vec<f64>, Error> {
        if self.bands == 0 {
            return Ok(Statistic::measure(wanted, self.series(row).channel(channel))?);
        }
        let all = Statistic::with_ends();
        let kept = |statistic: &Statistic| {
            let place = all.iter().position(|other| other == statistic)?;
            self.figures()?[row].get(channel * all.len() + place).copied()
        };
        wanted.iter().map(kept).collect::<Option<_>>().ok_or_else(|| {
            Error::Stage("these spectrograms lack the summary statistics of their series; give the original series".into())
        })
    }

    /// Whether [`statistics`](Self::statistics) can be had, as they cannot of spectrograms from a model file.
    pub(crate) fn has_statistics(&self) -> bool {
        self.bands == 0 || self.figures().is_some()
    }

    /// The same of each channel in turn.
    pub(crate) fn row_statistics(
        &self,
        row: usize,
        wanted: &[Statistic],
    ) -> Result<Vec<f64>, Error> {
        let channels =
            (0..self.given_channels()).map(|channel| self.statistics(row, channel, wanted));
        Ok(channels.collect::<Result<Vec<_>, _>>()?.concat())
    }
}

/// Gives `spectrograms` every statistic of each channel of the `raw` series that they were made from.
pub(super) fn keep_with(spectrograms: Collection, raw: &Collection) -> Result<Collection, Error> {
    let (all, raw) =
        (Statistic::with_ends(), Prepared { series: std::borrow::Cow::Borrowed(raw), bands: 0 });
    let statistics = (0..raw.len()).into_par_iter().map(|row| raw.row_statistics(row, &all));
    Ok(spectrograms.with_figures(statistics.collect::<Result<_, _>>()?)?)
}

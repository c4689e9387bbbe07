//! The statistics of prepared series, in the data's own units.

use ps2c_transform::Statistic;
use rayon::prelude::*;

use crate::{Collection, Error};

/// Series as a model's shapelets see them.
#[derive(Clone, Copy)]
pub(super) struct Prepared<'a> {
    pub(super) data: &'a Collection,
    /// The bands that each channel became, or 0. Bands only [keep](keep_with) their statistics.
    pub(super) bands: usize,
}

impl Prepared<'_> {
    /// The number of channels before any bands.
    pub(super) fn channels(self) -> usize {
        self.data.channels() / self.bands.max(1)
    }

    /// Those `wanted` of one such channel of one series.
    pub(super) fn figures(
        self,
        row: usize,
        channel: usize,
        wanted: &[Statistic],
    ) -> Result<Vec<f64>, Error> {
        if self.bands == 0 {
            return Ok(Statistic::measure(wanted, self.data.series(row).channel(channel))?);
        }
        let all = Statistic::all();
        let kept = |statistic: &Statistic| {
            let place = all.iter().position(|other| other == statistic)?;
            self.data.figures()?[row].get(channel * all.len() + place).copied()
        };
        wanted.iter().map(kept).collect::<Option<_>>().ok_or_else(|| {
            Error::Stage("these bands lack the statistics of their series; give the series".into())
        })
    }

    /// The same of each channel in turn.
    pub(super) fn row(self, row: usize, wanted: &[Statistic]) -> Result<Vec<f64>, Error> {
        let channels = (0..self.channels()).map(|channel| self.figures(row, channel, wanted));
        Ok(channels.collect::<Result<Vec<_>, _>>()?.concat())
    }
}

/// Gives `energies` every statistic of each channel of `raw`, whose bands they are.
pub(crate) fn keep_with(energies: Collection, raw: &Collection) -> Result<Collection, Error> {
    let (all, raw) = (Statistic::all(), Prepared { data: raw, bands: 0 });
    let figures = (0..raw.data.len()).into_par_iter().map(|row| raw.row(row, &all));
    Ok(energies.with_figures(figures.collect::<Result<_, _>>()?)?)
}

//! The statistics of training series, as features.

use ndarray::Array2;
use ps2c_transform::{Gauge, Statistic};
use rayon::prelude::*;

use crate::Error;
use crate::prepare::Prepared;

/// With more channels than this, only the cheapest statistics are taken.
const MANY_CHANNELS: usize = 24;
const CHEAPEST: [Statistic; 3] = [Statistic::Mean, Statistic::Deviation, Statistic::Change];
/// A statistic that varies by less than this share of its channel's deviation is rounding noise, as
/// the mean of normalised series is.
const NOISE: f64 = 1e-6;

/// Every statistic that varies among some series.
pub(crate) struct StatisticsTable {
    pub(crate) gauges: Vec<Gauge>,
    /// Series × gauges.
    pub(crate) x: Array2<f32>,
}

/// The statistics that are taken of each of so many `channels`, with or without those of the `ends`.
pub(crate) fn wanted(channels: usize, ends: bool) -> Vec<Statistic> {
    match (channels > MANY_CHANNELS, ends) {
        (true, true) => [&CHEAPEST[..], &[Statistic::LastMean]].concat(),
        (true, false) => CHEAPEST.to_vec(),
        (false, true) => Statistic::with_ends(),
        (false, false) => Statistic::all(),
    }
}

impl StatisticsTable {
    /// Of these training `rows`, which are at least one.
    pub(crate) fn new(
        prepared: &Prepared<'_>,
        rows: &[usize],
        wanted: &[Statistic],
    ) -> Result<Self, Error> {
        let measured = rows.par_iter().map(|&row| prepared.row_statistics(row, wanted));
        let measured = measured.collect::<Result<Vec<_>, _>>()?;
        let centre_and_spread = |column: usize| {
            let mut values = Vec::from_iter(measured.iter().map(|measured| measured[column]));
            let centre = *values.select_nth_unstable_by(rows.len() / 2, f64::total_cmp).1;
            let gaps = values.iter().map(|value| (value - centre).abs());
            (centre, gaps.sum::<f64>() / rows.len() as f64)
        };
        let usual = Vec::from_iter((0..measured[0].len()).map(centre_and_spread));
        let deviation = wanted.iter().position(|&s| s == Statistic::Deviation).unwrap_or(0);
        let gauge = |(column, &(centre, spread)): (usize, &(f64, f64))| {
            let (channel, statistic) = (column / wanted.len(), wanted[column % wanted.len()]);
            let unit = usual[channel * wanted.len() + deviation].0;
            let noise = NOISE * if statistic.has_unit() { unit } else { 1.0 };
            let gauge = Gauge::new(channel, statistic, centre, spread).ok();
            Some((column, gauge.filter(|_| spread > noise.max(1e-14 * centre.abs()))?))
        };
        let (columns, gauges): (Vec<_>, Vec<_>) =
            usual.iter().enumerate().filter_map(gauge).unzip();
        let feature = |(i, j): (usize, usize)| gauges[j].feature(measured[i][columns[j]]);
        Ok(Self { x: Array2::from_shape_fn((rows.len(), gauges.len()), feature), gauges })
    }
}

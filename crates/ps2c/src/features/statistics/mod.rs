//! The family of statistics, which are taken of each channel as it was given.

mod table;

use std::iter::repeat_n;

use ps2c_transform::Gauge;

pub(crate) use self::table::{StatisticsTable, wanted};
use super::column::Column;
use super::{Features, Kind};
use crate::Error;
use crate::prepare::{Input, Prepared};

/// The value of each statistic for one series, in the data's units. `gauges` are sorted by channel.
pub(crate) fn values(gauges: &[Gauge], data: &Prepared<'_>, row: usize) -> Result<Vec<f64>, Error> {
    let mut values = Vec::with_capacity(gauges.len());
    for gauges in gauges.chunk_by(|a, b| a.channel == b.channel) {
        let wanted = Vec::from_iter(gauges.iter().map(|gauge| gauge.statistic));
        values.extend(data.statistics(row, gauges[0].channel, &wanted)?);
    }
    Ok(values)
}

/// The same values, centred and scaled as the trees see them.
pub(super) fn features(
    gauges: &[Gauge],
    data: &Prepared<'_>,
    row: usize,
) -> Result<Vec<f32>, Error> {
    let values = values(gauges, data, row)?.into_iter();
    Ok(gauges.iter().zip(values).map(|(gauge, value)| gauge.feature(value)).collect())
}

pub(super) fn names(features: &Features) -> Vec<String> {
    features.statistics.iter().map(|g| format!("c{}_{}", g.channel, g.statistic)).collect()
}

/// With bands, a statistic has a column for each band of its channel.
pub(super) fn columns(features: &Features, input: &Input) -> Vec<Column> {
    let (bands, period) = (input.bands().max(1), 2.0 * *input.lengths.end() as f64);
    let channels =
        features.statistics.iter().flat_map(|g| g.channel * bands..(g.channel + 1) * bands);
    let column = |channel| Column {
        channel,
        kind: Kind::Statistics,
        period,
        home: 0.0..1.0,
        shapelet: None,
    };
    channels.map(column).collect()
}

/// Shares an amount for each statistic evenly among its [`columns`].
pub(crate) fn by_column(
    input: &Input,
    amounts: impl IntoIterator<Item = f64>,
) -> impl Iterator<Item = f64> {
    let bands = input.bands().max(1);
    amounts.into_iter().flat_map(move |amount| repeat_n(amount / bands as f64, bands))
}

//! What each column of the features stands for.

use std::f64::consts::TAU;
use std::iter::repeat_n;
use std::ops::Range;

use serde::Serialize;

use super::profile::span;
use crate::{Model, View};

/// A kind of feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// Shapelets of the values, whitened or not.
    Shapes,
    /// Shapelets of their differences.
    Slopes,
    /// Shapelets of the activity.
    Activity,
    /// How often patterns occur.
    Counts,
    /// Means over parts of the series.
    Levels,
    /// Plain statistics of whole channels, which trees read.
    Statistics,
}

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub(super) channel: usize,
    pub(super) kind: Kind,
    /// The time that its shape takes to go up and down once, in time points.
    pub(super) period: f64,
    /// Where it was cut from or what it covers, from 0 at the start of a series to 1 at its end.
    pub(super) home: Range<f64>,
    pub(super) shapelet: Option<usize>,
}

pub(super) fn columns(model: &Model) -> Vec<Column> {
    let transform = &model.transform;
    let shapelets = transform.shapelets().iter().zip(&model.origins).enumerate();
    let shapelets = Vec::from_iter(shapelets.map(|(index, (shapelet, origin))| {
        let frame = shapelet.frame();
        let times = span(frame, origin.length, origin.window);
        let kind = match frame.view {
            View::Activity => Kind::Activity,
            view if view.is_of_changes() => Kind::Slopes,
            _ => Kind::Shapes,
        };
        let period = period(shapelet.values()) * frame.dilation as f64;
        let [start, end] = [times.start, times.end].map(|time| time as f64 / origin.length as f64);
        let home = if start < end { start..end } else { 0.0..1.0 };
        Column { channel: frame.channel, kind, period, home, shapelet: Some(index) }
    }));
    let mut columns = Vec::from_iter(transform.features().iter().flat_map(|_| shapelets.clone()));
    for counter in transform.counters() {
        let (spelling, frame) = (counter.spelling(), counter.spelling().frame());
        columns.extend(counter.codes().iter().map(|&code| {
            let symbols = Vec::from_iter(spelling.symbols(code).into_iter().map(f32::from));
            let period = period(&symbols) * frame.dilation as f64;
            Column {
                channel: frame.channel,
                kind: Kind::Counts,
                period,
                home: 0.0..1.0,
                shapelet: None,
            }
        }));
    }
    columns.extend(transform.levels().iter().map(|level| {
        let home = f64::from(level.part().start)..f64::from(level.part().end);
        let period = 2.0 * (home.end - home.start) * *model.lengths.end() as f64;
        Column { channel: level.channel(), kind: Kind::Levels, period, home, shapelet: None }
    }));
    let (bands, period) = (model.bands().max(1), 2.0 * *model.lengths.end() as f64);
    let channels = model.gauges().iter().flat_map(|g| g.channel * bands..(g.channel + 1) * bands);
    columns.extend(channels.map(|channel| Column {
        channel,
        kind: Kind::Statistics,
        period,
        home: 0.0..1.0,
        shapelet: None,
    }));
    columns
}

/// From an amount for each statistic, one for each of its columns. With bands it has a column for
/// each band of its channel, and they share evenly.
pub(super) fn of_statistics(
    model: &Model,
    amounts: impl IntoIterator<Item = f64>,
) -> impl Iterator<Item = f64> {
    let bands = model.bands().max(1);
    amounts.into_iter().flat_map(move |amount| repeat_n(amount / bands as f64, bands))
}

/// The period of the sine that is most like `values`: from 2 points to twice their number.
fn period(values: &[f32]) -> f64 {
    let mean = values.iter().map(|&value| f64::from(value)).sum::<f64>() / values.len() as f64;
    let power = |period: f64| {
        let (mut sine, mut cosine) = (0.0, 0.0);
        for (t, &value) in values.iter().enumerate() {
            let (s, c) = (TAU * t as f64 / period).sin_cos();
            (sine, cosine) =
                (sine + s * (f64::from(value) - mean), cosine + c * (f64::from(value) - mean));
        }
        sine.hypot(cosine)
    };
    // At exactly 2 there is only a cosine, which would count twice.
    let periods = (1..=16).map(|k| 2.0 * (values.len() as f64).powf(f64::from(k) / 16.0));
    // Of equals the last is taken, so a flat shape is slow.
    periods
        .map(|period| (power(period), period))
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map_or(2.0, |best| best.1)
}

#[cfg(test)]
mod tests {
    use super::period;

    #[test]
    fn a_shape_has_the_period_of_its_sine() {
        for wanted in [2.5, 4.0, 7.0] {
            let sine = Vec::from_iter(
                (0..9).map(|t| (std::f32::consts::TAU * t as f32 / wanted + 1.0).sin()),
            );
            assert!((period(&sine) / f64::from(wanted) - 1.0).abs() < 0.15, "{wanted}");
        }
        assert!(period(&[1.0; 9]) > 17.0);
    }
}

//! The family of pattern counts. [`counters`](crate::discover::counters) samples the patterns.

use ps2c_data::Series;

use super::column::{Column, Support, period};
use super::shapelets::{Framed, even_shares};
use super::{Features, Kind};
use crate::Error;

pub(super) fn columns(features: &Features) -> Vec<Column> {
    let mut columns = Vec::new();
    for counter in features.transform.counters() {
        let (spelling, frame) = (counter.spelling(), counter.spelling().frame());
        columns.extend(counter.codes().iter().map(|&code| {
            let symbols = Vec::from_iter(spelling.symbols(code).into_iter().map(f32::from));
            let (channel, period) = (frame.channel, period(&symbols) * frame.dilation as f64);
            Column { channel, kind: Kind::Counts, period, home: 0.0..1.0, shapelet: None }
        }));
    }
    columns
}

/// A pattern that is more frequent than usual counts where it occurs. Any other has no place.
pub(super) fn supports(
    features: &Features,
    series: Series<'_>,
    excesses: &[f64],
) -> Result<Vec<Support>, Error> {
    let mut supports = Vec::new();
    for counter in features.transform.counters() {
        let framed = Framed::new(&features.transform, counter.spelling().frame(), series)?;
        let codes = counter.spelling().codes(framed.windows.averages());
        for &code in counter.codes() {
            let is_frequent = excesses[supports.len()] > 0.0;
            let windows = (0..codes.len()).filter(|&at| is_frequent && codes[at] == code);
            supports.push(even_shares(&framed, &Vec::from_iter(windows)));
        }
    }
    Ok(supports)
}

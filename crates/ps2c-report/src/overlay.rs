//! A shapelet laid over its match in a series of another class.

use ps2c::View;
use ps2c::explain::{Shapelet, Sighting};

use crate::curve::{bounds, move_like};

/// Curves that are never further apart than this share of their height look like one.
const VISIBLE: f64 = 0.15;

/// The shapelet and its match, where they overlap. The shapelet is moved and stretched to fit only
/// as far as the comparison ignores level and size.
pub(crate) fn overlay(
    shapelet: &Shapelet,
    source: &[f64],
    seen: &Sighting,
    series: &[f64],
) -> [Vec<f64>; 2] {
    let pair =
        |time: usize| Some((source[time], *series.get(time.checked_add_signed(seen.shift)?)?));
    let (mut shape, under): (Vec<f64>, Vec<f64>) =
        (shapelet.start..shapelet.end).filter_map(pair).unzip();
    if shapelet.series_centred {
        shape = move_like(&shape, [source, series], shapelet.series_scaled);
    }
    if shapelet.normalised
        || ![View::Values, View::Whitened].map(View::name).contains(&shapelet.view)
    {
        shape = move_like(&shape, [&shape, &under], shapelet.normalised);
    }
    [shape, under]
}

pub(crate) fn looks_different([shape, under]: &[Vec<f64>; 2]) -> bool {
    let (low, high) = bounds(shape.iter().chain(under));
    shape.iter().zip(under).any(|(a, b)| (a - b).abs() > VISIBLE * (high - low))
}

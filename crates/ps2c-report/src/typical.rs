//! What is typical of some series.

use crate::curve::{mean, quantile, resampled};

/// The lower quartile, the median and the upper quartile at each of so many places along `series`,
/// of which there is at least one.
pub(crate) fn quartiles(series: &[&[f64]], places: usize) -> [Vec<f64>; 3] {
    let curves = Vec::from_iter(series.iter().map(|values| resampled(values, places)));
    let column = |place: usize| {
        let mut values = Vec::from_iter(curves.iter().map(|curve| curve[place]));
        values.sort_by(f64::total_cmp);
        values
    };
    let columns = Vec::from_iter((0..places).map(column));
    [0.25, 0.5, 0.75].map(|share| columns.iter().map(|values| quantile(values, share)).collect())
}

/// `series`, those first whose length, level, swing and activity are nearest to the middle ranks.
pub(crate) fn by_typicality<'a>(series: &[&'a [f64]]) -> Vec<&'a [f64]> {
    let measures = Vec::from_iter(series.iter().map(|values| {
        let level = mean(values);
        let swing = mean(&Vec::from_iter(values.iter().map(|value| (value - level).abs())));
        let activity =
            mean(&Vec::from_iter(values.windows(2).map(|pair| (pair[1] - pair[0]).abs())));
        [values.len() as f64, level, swing, activity]
    }));
    let oddness = |&own: &usize| -> isize {
        let rank = |k: usize| {
            measures
                .iter()
                .map(|other| other[k].total_cmp(&measures[own][k]) as isize)
                .sum::<isize>()
        };
        (0..4).map(|k| rank(k).pow(2)).sum()
    };
    let mut order = Vec::from_iter(0..series.len());
    order.sort_by_cached_key(oddness);
    order.into_iter().map(|place| series[place]).collect()
}

/// `values` at as many places as `reference` has, less the offset and the gain that fit it best. In
/// spectra those are mostly scatter, and dwarf what tells the classes apart.
pub(crate) fn fitted_to(values: &[f64], reference: &[f64]) -> Vec<f64> {
    let values = resampled(values, reference.len());
    let (level, wanted) = (mean(&values), mean(reference));
    let pairs = || values.iter().zip(reference).map(|(a, b)| (a - level, b - wanted));
    let gain = pairs().map(|(a, b)| a * b).sum::<f64>() / pairs().map(|(a, _)| a * a).sum::<f64>();
    let gain = if gain.is_normal() && gain > 0.0 { gain } else { 1.0 };
    values.iter().map(|value| wanted + gain * (value - level)).collect()
}

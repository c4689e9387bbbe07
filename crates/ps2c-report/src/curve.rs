//! Reduces a curve to what a picture or a phrase can hold.

use std::ops::Range;

/// The least and the greatest value, or (0, 0) if there are none.
pub(crate) fn bounds<'a>(values: impl IntoIterator<Item = &'a f64>) -> (f64, f64) {
    let pairs = values.into_iter().map(|&value| (value, value));
    pairs.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

/// Where `value` lies, from 0 at `low` to 1 at `high`. Halfway, if they are the same.
pub(crate) fn fraction(value: f64, (low, high): (f64, f64)) -> f64 {
    if high > low { (value - low) / (high - low) } else { 0.5 }
}

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// Applies to `values` the shift that gives `from` the mean of `to`, and with `stretch`, the gain
/// that gives it the same deviation.
pub(crate) fn move_like(values: &[f64], [from, to]: [&[f64]; 2], stretch: bool) -> Vec<f64> {
    let [(old, own), (new, wanted)] = [from, to].map(|values| {
        let centre = mean(values);
        (centre, mean(&Vec::from_iter(values.iter().map(|value| (value - centre).powi(2)))).sqrt())
    });
    let gain = if stretch && own > 0.0 { wanted / own } else { 1.0 };
    values.iter().map(|value| new + gain * (value - old)).collect()
}

/// Cuts `0..length` into at most `most` even parts, none empty.
pub(crate) fn bins(length: usize, most: usize) -> impl Iterator<Item = Range<usize>> {
    let count = length.min(most);
    (0..count).map(move |k| k * length / count..(k + 1) * length / count)
}

/// The mean of each of at most `most` even parts.
pub(crate) fn averaged(values: &[f64], most: usize) -> Vec<f64> {
    bins(values.len(), most).map(|bin| mean(&values[bin])).collect()
}

/// The mean of each of exactly so many even parts. Points of a short series repeat.
pub(crate) fn resampled(values: &[f64], parts: usize) -> Vec<f64> {
    let at = |k: usize| k * values.len() / parts;
    (0..parts).map(|k| mean(&values[at(k)..at(k + 1).max(at(k) + 1)])).collect()
}

/// The value that this `share` of the ascending `values` lie below, or 0 if there are none.
pub(crate) fn quantile(values: &[f64], share: f64) -> f64 {
    values
        .get((share * values.len().saturating_sub(1) as f64).round() as usize)
        .copied()
        .unwrap_or(0.0)
}

/// The places of about `most` points that keep every spike: the extremes of each bin.
pub(crate) fn extremes(values: &[f64], most: usize) -> Vec<usize> {
    let mut kept = Vec::new();
    for bin in bins(values.len(), most / 2) {
        let by_value = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        kept.extend(bin.clone().min_by(by_value).into_iter().chain(bin.max_by(by_value)));
    }
    kept.extend(values.len().checked_sub(1).into_iter().flat_map(|last| [0, last]));
    kept.sort_unstable();
    kept.dedup();
    kept
}

/// Each rise (`true`) and fall in turn. A move of under a third of the whole range is no turn.
pub(crate) fn legs(values: &[f64]) -> Vec<bool> {
    let (low, high) = bounds(values);
    let (least, mut legs) = ((high - low) / 3.0, Vec::new());
    let (mut bottom, mut top) = (f64::INFINITY, f64::NEG_INFINITY);
    for &value in values {
        (bottom, top) = (bottom.min(value), top.max(value));
        let rising = value - bottom > least && legs.last() != Some(&true);
        if rising || (top - value > least && legs.last() != Some(&false)) {
            legs.push(rising);
            (bottom, top) = (value, value);
        }
    }
    legs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_wiggles_are_not_legs() {
        assert_eq!(legs(&[0.0, 5.0, 4.0, 9.0]), [true]);
        assert_eq!(legs(&[0.0, 9.0, 8.0, 9.0, 1.0, 2.0]), [true, false]);
        assert_eq!(legs(&[9.0, 0.0, 9.0, 0.0]), [false, true, false]);
        assert!(legs(&[3.0, 3.0]).is_empty());
    }

    #[test]
    fn thinning_keeps_a_lone_spike() {
        let mut values = vec![0.0; 100_000];
        values[54_321] = -1.0;
        let kept = extremes(&values, 400);
        assert!(kept.contains(&54_321) && kept.len() <= 402);
    }
}

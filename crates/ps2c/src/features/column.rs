//! What a column of the features stands for.

use std::f64::consts::TAU;
use std::ops::Range;

use super::Kind;

/// Stretches of time, none empty, with weights that add up to 1. There may be none at all.
pub(crate) type Support = Vec<(Range<usize>, f64)>;

#[derive(Clone, Debug)]
pub(crate) struct Column {
    pub(crate) channel: usize,
    pub(crate) kind: Kind,
    /// The time that its shape takes to go up and down once, in time points.
    pub(crate) period: f64,
    /// Where it was cut from or what it covers, from 0 at the start of a series to 1 at its end.
    pub(crate) home: Range<f64>,
    pub(crate) shapelet: Option<usize>,
}

/// The period of the sine that is most like `values`: from 2 points to twice their number.
pub(super) fn period(values: &[f32]) -> f64 {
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

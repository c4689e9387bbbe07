//! Whether a difference could be chance.

use statrs::distribution::{ContinuousCDF, Normal};

/// The share of pairs in which the value of `own` is lower than that of `others`, with ties
/// counting half: the area under the ROC curve. `others` ascends.
pub(super) fn lower_share(own: &[f64], others: &[f64]) -> f64 {
    if own.is_empty() || others.is_empty() {
        return 0.5;
    }
    let lost = own.iter().map(|&value| {
        others.partition_point(|&other| other < value)
            + others.partition_point(|&other| other <= value)
    });
    1.0 - lost.sum::<usize>() as f64 / (2 * own.len() * others.len()) as f64
}

/// How often two samples of these sizes from one source would give so high a `share`: Mann and
/// Whitney's test. For two large samples it takes the normal form, which errs on the safe side in
/// the far tail.
pub(super) fn chance_of_share(share: f64, own: usize, others: usize) -> f64 {
    let (few, many) = (own.min(others), own.max(others));
    let pairs = few as f64 * many as f64;
    if few > 20 || pairs > 1e4 || share <= 0.5 {
        return Normal::standard()
            .sf((share - 0.5) * (12.0 * pairs / (few + many + 1) as f64).sqrt());
    }
    // The orders with u pairs the wrong way round are counted by the coefficient of qᵘ in the product
    // of (1 − q^(many + k)) / (1 − q^k) over k from 1 to `few`.
    let mut shares = vec![0.0; 1 + ((1.0 - share) * pairs - 1e-9).ceil() as usize];
    shares[0] = 1.0;
    for k in 1..=few {
        (many + k..shares.len()).rev().for_each(|u| shares[u] -= shares[u - many - k]);
        (k..shares.len()).for_each(|u| shares[u] += shares[u - k]);
        shares.iter_mut().for_each(|share| *share *= k as f64 / (many + k) as f64);
    }
    shares.iter().sum()
}

/// The value that this `share` of the ascending `values` lie below. There is at least one.
pub(super) fn quantile(values: &[f64], share: f64) -> f64 {
    let place = share * (values.len() - 1) as f64;
    let (below, above) = (values[place as usize], values[place.ceil() as usize]);
    below + place.fract() * (above - below)
}

/// At most 60 of the ascending `values`, evenly spaced, with the least and the greatest.
pub(super) fn thinned(values: &[f64]) -> Vec<f64> {
    let taken = values.len().min(60);
    (0..taken).map(|k| values[k * (values.len() - 1) / (taken - 1).max(1)]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tails_are_those_of_the_tables() {
        assert_eq!(lower_share(&[1.0, 3.0], &[2.0, 3.0, 4.0]), 0.75);
        // Of the 10 orders of two values among three, 1 is perfect and 4 have at most two faults.
        assert!((chance_of_share(1.0, 2, 3) - 0.1).abs() < 1e-12);
        assert!((chance_of_share(4.0 / 6.0, 3, 2) - 0.4).abs() < 1e-12);
        assert!((chance_of_share(0.77, 10, 10) - 0.0216).abs() < 1e-4);
        assert!((chance_of_share(0.6, 50, 50) - 0.0424).abs() < 1e-4);
    }
}

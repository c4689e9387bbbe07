use std::f64::consts::{PI, SQRT_2};

use statrs::function::erf::erfc;

use crate::Error;

/// Nemenyi's critical difference: two mean ranks this far apart differ at level `alpha`.
///
/// # Errors
/// If there are fewer than two classifiers or no datasets, or `alpha` is not between 0 and 1.
pub fn critical_difference(classifiers: usize, datasets: usize, alpha: f64) -> Result<f64, Error> {
    if classifiers < 2 {
        return Err(Error::range("the number of classifiers", "at least 2", classifiers));
    }
    if datasets == 0 {
        return Err(Error::range("the number of datasets", "at least 1", datasets));
    }
    if !(alpha > 0.0 && alpha < 1.0) {
        return Err(Error::range("alpha", "above 0 and below 1", alpha));
    }
    let k = classifiers as f64;
    Ok(range_quantile(k, alpha) / SQRT_2 * (k * (k + 1.0) / (6.0 * datasets as f64)).sqrt())
}

/// The q at which [`range_tail`] is `alpha`, by bisection.
fn range_quantile(k: f64, alpha: f64) -> f64 {
    // The tail beyond 60 is below the least positive f64.
    let (mut low, mut high) = (0.0, 60.0);
    while high - low > 1e-11 {
        let middle = (low + high) / 2.0;
        if range_tail(k, middle) > alpha {
            low = middle;
        } else {
            high = middle;
        }
    }
    (low + high) / 2.0
}

/// The chance that the range of k standard normal values exceeds q: the studentized range with
/// infinite degrees of freedom.
///
/// With z the largest value, it is ∫ k φ(z) Φ(z)^(k−1) · (1 − (1 − Φ(z − q)/Φ(z))^(k−1)) dz. Taking
/// the tail itself, not one minus the distribution, keeps small levels precise. The integrand is
/// smooth and vanishes at both ends, so the trapezoid rule converges geometrically.
fn range_tail(k: f64, q: f64) -> f64 {
    const STEP: f64 = 0.05;
    const REACH: f64 = 10.0;
    let integrand = |z: f64| {
        let below = normal_cdf(z);
        let largest = k * (-z * z / 2.0).exp() / (2.0 * PI).sqrt() * below.powf(k - 1.0);
        let far_below = (normal_cdf(z - q) / below).min(1.0);
        largest * -((k - 1.0) * (-far_below).ln_1p()).exp_m1()
    };
    let steps = ((2.0 * REACH + q) / STEP) as usize;
    STEP * (0..=steps).map(|i| integrand(i as f64 * STEP - REACH)).sum::<f64>()
}

pub(crate) fn normal_cdf(z: f64) -> f64 {
    erfc(-z / SQRT_2) / 2.0
}

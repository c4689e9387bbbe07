//! Conformal prediction intervals, from a regressor's held-out errors.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::Target;
use crate::Error;

const MOST_BINS: usize = 10;
/// A bin has at least so many held-out series, so many independent cases, and so many series that an
/// interval of the wanted coverage would miss.
const LEAST_SERIES: usize = 30;
const LEAST_CASES: usize = 24;
const LEAST_MISSES: f64 = 3.0;
/// Bins are used only if their mean errors differ by this factor, which chance seldom gives.
const UNEVEN: f64 = 2.0;
/// Fewer independent errors than this say too little of their own tail.
const FEW_ERRORS: f64 = 30.0;

/// Prediction intervals whose width depends on the predicted value, from
/// [`Regressor::intervals`](crate::Regressor::intervals).
///
/// The held-out predictions are sorted into up to ten bins, and each bin has the conformal quantile of
/// its own absolute errors (Mondrian conformal regression). Where the errors are about as large in
/// every bin, or the series are few, there is one bin.
///
/// Overlapping segments and the series of one group have correlated errors. If that leaves fewer than
/// 30 independent ones, each interval is at least as wide as Student's prediction interval.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PredictionIntervals {
    /// The predicted values that separate the bins, ascending. One that equals an edge is in the lower
    /// bin.
    pub edges: Vec<f64>,
    /// Half the width of the interval in each bin. There is one more than there are edges.
    pub margins: Vec<f64>,
}

impl PredictionIntervals {
    /// Half the width of the interval about a `predicted` value.
    pub fn margin(&self, predicted: f64) -> f64 {
        self.margins[self.edges.partition_point(|&edge| edge < predicted)]
    }

    pub(super) fn new(target: &Target, share: f64) -> Result<Self, Error> {
        let whole =
            Self { edges: Vec::new(), margins: vec![margin(target, &target.pairs, share)?] };
        let least = LEAST_SERIES.max((LEAST_MISSES / (1.0 - share)).round() as usize);
        let bins = (target.pairs.len() / least).min(target.cases / LEAST_CASES).min(MOST_BINS);
        // A model from an earlier format answers as it did when it was saved.
        if bins < 2 || target.is_optimistic {
            return Ok(whole);
        }
        let mut pairs = target.pairs.clone();
        pairs.sort_by(|a, b| a[1].total_cmp(&b[1]));
        let (mut parts, mut start) = (Vec::new(), 0);
        for bin in 1..bins {
            // Equal predictions, as a tree gives, stay together.
            let end =
                pairs.partition_point(|pair| pair[1] <= pairs[bin * pairs.len() / bins - 1][1]);
            if end >= start + least && end + least <= pairs.len() {
                parts.push(&pairs[start..end]);
                start = end;
            }
        }
        parts.push(&pairs[start..]);
        let means =
            parts.iter().map(|part| part.iter().map(error).sum::<f64>() / part.len() as f64);
        if means.clone().fold(0.0, f64::max) <= UNEVEN * means.fold(f64::INFINITY, f64::min) {
            return Ok(whole);
        }
        let edge = |pair: &[&[[f64; 2]]]| pair[0][pair[0].len() - 1][1].midpoint(pair[1][0][1]);
        let margins =
            parts.iter().map(|part| margin(target, part, share)).collect::<Result<_, _>>()?;
        Ok(Self { edges: parts.windows(2).map(edge).collect(), margins })
    }
}

fn error(&[actual, predicted]: &[f64; 2]) -> f64 {
    (actual - predicted).abs()
}

/// Half the width of an interval, from some or all of the held-out `pairs` of a `target`.
pub(super) fn margin(target: &Target, pairs: &[[f64; 2]], share: f64) -> Result<f64, Error> {
    let quantile = conformal_quantile(pairs, share)?;
    if target.is_optimistic || target.cases >= target.pairs.len().min(FEW_ERRORS as usize) {
        return Ok(quantile);
    }
    let count = independent_errors(&target.pairs).max(target.cases.max(3) as f64);
    let (true, Ok(student)) = (count < FEW_ERRORS, StudentsT::new(0.0, 1.0, count - 1.0)) else {
        return Ok(quantile);
    };
    let variance = pairs.iter().map(|pair| error(pair).powi(2)).sum::<f64>() / pairs.len() as f64;
    let deviation = (variance * (count + 1.0) / (count - 1.0)).sqrt();
    Ok(quantile.max(deviation * student.inverse_cdf(share.midpoint(1.0))))
}

/// The number of errors over their integrated autocorrelation time. The sum of the autocorrelations
/// stops at the first that is not positive, which makes it too low in a short sequence, so it is doubled.
fn independent_errors(pairs: &[[f64; 2]]) -> f64 {
    let errors = Vec::from_iter(pairs.iter().map(|[actual, predicted]| actual - predicted));
    let covariance =
        |lag: usize| errors.iter().zip(&errors[lag..]).map(|(a, b)| a * b).sum::<f64>();
    let sum: f64 = (1..errors.len()).map(covariance).take_while(|&own| own > 0.0).sum();
    errors.len() as f64 / (1.0 + 4.0 * sum / covariance(0).max(f64::MIN_POSITIVE))
}

/// Of the n absolute errors of `pairs`, the one of rank ⌈(n + 1) · share⌉.
fn conformal_quantile(pairs: &[[f64; 2]], share: f64) -> Result<f64, Error> {
    let (mut errors, count) = (Vec::from_iter(pairs.iter().map(error)), pairs.len());
    let rank = ((count + 1) as f64 * share - 1e-9).ceil().max(1.0) as usize;
    let expected = match share {
        _ if !(share > 0.0 && share < 1.0) => "above 0 and below 1".into(),
        _ if rank <= count => {
            return Ok(*errors.select_nth_unstable_by(rank - 1, f64::total_cmp).1);
        }
        _ => {
            let most = (1e3 * count as f64 / (count + 1) as f64).floor() / 1e3;
            format!("at most {most} for a model that held out {count} series")
        }
    };
    Err(Error::Parameter { name: "interval", expected, got: share.to_string() })
}

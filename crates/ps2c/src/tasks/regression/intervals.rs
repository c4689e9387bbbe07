//! Conformal prediction intervals, from a regressor's held-out errors.

use super::Target;
use crate::Error;

const MOST_BINS: usize = 10;
/// A bin has at least so many held-out series, so many independent cases, and so many series that an
/// interval of the wanted coverage would miss.
const LEAST_SERIES: usize = 30;
const LEAST_CASES: usize = 8;
const LEAST_MISSES: f64 = 3.0;
/// Bins are used only if their mean errors differ by this factor, which chance seldom gives.
const UNEVEN: f64 = 2.0;

/// Prediction intervals whose width depends on the predicted value, from
/// [`Regressor::intervals`](crate::Regressor::intervals).
///
/// The held-out predictions are sorted into up to ten bins, and each bin has the conformal quantile of
/// its own absolute errors (Mondrian conformal regression). Where the errors are about as large in
/// every bin, or the series are few, there is one bin.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PredictionIntervals {
    /// The predicted values that part the bins, ascending. One that equals an edge is in the lower bin.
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
        let whole = Self { edges: Vec::new(), margins: vec![margin(&target.pairs, share)?] };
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
        let margins = parts.iter().map(|part| margin(part, share)).collect::<Result<_, _>>()?;
        Ok(Self { edges: parts.windows(2).map(edge).collect(), margins })
    }
}

fn error(&[actual, predicted]: &[f64; 2]) -> f64 {
    (actual - predicted).abs()
}

/// Of the n absolute errors of `pairs`, the one of rank ⌈(n + 1) · share⌉.
pub(super) fn margin(pairs: &[[f64; 2]], share: f64) -> Result<f64, Error> {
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

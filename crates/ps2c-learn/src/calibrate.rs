//! Turning scores into probabilities.

use ndarray::{Array2, ArrayView1};

use crate::labels::Labels;

/// The lower end is positive, so that the likeliest class is the one with the highest score.
const TEMPERATURES: (f64, f64) = (0.01, 1000.0);

/// A linear head's held-out predictions for the training rows.
#[derive(Debug, Clone, PartialEq)]
pub struct Odds {
    /// The rows, by their places among the targets.
    pub rows: Vec<usize>,
    /// For each, the log odds of each class, less a constant: its scores times the temperature.
    pub odds: Array2<f64>,
}

/// The class with the highest score, or the first of those.
pub(crate) fn highest(scores: ArrayView1<'_, f64>) -> usize {
    (1..scores.len()).fold(0, |best, next| if scores[next] > scores[best] { next } else { best })
}

/// Among so many rows, the probability that is wanted for a row's own class, and for each other.
///
/// It is Platt's smoothing for two equal classes, 1 / (n/2 + 2), shared among the wrong classes.
/// Counting each class alone would leave a model of many small classes far too unsure.
fn wanted(rows: usize, classes: usize) -> (f64, f64) {
    let doubt = 2.0 / (rows as f64 + 4.0);
    (1.0 - doubt, doubt / (classes - 1) as f64)
}

/// The weighted log loss of each row of `odds`, as [`temperature`] counts it.
pub(crate) fn losses(odds: &Array2<f64>, labels: &Labels) -> Vec<f64> {
    let (right, wrong) = wanted(labels.rows(), labels.classes());
    let loss = |(row, odds): (usize, ArrayView1<'_, f64>)| {
        let top = odds[highest(odds)];
        let total = top + odds.fold(0.0, |sum, odds| sum + (odds - top).exp()).ln();
        let wanted = (right - wrong) * odds[labels.of_row[row]] + wrong * odds.sum();
        labels.weight_of(row) * (total - wanted)
    };
    odds.outer_iter().enumerate().map(loss).collect()
}

/// Replaces `scores` by softmax(`temperature` · `scores`).
pub(crate) fn softmax(scores: &mut [f64], temperature: f64) {
    let top = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    for score in scores.iter_mut() {
        *score = (temperature * (*score - top)).exp();
    }
    let sum: f64 = scores.iter().sum();
    for score in scores {
        *score /= sum;
    }
}

/// The temperature with the least log loss on the left-out scores of these `rows` of `sample`.
pub(crate) fn temperature(left_out: &Array2<f64>, sample: &Labels, rows: &[usize]) -> f64 {
    temperature_near(3.0, left_out, sample, rows)
}

/// The same, found sooner if it is near `guess`.
pub(crate) fn temperature_near(
    guess: f64,
    left_out: &Array2<f64>,
    sample: &Labels,
    rows: &[usize],
) -> f64 {
    if rows.is_empty() {
        return 1.0;
    }
    let (right, wrong) = wanted(rows.len(), sample.classes());
    let mut shares = vec![0.0; sample.classes()];
    let mut derivatives = |temperature: f64| {
        let (mut slope, mut curvature) = (0.0, 0.0);
        for &row in rows {
            let scores = left_out.row(row);
            shares.iter_mut().zip(scores).for_each(|(share, &score)| *share = score);
            softmax(&mut shares, temperature);
            let mean: f64 = shares.iter().zip(scores).map(|(p, s)| p * s).sum();
            let variance: f64 =
                shares.iter().zip(scores).map(|(p, s)| p * (s - mean).powi(2)).sum();
            let wanted = (right - wrong) * scores[sample.of_row[row]] + wrong * scores.sum();
            slope += sample.weight_of(row) * (mean - wanted);
            curvature += sample.weight_of(row) * variance;
        }
        (slope, curvature)
    };

    // The loss is convex: Newton's method, with bisection whenever it leaves the bracket.
    let (mut low, mut high) = TEMPERATURES;
    let mut temperature = guess;
    for _ in 0..60 {
        let (slope, curvature) = derivatives(temperature);
        *(if slope < 0.0 { &mut low } else { &mut high }) = temperature;
        let newton = temperature - slope / curvature;
        let next = if (low..=high).contains(&newton) { newton } else { (low * high).sqrt() };
        if (next - temperature).abs() < 1e-3 * temperature {
            return next;
        }
        temperature = next;
    }
    temperature
}

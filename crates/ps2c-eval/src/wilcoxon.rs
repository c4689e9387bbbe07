use crate::Error;
use crate::nemenyi::normal_cdf;
use crate::ranks::{difference, rank, slack};

/// The most pairs for which the p-value is exact, without and with ties. They are SciPy's limits,
/// so that the two can be checked against each other.
const EXACT_PAIRS: usize = 50;
const EXACT_TIED_PAIRS: usize = 13;

/// The result of Wilcoxon's signed-rank test.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Wilcoxon {
    /// The lesser of the rank sums of the positive and the negative differences.
    pub statistic: f64,
    /// The two-sided p-value.
    pub p: f64,
}

/// Tests whether the paired scores `a` and `b` differ.
///
/// Equal pairs are dropped. The p-value is exact for up to 50 pairs, or 13 if there are ties.
/// Beyond that it is the normal approximation, corrected for ties but not for continuity.
///
/// # Errors
/// If the lengths differ or a score is not finite.
pub fn wilcoxon(a: &[f64], b: &[f64]) -> Result<Wilcoxon, Error> {
    if a.len() != b.len() {
        return Err(Error::range("the length of the second sample", a.len(), b.len()));
    }
    if let Some(score) = a.iter().chain(b).find(|score| !score.is_finite()) {
        return Err(Error::range("a score", "finite", score));
    }
    let differences: Vec<(f64, f64)> = std::iter::zip(a, b)
        .map(|(&a, &b)| (difference(a, b), slack(a, b)))
        .filter(|&(difference, _)| difference != 0.0)
        .collect();
    let sizes: Vec<_> = differences.iter().map(|&(d, slack)| (d.abs(), slack)).collect();
    let ranking = rank(&sizes);

    let n = differences.len() as f64;
    let total = n * (n + 1.0) / 2.0;
    let signed = std::iter::zip(&differences, &ranking.ranks);
    let positive = signed.filter(|((d, _), _)| *d > 0.0).fold(0.0, |sum, (_, rank)| sum + rank);
    let statistic = positive.min(total - positive);

    let tied = ranking.tie_term > 0.0 || differences.len() < a.len();
    let limit = if tied { EXACT_TIED_PAIRS } else { EXACT_PAIRS };
    let lower_tail = if a.len() <= limit || differences.is_empty() {
        exact_lower_tail(&ranking.ranks, statistic)
    } else {
        let variance = total * (2.0 * n + 1.0) / 12.0 - ranking.tie_term / 48.0;
        normal_cdf((statistic - total / 2.0) / variance.sqrt())
    };
    Ok(Wilcoxon { statistic, p: (2.0 * lower_tail).min(1.0) })
}

/// The share of subsets of `ranks` that sum to at most `statistic`.
fn exact_lower_tail(ranks: &[f64], statistic: f64) -> f64 {
    // Ranks are multiples of a half, so doubling makes them indices.
    let mut subsets = vec![0.0; (2.0 * statistic) as usize + 1];
    subsets[0] = 1.0;
    for rank in ranks {
        let step = (2.0 * rank) as usize;
        for sum in (step..subsets.len()).rev() {
            subsets[sum] += subsets[sum - step];
        }
    }
    subsets.iter().sum::<f64>() / (ranks.len() as f64).exp2()
}

/// Adjusts a family of p-values by Holm's step-down method, keeping their order.
///
/// # Errors
/// If a p-value is not from 0 to 1.
pub fn holm(p_values: &[f64]) -> Result<Vec<f64>, Error> {
    if let Some(p) = p_values.iter().find(|p| !(0.0..=1.0).contains(*p)) {
        return Err(Error::range("a p-value", "from 0 to 1", p));
    }
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let mut adjusted = vec![0.0; p_values.len()];
    let mut floor = 0.0_f64;
    for (place, &i) in order.iter().enumerate() {
        floor = floor.max(((p_values.len() - place) as f64 * p_values[i]).min(1.0));
        adjusted[i] = floor;
    }
    Ok(adjusted)
}

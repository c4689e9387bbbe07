use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use crate::ranks::Ranking;

/// Friedman's test of whether all classifiers rank alike.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Friedman {
    /// χ² as Demšar defines it, with no correction for ties.
    pub chi2: f64,
    /// χ² corrected for ties, which is what SciPy reports.
    pub tie_corrected_chi2: f64,
    /// Iman and Davenport's F. It is infinite if every dataset gives the same order, without ties.
    pub f: f64,
    /// The p-value of `f`. If `f` is infinite, it is the exact chance of such agreement.
    pub p: f64,
}

impl Friedman {
    /// Needs two classifiers and two datasets at least.
    pub(crate) fn test(mean_ranks: &[f64], datasets: &[Ranking]) -> Self {
        let (k, n) = (mean_ranks.len() as f64, datasets.len() as f64);
        let spread: f64 = mean_ranks.iter().map(|rank| (rank - (k + 1.0) / 2.0).powi(2)).sum();
        let chi2 = 12.0 * n / (k * (k + 1.0)) * spread;

        let ties: f64 = datasets.iter().map(|ranking| ranking.tie_term).sum();
        let untied = 1.0 - ties / (n * k * (k * k - 1.0));
        let tie_corrected_chi2 = if untied > 0.0 { chi2 / untied } else { 0.0 };

        let most = n * (k - 1.0);
        let (f, p) = if most - chi2 <= 1e-12 * most {
            let ln_orders: f64 = (2..=mean_ranks.len()).map(|i| (i as f64).ln()).sum();
            (f64::INFINITY, (-(n - 1.0) * ln_orders).exp())
        } else {
            let f = (n - 1.0) * chi2 / (most - chi2);
            let distribution = FisherSnedecor::new(k - 1.0, (k - 1.0) * (n - 1.0))
                .expect("two classifiers and two datasets give positive degrees of freedom");
            (f, distribution.sf(f))
        };
        Self { chi2, tie_corrected_chi2, f, p }
    }
}

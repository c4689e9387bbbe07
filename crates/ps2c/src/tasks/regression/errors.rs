//! How far estimates are from the truth, and whether that could be luck.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

/// The errors of a regressor, in the units of its target.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Errors {
    /// The root of the mean squared error.
    pub rmse: f64,
    /// The mean absolute error.
    pub mae: f64,
    /// R² = 1 − Σ(y − ŷ)² / Σ(y − ȳ)², where ȳ is the mean of the true values. None if they are all
    /// equal.
    pub r2: Option<f64>,
    /// The RMSE of the mean baseline, which always predicts the mean of the training targets.
    pub baseline_rmse: f64,
    /// The MAE of the mean baseline.
    pub baseline_mae: f64,
    /// The number of series that were scored.
    pub series: usize,
    /// Whether the model is significantly better than the mean baseline, given the number of
    /// independent cases. The level is 1%, or 0.01% if the shapelets were found with the same series.
    /// The test statistic is the correlation between predictions and targets, capped at √(1 − MSE /
    /// baseline MSE).
    pub beats_chance: bool,
}

/// The sums behind [`Errors`], which take constant memory.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ErrorSums {
    count: usize,
    /// The squared and the absolute errors of the estimates, and of the mean.
    errors: [[f64; 2]; 2],
    /// Of the true values and the estimates: their means, and the products of their gaps from those.
    means: [f64; 2],
    products: [[f64; 2]; 2],
}

impl ErrorSums {
    /// Takes a true value, its estimate, and the mean of training.
    pub(super) fn add(&mut self, [actual, value, mean]: [f64; 3]) {
        self.count += 1;
        for (sums, guess) in self.errors.iter_mut().zip([value, mean]) {
            *sums = [sums[0] + (guess - actual).powi(2), sums[1] + (guess - actual).abs()];
        }
        let (gaps, count) = ([actual - self.means[0], value - self.means[1]], self.count as f64);
        for (i, gap) in gaps.into_iter().enumerate() {
            self.means[i] += gap / count;
            self.products[i] =
                [0, 1].map(|j| self.products[i][j] + gap * gaps[j] * (1.0 - 1.0 / count));
        }
    }

    /// Of which so many `cases` are independent. They beat chance if it is below `luck`.
    pub(super) fn errors(&self, cases: usize, luck: f64) -> Option<Errors> {
        let (count, [[spread, shared], [_, own]]) = (self.count as f64, self.products);
        let [[squares, sizes], [plain_squares, plain_sizes]] = self.errors;
        let saved = (1.0 - squares / plain_squares).max(0.0).sqrt();
        let closeness = (shared / spread.sqrt() / own.sqrt()).clamp(-1.0, saved.min(1.0 - 1e-12));
        (self.count > 0).then(|| Errors {
            rmse: (squares / count).sqrt(),
            mae: sizes / count,
            r2: (spread > 0.0).then(|| 1.0 - squares / spread),
            baseline_rmse: (plain_squares / count).sqrt(),
            baseline_mae: plain_sizes / count,
            series: self.count,
            beats_chance: chance_of_correlation(closeness, cases) < luck,
        })
    }
}

impl Errors {
    /// From each series' true value, its estimate and the mean of training. None without series.
    pub(crate) fn of(
        rows: impl IntoIterator<Item = [f64; 3]>,
        cases: usize,
        luck: f64,
    ) -> Option<Self> {
        let mut sums = ErrorSums::default();
        rows.into_iter().for_each(|row| sums.add(row));
        sums.errors(cases, luck)
    }
}

/// How often so many unrelated pairs would be correlated as highly, by Student's t.
fn chance_of_correlation(correlation: f64, cases: usize) -> f64 {
    let freedom = cases as f64 - 2.0;
    let t = correlation * (freedom / (1.0 - correlation * correlation)).sqrt();
    StudentsT::new(0.0, 1.0, freedom).ok().filter(|_| t > 0.0).map_or(1.0, |student| student.sf(t))
}

#[test]
fn the_figures_are_those_of_the_books() {
    let errors = Errors::of([[1.0, 2.0, 0.0], [3.0, 3.0, 0.0], [8.0, 5.0, 0.0]], 3, 0.01).unwrap();
    let found = [errors.rmse.powi(2), errors.mae, errors.r2.unwrap(), errors.baseline_rmse.powi(2)];
    let wanted = [10.0 / 3.0, 4.0 / 3.0, 1.0 - 10.0 / 26.0, 74.0 / 3.0];
    assert!(found.iter().zip(wanted).all(|(found, wanted)| (found - wanted).abs() < 1e-12));
    assert!((chance_of_correlation(0.658, 12) - 0.01).abs() < 1e-4);
}

//! The normal equations of a set of rows, from its sums.
//!
//! A row t has a weight w, which is its column's weight times its own factor f. In each column, f
//! is multiplied by the row's [share](super::response) there.

use faer::Mat;
use ndarray::{Array1, Array2, ArrayView1};

use super::tiled;
use crate::Error;
use crate::progress::Progress;

/// Sums over the rows of each column.
#[derive(Clone, Debug)]
pub(super) struct Moments {
    /// Σ f t, columns × features.
    pub(super) sums: Array2<f64>,
    /// Σ f.
    pub(super) masses: Array1<f64>,
}

impl Moments {
    pub(super) fn zeros((columns, features): (usize, usize)) -> Self {
        Self { sums: Array2::zeros((columns, features)), masses: Array1::zeros(columns) }
    }

    pub(super) fn unweighted(sums: Array2<f64>, counts: &[usize]) -> Self {
        Self { sums, masses: counts.iter().map(|&count| count as f64).collect() }
    }

    pub(super) fn add(&mut self, k: usize, factor: f64, t: ArrayView1<f32>) {
        self.sums.row_mut(k).zip_mut_with(&t, |sum, &t| *sum += factor * f64::from(t));
        self.masses[k] += factor;
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.sums += &other.sums;
        self.masses += &other.masses;
    }

    /// Σ w.
    pub(super) fn total(&self, weights: &[f64]) -> f64 {
        self.masses.iter().zip(weights).map(|(mass, weight)| mass * weight).sum()
    }
}

/// The standardised row is z = (t − mean) · stretch.
pub(super) struct Frame {
    pub(super) mean: Vec<f64>,
    pub(super) stretch: Vec<f64>,
}

/// Everything but the matrix A = Σ w (z − m)(z − m)ᵀ + λI, where m is the weighted mean of z.
pub(super) struct Equations {
    /// Σ w.
    pub(super) total: f64,
    /// Of t.
    weighted_mean: Vec<f64>,
    /// m.
    centre: Vec<f32>,
    /// Σ w (z − m) y, features × columns.
    right: Mat<f32>,
    /// The scores at m.
    pub(super) mean_targets: Vec<f64>,
}

pub(super) struct Fitted {
    /// The Cholesky factor of A.
    pub(super) l: Mat<f32>,
    /// Features × columns.
    pub(super) coefficients: Mat<f32>,
}

impl Equations {
    pub(super) fn new(moments: &Moments, weights: &[f64], total: f64, frame: &Frame) -> Self {
        let (Moments { sums, masses }, Frame { mean, stretch }) = (moments, frame);
        let weighted_mean: Vec<f64> = (sums.columns().into_iter())
            .map(|sums| sums.iter().zip(weights).map(|(sum, w)| sum * w).sum::<f64>() / total)
            .collect();
        let right = Mat::from_fn(mean.len(), weights.len(), |j, k| {
            let centred = sums[[k, j]] - masses[k] * weighted_mean[j];
            (2.0 * weights[k] * centred * stretch[j]) as f32
        });
        let centre =
            (0..mean.len()).map(|j| ((weighted_mean[j] - mean[j]) * stretch[j]) as f32).collect();
        let mean_targets =
            masses.iter().zip(weights).map(|(mass, w)| 2.0 * mass * w / total - 1.0).collect();
        Self { total, weighted_mean, centre, right, mean_targets }
    }

    /// Turns column j of Σ w t tᵀ, from the diagonal down, into that of A without its penalty.
    pub(super) fn centre_column(&self, frame: &Frame, j: usize, column: &mut [f32]) {
        let (means, stretch) = (&self.weighted_mean[j..], &frame.stretch[j..]);
        for ((g, m), k) in column.iter_mut().zip(means).zip(stretch) {
            *g = ((f64::from(*g) - self.total * means[0] * m) * (stretch[0] * k)) as f32;
        }
    }

    /// `fill` writes A without its penalty, as for [`tiled::cholesky`].
    pub(super) fn solve(
        &self,
        fill: impl Fn(usize, &mut [f32]) + Sync,
        penalty: f64,
        progress: &Progress,
    ) -> Result<Option<Fitted>, Error> {
        let penalised = |j, column: &mut [f32]| {
            fill(j, column);
            column[0] += penalty as f32;
        };
        Ok(tiled::cholesky(self.centre.len(), penalised, progress)?.map(|l| {
            let mut coefficients = self.right.clone();
            tiled::solve(l.as_ref(), coefficients.as_mut());
            Fitted { l, coefficients }
        }))
    }

    pub(super) fn intercepts(&self, coefficients: &Mat<f32>) -> Vec<f64> {
        let intercept = |(k, mean): (usize, &f64)| {
            let terms = coefficients.col_as_slice(k).iter().zip(&self.centre);
            mean - terms.map(|(&w, &m)| f64::from(w) * f64::from(m)).sum::<f64>()
        };
        self.mean_targets.iter().enumerate().map(intercept).collect()
    }

    /// Each row of `z`, less m.
    pub(super) fn centred(&self, z: &Array2<f32>) -> Mat<f32> {
        Mat::from_fn(z.nrows(), z.ncols(), |i, j| z[[i, j]] - self.centre[j])
    }
}

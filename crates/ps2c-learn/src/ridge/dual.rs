//! The ridge as a system with one unknown per row.
//!
//! With K = Z Zᵀ, s the roots of the row weights and S = diag(s), the coefficients α and the
//! intercept b solve A α + s b = S y and sᵀα = 0, where A = S K S + λI. With v = A⁻¹s, row i's
//! leave-one-out residual is αᵢ / (sᵢ Cᵢᵢ), where C = A⁻¹ − v vᵀ / sᵀv. Leaving out the rows G
//! together gives them the residuals S⁻¹ C(G, G)⁻¹ α(G).

use faer::linalg::triangular_solve::solve_lower_triangular_in_place;
use faer::{Mat, MatRef, Par};
use ndarray::Array2;
use rayon::prelude::*;

use super::search::{Attempt, Solution};
use super::tiled;
use crate::Error;
use crate::folds::Folds;
use crate::labels::Labels;
use crate::progress::Progress;

/// The lower triangle of Z Zᵀ.
pub(super) fn gram(z: MatRef<f32>, progress: &Progress) -> Result<Mat<f32>, Error> {
    let mut gram = Mat::zeros(z.nrows(), z.nrows());
    tiled::add_gram(gram.as_mut(), z, 1.0, progress)?;
    Ok(gram)
}

pub(super) struct Factor {
    /// The Cholesky factor of A.
    pub(super) l: Mat<f32>,
    pub(super) s: Vec<f32>,
}

/// Factorises A for the last `labels.rows()` rows of `gram`, unless rounding leaves it indefinite.
pub(super) fn factor(
    gram: &Mat<f32>,
    labels: &Labels,
    penalty: f64,
    progress: &Progress,
) -> Result<Option<Factor>, Error> {
    let rows = labels.rows();
    let skipped = gram.nrows() - rows;
    let s: Vec<f32> = (0..rows).map(|row| labels.weight_of(row).sqrt() as f32).collect();
    // Centring makes K singular along 1. Since sᵀα = 0, a constant added to K changes no
    // solution, and this one lifts that direction to the mean eigenvalue.
    let lift = (skipped..gram.nrows()).map(|i| gram[(i, i)]).sum::<f32>() / (rows as f32).powi(2);
    let fill = |j: usize, column: &mut [f32]| {
        let products = &gram.col_as_slice(skipped + j)[skipped + j..];
        for ((a, k), root) in column.iter_mut().zip(products).zip(&s[j..]) {
            *a = (k + lift) * (root * s[j]);
        }
        column[0] += penalty as f32;
    };
    let l = tiled::cholesky(rows, fill, progress)?;
    Ok(l.map(|l| Factor { l, s }))
}

/// Solves for the last `labels.rows()` rows of `gram`, and leaves out each of the last `sampled`:
/// alone, or with the rest of its fold.
pub(super) fn solve(
    gram: &Mat<f32>,
    labels: &Labels,
    folds: Option<&Folds>,
    sampled: usize,
    penalty: f64,
    progress: &Progress,
) -> Attempt {
    let (rows, columns) = (labels.rows(), labels.columns());
    let Some(Factor { l, s }) = factor(gram, labels, penalty, progress)? else { return Ok(None) };

    // One column of S y for each response, then s.
    let mut solved = Mat::from_fn(rows, columns + 1, |row, k| {
        if k == columns { s[row] } else { s[row] * labels.response(row, k) as f32 }
    });
    tiled::solve(l.as_ref(), solved.as_mut());
    let along_s = |k| -> f64 {
        solved.col_as_slice(k).iter().zip(&s).map(|(&a, &s)| f64::from(a) * f64::from(s)).sum()
    };
    let s_v = along_s(columns);
    let intercepts: Vec<f64> = (0..columns).map(|k| along_s(k) / s_v).collect();
    let v = |row| f64::from(solved[(row, columns)]);
    let alpha = |row, k| f64::from(solved[(row, k)]) - v(row) * intercepts[k];

    let first = rows - sampled;
    let inverse = Inverse { l: l.as_ref(), s: &s, v: solved.col_as_slice(columns), s_v };
    let residuals = match folds {
        None => inverse.each_alone(first, columns, alpha, progress),
        Some(folds) => inverse.by_fold(folds, first, columns, alpha, progress),
    };
    let Some(mut left_out) = residuals? else { return Ok(None) };
    for ((i, k), score) in left_out.indexed_iter_mut() {
        *score = labels.response(first + i, k) - *score;
    }
    let coefficients = Mat::from_fn(rows, columns, |row, k| s[row] * alpha(row, k) as f32);
    Ok(Solution { penalty, coefficients, intercepts, left_out }.if_finite())
}

/// C, in factors. Its methods give the residuals of the rows from `first` on, or `None` if rounding
/// has left C indefinite.
struct Inverse<'a> {
    /// The Cholesky factor of A.
    l: MatRef<'a, f32>,
    s: &'a [f32],
    v: &'a [f32],
    s_v: f64,
}

impl Inverse<'_> {
    /// An entry of v vᵀ / sᵀv.
    fn intercept_term(&self, i: usize, j: usize) -> f64 {
        f64::from(self.v[i]) * f64::from(self.v[j]) / self.s_v
    }

    fn each_alone(
        &self,
        first: usize,
        columns: usize,
        alpha: impl Fn(usize, usize) -> f64,
        progress: &Progress,
    ) -> Result<Option<Array2<f64>>, Error> {
        // The trailing block of A⁻¹ depends only on the trailing block of its factor.
        let sampled = self.s.len() - first;
        let mut divisors = inverse_diagonal(self.l.submatrix(first, first, sampled, sampled));
        progress.advance((sampled as f64).powi(3) / 3.0)?;
        for (row, divisor) in (first..).zip(&mut divisors) {
            *divisor = f64::from(self.s[row]) * (*divisor - self.intercept_term(row, row));
        }
        if divisors.iter().any(|&divisor| divisor <= 0.0) {
            return Ok(None);
        }
        let residual = |(i, k)| alpha(first + i, k) / divisors[i];
        Ok(Some(Array2::from_shape_fn((sampled, columns), residual)))
    }

    fn by_fold(
        &self,
        folds: &Folds,
        first: usize,
        columns: usize,
        alpha: impl Fn(usize, usize) -> f64,
        progress: &Progress,
    ) -> Result<Option<Array2<f64>>, Error> {
        let mut residuals = Array2::zeros((self.s.len() - first, columns));
        for rows in folds.split(0..self.s.len()) {
            if rows.last().is_none_or(|&last| last < first) {
                continue;
            }
            let block = tiled::inverse_block(self.l, &rows, progress)?;
            let fill = |j: usize, column: &mut [f32]| {
                for (i, c) in (j..).zip(column) {
                    *c = (f64::from(block[(i, j)]) - self.intercept_term(rows[i], rows[j])) as f32;
                }
            };
            let Some(factor) = tiled::cholesky(rows.len(), fill, progress)? else {
                return Ok(None);
            };
            let mut solved = Mat::from_fn(rows.len(), columns, |i, c| alpha(rows[i], c) as f32);
            tiled::solve(factor.as_ref(), solved.as_mut());
            for (i, &row) in rows.iter().enumerate().filter(|(_, row)| **row >= first) {
                for (k, residual) in residuals.row_mut(row - first).iter_mut().enumerate() {
                    *residual = f64::from(solved[(i, k)]) / f64::from(self.s[row]);
                }
            }
        }
        Ok(Some(residuals))
    }
}

/// The diagonal of (l lᵀ)⁻¹.
fn inverse_diagonal(l: MatRef<f32>) -> Vec<f64> {
    /// The columns of l⁻¹ that one task finds.
    const PANEL: usize = 64;
    let panel = |first: usize| {
        // These columns are 0 above row `first`.
        let side = l.nrows() - first;
        let mut columns = Mat::identity(side, PANEL.min(side));
        let corner = l.submatrix(first, first, side, side);
        solve_lower_triangular_in_place(corner, columns.as_mut(), Par::Seq);
        let square = |j| columns.col_as_slice(j).iter().map(|&v| f64::from(v).powi(2)).sum();
        Vec::from_iter((0..columns.ncols()).map(square))
    };
    (0..l.nrows()).into_par_iter().step_by(PANEL).with_max_len(1).flat_map_iter(panel).collect()
}

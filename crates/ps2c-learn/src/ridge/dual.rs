//! The ridge as a system with one unknown per row.
//!
//! With K = Z Zᵀ, s the roots of the row weights and S = diag(s), the coefficients α and the
//! intercept b solve A α + s b = S y and sᵀα = 0, where A = S K S + λI. With v = A⁻¹s, row i's
//! leave-one-out residual is αᵢ / (sᵢ Cᵢᵢ), where C = A⁻¹ − v vᵀ / sᵀv.

use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::{Mat, MatRef, Par};
use ndarray::Array2;

use super::search::{Attempt, Solution, target};
use super::tiled;
use crate::Error;
use crate::labels::Labels;
use crate::progress::Progress;

/// The lower triangle of Z Zᵀ.
pub(super) fn gram(z: &Array2<f32>, progress: &Progress) -> Result<Mat<f32>, Error> {
    let mut gram = Mat::zeros(z.nrows(), z.nrows());
    tiled::add_gram(gram.as_mut(), tiled::view(z), 1.0, progress)?;
    Ok(gram)
}

/// Solves for the last `labels.rows()` rows of `gram`, and leaves out each of the last `sampled`.
pub(super) fn solve(
    gram: &Mat<f32>,
    labels: &Labels,
    sampled: usize,
    penalty: f64,
    progress: &Progress,
) -> Attempt {
    let (rows, classes) = (labels.rows(), labels.classes());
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
    let Some(l) = tiled::cholesky(rows, fill, progress)? else { return Ok(None) };

    // One column of S y for each class, then s.
    let mut solved = Mat::from_fn(rows, classes + 1, |row, class| {
        if class == classes { s[row] } else { s[row] * target(labels.of_row[row], class) as f32 }
    });
    tiled::solve(l.as_ref(), solved.as_mut());
    let along_s = |class| -> f64 {
        solved.col_as_slice(class).iter().zip(&s).map(|(&a, &s)| f64::from(a) * f64::from(s)).sum()
    };
    let s_v = along_s(classes);
    let intercepts: Vec<f64> = (0..classes).map(|class| along_s(class) / s_v).collect();
    let v = |row| f64::from(solved[(row, classes)]);
    let alpha = |row, class| f64::from(solved[(row, class)]) - v(row) * intercepts[class];

    // The trailing block of A⁻¹ depends only on the trailing block of its factor.
    let first = rows - sampled;
    let mut divisors = inverse_diagonal(l.submatrix(first, first, sampled, sampled));
    progress.advance((sampled as f64).powi(3) / 3.0)?;
    for (row, divisor) in (first..).zip(&mut divisors) {
        *divisor = f64::from(s[row]) * (*divisor - v(row) * v(row) / s_v);
    }
    if divisors.iter().any(|&divisor| divisor <= 0.0) {
        return Ok(None);
    }
    let left_out = Array2::from_shape_fn((sampled, classes), |(i, class)| {
        target(labels.of_row[first + i], class) - alpha(first + i, class) / divisors[i]
    });
    let coefficients = Mat::from_fn(rows, classes, |row, class| s[row] * alpha(row, class) as f32);
    Ok(Solution { penalty, coefficients, intercepts, left_out }.if_finite())
}

/// The diagonal of (l lᵀ)⁻¹.
fn inverse_diagonal(l: MatRef<f32>) -> Vec<f64> {
    let mut inverse = Mat::zeros(l.nrows(), l.nrows());
    invert_lower_triangular(inverse.as_mut(), l, Par::Seq);
    (0..l.nrows())
        .map(|j| inverse.col_as_slice(j)[j..].iter().map(|&v| f64::from(v).powi(2)).sum())
        .collect()
}

//! Linear discriminant analysis of a ridge's scores, which is a penalised discriminant analysis of
//! its features (Hastie, Buja and Tibshirani, 1995).

use faer::{Mat, MatRef};
use ndarray::{Array2, Axis};

use super::search::Solution;
use super::tiled;
use crate::Error;
use crate::labels::Labels;
use crate::progress::Progress;

/// The share by which the scores' covariance is shrunk towards a sphere. That sphere is as wide as
/// the error on rows left out, since a ridge of many features fits its own rows perfectly.
const SHRINKAGE: f64 = 0.3;
/// The least variance within a class, for scores whose targets are ±1.
const LEAST_VARIANCE: f64 = 1e-4;

/// Turns the scores of a primal `solution` into log odds. `z` holds the rows of `sample`.
pub(super) fn follow(
    solution: &mut Solution,
    z: MatRef<f32>,
    sample: &Labels,
    left_out_error: f64,
    progress: &Progress,
) -> Result<(), Error> {
    let (rows, classes) = (sample.rows(), sample.classes());
    let fitted = tiled::product(z, solution.coefficients.as_ref());
    let mut residuals = Array2::from_shape_fn((rows, classes), |at| f64::from(fitted[at]));
    let (mut means, mut masses) = (Array2::<f64>::zeros((classes, classes)), vec![1e-9; classes]);
    for (row, &class) in sample.of_row.iter().enumerate() {
        means.row_mut(class).scaled_add(sample.weight_of(row), &residuals.row(row));
        masses[class] += sample.weight_of(row);
    }
    means /= &ndarray::aview1(&masses).insert_axis(Axis(1));
    for (row, mut residual) in residuals.rows_mut().into_iter().enumerate() {
        residual -= &means.row(sample.of_row[row]);
        residual *= (sample.weight_of(row) / rows as f64).sqrt();
    }
    let within = residuals.t().dot(&residuals);
    let sphere = (SHRINKAGE * left_out_error).max(LEAST_VARIANCE);
    let fill = |j: usize, column: &mut [f32]| {
        (j..).zip(&mut *column).for_each(|(i, w)| *w = ((1.0 - SHRINKAGE) * within[[i, j]]) as f32);
        column[0] += sphere as f32;
    };
    let l = tiled::cholesky(classes, fill, progress)?.ok_or(Error::Overflow)?;
    let mut mix = Mat::from_fn(classes, classes, |score, class| means[[class, score]] as f32);
    tiled::solve(l.as_ref(), mix.as_mut());

    solution.coefficients = tiled::product(solution.coefficients.as_ref(), mix.as_ref());
    let mix = Array2::from_shape_fn((classes, classes), |at| f64::from(mix[at]));
    let intercept = |c: usize| masses[c].ln() - 0.5 * means.row(c).dot(&mix.column(c));
    let intercepts = ndarray::Array1::from_iter((0..classes).map(intercept));
    solution.left_out -= &ndarray::aview1(&solution.intercepts);
    solution.left_out = solution.left_out.dot(&mix) + &intercepts;
    solution.intercepts = intercepts.to_vec();
    Ok(())
}

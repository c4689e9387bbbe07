//! Choosing the penalty by the error on rows that are left out.

use faer::Mat;
use ndarray::Array2;
use rayon::prelude::*;

use crate::Error;
use crate::labels::Labels;

/// The grid's ends, per feature, and its size.
const LEAST: f64 = 1e-4;
const MOST: f64 = 30.0;
const GRID: usize = 12;
/// These and their neighbours cover the grid.
const COARSE: [usize; 4] = [1, 4, 7, 10];
pub(super) const SOLVES: usize = COARSE.len() + 2;

/// The ridge at one penalty.
pub(super) struct Solution {
    pub(super) penalty: f64,
    /// A column per response; a row per feature (primal) or per training row (dual).
    pub(super) coefficients: Mat<f32>,
    pub(super) intercepts: Vec<f64>,
    /// The scores of each sampled row under the model fitted without it, or without its fold.
    pub(super) left_out: Array2<f64>,
}

/// A solution, or `None` if the penalty is too small for `f32`.
pub(super) type Attempt = Result<Option<Solution>, Error>;

impl Solution {
    pub(super) fn if_finite(self) -> Option<Self> {
        let finite = self.left_out.iter().chain(&self.intercepts).all(|v| v.is_finite());
        (finite && self.coefficients.is_all_finite()).then_some(self)
    }

    /// The weighted mean squared left-out error, over these `rows` of `sample` and every column.
    pub(super) fn error(&self, sample: &Labels, rows: &[usize]) -> f64 {
        let squares = rows.iter().flat_map(|&row| {
            let weight = sample.weight_of(row);
            let scores = self.left_out.row(row).into_iter().enumerate();
            scores.map(move |(k, score)| weight * (score - sample.response(row, k)).powi(2))
        });
        squares.sum::<f64>() / (rows.len() * sample.columns()) as f64
    }
}

fn grid(features: usize, step: usize) -> f64 {
    features as f64 * LEAST * (MOST / LEAST).powf(step as f64 / (GRID - 1) as f64)
}

/// Tries every third penalty of the grid, then the two beside the best.
pub(super) fn best(
    features: usize,
    error: impl Fn(&Solution) -> f64 + Sync,
    solve: impl Fn(f64) -> Attempt + Sync,
) -> Result<Solution, Error> {
    let attempt = |&step: &usize| {
        let solution = solve(grid(features, step))?;
        Ok(solution.map(|solution| (error(&solution), step, solution)))
    };
    let least = |tried: Vec<Option<(f64, usize, Solution)>>| {
        tried.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let coarse = COARSE.par_iter().map(attempt).collect::<Result<_, Error>>()?;
    let Some(coarse) = least(coarse) else {
        return at_least(grid(features, GRID - 1), features, solve);
    };
    let mut fine =
        [coarse.1 - 1, coarse.1 + 1].par_iter().map(attempt).collect::<Result<Vec<_>, Error>>()?;
    fine.push(Some(coarse));
    least(fine).map(|best| best.2).ok_or(Error::Overflow)
}

/// Solves at `penalty`, raising it for as long as rounding defeats the factorisation.
pub(super) fn at_least(
    mut penalty: f64,
    features: usize,
    solve: impl Fn(f64) -> Attempt,
) -> Result<Solution, Error> {
    for _ in 0..12 {
        if let Some(solution) = solve(penalty)? {
            return Ok(solution);
        }
        penalty = (4.0 * penalty).max(grid(features, 0));
    }
    Err(Error::Overflow)
}

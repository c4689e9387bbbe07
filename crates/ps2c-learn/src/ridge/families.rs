//! Weights for families of features, from one step towards the highest marginal likelihood.
//!
//! Read as a Bayesian model, a ridge draws every coefficient from one normal distribution. Where a
//! family's squared coefficients come out larger than that model expects, its variance should rise
//! (MacKay, 1992). With A and α as in the dual form, feature j has the coefficients zⱼᵀSα, whose
//! squares are expected to add up to σ² zⱼᵀS A⁻¹S zⱼ, where σ² = αᵀSy / (n − 1).

use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Mat, MatRef, Par};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::dual::Factor;
use super::search::Solution;
use super::tiled;
use crate::labels::Labels;

/// zᵀA⁻¹z is estimated from so many random signs, which is close enough once a family is added up.
const PROBES: usize = 32;
/// Added to what is found and what is expected, so that little evidence moves a weight little.
const PRIOR: f64 = 3.0;
/// The most that a family is stretched or shrunk.
const MOST: f64 = 5.5;

/// A factor for each column of `z`, which keeps their total variance as it is. `solution` is the
/// dual one for `z` and `labels`, and `factor` is at its penalty.
pub(super) fn gains(
    z: MatRef<f32>,
    labels: &Labels,
    (solution, Factor { l, s }): (&Solution, Factor),
    size: usize,
) -> Vec<f32> {
    let (rows, columns) = (labels.rows(), labels.columns());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut probes = Mat::from_fn(rows, PROBES, |_, _| if random.random() { 1.0 } else { -1.0 });
    solve_upper_triangular_in_place(l.transpose(), probes.as_mut(), Par::Seq);
    let both = Mat::from_fn(rows, columns + PROBES, |row, k| match k.checked_sub(columns) {
        None => solution.coefficients[(row, k)],
        Some(probe) => s[row] * probes[(row, probe)],
    });
    let cells = (0..columns).flat_map(|k| (0..rows).map(move |row| (row, k)));
    let fitted = cells.map(|at| f64::from(both[at]) * labels.response(at.0, at.1));
    let variance = (fitted.sum::<f64>() / (rows - 1) as f64).max(f64::MIN_POSITIVE);

    let products = tiled::product(z.transpose(), both.as_ref());
    let prior = PRIOR / (columns - 1) as f64;
    let (mut gains, mut before, mut after) = (Vec::new(), 0.0, 0.0);
    for first in (0..z.ncols()).step_by(size) {
        let members = size.min(z.ncols() - first);
        let squares = |part: MatRef<f32>| f64::from(part.squared_norm_l2());
        let found = squares(products.submatrix(first, 0, members, columns)) / variance;
        let expected = squares(products.submatrix(first, columns, members, PROBES)) / PROBES as f64;
        let gain = ((found + prior) / (expected + prior)).clamp(MOST.recip(), MOST);
        let spread = squares(z.subcols(first, members));
        (before, after) = (before + spread, after + spread * gain * gain);
        gains.resize(first + members, gain);
    }
    let unit = if after > 0.0 { (before / after).sqrt() } else { 1.0 };
    gains.into_iter().map(|gain| (gain * unit) as f32).collect()
}

//! The ridge as a system with one unknown per feature, summed a block of rows at a time.
//!
//! With m the weighted mean row and A = Σ wᵢ (zᵢ − m)(zᵢ − m)ᵀ + λI, row i has the leverage
//! hᵢ = wᵢ (1 / Σw + (zᵢ − m)ᵀ A⁻¹ (zᵢ − m)), and leaving it out divides its residual by 1 − hᵢ.

use faer::Mat;
use ndarray::{Array2, Axis};
use rayon::prelude::*;

use super::scaling::{Floor, STRIP, Scaling};
use super::search::{Attempt, Solution, target};
use super::tiled;
use crate::Error;
use crate::labels::Labels;
use crate::progress::Progress;
use crate::simd::vectorised;

/// Running sums of t = (x − mean) / deviation, under a scaling guessed from a sample.
pub(super) struct Sums<'a> {
    labels: &'a Labels,
    guess: Scaling,
    /// The lower triangle of Σ w t tᵀ.
    gram: Mat<f32>,
    /// Σ t, classes × features.
    by_class: Array2<f64>,
    /// Σ t².
    squares: Vec<f64>,
}

impl<'a> Sums<'a> {
    pub(super) fn new(sample: &Array2<f32>, labels: &'a Labels) -> Self {
        let features = sample.ncols();
        let mut guess = Scaling::of(sample);
        // A feature that is constant in the sample may vary outside it.
        guess.factors = guess.deviations.iter().map(|deviation| deviation.recip()).collect();
        Self {
            labels,
            guess,
            gram: Mat::zeros(features, features),
            by_class: Array2::zeros((labels.classes(), features)),
            squares: vec![0.0; features],
        }
    }

    /// Adds `block`, which holds the training rows `rows`.
    pub(super) fn add(
        &mut self,
        mut block: Array2<f32>,
        rows: &[usize],
        progress: &Progress,
    ) -> Result<(), Error> {
        self.guess.standardise(&mut block);
        let strips: Vec<_> = block
            .axis_chunks_iter_mut(Axis(1), STRIP)
            .zip(self.by_class.axis_chunks_iter_mut(Axis(1), STRIP))
            .zip(self.squares.chunks_mut(STRIP))
            .collect();
        strips.into_par_iter().for_each(|((mut strip, mut by_class), squares)| {
            for (values, &row) in strip.rows_mut().into_iter().zip(rows) {
                let sums = by_class.row_mut(self.labels.of_row[row]);
                let (values, sums) =
                    values.into_slice().zip(sums.into_slice()).expect("both are row-major");
                add_and_weigh(values, self.labels.weight_of(row).sqrt() as f32, sums, squares);
            }
        });
        tiled::add_gram(self.gram.as_mut(), tiled::view(&block).transpose(), 1.0, progress)
    }

    /// Corrects the sums to the scaling of all the rows.
    pub(super) fn finish(self, floor: Floor) -> Result<(Scaling, System<'a>), Error> {
        let Self { labels, guess, mut gram, by_class, squares } = self;
        let (rows, features) = (labels.rows() as f64, squares.len());
        if (0..features).any(|j| !gram[(j, j)].is_finite()) {
            return Err(Error::Overflow);
        }
        let mean = by_class.sum_axis(Axis(0)) / rows;
        let weighted_mean: Vec<f64> = (by_class.columns().into_iter())
            .map(|sums| {
                sums.iter().zip(&labels.weights).map(|(sum, w)| sum * w).sum::<f64>() / rows
            })
            .collect();
        let scaling = Scaling::new((0..features).map(|j| {
            let (unit, variance) = (guess.deviations[j], squares[j] / rows - mean[j] * mean[j]);
            (guess.means[j] + unit * mean[j], unit * unit * variance)
        }))
        .with_floor(floor);
        // z = (t − mean) · stretch
        let stretch: Vec<f64> =
            (0..features).map(|j| guess.deviations[j] * scaling.factors[j]).collect();
        for j in 0..features {
            let column = gram.col_as_slice_mut(j)[j..].iter_mut();
            for ((g, m), k) in column.zip(&weighted_mean[j..]).zip(&stretch[j..]) {
                *g = ((f64::from(*g) - rows * weighted_mean[j] * m) * (stretch[j] * k)) as f32;
            }
        }
        let right = Mat::from_fn(features, labels.classes(), |j, class| {
            let centred = by_class[[class, j]] - labels.counts[class] as f64 * weighted_mean[j];
            (2.0 * labels.weights[class] * centred * stretch[j]) as f32
        });
        let centre =
            (0..features).map(|j| ((weighted_mean[j] - mean[j]) * stretch[j]) as f32).collect();
        Ok((scaling, System { labels, gram, right, centre }))
    }
}

fn add_and_weigh(row: &mut [f32], root_weight: f32, sums: &mut [f64], squares: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for ((t, sum), square) in row.iter_mut().zip(sums).zip(squares) {
                *sum += f64::from(*t);
                *square += f64::from(*t) * f64::from(*t);
                *t *= root_weight;
            }
        },
    );
}

/// The normal equations of the standardised rows.
pub(super) struct System<'a> {
    labels: &'a Labels,
    /// The lower triangle of A without its penalty.
    gram: Mat<f32>,
    /// Σ w (z − m) y, features × classes.
    right: Mat<f32>,
    /// m.
    centre: Vec<f32>,
}

impl System<'_> {
    /// Solves, and leaves out each row of `z`, which holds the training rows `rows`, standardised.
    pub(super) fn solve(
        &self,
        z: &Array2<f32>,
        rows: &[usize],
        penalty: f64,
        progress: &Progress,
    ) -> Attempt {
        let (labels, features) = (self.labels, self.centre.len());
        let fill = |j: usize, column: &mut [f32]| {
            column.copy_from_slice(&self.gram.col_as_slice(j)[j..]);
            column[0] += penalty as f32;
        };
        let Some(l) = tiled::cholesky(features, fill, progress)? else { return Ok(None) };
        let mut coefficients = self.right.clone();
        tiled::solve(l.as_ref(), coefficients.as_mut());

        let total = labels.rows() as f64;
        let mean_targets: Vec<f64> = (labels.counts.iter().zip(&labels.weights))
            .map(|(&count, weight)| 2.0 * count as f64 * weight / total - 1.0)
            .collect();
        let intercept = |class: usize| {
            let terms = coefficients.col_as_slice(class).iter().zip(&self.centre);
            mean_targets[class] - terms.map(|(&w, &m)| f64::from(w) * f64::from(m)).sum::<f64>()
        };
        let intercepts = (0..labels.classes()).map(intercept).collect();

        let mut centred = Mat::from_fn(rows.len(), features, |i, j| z[[i, j]] - self.centre[j]);
        let fitted = tiled::product(centred.as_ref(), coefficients.as_ref());
        tiled::solve_rows(l.as_ref(), centred.as_mut(), progress)?;
        let mut norms = vec![0.0; rows.len()];
        for j in 0..features {
            for (norm, &v) in norms.iter_mut().zip(centred.col_as_slice(j)) {
                *norm += f64::from(v).powi(2);
            }
        }
        let left_out = Array2::from_shape_fn((rows.len(), labels.classes()), |(i, class)| {
            let leverage = labels.weight_of(rows[i]) * (total.recip() + norms[i]);
            let y = target(labels.of_row[rows[i]], class);
            let residual = y - mean_targets[class] - f64::from(fitted[(i, class)]);
            // The true leverage is below 1, but that of a lone outlier can round up to it.
            y - residual / (1.0 - leverage).max(f64::from(f32::EPSILON))
        });
        Ok(Solution { penalty, coefficients, intercepts, left_out }.if_finite())
    }
}

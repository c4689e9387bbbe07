//! The ridge as a system with one unknown per feature, summed a block of rows at a time.
//!
//! With m the weighted mean row and A = Σ wᵢ (zᵢ − m)(zᵢ − m)ᵀ + λI, row i has the leverage
//! hᵢ = wᵢ (1 / Σw + (zᵢ − m)ᵀ A⁻¹ (zᵢ − m)), and leaving it out divides its residual by 1 − hᵢ.
//! A fold is left out by solving again with the sums of the other folds.

use std::mem::replace;

use faer::Mat;
use ndarray::{Array2, Axis};
use rayon::prelude::*;

use super::normal::{Equations, Fitted, Frame, Moments};
use super::search::{Attempt, Solution};
use super::tiled;
use crate::Error;
use crate::folds::Folds;
use crate::labels::Labels;
use crate::matrix::select_rows;
use crate::progress::Progress;
use crate::scaling::{Floor, STRIP, Scaling};
use crate::simd::vectorised;

/// The rows that are summed at a time.
pub(super) const BLOCK: usize = 2048;

/// Running sums of t = (x − mean) / deviation, under a scaling guessed from a sample.
pub(super) struct Sums<'a> {
    labels: &'a Labels,
    guess: Scaling,
    /// Whether that is the scaling to keep.
    settled: bool,
    /// The lower triangle of Σ w t tᵀ, since the last fold ended.
    gram: Mat<f32>,
    /// Likewise. `None` without weights, folds or values, as `by_stratum` then says the same.
    moments: Option<Moments>,
    /// Σ t, strata × features.
    by_stratum: Array2<f64>,
    /// Σ t².
    squares: Vec<f64>,
    folds: Vec<FoldSums>,
}

struct FoldSums {
    /// Each column of Σ w t tᵀ from the diagonal down, which takes half the memory of a matrix.
    columns: Vec<Vec<f32>>,
    moments: Moments,
}

impl FoldSums {
    fn add_column(&self, j: usize, column: &mut [f32]) {
        column.iter_mut().zip(&self.columns[j]).for_each(|(sum, term)| *sum += term);
    }
}

impl<'a> Sums<'a> {
    /// Sums under a scaling that is `settled`, or else guessed from the `sample`.
    pub(super) fn new(
        sample: &Array2<f32>,
        settled: Option<Scaling>,
        labels: &'a Labels,
        by_fold: bool,
    ) -> Self {
        let (features, is_settled) = (sample.ncols(), settled.is_some());
        let guess = settled.unwrap_or_else(|| {
            let mut guess = Scaling::of(sample);
            // A feature that is constant in the sample may vary outside it.
            guess.factors = guess.deviations.iter().map(|deviation| deviation.recip()).collect();
            guess
        });
        let has_own = by_fold || labels.factors.is_some() || labels.values.is_some();
        Self {
            labels,
            guess,
            settled: is_settled,
            gram: Mat::zeros(features, features),
            moments: has_own.then(|| Moments::zeros((labels.columns(), features))),
            by_stratum: Array2::zeros((labels.classes(), features)),
            squares: vec![0.0; features],
            folds: Vec::new(),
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
        if let Some(moments) = &mut self.moments {
            for (t, &row) in block.rows().into_iter().zip(rows) {
                for (k, share) in self.labels.shares(row) {
                    moments.add(k, share * self.labels.factor_of(row), t);
                }
            }
        }
        let strips: Vec<_> = block
            .axis_chunks_iter_mut(Axis(1), STRIP)
            .zip(self.by_stratum.axis_chunks_iter_mut(Axis(1), STRIP))
            .zip(self.squares.chunks_mut(STRIP))
            .collect();
        strips.into_par_iter().for_each(|((mut strip, mut by_stratum), squares)| {
            for (values, &row) in strip.rows_mut().into_iter().zip(rows) {
                let sums = by_stratum.row_mut(self.labels.of_row[row]);
                let (values, sums) =
                    values.into_slice().zip(sums.into_slice()).expect("both are row-major");
                add_and_weigh(values, self.labels.weight_of(row).sqrt() as f32, sums, squares);
            }
        });
        tiled::add_gram(self.gram.as_mut(), tiled::view(&block).transpose(), 1.0, progress)
    }

    /// Sets aside the rows added since the last call, as the next fold.
    pub(super) fn end_fold(&mut self) {
        let Some(moments) = &mut self.moments else { return };
        let moments = replace(moments, Moments::zeros(moments.sums.dim()));
        let columns = (0..self.squares.len()).map(|j| self.gram.col_as_slice(j)[j..].to_vec());
        self.folds.push(FoldSums { columns: columns.collect(), moments });
        self.gram.fill(0.0);
    }

    /// Corrects the sums to the scaling of all the rows, unless theirs is settled.
    pub(super) fn finish(self, floor: Floor) -> Result<(Scaling, System<'a>), Error> {
        let Self { labels, guess, settled, mut gram, moments, by_stratum, squares, folds } = self;
        let (rows, features) = (labels.rows() as f64, squares.len());
        let mean = (by_stratum.sum_axis(Axis(0)) / rows).to_vec();
        let mut moments =
            moments.unwrap_or_else(|| Moments::unweighted(by_stratum, &labels.counts));
        for fold in &folds {
            moments.merge(&fold.moments);
            (0..features).for_each(|j| fold.add_column(j, &mut gram.col_as_slice_mut(j)[j..]));
        }
        let (scaling, frame) = if settled {
            (guess, Frame { mean: vec![0.0; features], stretch: vec![1.0; features] })
        } else {
            let scaling = Scaling::new((0..features).map(|j| {
                let (unit, variance) = (guess.deviations[j], squares[j] / rows - mean[j] * mean[j]);
                (guess.means[j] + unit * mean[j], unit * unit * variance)
            }))
            .with_floor(floor);
            let stretch = (0..features).map(|j| guess.deviations[j] * scaling.factors[j]).collect();
            (scaling, Frame { mean, stretch })
        };
        Ok((scaling, System { folds, ..System::new(labels, frame, gram, &moments, rows)? }))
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
    frame: Frame,
    /// The lower triangle of A without its penalty.
    gram: Mat<f32>,
    equations: Equations,
    folds: Vec<FoldSums>,
}

impl<'a> System<'a> {
    /// From the lower triangle of Σ w t tᵀ, the `moments`, and the `total` of the weights.
    pub(super) fn new(
        labels: &'a Labels,
        frame: Frame,
        mut gram: Mat<f32>,
        moments: &Moments,
        total: f64,
    ) -> Result<Self, Error> {
        if (0..gram.ncols()).any(|j| !gram[(j, j)].is_finite()) {
            return Err(Error::Overflow);
        }
        let equations = Equations::new(moments, labels.column_weights(), total, &frame);
        for j in 0..gram.ncols() {
            equations.centre_column(&frame, j, &mut gram.col_as_slice_mut(j)[j..]);
        }
        Ok(Self { labels, frame, gram, equations, folds: Vec::new() })
    }

    /// Solves, and leaves out each row of `z`, which holds the training rows `rows`, standardised.
    /// `folds` must be those that were summed.
    pub(super) fn solve(
        &self,
        z: &Array2<f32>,
        rows: &[usize],
        folds: Option<&Folds>,
        penalty: f64,
        progress: &Progress,
    ) -> Attempt {
        let fill = |j, column: &mut [f32]| column.copy_from_slice(&self.gram.col_as_slice(j)[j..]);
        let Some(Fitted { l, coefficients }) = self.equations.solve(fill, penalty, progress)?
        else {
            return Ok(None);
        };
        let left_out = match folds {
            None => Some(self.each_alone(&l, &coefficients, z, rows, progress)?),
            Some(folds) => {
                drop(l);
                self.by_fold(folds, z, rows, penalty, progress)?
            }
        };
        let Some(left_out) = left_out else { return Ok(None) };
        let intercepts = self.equations.intercepts(&coefficients);
        Ok(Solution { penalty, coefficients, intercepts, left_out }.if_finite())
    }

    fn each_alone(
        &self,
        l: &Mat<f32>,
        coefficients: &Mat<f32>,
        z: &Array2<f32>,
        rows: &[usize],
        progress: &Progress,
    ) -> Result<Array2<f64>, Error> {
        let Self { labels, equations, .. } = self;
        let mut centred = equations.centred(z);
        let fitted = tiled::product(centred.as_ref(), coefficients.as_ref());
        tiled::solve_rows(l.as_ref(), centred.as_mut(), progress)?;
        let mut norms = vec![0.0; rows.len()];
        for j in 0..z.ncols() {
            for (norm, &v) in norms.iter_mut().zip(centred.col_as_slice(j)) {
                *norm += f64::from(v).powi(2);
            }
        }
        Ok(Array2::from_shape_fn((rows.len(), labels.columns()), |(i, k)| {
            let leverage = labels.weight_of(rows[i]) * (equations.total.recip() + norms[i]);
            let y = labels.response(rows[i], k);
            let residual = y - equations.mean_targets[k] - f64::from(fitted[(i, k)]);
            // The true leverage is below 1, but that of a lone outlier can round up to it.
            y - residual / (1.0 - leverage).max(f64::from(f32::EPSILON))
        }))
    }

    fn by_fold(
        &self,
        folds: &Folds,
        z: &Array2<f32>,
        rows: &[usize],
        penalty: f64,
        progress: &Progress,
    ) -> Result<Option<Array2<f64>>, Error> {
        let Self { labels, frame, .. } = self;
        let mut left_out = Array2::zeros((rows.len(), labels.columns()));
        for (fold, places) in folds.split(rows.iter().copied()).into_iter().enumerate() {
            let others = || self.folds[..fold].iter().chain(&self.folds[fold + 1..]);
            let mut moments = Moments::zeros((labels.columns(), z.ncols()));
            others().for_each(|other| moments.merge(&other.moments));
            let total = moments.total(labels.column_weights());
            let equations = Equations::new(&moments, labels.column_weights(), total, frame);
            let fill = |j, column: &mut [f32]| {
                others().for_each(|other| other.add_column(j, column));
                equations.centre_column(frame, j, column);
            };
            let Some(fitted) = equations.solve(fill, penalty, progress)? else { return Ok(None) };
            let centred = equations.centred(&select_rows(z.view(), &places));
            let scores = tiled::product(centred.as_ref(), fitted.coefficients.as_ref());
            for (i, &place) in places.iter().enumerate() {
                for (k, mean) in equations.mean_targets.iter().enumerate() {
                    left_out[[place, k]] = mean + f64::from(scores[(i, k)]);
                }
            }
        }
        Ok(Some(left_out))
    }
}

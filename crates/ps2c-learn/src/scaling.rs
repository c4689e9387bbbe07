//! Standardising features in place.

use ndarray::{Array2, Axis};
use rayon::prelude::*;

use crate::matrix::contiguous;
use crate::simd::vectorised;

/// Columns to a task. Their running sums stay in the first-level cache.
pub(crate) const STRIP: usize = 512;

/// See [`RidgeParams::deviation_floor`](crate::RidgeParams::deviation_floor).
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Floor {
    pub(crate) group: usize,
    pub(crate) share: f64,
}

impl Default for Floor {
    fn default() -> Self {
        Self { group: usize::MAX, share: 0.0 }
    }
}

/// The mean and deviation of each feature.
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    pub(crate) means: Vec<f64>,
    /// 1 for a constant feature.
    pub(crate) deviations: Vec<f64>,
    /// 1 / deviation, but 0 for a constant feature.
    pub(crate) factors: Vec<f64>,
    /// Standardised values are held within ± this, which may be infinite...
    pub(crate) clip: f32,
    /// ...and then multiplied by these.
    pub(crate) gains: Vec<f32>,
}

impl Scaling {
    /// From each feature's mean and variance.
    pub(crate) fn new(moments: impl Iterator<Item = (f64, f64)>) -> Self {
        let (means, deviations, factors, gains) = Default::default();
        let mut scaling = Self { means, deviations, factors, clip: f32::INFINITY, gains };
        for (mean, variance) in moments {
            let deviation = variance.max(0.0).sqrt();
            // Variation within the last bit of an f32 is rounding, which must not be magnified.
            let varies = deviation > f64::from(f32::EPSILON) * mean.abs();
            scaling.means.push(mean);
            scaling.gains.push(1.0);
            scaling.deviations.push(if varies { deviation } else { 1.0 });
            scaling.factors.push(if varies { deviation.recip() } else { 0.0 });
        }
        scaling
    }

    pub(crate) fn of(x: &Array2<f32>) -> Self {
        Self::of_rows(&Vec::from_iter(x.rows().into_iter().map(contiguous)))
    }

    /// From at least one row.
    pub(crate) fn of_rows(x: &[&[f32]]) -> Self {
        // Sums are taken about the first row, so that a large offset does not cancel.
        let origin = x[0];
        let (mut sums, mut squares) = (vec![0.0; origin.len()], vec![0.0; origin.len()]);
        let strips = sums.par_chunks_mut(STRIP).zip(squares.par_chunks_mut(STRIP));
        strips.enumerate().for_each(|(strip, (sums, squares))| {
            let columns = strip * STRIP..strip * STRIP + sums.len();
            for row in x {
                add_moments(&row[columns.clone()], &origin[columns.clone()], sums, squares);
            }
        });
        let rows = x.len() as f64;
        Self::new((0..origin.len()).map(|j| {
            let mean = sums[j] / rows;
            (f64::from(origin[j]) + mean, squares[j] / rows - mean * mean)
        }))
    }

    /// Adds `share` of the mean deviation of each `group` of features, in quadrature, to each of theirs.
    pub(crate) fn with_floor(mut self, Floor { group, share }: Floor) -> Self {
        let groups = self.deviations.chunks_mut(group).zip(self.factors.chunks_mut(group));
        for (deviations, factors) in groups {
            let unit = share / deviations.len() as f64;
            let varying = deviations.iter_mut().zip(factors).filter(|(_, factor)| **factor > 0.0);
            let varying: Vec<_> = varying.collect();
            let floor = unit * varying.iter().map(|(deviation, _)| **deviation).sum::<f64>();
            for (deviation, factor) in varying {
                *deviation = (deviation.powi(2) + floor.powi(2)).sqrt();
                *factor = deviation.recip();
            }
        }
        self
    }

    pub(crate) fn standardise(&self, x: &mut Array2<f32>) {
        let bands: Vec<_> = x.axis_chunks_iter_mut(Axis(0), 32).collect();
        bands.into_par_iter().for_each(|mut band| {
            for row in band.rows_mut() {
                let row = row.into_slice().expect("the matrix is row-major");
                vectorised(
                    #[inline(always)]
                    || {
                        let clip = self.clip;
                        let scales = self.means.iter().zip(&self.factors).zip(&self.gains);
                        for (x, ((mean, factor), gain)) in row.iter_mut().zip(scales) {
                            let z = ((f64::from(*x) - mean) * factor) as f32;
                            *x = z.max(-clip).min(clip) * gain;
                        }
                    },
                );
            }
        });
    }
}

fn add_moments(row: &[f32], origin: &[f32], sums: &mut [f64], squares: &mut [f64]) {
    vectorised(
        #[inline(always)]
        || {
            for (((&x, &origin), sum), square) in row.iter().zip(origin).zip(sums).zip(squares) {
                let offset = f64::from(x) - f64::from(origin);
                *sum += offset;
                *square += offset * offset;
            }
        },
    );
}

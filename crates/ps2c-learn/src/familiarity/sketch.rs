//! Shortening a row while keeping its distances to others (a count sketch).
//!
//! Features get unit deviation and random signs, and feature j is added to place j mod the width.
//! They are not centred, since that changes no distance.

use std::borrow::Cow;

use ndarray::Array2;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use crate::scaling::{Floor, Scaling};
use crate::simd::vectorised;

/// Of more features than this, evenly spaced ones are read.
const MAX_COLUMNS: usize = 8192;
/// See [`RidgeParams::deviation_floor`](crate::RidgeParams::deviation_floor).
const FLOOR: Floor = Floor { group: usize::MAX, share: 0.25 };

/// The spacing of the features that are read.
pub(super) fn step(features: usize) -> usize {
    features.div_ceil(MAX_COLUMNS)
}

/// The features of `row` that are read.
pub(super) fn columns(row: &[f32]) -> Cow<'_, [f32]> {
    if row.len() <= MAX_COLUMNS {
        return row.into();
    }
    row.iter().copied().step_by(step(row.len())).collect()
}

/// The length of [`columns`], for at least one feature.
pub(super) fn column_count(features: usize) -> usize {
    features.div_ceil(step(features))
}

/// Some rows, shortened.
#[derive(Debug)]
pub(super) struct Sketches {
    /// The factor for each column, which is 0 for a constant one.
    pub(super) factors: Vec<f32>,
    /// Row-major.
    pub(super) points: Array2<f32>,
}

impl Sketches {
    /// From the [`columns`] of at least one row.
    pub(super) fn new(rows: &[Cow<[f32]>], width: usize, rng: &mut impl Rng) -> Self {
        let rows = Vec::from_iter(rows.iter().map(|row| &**row));
        let signed =
            |factor: f64| (factor as f32).min(f32::MAX) * if rng.random() { 1.0 } else { -1.0 };
        let factors = Scaling::of_rows(&rows).with_floor(FLOOR).factors;
        let factors = Vec::from_iter(factors.into_iter().map(signed));
        let mut points = Array2::zeros((rows.len(), width));
        let cells = points.as_slice_mut().expect("the points are row-major");
        let pairs = cells.par_chunks_mut(width).zip(rows).with_min_len(32);
        pairs.for_each(|(point, row)| add(row, &factors, point));
        Self { factors, points }
    }
}

/// Adds the sketch of `columns` to `point`, which is not empty.
pub(super) fn add(columns: &[f32], factors: &[f32], point: &mut [f32]) {
    let width = point.len();
    vectorised(
        #[inline(always)]
        || {
            for (values, factors) in columns.chunks(width).zip(factors.chunks(width)) {
                for ((sum, x), factor) in point.iter_mut().zip(values).zip(factors) {
                    *sum += x * factor;
                }
            }
        },
    );
}

//! The standardised rows that conjugate gradients multiply by, step after step.

use std::ops::Range;

use faer::linalg::matmul::matmul;
use faer::reborrow::ReborrowMut;
use faer::{Accum, Mat, MatRef, Par};
use ndarray::Array2;
use rayon::prelude::*;

use super::tiled;
use crate::scaling::Scaling;
use crate::simd::vectorised;

/// The rows and the columns that are unpacked at a time, to fit the second-level cache.
const TILE: [usize; 2] = [96, 384];

/// Clipped rows, in one byte for each cell.
///
/// A cell is off by at most 1/254 of the clip. That adds the variance clip²/200,000 to each feature,
/// far less than the penalties at which conjugate gradients pay.
#[derive(Default)]
pub(super) struct Packed {
    cells: Vec<i8>,
    /// What 1 stands for in each column.
    units: Vec<f32>,
}

impl Packed {
    /// With room for so many `rows`. The clip of `scaling` is finite.
    pub(super) fn new(rows: usize, scaling: &Scaling) -> Self {
        let unit = |gain: &f32| gain * scaling.clip / f32::from(i8::MAX);
        let units = Vec::from_iter(scaling.gains.iter().map(unit));
        Self { cells: Vec::with_capacity(rows * units.len()), units }
    }

    /// Appends rows that its scaling has standardised.
    pub(super) fn extend(&mut self, z: &Array2<f32>) {
        let (start, width) = (self.cells.len(), self.units.len());
        self.cells.resize(start + z.len(), 0);
        let rows = z.as_slice().expect("the matrix is row-major").par_chunks(width);
        self.cells[start..].par_chunks_mut(width).zip(rows).for_each(|(cells, row)| {
            vectorised(
                #[inline(always)]
                || {
                    for ((cell, z), unit) in cells.iter_mut().zip(row).zip(&self.units) {
                        *cell = (z / unit).round_ties_even() as i8;
                    }
                },
            );
        });
    }

    fn rows(&self) -> usize {
        self.cells.len() / self.units.len().max(1)
    }

    fn unpack<'a>(
        &self,
        [rows, columns]: [Range<usize>; 2],
        tile: &'a mut [f32],
    ) -> MatRef<'a, f32> {
        let (tile, units) = (&mut tile[..rows.len() * columns.len()], &self.units[columns.clone()]);
        vectorised(
            #[inline(always)]
            || {
                for (row, values) in rows.clone().zip(tile.chunks_exact_mut(units.len())) {
                    let cells = &self.cells[row * self.units.len()..][columns.clone()];
                    for ((value, &cell), unit) in values.iter_mut().zip(cells).zip(units) {
                        *value = f32::from(cell) * unit;
                    }
                }
            },
        );
        MatRef::from_row_major_slice(tile, rows.len(), columns.len())
    }
}

/// The packed rows, which may be none, and then the plain ones, which end with the sample.
#[derive(Clone, Copy)]
pub(super) struct Held<'a> {
    pub(super) packed: &'a Packed,
    pub(super) plain: MatRef<'a, f32>,
}

impl Held<'_> {
    /// Z x, for an `x` of few columns.
    pub(super) fn times(self, x: MatRef<f32>) -> Mat<f32> {
        let (rows, turned_x) = (self.packed.rows(), x.transpose().to_owned());
        let mut turned = Mat::zeros(x.ncols(), rows);
        tiled::bands(turned.as_mut().transpose_mut(), TILE[0]).into_par_iter().for_each_init(
            tile,
            |tile, (top, mut band)| {
                for columns in parts(x.nrows(), TILE[1]) {
                    let x = turned_x.subcols(columns.start, columns.len());
                    let z = self.packed.unpack([top..top + band.nrows(), columns], tile);
                    matmul(
                        band.rb_mut().transpose_mut(),
                        Accum::Add,
                        x,
                        z.transpose(),
                        1.0,
                        Par::Seq,
                    );
                }
            },
        );
        let plain = tiled::skinny_product(self.plain, x);
        faer::concat![[turned.transpose()], [plain]]
    }

    /// Zᵀ y.
    pub(super) fn transposed_times(self, y: MatRef<f32>) -> Mat<f32> {
        let (of_packed, of_plain) = y.split_at_row(self.packed.rows());
        let mut product = tiled::product(self.plain.transpose(), of_plain);
        tiled::bands(product.as_mut(), TILE[1]).into_par_iter().for_each_init(
            tile,
            |tile, (left, mut band)| {
                for rows in parts(of_packed.nrows(), TILE[0]) {
                    let y = of_packed.subrows(rows.start, rows.len());
                    let z = self.packed.unpack([rows, left..left + band.nrows()], tile);
                    matmul(band.rb_mut(), Accum::Add, z.transpose(), y, 1.0, Par::Seq);
                }
            },
        );
        product
    }
}

fn tile() -> Vec<f32> {
    vec![0.0; TILE[0] * TILE[1]]
}

fn parts(total: usize, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..total).step_by(size).map(move |start| start..total.min(start + size))
}

#[cfg(test)]
mod tests {
    use ndarray::s;
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn products_are_those_of_the_plain_matrix_but_for_the_rounding() {
        let (mut rng, rows, columns) = (Xoshiro256PlusPlus::seed_from_u64(0), 250, 500);
        let mut z = Array2::from_shape_simple_fn((rows, columns), || rng.random::<f32>().powi(3));
        let gains = Vec::from_iter((0..columns).map(|j| (j % 3) as f32 / 2.0));
        let scaling = Scaling { clip: 1.5, gains, ..Scaling::of(&z) };
        scaling.standardise(&mut z);
        let [x, y] = [columns, rows].map(|n| Mat::from_fn(n, 3, |_, _| rng.random::<f32>() - 0.5));
        let all = tiled::view(&z);
        for (first, tolerance) in [(0, 1e-5), (1, 0.01), (201, 0.01)] {
            let mut packed = Packed::new(first, &scaling);
            packed.extend(&z.slice(s![..first / 2, ..]).to_owned());
            packed.extend(&z.slice(s![first / 2..first, ..]).to_owned());
            let held = Held { packed: &packed, plain: all.split_at_row(first).1 };
            for (found, wanted) in [
                (held.times(x.as_ref()), all * &x),
                (held.transposed_times(y.as_ref()), all.transpose() * &y),
            ] {
                assert!((found - &wanted).norm_l2() < tolerance * wanted.norm_l2(), "{first}");
            }
        }
    }
}

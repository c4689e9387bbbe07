//! Parallel linear algebra whose result does not depend on the number of threads.
//!
//! Work is cut into tiles by the size of the problem alone, and each tile runs sequentially.
//! Progress is counted in floating-point operations.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::triangular::BlockStructure::{Rectangular, TriangularLower};
use faer::linalg::matmul::{matmul, triangular};
use faer::linalg::triangular_solve::{
    solve_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par};
use ndarray::Array2;
use rayon::prelude::*;

use crate::Error;
use crate::progress::Progress;

/// A multiple of the rows of faer's kernels: 24 with AVX2 and 96 with AVX-512.
const UNIT: usize = 96;

/// Large tiles repack their operands less often; small ones share out better.
fn tile_side(side: usize) -> usize {
    match side {
        ..=256 => UNIT,
        257..=1200 => 2 * UNIT,
        1201..=3000 => 4 * UNIT,
        _ => 8 * UNIT,
    }
}

pub(super) fn view(x: &Array2<f32>) -> MatRef<'_, f32> {
    let values = x.as_slice().expect("the matrix is row-major");
    MatRef::from_row_major_slice(values, x.nrows(), x.ncols())
}

/// Cuts a matrix into bands of `height` rows, each with the index of its first row.
pub(super) fn bands(mut rest: MatMut<'_, f32>, height: usize) -> Vec<(usize, MatMut<'_, f32>)> {
    let mut bands = Vec::new();
    while rest.nrows() > 0 {
        let rows = height.min(rest.nrows());
        let (band, below) = rest.split_at_row_mut(rows);
        bands.push((bands.len() * height, band));
        rest = below;
    }
    bands
}

/// Adds `factor · a aᵀ` to the lower triangle of `sum`.
pub(super) fn add_gram(
    sum: MatMut<f32>,
    a: MatRef<f32>,
    factor: f32,
    progress: &Progress,
) -> Result<(), Error> {
    let side = tile_side(sum.nrows());
    let mut tiles = Vec::new();
    for (top, band) in bands(sum, side) {
        let left_of_diagonal = bands(band.transpose_mut(), side).into_iter().filter(|t| t.0 <= top);
        tiles.extend(left_of_diagonal.map(|(left, tile)| (top, left, tile.transpose_mut())));
    }
    tiles.into_par_iter().with_max_len(1).try_for_each(|(top, left, tile)| {
        let work = tile.nrows() as f64 * tile.ncols() as f64 * a.ncols() as f64;
        let (lhs, rhs) = (a.subrows(top, tile.nrows()), a.subrows(left, tile.ncols()).transpose());
        if top == left {
            let (lower, full) = (TriangularLower, Rectangular);
            triangular::matmul(tile, lower, Accum::Add, lhs, full, rhs, full, factor, Par::Seq);
            progress.advance(work)
        } else {
            matmul(tile, Accum::Add, lhs, rhs, factor, Par::Seq);
            progress.advance(2.0 * work)
        }
    })
}

pub(super) fn product(a: MatRef<f32>, b: MatRef<f32>) -> Mat<f32> {
    let mut product = Mat::zeros(a.nrows(), b.ncols());
    bands(product.as_mut(), 4 * UNIT).into_par_iter().for_each(|(top, band)| {
        let lhs = a.subrows(top, band.nrows());
        matmul(band, Accum::Replace, lhs, b, 1.0, Par::Seq);
    });
    product
}

/// As [`product`], for a row-major `a` and a `b` of few columns.
pub(super) fn skinny_product(a: MatRef<f32>, b: MatRef<f32>) -> Mat<f32> {
    let (mut turned, b) = (Mat::zeros(b.ncols(), a.nrows()), b.transpose().to_owned());
    bands(turned.as_mut().transpose_mut(), UNIT).into_par_iter().for_each(|(top, band)| {
        let rhs = a.subrows(top, band.nrows()).transpose();
        matmul(band.transpose_mut(), Accum::Replace, b.as_ref(), rhs, 1.0, Par::Seq);
    });
    turned.transpose().to_owned()
}

/// Replaces each row r of `rows` by `l⁻¹ r`.
pub(super) fn solve_rows(
    l: MatRef<f32>,
    rows: MatMut<f32>,
    progress: &Progress,
) -> Result<(), Error> {
    bands(rows, 2 * UNIT).into_par_iter().try_for_each(|(_, band)| {
        let work = band.nrows() as f64 * (l.nrows() as f64).powi(2);
        solve_lower_triangular_in_place(l, band.transpose_mut(), Par::Seq);
        progress.advance(work)
    })
}

/// The lower triangle of `(l lᵀ)⁻¹` at these rows and columns, which ascend.
pub(super) fn inverse_block(
    l: MatRef<f32>,
    indices: &[usize],
    progress: &Progress,
) -> Result<Mat<f32>, Error> {
    // Row i becomes column `indices[i]` of l⁻¹, which is 0 above the diagonal.
    let mut columns = Mat::from_fn(indices.len(), l.nrows(), |i, j| f32::from(indices[i] == j));
    bands(columns.as_mut(), UNIT).into_par_iter().try_for_each(|(top, band)| {
        let (start, side) = (indices[top], l.nrows() - indices[top]);
        solve_rows(l.submatrix(start, start, side, side), band.subcols_mut(start, side), progress)
    })?;
    let mut block = Mat::zeros(indices.len(), indices.len());
    add_gram(block.as_mut(), columns.as_ref(), 1.0, progress)?;
    Ok(block)
}

/// Replaces `b` by `(l lᵀ)⁻¹ b`.
pub(super) fn solve(l: MatRef<f32>, mut b: MatMut<f32>) {
    solve_lower_triangular_in_place(l, b.rb_mut(), Par::Seq);
    solve_upper_triangular_in_place(l.transpose(), b, Par::Seq);
}

/// The Cholesky factor of a symmetric matrix, or `None` if rounding has left it indefinite.
///
/// `fill(j, column)` writes column j from the diagonal down, over zeros.
pub(super) fn cholesky(
    side: usize,
    fill: impl Fn(usize, &mut [f32]) + Sync,
    progress: &Progress,
) -> Result<Option<Mat<f32>>, Error> {
    let mut l = Mat::zeros(side, side);
    bands(l.as_mut().transpose_mut(), 2 * UNIT).into_par_iter().for_each(|(left, band)| {
        for (j, column) in (left..).zip(band.transpose_mut().col_iter_mut()) {
            let column = column.try_as_col_major_mut().expect("a `Mat` is column-major");
            fill(j, &mut column.as_slice_mut()[j..]);
        }
    });
    let step = tile_side(side).clamp(2 * UNIT, 4 * UNIT);
    let mut scratch =
        MemBuffer::new(cholesky_in_place_scratch::<f32>(step, Par::Seq, Default::default()));
    let mut rest = l.as_mut();
    while rest.nrows() > 0 {
        let width = step.min(rest.nrows());
        let (mut corner, _, mut panel, mut trailing) = rest.split_at_mut(width, width);
        let stack = MemStack::new(&mut scratch);
        if cholesky_in_place(
            corner.rb_mut(),
            Default::default(),
            Par::Seq,
            stack,
            Default::default(),
        )
        .is_err()
        {
            return Ok(None);
        }
        solve_rows(corner.rb(), panel.rb_mut(), progress)?;
        add_gram(trailing.rb_mut(), panel.rb(), -1.0, progress)?;
        rest = trailing;
    }
    Ok(Some(l))
}

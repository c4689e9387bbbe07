//! Checking and copying feature matrices.

use ndarray::{Array2, ArrayView1, ArrayView2};
use rayon::prelude::*;

use crate::Error;

/// Fewer values than this are not worth a task of their own.
const GRAIN: usize = 1 << 16;

pub(crate) fn check_feature_count(features: usize) -> Result<(), Error> {
    if (1..=i32::MAX as usize).contains(&features) {
        Ok(())
    } else {
        Err(Error::parameter("the number of features", "from 1 to 2^31 - 1", features))
    }
}

/// Finds the first value that is not finite. `name` gives the number to report for a row of `x`.
pub(crate) fn check_finite(x: ArrayView2<f32>, name: impl Fn(usize) -> usize) -> Result<(), Error> {
    let faulty = |&row: &usize| x.row(row).fold(0, |bad, v| bad | u32::from(!v.is_finite())) != 0;
    let rows = (0..x.nrows()).into_par_iter().with_min_len(GRAIN.div_ceil(x.ncols()));
    let Some(row) = rows.find_first(faulty) else { return Ok(()) };
    let feature = x.row(row).iter().take_while(|v| v.is_finite()).count();
    Err(Error::NotFinite { row: name(row), feature, value: x[[row, feature]] })
}

/// Copies `rows` of `x`, which has at least one column, into a row-major matrix.
pub(crate) fn select_rows(x: ArrayView2<f32>, rows: &[usize]) -> Array2<f32> {
    let mut copy = Array2::zeros((rows.len(), x.ncols()));
    let targets: Vec<_> = copy.rows_mut().into_iter().collect();
    targets
        .into_par_iter()
        .zip(rows)
        .with_min_len(GRAIN.div_ceil(x.ncols()))
        .for_each(|(mut target, &row)| target.assign(&x.row(row)));
    copy
}

/// Multiplies each column of a row-major matrix by its factor.
pub(crate) fn scale_columns(x: &mut Array2<f32>, factors: &[f32]) {
    let cells = x.as_slice_mut().expect("the matrix is row-major");
    let rows = cells.par_chunks_mut(factors.len()).with_min_len(GRAIN.div_ceil(factors.len()));
    rows.for_each(|row| row.iter_mut().zip(factors).for_each(|(x, factor)| *x *= factor));
}

/// The values of one row of a row-major matrix.
pub(crate) fn contiguous(row: ArrayView1<'_, f32>) -> &[f32] {
    row.to_slice().expect("the matrix is row-major")
}

//! Feeds a collection to the shapelet transform.

use ndarray::{Array2, Axis};
use ps2c_transform::Transform;

use crate::progress::Meter;
use crate::series::channels;
use crate::{Collection, Error};

/// The time points transformed between two progress reports.
const POINTS_PER_REPORT: usize = 1 << 20;
/// The most features in such a part, which is held beside the whole matrix.
const CELLS_PER_REPORT: usize = 1 << 24;

/// The features of `rows`, in that order.
pub(super) fn matrix(
    transform: &Transform,
    data: &Collection,
    rows: impl IntoIterator<Item = usize>,
) -> Result<Array2<f32>, Error> {
    let series: Vec<_> = rows.into_iter().map(|row| channels(data.series(row))).collect();
    Ok(transform.matrix(&series)?)
}

/// The matrix that `features` gives for `rows`, of this `width`, computed a batch at a time. `meter`
/// advances by one for each row.
pub(super) fn in_batches(
    features: impl Fn(&[usize]) -> Result<Array2<f32>, Error>,
    width: usize,
    data: &Collection,
    rows: &[usize],
    meter: &Meter<'_>,
) -> Result<Array2<f32>, Error> {
    let batch = (POINTS_PER_REPORT / data.max_length().max(1)).min(CELLS_PER_REPORT / width);
    let batch = batch.max(rayon::current_num_threads());
    if rows.len() <= batch {
        meter.advance(rows.len())?;
        return features(rows);
    }
    let mut all = Array2::zeros((rows.len(), width));
    for (rows, mut part) in rows.chunks(batch).zip(all.axis_chunks_iter_mut(Axis(0), batch)) {
        part.assign(&features(rows)?);
        meter.advance(rows.len())?;
    }
    Ok(all)
}

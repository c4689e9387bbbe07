//! Feeds a collection to the shapelet transform.

use ndarray::{Array2, Axis};
use ps2c_data::Series;
use ps2c_transform::{MAX_MAGNITUDE, Transform};
use rayon::prelude::*;

use crate::progress::Meter;
use crate::{Collection, Error};

/// The time points transformed between two progress reports.
const POINTS_PER_REPORT: usize = 1 << 20;
/// The most features in such a part, which is held beside the whole matrix.
const CELLS_PER_REPORT: usize = 1 << 24;

pub(crate) fn channels(series: Series<'_>) -> Vec<&[f64]> {
    (0..series.channels()).map(|channel| series.channel(channel)).collect()
}

pub(crate) fn pick<T: Copy>(all: &[T], places: &[usize]) -> Vec<T> {
    places.iter().map(|&place| all[place]).collect()
}

/// Refuses values that the transform cannot square, naming their row.
pub(crate) fn check_magnitudes(data: &Collection) -> Result<(), Error> {
    let is_refused = |value: &&f64| value.abs() > MAX_MAGNITUDE;
    let refusal = |row: usize| {
        // A pass that cannot end early is vectorised.
        let suspects = (0..data.channels())
            .map(|channel| data.series(row).channel(channel))
            .filter(|values| values.iter().fold(false, |any, value| any | is_refused(&value)));
        suspects.flatten().find(is_refused).map(|&value| Error::Magnitude { row: row + 1, value })
    };
    let rows = (0..data.len()).into_par_iter();
    let least = POINTS_PER_REPORT.div_ceil(data.max_length().max(1));
    rows.with_min_len(least).find_map_first(refusal).map_or(Ok(()), Err)
}

/// The features of `rows`, in that order.
pub(crate) fn matrix(
    transform: &Transform,
    data: &Collection,
    rows: impl IntoIterator<Item = usize>,
) -> Result<Array2<f32>, Error> {
    let series: Vec<_> = rows.into_iter().map(|row| channels(data.series(row))).collect();
    Ok(transform.matrix(&series)?)
}

/// As [`matrix`], advancing `meter` by one for each row.
pub(crate) fn metered_matrix(
    transform: &Transform,
    data: &Collection,
    rows: &[usize],
    meter: &Meter<'_>,
) -> Result<Array2<f32>, Error> {
    let batch =
        (POINTS_PER_REPORT / data.max_length().max(1)).min(CELLS_PER_REPORT / transform.width());
    let batch = batch.max(rayon::current_num_threads());
    if rows.len() <= batch {
        meter.advance(rows.len())?;
        return matrix(transform, data, rows.iter().copied());
    }
    let mut all = Array2::zeros((rows.len(), transform.width()));
    for (rows, mut part) in rows.chunks(batch).zip(all.axis_chunks_iter_mut(Axis(0), batch)) {
        part.assign(&matrix(transform, data, rows.iter().copied())?);
        meter.advance(rows.len())?;
    }
    Ok(all)
}

/// Whether any two series have different features. It stops at the first that does.
pub(crate) fn any_differ(transform: &Transform, data: &Collection) -> Result<bool, Error> {
    let first = transform.row(&channels(data.series(0)))?;
    for series in data.iter().skip(1) {
        if transform.row(&channels(series))? != first {
            return Ok(true);
        }
    }
    Ok(false)
}

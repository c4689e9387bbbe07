//! Small helpers on series and rows that every stage uses.

use ps2c_data::Series;
use ps2c_transform::MAX_MAGNITUDE;
use rayon::prelude::*;

use crate::{Collection, Error};

/// The fewest time points that are worth a thread of their own.
const POINTS_PER_THREAD: usize = 1 << 20;

pub(crate) fn channels(series: Series<'_>) -> Vec<&[f64]> {
    (0..series.channels()).map(|channel| series.channel(channel)).collect()
}

/// The items of `all` at these `places`, in that order.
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
    let least = POINTS_PER_THREAD.div_ceil(data.max_length().max(1));
    rows.with_min_len(least).find_map_first(refusal).map_or(Ok(()), Err)
}

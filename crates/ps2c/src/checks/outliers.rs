//! Targets and values that are probably no measurements, such as an instrument's code for overrange.

use ps2c_data::message::Note;
use ps2c_data::note;

use crate::Collection;
use crate::words::number;

/// An outlying target is so many times as far from the median as the 5th percentile is from the 95th.
const FAR: f64 = 1000.0;
/// An outlying value is so many times the median size of the values of its series, and of the
/// channel's largest value in each series.
const HUGE: f64 = 1e6;

pub(super) fn target(series: &Collection) -> Option<Note> {
    let known = (0..series.len()).filter_map(|row| Some((series.known_target(row)?, row)));
    let mut known = Vec::from_iter(known);
    known.sort_by(|a, b| a.0.total_cmp(&b.0));
    let tail = (known.len() / 20).max(1);
    let (low, high) = (known.get(tail)?.0, known.iter().nth_back(tail)?.0);
    let distance = |entry: &(f64, usize)| (entry.0 - known[known.len() / 2].0).abs();
    let ends = [known[0], known[known.len() - 1]];
    let (value, row) = ends.into_iter().max_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    (high > low && distance(&(value, row)) > FAR * (high - low)).then(|| {
        let (name, low, high) = (series.target_name(), number(low), number(high));
        note!(
            "outlying-target",
            "`{name}` is {value:e} for series {}, where nearly all others are from {low} to {high}; this \
             outlier will dominate the fit and the errors, so if it is a code for a missing value, give \
             it to {}",
            row + 1,
            [missing]
        )
    })
}

pub(super) fn value(series: &Collection) -> Option<Note> {
    (0..series.channels()).find_map(|channel| {
        let sizes = |row: usize| series.series(row).channel(channel).iter().map(|value| value.abs());
        let peaks = Vec::from_iter((0..series.len()).map(|row| sizes(row).fold(0.0, f64::max)));
        let row = (0..peaks.len()).max_by(|&a, &b| peaks[a].total_cmp(&peaks[b]))?;
        let usual = median(peaks.clone())?.max(median(sizes(row).collect())?);
        if usual == 0.0 || peaks[row] <= HUGE * usual {
            return None;
        }
        let point = sizes(row).position(|size| size == peaks[row])?;
        let value = series.series(row).channel(channel)[point];
        Some(note!(
            "outlying-value",
            "series {} has {value:e} at point {point} of channel {channel} (both counted from 0), where \
             values seldom exceed {}; this outlier distorts the features, so if it is a code for a missing value, give {}",
            row + 1,
            number(usual),
            [missing = format!("{value:e}")]
        ))
    })
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

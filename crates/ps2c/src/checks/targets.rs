//! Targets that are probably no measurements, such as an instrument's code for overrange.

use ps2c_data::message::Note;
use ps2c_data::note;

use crate::Collection;
use crate::words::number;

/// An outlier is so many times as far from the median as the 5th percentile is from the 95th.
const FAR: f64 = 1000.0;

pub(super) fn outlier(series: &Collection) -> Option<Note> {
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
            "`{name}` is {value:e} for series {}, where nearly all others are from {low} to {high}; it will \
             dominate the fit and the errors, so if it stands for no reading, give it to {}",
            row + 1,
            [missing]
        )
    })
}

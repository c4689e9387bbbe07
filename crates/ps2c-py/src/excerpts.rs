//! The [`Excerpt`]s of an event detector's training recordings, as Python carries them from `read` to `fit`.

use numpy::{PyArray1, PyReadonlyArray1};
use ps2c::data::Excerpt;
use pyo3::prelude::*;

/// The start and the end of a range.
type Ends = (usize, usize);
/// The fields of an excerpt but its recording, with this type for each channel.
type Fields<Channel> = (Vec<Channel>, usize, [Ends; 2], Vec<Ends>, [f64; 2]);
pub(crate) type Given<'py> = Fields<PyReadonlyArray1<'py, f64>>;
pub(crate) type Taken<'py> = Fields<Bound<'py, PyArray1<f64>>>;

pub(crate) fn to_python<'py>(py: Python<'py>, excerpt: &Excerpt) -> Taken<'py> {
    let ends = |range: &std::ops::Range<usize>| (range.start, range.end);
    (
        excerpt.channels.iter().map(|values| PyArray1::from_slice(py, values)).collect(),
        excerpt.windows,
        [&excerpt.source, &excerpt.scored].map(ends),
        excerpt.events.iter().map(ends).collect(),
        [excerpt.weight, excerpt.key],
    )
}

pub(crate) fn from_python(recording: usize, given: &Given<'_>) -> Excerpt {
    let (channels, windows, ranges, events, [weight, key]) = given;
    let [source, scored] = ranges.map(|(start, end)| start..end);
    Excerpt {
        recording,
        windows: *windows,
        source,
        channels: channels.iter().map(|values| values.as_array().to_vec()).collect(),
        scored,
        events: events.iter().map(|&(start, end)| start..end).collect(),
        weight: *weight,
        key: *key,
    }
}

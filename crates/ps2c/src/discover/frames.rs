//! The resolutions at which a series is looked at, and the scales that the dilated scheme gives them.

use std::ops::Range;

use ps2c_transform::Frame;

use crate::View;

/// Shorter series lose accuracy to the longer step: 0.05 on Handwriting, for a seventh of the time.
const LONG: usize = 256;

/// So many windows, evenly spaced in logarithm from 1 to `widest`. Narrow ones may repeat.
pub(super) fn spread_windows(widest: f64, count: usize) -> Vec<usize> {
    let window = |k: usize| widest.max(1.0).powf(k as f64 / (count - 1) as f64);
    (0..count).map(|k| window(k).round() as usize).collect()
}

/// `length` averages of `view`, each over `window` time points and about that far apart, for series
/// of so many `points`.
pub(super) fn dilated_frame(view: View, window: usize, length: usize, points: usize) -> Frame {
    let mut frame = Frame::new(length);
    // A series smoothed over ω points changes little in a third of that, and a long one has so many
    // windows that half will do.
    frame.step = (window / if points < LONG { 3 } else { 2 }).max(1);
    (frame.view, frame.smoothing, frame.dilation) =
        (view, window, window / frame.step * frame.step);
    frame
}

/// One way of turning series into words, with its share of the shapelets.
#[derive(Clone, Debug)]
pub(crate) struct Resolution {
    /// The frame of its shapelets. In the SAX scheme, each pattern sets the length.
    pub(super) frame: Frame,
    /// α.
    pub(super) alphabet: usize,
    /// ω.
    pub(super) window: usize,
    /// Its place in the plan, which picks its random stream.
    pub(super) number: usize,
    /// Its shapelets' places among all. Strata take the places in turn, so none is left out.
    pub(super) slots: Range<usize>,
}

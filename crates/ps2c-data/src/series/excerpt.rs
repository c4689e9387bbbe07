//! Parts of recordings that go with the training windows of an event detector.

use std::ops::Range;

/// A continuous part of a recording with events, at the sampling rate of training.
///
/// Windows alone do not show how often a detector raises a false alarm. So the sample of training
/// windows comes with a bounded sample of excerpts, which a fit scans as it would scan new recordings.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Excerpt {
    /// The [recording](crate::Span::recording) that it is from.
    pub recording: usize,
    /// The number of training windows from that recording. If some have been held out since, the
    /// excerpt is not used, since it may hold them.
    pub windows: usize,
    /// The recording's points that it covers, before any resampling.
    pub source: Range<usize>,
    /// Its values.
    pub channels: Vec<Vec<f64>>,
    /// Its own points in which detections count. The others are context, which it shares with its neighbours.
    pub scored: Range<usize>,
    /// The events that lie in it, in its own points and in order.
    pub events: Vec<Range<usize>>,
    /// The number of excerpts like it that it stands for, at least 1.
    pub weight: f64,
    /// A uniform random number. The excerpts with the smallest keys are also a random sample.
    pub key: f64,
}

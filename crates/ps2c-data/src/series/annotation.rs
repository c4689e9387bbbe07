//! Labels that have a place in a recording.

use std::fmt;
use std::ops::Range;

/// A label for an interval of a recording, or for one point of it (a mark).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Annotation {
    /// The start, as a timestamp in seconds or as a point index.
    pub start: f64,
    /// The exclusive end, in the same unit. For a point annotation, it equals the start.
    pub end: f64,
    /// Whether `start` and `end` are point indices from 0.
    pub in_points: bool,
    /// What is there, such as `V` or `Sleep stage 2`.
    pub label: String,
    /// What the file adds to the label, such as the rhythm `(AFIB` of a WFDB mark `+`. Often empty.
    pub detail: String,
}

impl Annotation {
    /// The label of annotations whose file gives them none.
    pub const NAMELESS: &str = "event";

    /// An annotation in seconds, with no detail.
    pub fn new(start: f64, end: f64, label: impl Into<String>) -> Self {
        Self { start, end, label: label.into(), ..Self::default() }
    }

    /// An annotation on these points. An empty range gives a point annotation.
    pub fn on_points(points: Range<usize>, label: impl Into<String>) -> Self {
        Self { in_points: true, ..Self::new(points.start as f64, points.end as f64, label) }
    }

    /// Whether it is at one point.
    pub fn is_mark(&self) -> bool {
        self.start == self.end
    }
}

/// Such as `` `walk` from 4 to 8 s `` or `` `V` at point 360 ``.
impl fmt::Display for Annotation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = crate::message::quoted(&self.label);
        let [start, end] = [self.start, self.end].map(|at| (at * 1e6).round() / 1e6);
        match (self.is_mark(), self.in_points) {
            (true, true) => write!(f, "{label} at point {start}"),
            (true, false) => write!(f, "{label} at {start} s"),
            (false, true) => write!(f, "{label} from point {start} to {end}"),
            (false, false) => write!(f, "{label} from {start} to {end} s"),
        }
    }
}

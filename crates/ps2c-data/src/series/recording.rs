//! What a series keeps of the recording that it is, or that it was cut from.

use std::ops::Range;

use crate::{Annotation, Error};

/// The metadata of a recording: its timestamps, and labels that may change over time.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recording {
    /// When each point was measured.
    pub clock: Option<Clock>,
    /// The runs of its label, in order and from point 0. Empty if the series' own label, or its
    /// lack of one, holds throughout.
    pub runs: Vec<Run>,
    /// A target for each point, with NaN for none. Empty if the series' own holds throughout.
    pub targets: Vec<f64>,
    /// The file that it came from, if several were read.
    pub file: Option<String>,
    /// Whether these are all of its points.
    pub part: Part,
    /// Its annotations. If it is whole and has no runs, they label it, and the series' own label holds
    /// between them. If the recording is read in pieces, each annotation comes with one piece, though
    /// not always the piece that covers its time.
    pub annotations: Vec<Annotation>,
}

/// The times of a recording's points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Clock {
    /// So many points a second, from 0.
    Rate(f64),
    /// A time for each point.
    Seconds {
        /// The time of the first point on the file's clock, in seconds. For dates, since 1970.
        origin: f64,
        /// The seconds since then.
        times: Vec<f64>,
    },
    /// A counter from 0, which shows dropped points but no rate.
    Counts(Vec<f64>),
}

/// Points with one label, up to the start of the next run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    /// Its first point.
    pub start: usize,
    /// None if the cells are empty.
    pub label: Option<String>,
}

/// How a series of a batch relates to its recording. Pieces of one recording have the same id.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// It is the whole recording.
    #[default]
    Whole,
    /// It is a piece, and the recording ends when a piece of another comes.
    InTurn,
    /// It is a piece, and more may come at any time.
    Interleaved,
}

/// Where a segment lies in its recording.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The recording, counted from 0 in order of appearance.
    pub recording: usize,
    /// The recording's points that it covers, counted from 0 before any resampling.
    pub points: Range<usize>,
    /// The same in seconds, if the rate is known.
    pub times: Option<Range<f64>>,
    /// Whether it goes on from the recording's segment before it, with no break between them.
    pub follows: bool,
    /// The breaks in the recording's times before it.
    pub breaks: usize,
    /// For a window in which an event is sought: its middle point, and the time of that.
    pub middle: Option<(usize, Option<f64>)>,
    /// Whether segments of other recordings may come before the next of this one.
    pub interleaved: bool,
    /// The label that most of those points have.
    pub label: Option<String>,
}

impl Recording {
    pub(crate) fn truncate(&mut self, points: usize) {
        self.runs.retain(|run| run.start < points);
        self.targets.truncate(points);
        if let Some(Clock::Seconds { times, .. } | Clock::Counts(times)) = &mut self.clock {
            times.truncate(points);
        }
    }

    pub(crate) fn check(&self, points: usize) -> Result<(), Error> {
        if ![0, points].contains(&self.targets.len()) {
            return Err(Error::mismatch("a recording needs a target for each point, or none"));
        }
        let timed = match &self.clock {
            Some(Clock::Seconds { times, .. } | Clock::Counts(times)) => {
                times.len() == points && times.iter().all(|time| time.is_finite())
            }
            Some(Clock::Rate(rate)) => rate.is_normal() && *rate > 0.0,
            None => true,
        };
        let ordered = self.runs.is_sorted_by(|a, b| a.start < b.start)
            && self.runs.first().is_none_or(|run| run.start == 0)
            && self.runs.last().is_none_or(|run| run.start < points);
        match (timed, ordered) {
            (false, _) => {
                Err(Error::mismatch("the timestamps must give a finite time for each point"))
            }
            (_, false) => Err(Error::mismatch("runs must start in order, from point 0")),
            _ => Ok(()),
        }
    }
}

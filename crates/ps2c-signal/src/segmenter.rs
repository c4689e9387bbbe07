//! Finds the stretches of one recording as its points arrive.

use std::collections::VecDeque;

use crate::error::{check_size, check_time};
use crate::stretch::{Cut, Segment, Stretch};
use crate::{Change, Error, Pace, Target};

/// The pace is measured on this many points, or on a whole segment if that has fewer.
const PACE_POINTS: usize = 64;

/// Cuts a recording into segments that never span a [break](Pace::is_break) in its times.
///
/// The points between two breaks are a stretch, which has its own pace. A segment is ready as soon
/// as its last point is pushed, or some 18 points of the slower rate later if the rate changes.
#[derive(Clone, Debug)]
pub struct Segmenter {
    cut: Cut,
    part_by_tag: bool,
    left_out: Option<usize>,
    /// Points (time, values, tag) that wait for the pace to be measured.
    waiting: VecDeque<(f64, Vec<f64>, usize)>,
    /// The last pace measured, and whether it is that of the current stretch.
    pace: Option<(Pace, bool)>,
    stretch: Option<Stretch>,
    rows: usize,
    ready: Vec<Segment>,
    change: Option<Change>,
    breaks: usize,
    /// The time of the last point, and the breaks before it, with those among points that are left out.
    passed: (Option<f64>, usize),
    short_stretches: usize,
    points_left_over: usize,
    points_skipped: usize,
}

impl Segmenter {
    /// For segments of `length` points, `hop` points apart, both counted at the target's rate if
    /// there is one. With no length, each stretch is a segment.
    pub fn new(
        channels: usize,
        length: Option<usize>,
        hop: usize,
        target: Option<Target>,
    ) -> Result<Self, Error> {
        let counts = [("channels", channels), ("a length", length.unwrap_or(1)), ("a hop", hop)];
        if let Some((name, _)) = counts.into_iter().find(|count| count.1 == 0) {
            return Err(Error::Zero(name));
        }
        Ok(Self {
            cut: Cut { channels, length, hop, target, centred: false, to_the_end: false },
            part_by_tag: false,
            left_out: None,
            waiting: VecDeque::new(),
            pace: None,
            stretch: None,
            rows: 0,
            ready: Vec::new(),
            change: None,
            breaks: 0,
            passed: (None, 0),
            short_stretches: 0,
            points_left_over: 0,
            points_skipped: 0,
        })
    }

    /// Whether a change of tag also ends a stretch. Off by default.
    #[must_use]
    pub fn part_by_tag(self, part_by_tag: bool) -> Self {
        Self { part_by_tag, ..self }
    }

    /// Whether segments have their middles a hop apart from the first point of a stretch to its last,
    /// and are [mirrored](crate::mirrored) where they hang over its ends. They then have tag 0. A stretch
    /// of under half a segment gives none. Off by default.
    #[must_use]
    pub fn centred(self, centred: bool) -> Self {
        Self { cut: Cut { centred, ..self.cut }, ..self }
    }

    /// Whether a stretch gets one more segment, which ends at its last point, if no other does. That
    /// does not apply to [centred](Self::centred) segments. Off by default.
    #[must_use]
    pub fn to_the_end(self, to_the_end: bool) -> Self {
        Self { cut: Cut { to_the_end, ..self.cut }, ..self }
    }

    /// A tag whose points are in no segment, and are not counted as left over.
    #[must_use]
    pub fn leave_out(self, tag: impl Into<Option<usize>>) -> Self {
        Self { left_out: tag.into(), ..self }
    }

    /// Takes the next point: its time, a value for each channel, and a number of the caller's own.
    pub fn push(&mut self, time: f64, point: &[f64], tag: usize) -> Result<(), Error> {
        check_size(self.cut.channels, point.len())?;
        check_time(time)?;
        if !self.extend(time, point, tag)? {
            self.waiting.push_back((time, point.to_vec(), tag));
            self.measure(self.cut.length.unwrap_or(PACE_POINTS).clamp(4, PACE_POINTS))?;
        }
        Ok(())
    }

    /// Ends the recording. Points pushed later begin a new stretch, and their rows count on.
    pub fn finish(&mut self) -> Result<(), Error> {
        self.measure(1)?;
        self.end_stretch();
        self.pace = None;
        Ok(())
    }

    /// The segments that are ready, in order.
    pub fn take(&mut self) -> impl Iterator<Item = Segment> {
        self.ready.drain(..)
    }

    /// How the recording has had to change, if it has: the last change of rate, or else a grid.
    pub fn change(&self) -> Option<Change> {
        self.change
    }

    /// The breaks so far.
    pub fn breaks(&self) -> usize {
        self.breaks
    }

    /// The stretches that were too short for a segment.
    pub fn short_stretches(&self) -> usize {
        self.short_stretches
    }

    /// The points of those stretches, and those at the end of the others that were too few.
    pub fn points_left_over(&self) -> usize {
        self.points_left_over
    }

    /// The points that a hop longer than the segments passed over.
    pub fn points_skipped(&self) -> usize {
        self.points_skipped
    }

    /// Measures the pace and goes on with the waiting points, for as long as `enough` of them wait.
    fn measure(&mut self, enough: usize) -> Result<(), Error> {
        while self.waiting.len() >= enough {
            let measured = Pace::of(self.waiting.iter().map(|point| point.0));
            let lone = || Pace::of([0.0, self.cut.target.map_or(1.0, |t| t.rate().recip())]);
            // The last few points of a recording may be mostly breaks.
            let few = self.waiting.len() < 4;
            let pace = match self.pace {
                Some((known, _)) if few => Some(known),
                _ if few => measured.or_else(lone),
                _ => measured,
            };
            self.pace = Some((pace.ok_or(Error::Stalled)?, true));
            while let Some((time, point, tag)) = self.waiting.pop_front() {
                if !self.extend(time, &point, tag)? {
                    self.waiting.push_front((time, point, tag));
                    break;
                }
            }
        }
        Ok(())
    }

    /// Adds a point to the current stretch, unless it has to wait for a new pace.
    fn extend(&mut self, time: f64, point: &[f64], tag: usize) -> Result<bool, Error> {
        let Some((pace, true)) = self.pace else { return Ok(false) };
        let (last, breaks) = self.passed;
        let is_break = last.is_some_and(|last| last != time && pace.is_break(time - last));
        self.passed = (Some(time), breaks + usize::from(is_break));
        if self.left_out == Some(tag) {
            self.end_stretch();
            self.rows += 1;
            return Ok(true);
        }
        if let Some((last_time, last_tag)) = self.stretch.as_ref().map(|stretch| stretch.last) {
            if pace.is_break(time - last_time) {
                self.end_stretch();
                self.breaks += 1;
                self.pace = Some((pace, false));
                return Ok(false);
            }
            if self.part_by_tag && tag != last_tag {
                self.end_stretch();
            }
        }
        let stretch = match &mut self.stretch {
            Some(stretch) => stretch,
            none => none.insert(Stretch::new(self.cut, pace, self.rows, time)?),
        };
        stretch.breaks = self.passed.1;
        stretch.push(time, point, tag, &mut self.ready);
        self.rows += 1;
        self.change = match (self.change, stretch.change) {
            (known @ Some(Change::Rate(_)), Some(Change::Grid)) | (known, None) => known,
            (_, change) => change,
        };
        Ok(true)
    }

    fn end_stretch(&mut self) {
        if let Some(mut stretch) = self.stretch.take() {
            stretch.finish(&mut self.ready);
            self.short_stretches += usize::from(stretch.start == 0);
            self.points_left_over += self.rows - stretch.covered;
            self.points_skipped += stretch.skipped;
        }
    }
}

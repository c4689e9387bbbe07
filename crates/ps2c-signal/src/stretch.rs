//! Cuts points with no break among them into segments.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use crate::convert::{Converter, by_channel};
use crate::grid::SNAP;
use crate::sinc::mirrored;
use crate::{Change, Error, Pace, Target};

/// A piece of a recording.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Segment {
    /// Its values, at the target's rate.
    pub channels: Vec<Vec<f64>>,
    /// The points of the recording that it covers, counted from 0 as they were pushed.
    pub rows: Range<usize>,
    /// From its first point to one step after its last.
    pub times: Range<f64>,
    /// The tag that most of those points have; of several, the least.
    pub tag: usize,
    /// Whether the segment before it is of the same stretch.
    pub follows: bool,
    /// The breaks in the recording before it.
    pub breaks: usize,
    /// If it is [centred](crate::Segmenter::centred), the row in its middle and the time of that.
    pub middle: Option<(usize, f64)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cut {
    pub(crate) channels: usize,
    pub(crate) length: Option<usize>,
    pub(crate) hop: usize,
    pub(crate) target: Option<Target>,
    pub(crate) centred: bool,
    pub(crate) to_the_end: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Stretch {
    cut: Cut,
    /// The rate of the points out.
    rate: f64,
    origin: f64,
    converter: Option<Converter>,
    pub(crate) change: Option<Change>,
    /// The time and tag of the last point in.
    pub(crate) last: (f64, usize),
    /// The same of each point in from row `first_row` on.
    rows: VecDeque<(f64, usize)>,
    first_row: usize,
    /// The points out, one after another, after `dropped` others.
    points: Vec<f64>,
    dropped: usize,
    /// The breaks before it.
    pub(crate) breaks: usize,
    /// The point out at which the next segment starts, or has its middle.
    pub(crate) start: usize,
    /// The row at which the last segment ended, or else the stretch began.
    pub(crate) covered: usize,
    /// The rows that lie between segments, or between the last and where the next would start.
    pub(crate) skipped: usize,
}

impl Stretch {
    pub(crate) fn new(cut: Cut, pace: Pace, row: usize, time: f64) -> Result<Self, Error> {
        let change = cut.target.and_then(|target| target.change(pace));
        // A clock that starts evenly may drop points later, so a grid is there from the start.
        let target = cut.target.filter(|target| change.is_some() || target.is_on_grid());
        Ok(Self {
            cut,
            rate: target.map_or(pace.rate(), Target::rate),
            origin: time,
            converter: target.map(|t| Converter::new(t, pace, cut.channels)).transpose()?,
            change,
            last: (time, 0),
            rows: VecDeque::new(),
            first_row: row,
            points: Vec::new(),
            dropped: 0,
            breaks: 0,
            start: 0,
            covered: row,
            skipped: 0,
        })
    }

    pub(crate) fn push(&mut self, time: f64, point: &[f64], tag: usize, ready: &mut Vec<Segment>) {
        let step = (time - self.last.0) * self.rate;
        self.last = (time, tag);
        self.rows.push_back(self.last);
        match &mut self.converter {
            Some(converter) => {
                converter.push(time, point, &mut self.points);
                if self.change.is_none() && step > 1.5 {
                    self.change = Some(Change::Grid);
                }
            }
            None => self.points.extend(point),
        }
        self.give_complete(ready, false);
    }

    pub(crate) fn finish(&mut self, ready: &mut Vec<Segment>) {
        self.converter.iter_mut().for_each(|converter| converter.finish(&mut self.points));
        self.give_complete(ready, true);
        if let Some(length) = self.cut.length.filter(|_| self.cut.to_the_end && !self.cut.centred)
            && self.start >= self.cut.hop
            && self.start - self.cut.hop + length < self.made()
        {
            ready.push(self.segment(self.made() - length..self.made()));
        }
        if self.cut.length.is_none() {
            ready.push(self.segment(0..self.made()));
            self.start = self.made();
        }
        self.skip_to(self.first_row + self.row_at(self.start.min(self.made())));
    }

    fn skip_to(&mut self, row: usize) {
        if self.cut.length.is_some_and(|length| self.cut.hop > length) {
            self.skipped += row.saturating_sub(self.covered);
            self.covered = self.covered.max(row);
        }
    }

    fn made(&self) -> usize {
        self.dropped + self.points.len() / self.cut.channels
    }

    fn give_complete(&mut self, ready: &mut Vec<Segment>, has_ended: bool) {
        let Some(length) = self.cut.length else { return };
        let (before, made) = (if self.cut.centred { length / 2 } else { 0 }, self.made());
        // The first centred segment needs a point more, for the mirror image.
        let after = length - before + usize::from(self.cut.centred && self.start == 0);
        let is_last = has_ended && self.cut.centred && made > before;
        while made.saturating_sub(self.start) >= if is_last { 1 } else { after } {
            let first = self.start as isize - before as isize;
            let inside = first.max(0) as usize..made.min(self.start + length - before);
            let mut segment = self.segment(inside.clone());
            if inside.len() < length {
                let value = |channel: usize, at: isize| {
                    self.points[(mirrored(at, made) - self.dropped) * self.cut.channels + channel]
                };
                for (channel, values) in segment.channels.iter_mut().enumerate() {
                    *values =
                        (first..first + length as isize).map(|at| value(channel, at)).collect();
                }
            }
            ready.push(segment);
            self.start = self.start.saturating_add(self.cut.hop);
        }
        let behind = if self.cut.centred || self.cut.to_the_end { length } else { 0 };
        let spare = self.start.min(made).saturating_sub(behind);
        // Dropping moves all that is kept, so it waits for as many points as that.
        if spare > self.dropped + (made - spare) {
            let rows = self.row_at(spare).saturating_sub(1);
            self.points.drain(..(spare - self.dropped) * self.cut.channels);
            self.rows.drain(..rows);
            (self.dropped, self.first_row) = (spare, self.first_row + rows);
        }
    }

    /// The place in `rows` of the first point in that is not before the point out at `index`.
    fn row_at(&self, index: usize) -> usize {
        if self.converter.is_none() {
            return self.rows.len() - (self.made() - index);
        }
        let finest = if let Some(Change::Rate(from)) = self.change { from } else { 0.0 };
        let time = self.origin + index as f64 / self.rate - SNAP / self.rate.max(finest);
        self.rows.partition_point(|row| row.0 < time)
    }

    fn segment(&mut self, points: Range<usize>) -> Segment {
        let (length, Range { start, end }) = (points.len(), points);
        // A short segment of a signal that was sped up may lie between two points.
        let last = self.row_at(end).max(1);
        let first = self.row_at(start).min(last - 1);
        let mut tags = BTreeMap::new();
        let tagged = if self.cut.centred { first..first } else { first..last };
        self.rows.range(tagged).for_each(|row| *tags.entry(row.1).or_insert(0_usize) += 1);
        let times = match self.converter {
            Some(_) => [start, end].map(|index| self.origin + index as f64 / self.rate),
            None => [self.rows[first].0, self.rows[last - 1].0 + self.rate.recip()],
        };
        let middle = self.cut.centred.then(|| self.row_at(self.start).clamp(first, last - 1));
        let middle = middle.map(|row| (self.first_row + row, self.rows[row].0));
        self.skip_to(self.first_row + first);
        let channels = self.cut.channels;
        let values = &self.points[(start - self.dropped) * channels..][..length * channels];
        self.covered = self.first_row + last;
        Segment {
            channels: by_channel(values, channels),
            rows: self.first_row + first..self.covered,
            times: times[0]..times[1],
            tag: tags.into_iter().rev().max_by_key(|tag| tag.1).map_or(0, |tag| tag.0),
            follows: self.start > 0,
            breaks: self.breaks,
            middle,
        }
    }
}

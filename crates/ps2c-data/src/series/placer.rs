//! The points of a recording that times and annotations fall on.

use std::ops::Range;

use crate::{Annotation, Clock, Recording};

/// Converts between a recording's point indices and its times in seconds.
#[derive(Clone, Copy, Debug)]
pub struct Placer<'a> {
    length: usize,
    /// A time for each point, in units of which `rate` make a second.
    listed: Option<&'a [f64]>,
    rate: Option<f64>,
    origin: f64,
    /// Whether a time stands for only one point, as it does unless the clock restarts.
    ordered: bool,
}

impl<'a> Placer<'a> {
    /// For a recording of `length` points, which has the rate `assumed` if it has none of its own.
    pub fn new(recording: Option<&'a Recording>, length: usize, assumed: Option<f64>) -> Self {
        let (listed, rate, origin) = match recording.and_then(|recording| recording.clock.as_ref())
        {
            Some(Clock::Seconds { origin, times }) => (Some(&times[..]), Some(1.0), *origin),
            Some(Clock::Rate(rate)) => (None, Some(*rate), 0.0),
            Some(Clock::Counts(counts)) => (Some(&counts[..]), assumed, 0.0),
            None => (None, assumed, 0.0),
        };
        let listed = listed.filter(|times| times.len() == length && length > 1);
        Self { length, listed, rate, origin, ordered: listed.is_none_or(<[f64]>::is_sorted) }
    }

    /// Whether each point has a time of its own, so that seconds can be placed.
    pub(crate) fn takes_seconds(&self) -> bool {
        self.rate.is_some() && self.ordered
    }

    /// The time of a point, if the rate is known. Past the last point, it goes on by the last step.
    pub fn time(&self, point: usize) -> Option<f64> {
        let ticks = self.listed.map_or(point as f64, |times| match times.get(point) {
            Some(&time) => time,
            None => {
                times[self.length - 1] + self.step(self.length) * (point + 1 - self.length) as f64
            }
        });
        Some(self.origin + ticks / self.rate?)
    }

    /// The shorter of the steps on either side of a point, which is no break.
    fn step(&self, point: usize) -> f64 {
        let Some(times) = self.listed else { return 1.0 };
        let near = &times[point.min(self.length - 1).saturating_sub(1)..self.length.min(point + 2)];
        near.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min)
    }

    /// The nearest point, which may lie outside. In a break, it is the one after.
    fn point(&self, at: f64, in_points: bool) -> Option<f64> {
        if in_points {
            return Some(at.round());
        }
        let ticks = (at - self.origin) * self.rate.filter(|_| self.ordered)?;
        let Some(times) = self.listed else { return Some(ticks.round()) };
        let steps = |point: usize| (ticks - times[point]) / self.step(point).max(1e-12);
        Some(match times.partition_point(|&time| time < ticks) {
            0 => steps(0).round(),
            next if next == self.length => (next - 1) as f64 + steps(next - 1).round(),
            next => (next - usize::from(steps(next - 1) < 0.5)) as f64,
        })
    }

    /// The points that an annotation covers, at least one, and whether it lies wholly inside. None if
    /// it lies outside or in a break, or is in seconds that cannot be placed, because the recording has
    /// no timestamps.
    pub fn place(&self, annotation: &Annotation) -> Option<(Range<usize>, bool)> {
        let Annotation { start, end, in_points, .. } = *annotation;
        let (first, last) = (self.point(start, in_points)?, self.point(end, in_points)?);
        let (length, last) = (self.length as f64, last.max(first + 1.0));
        let points = first.max(0.0) as usize..last.min(length) as usize;
        let is_in_break = || {
            let step = self.step(points.start) / self.rate.unwrap_or(1.0);
            !in_points && self.time(points.start).is_some_and(|time| time > end + 5.0 * step)
        };
        (!points.is_empty() && !is_in_break())
            .then(|| (points.clone(), first >= -1.0 && last <= length + 1.0))
    }
}

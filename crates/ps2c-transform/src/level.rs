use std::ops::Range;

use crate::{Error, Signal, View};

/// An interval mean: the mean of one view of one channel over a fixed interval of every series, such as
/// its last quarter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    channel: usize,
    view: View,
    start: f32,
    end: f32,
}

impl Level {
    /// The level over `part`, which runs from 0 at the start of a series to 1 at its end.
    pub fn new(channel: usize, view: View, part: Range<f32>) -> Result<Self, Error> {
        let Range { start, end } = part;
        if !(0.0 <= start && start < end && end <= 1.0) {
            return Err(Error::Invalid(format!(
                "the interval of an interval mean must lie within 0..1, got {part:?}"
            )));
        }
        Ok(Self { channel, view, start, end })
    }

    /// The channel that it reads, from 0.
    pub fn channel(&self) -> usize {
        self.channel
    }

    /// What it reads from that.
    pub fn view(&self) -> View {
        self.view
    }

    /// Its part of a series, within `0..1`.
    pub fn part(&self) -> Range<f32> {
        self.start..self.end
    }

    /// Its points among `length`: at least one.
    pub fn points(&self, length: usize) -> Range<usize> {
        let [start, end] = [self.start, self.end].map(|at| f64::from(at) * length as f64);
        start as usize..(end as usize).max(start as usize + 1)
    }

    #[inline(always)]
    pub(crate) fn of(&self, signal: &Signal) -> f32 {
        signal.mean(self.points(signal.length())) as f32
    }
}

//! The buffer of a recording's decoded points, which turns long runs of missing values into breaks.

use std::mem;

/// A stretch in which some value is always missing is a break, as if its points were absent, if it
/// has more points than this, or more than [`MAX_BLANK`] with no value at all.
const MAX_INCOMPLETE: usize = 32;
const MAX_BLANK: usize = 4;

#[derive(Default)]
pub(super) struct PointBuffer {
    pub(super) channels: Vec<Vec<f64>>,
    /// One for each point, or none at all for sound.
    pub(super) times: Vec<f64>,
    /// The number of leading points that are known to be in no long gap.
    checked: usize,
    /// Whether the last point that came was left out.
    in_gap: bool,
}

impl PointBuffer {
    pub(super) fn len(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }

    pub(super) fn extend(&mut self, channels: Vec<Vec<f64>>) {
        self.channels.resize(channels.len(), Vec::new());
        for (held, new) in self.channels.iter_mut().zip(channels) {
            if held.is_empty() { *held = new } else { held.extend(new) }
        }
    }

    fn is_complete(&self, point: usize) -> bool {
        self.channels.iter().all(|channel| !channel[point].is_nan())
    }

    /// Leaves out the points in long gaps, and says how many those were.
    pub(super) fn drop_long_gaps(&mut self) -> usize {
        let complete = Vec::from_iter((self.checked..self.len()).map(|p| self.is_complete(p)));
        let (mut kept, mut open) = (Vec::with_capacity(complete.len()), 0);
        for run in complete.chunk_by(|a, b| a == b) {
            let is_blank =
                |&point: &usize| self.channels.iter().all(|values| values[point].is_nan());
            let blank = || (self.checked + kept.len()..).take(run.len()).filter(is_blank).count();
            self.in_gap =
                !run[0] && (self.in_gap || run.len() > MAX_INCOMPLETE || blank() > MAX_BLANK);
            open = if run[0] || self.in_gap { 0 } else { run.len() };
            kept.resize(kept.len() + run.len(), !self.in_gap);
        }
        let before = self.len();
        if kept.contains(&false) {
            for values in self.channels.iter_mut().chain([&mut self.times]) {
                let new = values.split_off(self.checked).into_iter().zip(&kept);
                values.extend(new.filter(|point| *point.1).map(|point| point.0));
            }
        }
        self.checked = self.len() - open;
        before - self.len()
    }

    /// The most points that can be given now with no gap at either side of the cut, so that where a
    /// piece ends changes no value.
    pub(super) fn settled(&self) -> usize {
        (1..self.len())
            .rfind(|&cut| self.is_complete(cut) && self.is_complete(cut - 1))
            .unwrap_or(0)
    }

    /// The channels and the times of the first points.
    pub(super) fn take(&mut self, points: usize) -> (Vec<Vec<f64>>, Vec<f64>) {
        let front = |values: &mut Vec<f64>| {
            let rest = values.split_off(points.min(values.len()));
            mem::replace(values, rest)
        };
        self.checked = self.checked.saturating_sub(points);
        (self.channels.iter_mut().map(front).collect(), front(&mut self.times))
    }
}

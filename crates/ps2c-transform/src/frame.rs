use std::ops::Range;

use crate::{Error, View};

/// The widest reach of a shapelet, in time points.
const MAX_SPAN: usize = 1 << 26;

/// How a series is cut into the windows that a shapelet is compared with.
///
/// The view of a channel is averaged over boxes of `smoothing` time points, one every `step`.
/// A window is `length` of those averages, `dilation` time points apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Frame {
    /// The channel, from 0.
    pub channel: usize,
    /// What is read from it.
    pub view: View,
    /// The width of the moving average, in time points. 1 leaves the view as it is.
    pub smoothing: usize,
    /// The time from one window to the next.
    pub step: usize,
    /// The time from one point of a window to the next: a multiple of `step`.
    pub dilation: usize,
    /// Whether each window is centred and scaled, so that only its shape counts. It is divided by
    /// √(σ² + (0.1 S)²), where σ is its own deviation and S that of the whole view.
    pub normalised: bool,
    /// Whether windows may hang over each end by half their span, where they read zeros.
    pub padded: bool,
    /// The number of points in a window.
    pub length: usize,
}

impl Frame {
    /// Every run of `length` consecutive values of channel 0, as they are.
    pub fn new(length: usize) -> Self {
        Self {
            channel: 0,
            view: View::Values,
            smoothing: 1,
            step: 1,
            dilation: 1,
            length,
            normalised: false,
            padded: false,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let sizes = [self.length.saturating_mul(self.dilation), self.smoothing, self.step];
        if sizes.iter().any(|size| !(1..=MAX_SPAN).contains(size)) {
            let range = format!("must be from 1 to {MAX_SPAN}, got {sizes:?}");
            return Err(Error::Invalid(format!("length × dilation, smoothing and step {range}")));
        }
        if !self.dilation.is_multiple_of(self.step) {
            let Self { dilation, step, .. } = self;
            let text = format!("the dilation must be a multiple of {step}, got {dilation}");
            return Err(Error::Invalid(text));
        }
        Ok(())
    }

    /// The dilation, in steps.
    pub(crate) fn spacing(&self) -> usize {
        self.dilation / self.step
    }

    /// The steps from a window's first point to its last.
    pub(crate) fn reach(&self) -> usize {
        (self.length - 1) * self.spacing()
    }

    /// The zeros before `averages` averages, and the number of windows. A series too short for a
    /// window is centred in one.
    pub(crate) fn layout(&self, averages: usize) -> (usize, usize) {
        match averages.checked_sub(self.reach() + 1) {
            _ if self.padded => (self.reach() / 2, averages),
            Some(spare) => (0, spare + 1),
            None => ((self.reach() + 1 - averages) / 2, 1),
        }
    }

    /// The points of a view of `length` points that make average number `index`. Never empty.
    #[inline(always)]
    pub(crate) fn box_of(&self, index: usize, length: usize) -> Range<usize> {
        let centre = (index * self.step + (self.step - 1) / 2).min(length - 1);
        centre.saturating_sub((self.smoothing - 1) / 2)..length.min(centre + self.smoothing / 2 + 1)
    }

    /// For each point of window number `window` in a series of `series_length` points, the time
    /// points of the series that it is made from. The range is empty for padding. A malformed
    /// frame has no points.
    pub fn footprint(&self, series_length: usize, window: usize) -> Vec<Range<usize>> {
        if self.check().is_err() || series_length == 0 {
            return Vec::new();
        }
        let length = self.view.length(series_length);
        let averages = length.div_ceil(self.step);
        let (lead, _) = self.layout(averages);
        let extra = series_length - length;
        let points = (0..self.length).map(|point| window.saturating_add(point * self.spacing()));
        points
            .map(|padded| match padded.checked_sub(lead) {
                None => 0..0,
                Some(index) if index >= averages => series_length..series_length,
                Some(index) => {
                    let Range { start, end } = self.box_of(index, length);
                    start..end + extra
                }
            })
            .collect()
    }
}

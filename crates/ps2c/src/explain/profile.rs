//! Slides shapelets along one series.

use std::ops::Range;

use ps2c_data::Series;
use ps2c_transform::{Frame, Transform, Windows};

use crate::Error;
use crate::features::channels;

/// The windows that one frame cuts from one series.
pub(super) struct Framed {
    pub(super) frame: Frame,
    pub(super) windows: Windows,
    /// The length of the series.
    pub(super) length: usize,
}

/// A shapelet's distance to each window of a series.
pub(super) struct Profile {
    pub(super) distances: Vec<f32>,
    /// The first of the nearest windows.
    pub(super) best: usize,
}

impl Framed {
    pub(super) fn new(
        transform: &Transform,
        frame: Frame,
        series: Series<'_>,
    ) -> Result<Self, Error> {
        let signal = transform.signal(&channels(series), frame.channel, frame.view)?;
        Ok(Self { frame, windows: Windows::new(&signal, frame)?, length: series.len() })
    }

    pub(super) fn profile(&self, values: &[f32]) -> Result<Profile, Error> {
        let distances = self.windows.distances(values)?;
        let nearer = |best: usize, at| if distances[at] < distances[best] { at } else { best };
        Ok(Profile { best: (0..distances.len()).fold(0, nearer), distances })
    }
}

impl Profile {
    /// The first of the farthest windows.
    pub(super) fn worst(&self) -> usize {
        let distances = &self.distances;
        (0..distances.len())
            .fold(0, |worst, at| if distances[at] > distances[worst] { at } else { worst })
    }

    pub(super) fn least(&self) -> f64 {
        f64::from(self.distances[self.best])
    }
}

/// The time points of a shapelet's best match in a series, and its profile.
pub(super) fn best_match(
    transform: &Transform,
    shapelet: usize,
    series: Series<'_>,
) -> Result<(Range<usize>, Profile), Error> {
    let shapelet = &transform.shapelets()[shapelet];
    let profile = Framed::new(transform, shapelet.frame(), series)?.profile(shapelet.values())?;
    Ok((span(shapelet.frame(), series.len(), profile.best), profile))
}

/// From the first to the last time point that a window reads.
pub(super) fn span(frame: Frame, length: usize, window: usize) -> Range<usize> {
    let read = frame.footprint(length, window).into_iter().filter(|times| !times.is_empty());
    read.reduce(|first, last| first.start..last.end).unwrap_or(0..0)
}

//! Slides shapelets along one series.

use std::ops::Range;

use ps2c_data::Series;
use ps2c_transform::{Frame, Transform, Windows};

use crate::Error;
use crate::features::Support;
use crate::series::channels;

/// The windows that one frame cuts from one series.
pub(crate) struct Framed {
    pub(crate) frame: Frame,
    pub(crate) windows: Windows,
    /// The length of the series.
    pub(crate) length: usize,
}

/// A shapelet's distance to each window of a series.
pub(crate) struct Profile {
    pub(crate) distances: Vec<f32>,
    /// The first of the nearest windows.
    pub(crate) best: usize,
}

impl Framed {
    pub(crate) fn new(
        transform: &Transform,
        frame: Frame,
        series: Series<'_>,
    ) -> Result<Self, Error> {
        let signal = transform.signal(&channels(series), frame.channel, frame.view)?;
        Ok(Self { frame, windows: Windows::new(&signal, frame)?, length: series.len() })
    }

    pub(crate) fn profile(&self, values: &[f32]) -> Result<Profile, Error> {
        let distances = self.windows.distances(values)?;
        let nearer = |best: usize, at| if distances[at] < distances[best] { at } else { best };
        Ok(Profile { best: (0..distances.len()).fold(0, nearer), distances })
    }
}

impl Profile {
    /// The first of the farthest windows.
    pub(crate) fn worst(&self) -> usize {
        let distances = &self.distances;
        (0..distances.len())
            .fold(0, |worst, at| if distances[at] > distances[worst] { at } else { worst })
    }

    pub(crate) fn least(&self) -> f64 {
        f64::from(self.distances[self.best])
    }
}

/// The time points of a shapelet's best match in a series, and its profile.
pub(crate) fn best_match(
    transform: &Transform,
    shapelet: usize,
    series: Series<'_>,
) -> Result<(Range<usize>, Profile), Error> {
    let shapelet = &transform.shapelets()[shapelet];
    let profile = Framed::new(transform, shapelet.frame(), series)?.profile(shapelet.values())?;
    Ok((span(shapelet.frame(), series.len(), profile.best), profile))
}

/// From the first to the last time point that a window reads.
pub(crate) fn span(frame: Frame, length: usize, window: usize) -> Range<usize> {
    let read = frame.footprint(length, window).into_iter().filter(|times| !times.is_empty());
    read.reduce(|first, last| first.start..last.end).unwrap_or(0..0)
}

/// A contribution is spread over at most this many matches, taken evenly from all.
const MAX_WINDOWS: usize = 256;

pub(crate) fn some_of(windows: &[usize]) -> impl Iterator<Item = usize> {
    windows.iter().copied().step_by(windows.len().div_ceil(MAX_WINDOWS).max(1))
}

/// Drops the empty stretches, and scales the weights to add up to 1.
pub(crate) fn in_proportion(mut shares: Support) -> Support {
    shares.retain(|share| !share.0.is_empty());
    let total: f64 = shares.iter().map(|share| share.1).sum();
    shares.iter_mut().for_each(|share| share.1 /= total);
    shares
}

/// Each of `windows` whole.
pub(in crate::features) fn even_shares(framed: &Framed, windows: &[usize]) -> Support {
    in_proportion(some_of(windows).map(|at| (span(framed.frame, framed.length, at), 1.0)).collect())
}

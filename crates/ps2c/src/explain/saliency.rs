//! Spreads contributions over the time points that earned them.

use crate::features::Support;
use crate::features::shapelets::{Framed, in_proportion, some_of};

/// The points of `windows`, where a shapelet of `values` matched.
///
/// A point's share is by how much its squared gap to the shapelet is less than that of a typical
/// point of the series. So a long shapelet credits the peak that it found, and not the level
/// stretches beside it, which would have matched anywhere.
pub(super) fn shares(
    framed: &Framed,
    typical: Typical,
    values: &[f32],
    windows: &[usize],
) -> Support {
    let mut shares = Vec::new();
    for window in some_of(windows) {
        let points = framed.windows.get(window).unwrap_or_default();
        let footprint = framed.frame.footprint(framed.length, window);
        for ((times, point), &value) in footprint.into_iter().zip(points).zip(values) {
            let usual = (f64::from(value) - typical.mean).powi(2) + typical.variance;
            // The floor shares evenly among points of which none stands out.
            shares.push((times, (usual - f64::from(point - value).powi(2)).max(1e-12)));
        }
    }
    in_proportion(shares)
}

/// The saliency of one series, as it builds up.
pub(super) struct Saliency {
    /// For each channel and time point, the change from the point before: in saliency, and in the
    /// number of ranges that cover it. The second keeps rounding out of untouched points.
    steps: Vec<Vec<(f64, isize)>>,
}

impl Saliency {
    pub(super) fn new(channels: usize, length: usize) -> Self {
        Self { steps: vec![vec![(0.0, 0); length + 1]; channels] }
    }

    pub(super) fn add(&mut self, channel: usize, amount: f64, shares: &Support) {
        let steps = &mut self.steps[channel];
        for (times, share) in shares {
            let height = amount * share / times.len() as f64;
            for (time, sign) in [(times.start, 1), (times.end, -1)] {
                steps[time].0 += height * sign as f64;
                steps[time].1 += sign;
            }
        }
    }

    pub(super) fn finish(self) -> Vec<Vec<f64>> {
        let curve = |steps: Vec<(f64, isize)>| {
            let (mut level, mut cover) = (0.0, 0);
            let rise = |&(change, opened): &(f64, isize)| {
                cover += opened;
                level = if cover == 0 { 0.0 } else { level + change };
                level
            };
            steps[..steps.len() - 1].iter().map(rise).collect()
        };
        self.steps.into_iter().map(curve).collect()
    }
}

/// The mean and variance of the points of a series' windows.
#[derive(Clone, Copy)]
pub(super) struct Typical {
    mean: f64,
    variance: f64,
}

impl Typical {
    pub(super) fn of(framed: &Framed) -> Self {
        if framed.frame.normalised {
            return Self { mean: 0.0, variance: 1.0 };
        }
        let points = framed.windows.averages();
        let average = |term: &dyn Fn(f64) -> f64| {
            points.iter().map(|&point| term(f64::from(point))).sum::<f64>() / points.len() as f64
        };
        let mean = average(&|point| point);
        Self { mean, variance: average(&|point| (point - mean).powi(2)) }
    }
}

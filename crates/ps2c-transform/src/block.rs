//! The kernel for many shapelets of one frame, with a shapelet in each lane.
//!
//! The squared distance is |w|² − 2 w·s + |s|², so a point costs one FMA, and every feature is
//! gathered per lane with no horizontal step. The kernel works with the gap, |w|² − 2 w·s.

use fearless_simd::prelude::*;

use crate::tally::{Constants, Summary, Tally};
use crate::windows::FAR;
use crate::{Shapelet, Windows};

/// The shapelets in a block.
pub(crate) const LANES: usize = 16;
/// Tallies are settled after this many windows, before their sums lose precision.
const RUN: usize = 256;

/// One value for each shapelet of a block, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f32; LANES]);

impl Lanes {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S, first: usize) -> S::f32s {
        S::f32s::from_slice(simd, &self.0[first..first + S::f32s::LEN])
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(&mut self, first: usize, vector: S::f32s) {
        vector.store_slice(&mut self.0[first..first + S::f32s::LEN]);
    }
}

/// Up to [`LANES`] shapelets of one frame, transposed.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// −2 s, point by point. For a normalised frame s is centred, so a window's mean drops out.
    weights: Vec<Lanes>,
    constants: Constants,
    used: usize,
}

impl Block {
    pub(crate) fn new(shapelets: &[Shapelet]) -> Self {
        let frame = shapelets[0].frame();
        let mut weights = vec![Lanes::default(); frame.length];
        let mut constants = Constants::default();
        for (lane, shapelet) in shapelets.iter().enumerate() {
            let values = || shapelet.values().iter().map(|&value| f64::from(value));
            let mean = values().sum::<f64>() / frame.length as f64;
            let centre = if frame.normalised { mean } else { 0.0 };
            for (weight, value) in weights.iter_mut().zip(values()) {
                weight.0[lane] = (-2.0 * (value - centre)) as f32;
            }
            let norm = values().map(|value| value * value).sum::<f64>() as f32;
            let reach = shapelet.threshold().powi(2);
            constants.norms.0[lane] = norm;
            // A threshold within the gap's rounding error would count that error.
            constants.limits.0[lane] = if reach > 1e-6 * norm { reach - norm } else { -FAR };
            constants.homes.0[lane] = shapelet.home();
        }
        Self { weights, constants, used: shapelets.len() }
    }

    /// Writes the features that `T` gathers. `windows` must be measured, and of this block's frame.
    #[inline(always)]
    pub(crate) fn summarise<S: Simd, T: Tally<S>>(
        &self,
        simd: S,
        windows: &Windows,
        out: &mut Summary,
    ) {
        for lane in (0..self.used).step_by(S::f32s::LEN) {
            let mut tally = T::new(simd, &self.constants, lane);
            for start in (0..windows.count).step_by(RUN) {
                let end = windows.count.min(start + RUN);
                let mut first = start;
                // Eight sums in flight hide the latency of the FMA.
                while first + 8 <= end {
                    let gaps = self.gaps::<S, 8>(simd, windows, lane, first);
                    for gap in gaps {
                        tally.add(gap);
                    }
                    first += 8;
                }
                while first < end {
                    let gaps = self.gaps::<S, 4>(simd, windows, lane, first);
                    for (w, gap) in gaps.into_iter().enumerate() {
                        if first + w < end {
                            tally.add(gap);
                        }
                    }
                    first += 4;
                }
                tally.settle(simd, end, windows.count);
            }
            tally.write(windows.count, lane, out);
        }
    }

    /// The gaps between one vector of shapelets, from `lane`, and `W` windows, from `first`.
    #[inline(always)]
    fn gaps<S: Simd, const W: usize>(
        &self,
        simd: S,
        windows: &Windows,
        lane: usize,
        first: usize,
    ) -> [S::f32s; W] {
        let mut sums = [S::f32s::splat(simd, 0.0); W];
        let mut at = first;
        for weights in &self.weights {
            let (weight, points) = (weights.load(simd, lane), &windows.points[at..at + W]);
            for (sum, &point) in sums.iter_mut().zip(points) {
                *sum = weight.mul_add(point, *sum);
            }
            at += windows.spacing;
        }
        let gains = &windows.gains[first..first + W];
        let energies = &windows.energies[first..first + W];
        for (w, sum) in sums.iter_mut().enumerate() {
            *sum = sum.mul_add(gains[w], energies[w]);
        }
        sums
    }
}

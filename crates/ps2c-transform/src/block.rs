//! The kernel for many shapelets of one frame, with a shapelet in each lane.
//!
//! The squared distance is |w|² − 2 w·s + |s|², so a point costs one FMA, and the minimum, count
//! and position are kept per lane with no horizontal step.

use fearless_simd::prelude::*;

use crate::windows::FAR;
use crate::{Shapelet, Windows};

/// The shapelets in a block.
pub(crate) const LANES: usize = 16;
/// Windows are tallied in runs this long, so that a count and a sum of positions share 31 bits.
const RUN: usize = 1024;
const COUNT_BITS: u32 = 11;
/// A window's number, modulo 8, replaces the last bits of its distance.
const TAGS: [u32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];
const TAG_MASK: u32 = 7;

/// What a match adds to a tally, for each position in a run.
static TALLIES: [i32; RUN] = {
    let (mut tallies, mut position) = ([0; RUN], 0);
    while position < RUN {
        tallies[position] = (position as i32) << COUNT_BITS | 1;
        position += 1;
    }
    tallies
};

/// One value for each shapelet of a block, on a cache line of its own.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f32; LANES]);

/// Up to [`LANES`] shapelets of one frame, transposed.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// −2 s, point by point. For a normalised frame s is centred, so a window's mean drops out.
    weights: Vec<Lanes>,
    /// |s|².
    norms: Lanes,
    /// threshold² − |s|²: a window matches if |w|² − 2 w·s is below this.
    limits: Lanes,
}

/// The features of a block's shapelets for one series.
#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) distance: Lanes,
    pub(crate) count: Lanes,
    pub(crate) position: Lanes,
}

impl Block {
    pub(crate) fn new(shapelets: &[Shapelet]) -> Self {
        let frame = shapelets[0].frame();
        let mut weights = vec![Lanes::default(); frame.length];
        let (mut norms, mut limits) = (Lanes::default(), Lanes::default());
        for (lane, shapelet) in shapelets.iter().enumerate() {
            let values = || shapelet.values().iter().map(|&value| f64::from(value));
            let mean = values().sum::<f64>() / frame.length as f64;
            let centre = if frame.normalised { mean } else { 0.0 };
            for (weight, value) in weights.iter_mut().zip(values()) {
                weight.0[lane] = (-2.0 * (value - centre)) as f32;
            }
            norms.0[lane] = values().map(|value| value * value).sum::<f64>() as f32;
            limits.0[lane] = match shapelet.threshold() {
                0.0 => -FAR,
                threshold => threshold * threshold - norms.0[lane],
            };
        }
        Self { weights, norms, limits }
    }

    /// `windows` must be measured, and of this block's frame.
    #[inline(always)]
    pub(crate) fn summarise<S: Simd>(&self, simd: S, windows: &Windows, out: &mut Summary) {
        // Each shape keeps eight sums in flight.
        match S::f32s::LEN {
            16 => self.scan::<S, 1, 8>(simd, windows, 0, out),
            8 => self.scan::<S, 2, 4>(simd, windows, 0, out),
            _ => {
                self.scan::<S, 2, 4>(simd, windows, 0, out);
                self.scan::<S, 2, 4>(simd, windows, 8, out);
            }
        }
    }

    /// Compares `V` vectors of shapelets from `first_lane` with `W` windows at a time.
    #[inline(always)]
    fn scan<S: Simd, const V: usize, const W: usize>(
        &self,
        simd: S,
        windows: &Windows,
        first_lane: usize,
        out: &mut Summary,
    ) {
        let (lanes, spacing) = (S::f32s::LEN, windows.frame.spacing());
        let lane_range = |v: usize| first_lane + v * lanes..first_lane + (v + 1) * lanes;
        let zero = S::f32s::splat(simd, 0.0);
        let (mut least, mut nearest) = ([zero + FAR; V], [zero; V]);
        let (mut counts, mut positions) = ([zero; V], [zero; V]);
        let mut limits = [zero; V];
        for v in 0..V {
            limits[v] = S::f32s::from_slice(simd, &self.limits.0[lane_range(v)]);
        }
        for run in (0..windows.count).step_by(RUN) {
            let mut tallies = [S::i32s::splat(simd, 0); V];
            for first in (run..windows.count.min(run + RUN)).step_by(W) {
                let mut sums = [[zero; V]; W];
                for (j, weights) in self.weights.iter().enumerate() {
                    let points = &windows.points[first + j * spacing..][..W];
                    for v in 0..V {
                        let weight = S::f32s::from_slice(simd, &weights.0[lane_range(v)]);
                        for w in 0..W {
                            sums[w][v] = weight.mul_add(points[w], sums[w][v]);
                        }
                    }
                }
                let gains = &windows.gains[first..][..W];
                let energies = &windows.energies[first..][..W];
                let codes = &TALLIES[first - run..][..W];
                let tags = &TAGS[first % TAGS.len()..][..W];
                for v in 0..V {
                    for w in 0..W {
                        let gap = sums[w][v].mul_add(gains[w], energies[w]);
                        let matched = gap.simd_lt(limits[v]);
                        tallies[v] = matched.select(tallies[v] + codes[w], tallies[v]);
                        // The window's number rides in the last bits, through the minimum.
                        let tagged = gap.to_bits() & !TAG_MASK | tags[w];
                        sums[w][v] = S::f32s::from_bits(tagged);
                    }
                    let mut best = sums[0][v];
                    for sum in &sums[1..] {
                        best = best.min(sum[v]);
                    }
                    let closer = best.simd_lt(least[v]);
                    nearest[v] = closer.select(
                        S::f32s::splat(simd, (first - first % TAGS.len()) as f32),
                        nearest[v],
                    );
                    least[v] = least[v].min(best);
                }
            }
            for v in 0..V {
                let count: S::f32s = (tallies[v] & ((1 << COUNT_BITS) - 1)).to_float();
                let offsets: S::f32s = (tallies[v] >> COUNT_BITS).to_float();
                counts[v] += count;
                positions[v] += count.mul_add(run as f32, offsets);
            }
        }
        let per_window = (windows.count as f32).recip();
        for v in 0..V {
            let norms = S::f32s::from_slice(simd, &self.norms.0[lane_range(v)]);
            let within: S::f32s = (least[v].to_bits() & TAG_MASK).to_float();
            let mean = positions[v] / counts[v].max(1.0);
            let position = counts[v].simd_gt(0.0).select(mean, nearest[v] + within);
            (least[v] + norms).max(0.0).sqrt().store_slice(&mut out.distance.0[lane_range(v)]);
            (counts[v] * per_window).store_slice(&mut out.count.0[lane_range(v)]);
            ((position + 0.5) * per_window).store_slice(&mut out.position.0[lane_range(v)]);
        }
    }
}

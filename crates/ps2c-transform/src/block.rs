//! The kernel for many shapelets of one frame, with a shapelet in each lane.
//!
//! The squared distance is |w|² − 2 w·s + |s|², so a point costs one FMA, and every feature is
//! gathered per lane with no horizontal step. The kernel works with the gap, |w|² − 2 w·s.
//!
//! On AVX2 it gains nothing from tallying one tile's features while summing the next, from
//! unrolling for nine points, from tiles of 2 × 4, 2 × 6, 1 × 12 or 1 × 16, or from fewer checks
//! of bounds. On AVX-512 it gains nothing from keeping the weights in registers and loading each
//! point once for all the windows that share it. A fast FIR filter, with a fifth fewer
//! multiplications, gains nothing on either.

use fearless_simd::prelude::*;

use crate::lanes::{FAR, Lanes};
use crate::tally::{Constants, Summary, Tally};
use crate::{Feature, Shapelet, Windows};

/// Tallies are settled after this many windows, before their sums lose precision.
const RUN: usize = 240;

/// Up to sixteen shapelets of one frame, transposed.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// −2 s, point by point. For a normalised frame s is centred, so a window's mean drops out.
    weights: Vec<Lanes>,
    constants: Constants,
    /// The lanes that hold a shapelet.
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
        // Eight to ten sums in flight keep the FMA units busy. With narrow vectors, two share each
        // point that is loaded.
        match S::f32s::LEN {
            16 => self.scan::<S, T, 1, 8>(simd, windows, 0, out),
            8 if self.used <= 8 => self.scan::<S, T, 1, 8>(simd, windows, 0, out),
            8 => self.scan::<S, T, 2, 5>(simd, windows, 0, out),
            _ => {
                for lane in (0..self.used).step_by(8) {
                    self.scan::<S, T, 2, 5>(simd, windows, lane, out);
                }
            }
        }
    }

    /// Whether most lanes would be idle in [`Self::summarise`].
    #[inline(always)]
    pub(crate) fn is_sparse<S: Simd>(&self) -> bool {
        4 * self.used <= S::f32s::LEN
    }

    /// Writes [`Feature::Distance`] for one shapelet at a time, with a window in each lane. Each
    /// window meets the operations of [`Self::tile`] in the same order, so the bits are the same.
    #[inline(always)]
    pub(crate) fn sweep<S: Simd>(&self, simd: S, windows: &Windows, out: &mut Summary) {
        let lanes = S::f32s::LEN;
        for shapelet in 0..self.used {
            let (mut least, mut first) = (S::f32s::splat(simd, FAR), 0);
            while first < windows.count {
                first += match (windows.count - first).div_ceil(lanes) {
                    1 => self.strip::<S, 1>(simd, windows, shapelet, first, &mut least),
                    2..4 => self.strip::<S, 2>(simd, windows, shapelet, first, &mut least),
                    4..8 => self.strip::<S, 4>(simd, windows, shapelet, first, &mut least),
                    _ => self.strip::<S, 8>(simd, windows, shapelet, first, &mut least),
                };
            }
            let squared = least.reduce_min() + self.constants.norms.0[shapelet];
            out.of(Feature::Distance).0[shapelet] = squared.max(0.0).sqrt();
        }
    }

    /// Lowers `least` to the gaps between one shapelet and `V` vectors of windows, from `first`.
    /// Returns the number of windows in those vectors.
    #[inline(always)]
    fn strip<S: Simd, const V: usize>(
        &self,
        simd: S,
        windows: &Windows,
        shapelet: usize,
        first: usize,
        least: &mut S::f32s,
    ) -> usize {
        let lanes = S::f32s::LEN;
        let mut sums = [S::f32s::splat(simd, 0.0); V];
        let mut at = first;
        for weights in &self.weights {
            let weight = S::f32s::splat(simd, weights.0[shapelet]);
            let points = &windows.points[at..at + V * lanes];
            for (v, sum) in sums.iter_mut().enumerate() {
                *sum =
                    weight.mul_add(S::f32s::from_slice(simd, &points[v * lanes..][..lanes]), *sum);
            }
            at += windows.spacing;
        }
        let places = S::f32s::from_fn(simd, |lane| lane as f32);
        for (v, sum) in sums.into_iter().enumerate() {
            let start = first + v * lanes;
            let gain = S::f32s::from_slice(simd, &windows.gains[start..][..lanes]);
            let energy = S::f32s::from_slice(simd, &windows.energies[start..][..lanes]);
            let is_window = places.simd_lt((windows.count - start) as f32);
            *least = is_window.select(least.min(sum.mul_add(gain, energy)), *least);
        }
        V * lanes
    }

    /// Compares `V` vectors of shapelets, from `lane`, with `W` windows at a time.
    #[inline(always)]
    fn scan<S: Simd, T: Tally<S>, const V: usize, const W: usize>(
        &self,
        simd: S,
        windows: &Windows,
        lane: usize,
        out: &mut Summary,
    ) {
        let lane_of = |v: usize| lane + v * S::f32s::LEN;
        let mut tallies = [T::new(simd, &self.constants, lane); V];
        for (v, tally) in tallies.iter_mut().enumerate().skip(1) {
            *tally = T::new(simd, &self.constants, lane_of(v));
        }
        for start in (0..windows.count).step_by(RUN) {
            let end = windows.count.min(start + RUN);
            let mut first = start;
            while first + W <= end {
                let tile = self.tile::<S, V, W>(simd, windows, lane, first);
                for (tally, gaps) in tallies.iter_mut().zip(tile) {
                    for gap in gaps {
                        tally.add(gap);
                    }
                }
                first += W;
            }
            while first < end {
                let tile = self.tile::<S, V, 4>(simd, windows, lane, first);
                for (tally, gaps) in tallies.iter_mut().zip(tile) {
                    for (window, gap) in (first..).zip(gaps) {
                        if window < end {
                            tally.add(gap);
                        }
                    }
                }
                first += 4;
            }
            for tally in &mut tallies {
                tally.settle(simd, end, windows.count);
            }
        }
        for (v, tally) in tallies.iter().enumerate() {
            tally.write(windows.count, lane_of(v), out);
        }
    }

    /// The gaps between `V` vectors of shapelets, from `lane`, and `W` windows, from `first`.
    #[inline(always)]
    fn tile<S: Simd, const V: usize, const W: usize>(
        &self,
        simd: S,
        windows: &Windows,
        lane: usize,
        first: usize,
    ) -> [[S::f32s; W]; V] {
        let mut sums = [[S::f32s::splat(simd, 0.0); W]; V];
        let (all, spacing) = (&windows.points[..], windows.spacing);
        let mut at = first;
        for weights in &self.weights {
            for (w, &point) in all[at..at + W].iter().enumerate() {
                for (v, sums) in sums.iter_mut().enumerate() {
                    sums[w] = weights.load(simd, lane + v * S::f32s::LEN).mul_add(point, sums[w]);
                }
            }
            at += spacing;
        }
        let gains = &windows.gains[first..first + W];
        let energies = &windows.energies[first..first + W];
        for w in 0..W {
            for sums in &mut sums {
                sums[w] = sums[w].mul_add(gains[w], energies[w]);
            }
        }
        sums
    }
}

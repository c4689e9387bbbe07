//! Kernels for one shapelet at a time, with a window in each lane. They subtract before they
//! square, so they keep their precision on shapelets of any length.

use fearless_simd::prelude::*;

use crate::Windows;
use crate::simd::Kernel;
use crate::windows::FAR;

/// The distance from a shapelet to each window.
pub(crate) struct Profile<'a> {
    pub(crate) windows: &'a Windows,
    pub(crate) values: &'a [f32],
}

impl Kernel for Profile<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Vec<f32> {
        let (windows, lanes) = (self.windows, S::f32s::LEN);
        let spacing = windows.spacing;
        let mut distances = vec![0.0; windows.count.next_multiple_of(lanes)];
        for (first, out) in (0..).step_by(lanes).zip(distances.chunks_exact_mut(lanes)) {
            let mean = S::f32s::from_slice(simd, &windows.means[first..][..lanes]);
            let gain = S::f32s::from_slice(simd, &windows.gains[first..][..lanes]);
            let mut sum = S::f32s::splat(simd, 0.0);
            for (j, &value) in self.values.iter().enumerate() {
                let point = &windows.points[first + j * spacing..][..lanes];
                let gap = (S::f32s::from_slice(simd, point) - mean) * gain - value;
                sum = gap.mul_add(gap, sum);
            }
            sum.sqrt().store_slice(out);
        }
        distances.truncate(windows.count);
        distances
    }
}

/// The least distance from a shapelet to any window of a frame that is not normalised.
#[inline(always)]
pub(crate) fn least_distance<S: Simd>(simd: S, windows: &Windows, values: &[f32]) -> f32 {
    let lanes = S::f32s::LEN;
    let mut least = S::f32s::splat(simd, FAR);
    let mut first = 0;
    while first < windows.count {
        // Eight independent sums hide the latency of the FMA; fewer waste less at the end.
        first += match (windows.count - first).div_ceil(lanes) {
            ..=2 => tile::<S, 2>(simd, windows, values, first, &mut least),
            3..=4 => tile::<S, 4>(simd, windows, values, first, &mut least),
            5..=6 => tile::<S, 6>(simd, windows, values, first, &mut least),
            _ => tile::<S, 8>(simd, windows, values, first, &mut least),
        };
    }
    least.reduce_min().sqrt()
}

/// Folds `N` vectors of windows from `first` into `least`, and returns how many windows that is.
#[inline(always)]
fn tile<S: Simd, const N: usize>(
    simd: S,
    windows: &Windows,
    values: &[f32],
    first: usize,
    least: &mut S::f32s,
) -> usize {
    let (lanes, spacing) = (S::f32s::LEN, windows.spacing);
    let mut sums = [S::f32s::splat(simd, 0.0); N];
    for (j, &value) in values.iter().enumerate() {
        let points = &windows.points[first + j * spacing..][..N * lanes];
        for (k, sum) in sums.iter_mut().enumerate() {
            let gap = S::f32s::from_slice(simd, &points[k * lanes..][..lanes]) - value;
            *sum = gap.mul_add(gap, *sum);
        }
    }
    let lane = S::f32s::from_fn(simd, |lane| lane as f32);
    let left = (windows.count - first) as f32;
    for (k, sum) in sums.into_iter().enumerate() {
        let real = lane.simd_lt(left - (k * lanes) as f32);
        *least = real.select(least.min(sum), *least);
    }
    N * lanes
}

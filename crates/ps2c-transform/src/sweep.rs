//! The kernel for one shapelet at a time, with a window in each lane. It subtracts before it
//! squares, so it keeps its precision on shapelets of any length.

use fearless_simd::prelude::*;

use crate::Windows;
use crate::lanes::{FAR, LANES, Lanes};

/// The points of some [`Windows`], dealt into one strip for each lane so that every load is aligned.
#[derive(Default)]
pub(crate) struct Strips {
    /// Lane `l` of row `r` is point `l × height + r`, or 0 past the last.
    rows: Vec<Lanes>,
    /// The windows that start in each strip.
    height: usize,
}

impl Strips {
    /// Forgets the points, which must be done whenever they change.
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.rows.clear();
        self.height = 0;
    }

    /// Adds the rows that `windows` reach. Longer shapelets have fewer windows, so they can use the
    /// strips of shorter ones until too much of those would be wasted.
    #[inline(always)]
    fn cover(&mut self, windows: &Windows) {
        let height = windows.count.div_ceil(LANES);
        if !(height..=height + height / 4 + 1).contains(&self.height) {
            self.rows.clear();
            self.height = height;
        }
        for row in self.rows.len()..self.height + windows.frame.reach() + 1 {
            let point = |lane| windows.points.get(lane * self.height + row).copied();
            self.rows.push(Lanes(std::array::from_fn(|lane| point(lane).unwrap_or(0.0))));
        }
    }

    /// The least distance from a shapelet to any window of a frame that is not normalised.
    #[inline(always)]
    pub(crate) fn least_distance<S: Simd>(
        &mut self,
        simd: S,
        windows: &Windows,
        values: &[f32],
    ) -> f32 {
        self.cover(windows);
        let mut least = S::f32s::splat(simd, FAR);
        for lane in (0..LANES).step_by(S::f32s::LEN) {
            // The windows from the start of each strip to the last.
            let before = S::i32s::from_fn(simd, |l| (lane + l) as i32) * self.height as i32;
            let real: S::f32s = (S::i32s::splat(simd, windows.count as i32) - before).to_float();
            let mut sweep = Sweep { simd, values, spacing: windows.spacing, lane, real, least };
            let mut row = 0;
            while row < self.height {
                // Eight or more sums in flight hide the latency of the FMA.
                row += match self.height - row {
                    ..=2 => sweep.tile::<2>(&self.rows, row),
                    3..=4 => sweep.tile::<4>(&self.rows, row),
                    5..=6 => sweep.tile::<6>(&self.rows, row),
                    9..=10 | 17..=20 => sweep.tile::<10>(&self.rows, row),
                    11..=12 | 21..=24 => sweep.tile::<12>(&self.rows, row),
                    _ => sweep.tile::<8>(&self.rows, row),
                };
            }
            least = sweep.least;
        }
        least.reduce_min().sqrt()
    }
}

/// One shapelet against one vector of strips, from `lane`.
struct Sweep<'a, S: Simd> {
    simd: S,
    values: &'a [f32],
    spacing: usize,
    lane: usize,
    real: S::f32s,
    least: S::f32s,
}

impl<S: Simd> Sweep<'_, S> {
    /// Takes in the windows that start in `N` rows from `first`, and returns `N`.
    #[inline(always)]
    fn tile<const N: usize>(&mut self, rows: &[Lanes], first: usize) -> usize {
        let mut sums = [S::f32s::splat(self.simd, 0.0); N];
        let mut at = first;
        for &value in self.values {
            let value = S::f32s::splat(self.simd, value);
            for (sum, row) in sums.iter_mut().zip(&rows[at..at + N]) {
                let gap = value - row.load(self.simd, self.lane);
                *sum = gap.mul_add(gap, *sum);
            }
            at += self.spacing;
        }
        let mut left = self.real - first as f32;
        for sum in sums {
            self.least = left.simd_gt(0.0).select(self.least.min(sum), self.least);
            left -= 1.0;
        }
        N
    }
}

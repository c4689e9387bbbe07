//! The features of a vector of shapelets, gathered in registers as the windows go by.

use fearless_simd::prelude::*;

use crate::Feature;
use crate::lanes::{FAR, Lanes};

/// What the tallies know of a block's shapelets.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constants {
    /// |s|², which turns a gap into a squared distance.
    pub(crate) norms: Lanes,
    /// threshold² − |s|²: a window matches if its gap is below this.
    pub(crate) limits: Lanes,
    pub(crate) homes: Lanes,
}

/// The features of a block's shapelets for one series.
#[derive(Default)]
pub(crate) struct Summary([Lanes; Feature::ALL.len()]);

impl Summary {
    #[inline(always)]
    pub(crate) fn of(&mut self, feature: Feature) -> &mut Lanes {
        &mut self.0[feature as usize]
    }
}

pub(crate) trait Tally<S: Simd>: Copy {
    /// Starts on the vector of shapelets from `lane`.
    fn new(simd: S, constants: &Constants, lane: usize) -> Self;
    /// Takes in the next window.
    fn add(&mut self, gap: S::f32s);
    /// Ends a run of windows, after `seen` of the `count` in all.
    #[inline(always)]
    fn settle(&mut self, _simd: S, _seen: usize, _count: usize) {}
    fn write(&self, count: usize, lane: usize, out: &mut Summary);
}

/// [`Feature::Distance`].
#[derive(Clone, Copy)]
pub(crate) struct Nearest<S: Simd> {
    norm: S::f32s,
    least: S::f32s,
}

impl<S: Simd> Nearest<S> {
    #[inline(always)]
    fn distance(&self, gap: S::f32s) -> S::f32s {
        (gap + self.norm).max(0.0).sqrt()
    }
}

impl<S: Simd> Tally<S> for Nearest<S> {
    #[inline(always)]
    fn new(simd: S, constants: &Constants, lane: usize) -> Self {
        Self { norm: constants.norms.load(simd, lane), least: S::f32s::splat(simd, FAR) }
    }

    #[inline(always)]
    fn add(&mut self, gap: S::f32s) {
        self.least = self.least.min(gap);
    }

    #[inline(always)]
    fn write(&self, _count: usize, lane: usize, out: &mut Summary) {
        out.of(Feature::Distance).store::<S>(lane, self.distance(self.least));
    }
}

/// [`Feature::Distance`], [`Feature::Farthest`], [`Feature::Strength`] and [`Feature::Drift`].
#[derive(Clone, Copy)]
pub(crate) struct Strengths<S: Simd> {
    nearest: Nearest<S>,
    limit: S::f32s,
    home: S::f32s,
    greatest: S::f32s,
    /// The run's weights u, summed once, twice and three times over. With r counting windows back
    /// from 1 at the run's end, these are Σ u, Σ u r and Σ u r (r + 1) / 2. Sums leave the FMA
    /// units to the distances.
    sums: [S::f32s; 3],
    /// Σ u and Σ u (time − home)² of the settled runs.
    weight: S::f32s,
    moment: S::f32s,
}

impl<S: Simd> Tally<S> for Strengths<S> {
    #[inline(always)]
    fn new(simd: S, constants: &Constants, lane: usize) -> Self {
        let zero = S::f32s::splat(simd, 0.0);
        Self {
            nearest: Nearest::new(simd, constants, lane),
            limit: constants.limits.load(simd, lane),
            home: constants.homes.load(simd, lane),
            greatest: zero - FAR,
            sums: [zero; 3],
            weight: zero,
            moment: zero,
        }
    }

    #[inline(always)]
    fn add(&mut self, gap: S::f32s) {
        self.nearest.add(gap);
        self.greatest = self.greatest.max(gap);
        self.sums[0] += (self.limit - gap).max(0.0);
        self.sums[1] += self.sums[0];
        self.sums[2] += self.sums[1];
    }

    #[inline(always)]
    fn settle(&mut self, simd: S, seen: usize, count: usize) {
        let [once, twice, thrice] =
            std::mem::replace(&mut self.sums, [S::f32s::splat(simd, 0.0); 3]);
        // A window's time is seen + ½ − r, so it lies h − r from home. Measured in lengths of the
        // series, the moment stays finite however long that is.
        let unit = (count as f32).recip();
        let h = -self.home + (seen as f32 + 0.5) * unit;
        let squares = (thrice * 2.0 - twice) * (unit * unit);
        self.weight += once;
        self.moment += (once * h - twice * (2.0 * unit)) * h + squares;
    }

    #[inline(always)]
    fn write(&self, count: usize, lane: usize, out: &mut Summary) {
        self.nearest.write(count, lane, out);
        let mean_square = (self.moment / self.weight.max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        let unmatched = self.weight + 0.25;
        let drift = self.weight.simd_gt(0.0).select(mean_square, unmatched).sqrt();
        out.of(Feature::Farthest).store::<S>(lane, self.nearest.distance(self.greatest));
        out.of(Feature::Strength).store::<S>(lane, (self.weight * (count as f32).recip()).sqrt());
        out.of(Feature::Drift).store::<S>(lane, drift);
    }
}

//! What all the kernels share.

use fearless_simd::prelude::*;

/// The shapelets in a block.
pub(crate) const LANES: usize = 16;
/// More than any squared distance.
pub(crate) const FAR: f32 = 1e36;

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

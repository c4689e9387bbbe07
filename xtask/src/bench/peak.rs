//! A loop of nothing but fused multiply-adds on registers.

use std::hint::black_box;

use fearless_simd::Level;
use fearless_simd::prelude::*;
use ps2c::SimdLevel;

const ROUNDS: usize = 1 << 19;

/// Runs the loop for about a millisecond and returns its `f32` multiply-adds, or `None` if the
/// level has no FMA here.
///
/// The peak needs as many independent sums as the FMA's latency times its units: 8 to 10 on x86,
/// and up to 16 on Arm. AVX2 has 16 registers, of which the operands take two.
pub(super) fn multiply_adds(level: SimdLevel) -> Option<usize> {
    match level {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        SimdLevel::Avx2 => Level::new().as_avx2().map(spin::<_, 12>),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        SimdLevel::Avx512 => Level::new().as_avx512().map(spin::<_, 16>),
        #[cfg(target_arch = "aarch64")]
        SimdLevel::Neon => Level::new().as_neon().map(spin::<_, 24>),
        _ => None,
    }
}

fn spin<S: Simd, const SUMS: usize>(simd: S) -> usize {
    simd.vectorize(
        #[inline(always)]
        move || {
            // Opaque values keep the compiler from merging the sums or folding the loop.
            let [a, b] = black_box([S::f32s::splat(simd, 0.7), S::f32s::splat(simd, 0.3)]);
            let mut sums = black_box([S::f32s::splat(simd, 1.0); SUMS]);
            for _ in 0..ROUNDS {
                for sum in &mut sums {
                    *sum = a.mul_add(b, *sum);
                }
            }
            for sum in sums {
                black_box(sum);
            }
        },
    );
    ROUNDS * SUMS * S::f32s::LEN
}

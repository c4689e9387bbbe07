//! Processor detection and dispatch. The kernels are written once, for any [`Simd`].

use std::fmt;
use std::sync::LazyLock;

use fearless_simd::{Fallback, Level, Simd};

/// An instruction set for the distance kernels.
///
/// The levels with fused multiply-add (all but `Scalar`) give the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SimdLevel {
    /// Portable code.
    Scalar,
    /// 128-bit vectors on 64-bit Arm.
    Neon,
    /// 256-bit vectors with FMA on x86.
    Avx2,
    /// 512-bit vectors on x86, from Ice Lake and Zen 4.
    Avx512,
}

/// Work that is compiled for each level. `run` and all it calls must be `#[inline(always)]`, or
/// they are compiled without the level's instructions.
pub(crate) trait Kernel {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

impl SimdLevel {
    /// The levels that this processor supports, slowest first.
    pub fn available() -> Vec<Self> {
        let mut levels = vec![Self::Scalar];
        #[cfg(target_arch = "aarch64")]
        levels.extend(Level::new().as_neon().map(|_| Self::Neon));
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        {
            levels.extend(Level::new().as_avx2().map(|_| Self::Avx2));
            levels.extend(Level::new().as_avx512().map(|_| Self::Avx512));
        }
        levels
    }

    /// The level in use: the one that the environment variable `PS2C_SIMD` names, if this
    /// processor supports it, and otherwise the fastest.
    pub fn current() -> Self {
        static CURRENT: LazyLock<SimdLevel> = LazyLock::new(|| {
            let (levels, wanted) = (SimdLevel::available(), std::env::var("PS2C_SIMD"));
            let wanted = wanted.unwrap_or_default();
            let named = levels.iter().find(|level| level.name().eq_ignore_ascii_case(&wanted));
            *named.or(levels.last()).unwrap_or(&SimdLevel::Scalar)
        });
        *CURRENT
    }

    /// `scalar`, `neon`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Neon => "neon",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "aarch64")]
        if let (Self::Neon, Some(simd)) = (self, Level::new().as_neon()) {
            return enter(simd, kernel);
        }
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        match (self, Level::new().as_avx512(), Level::new().as_avx2()) {
            (Self::Avx512, Some(simd), _) => return enter(simd, kernel),
            (Self::Avx2, _, Some(simd)) => return enter(simd, kernel),
            _ => {}
        }
        enter(Fallback::new(), kernel)
    }
}

/// Runs an `#[inline(always)]` closure of plain loops, compiled for the level in use.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    struct Plain<F>(F);
    impl<T, F: FnOnce() -> T> Kernel for Plain<F> {
        type Output = T;
        #[inline(always)]
        fn run<S: Simd>(self, _: S) -> T {
            self.0()
        }
    }
    SimdLevel::current().run(Plain(work))
}

fn enter<S: Simd, K: Kernel>(simd: S, kernel: K) -> K::Output {
    simd.vectorize(
        #[inline(always)]
        move || kernel.run(simd),
    )
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

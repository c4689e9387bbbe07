//! Run-time choice of vector width.

use fearless_simd::{Level, dispatch};

/// Runs an `#[inline(always)]` closure compiled for the widest vectors of this CPU.
///
/// The compiler neither reorders nor fuses floating-point operations, so the width cannot change
/// the result.
#[inline(always)]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(Level::new(), _simd => work())
}

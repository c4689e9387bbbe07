//! The shapelet transform, with SIMD distance kernels.

//! The power spectra of four frames at once, one in each lane of a vector.
//!
//! A Fourier library takes one frame at a time. Without its vector kernels it is several times as
//! slow as this, and with them it is slow to build and rounds differently on each processor.

use std::f64::consts::TAU;

use fearless_simd::f64x4;
use fearless_simd::prelude::*;

/// The frames that are transformed together.
pub(crate) const LANES: usize = 4;

/// A real part and an imaginary one, for each frame.
type Complex<S> = [f64x4<S>; 2];

/// The transform of one size.
#[derive(Clone)]
pub(crate) struct Fourier {
    /// exp(−2πi k / size) for each k below the size.
    turns: Vec<[f64; 2]>,
    /// For each bin up to a quarter of the size, where the transform leaves it and its mirror image.
    places: Vec<[usize; 2]>,
}

impl Fourier {
    /// `size` is a power of two, and at least 4.
    pub(crate) fn new(size: usize) -> Self {
        let angles = (0..size).map(|k| -TAU * k as f64 / size as f64);
        let place = |bin: usize| bin.reverse_bits() >> (usize::BITS - (size / 2).ilog2());
        Self {
            turns: angles.map(|angle| [angle.cos(), angle.sin()]).collect(),
            places: (0..=size / 4).map(|bin| [place(bin), place(bin.wrapping_neg())]).collect(),
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.turns.len()
    }

    /// Fills `powers`, from frequency 0 to half the size, and spoils `points`.
    ///
    /// Each pair of points is taken as one complex number, which halves the work. Each bin of that
    /// transform and its mirror image then make the same two bins of the points' own.
    #[inline(always)]
    pub(crate) fn powers<S: Simd>(&self, points: &mut [f64x4<S>], powers: &mut [f64x4<S>]) {
        let pairs = points.as_chunks_mut::<2>().0;
        self.transform(pairs);
        for (bin, (&[own, mirror], &turn)) in self.places.iter().zip(&self.turns).enumerate() {
            let (a, b) = (pairs[own], pairs[mirror]);
            let (even, odd) =
                ([a[0] + b[0], a[1] - b[1]], turned([a[1] + b[1], b[0] - a[0]], turn));
            for (bin, [real, imaginary]) in
                [(bin, sum(even, odd)), (pairs.len() - bin, gap(even, odd))]
            {
                powers[bin] = (real * real + imaginary * imaginary) * 0.25;
            }
        }
    }

    /// In place, two halvings at a time. It leaves each bin at its index with the bits reversed.
    #[inline(always)]
    fn transform<S: Simd>(&self, values: &mut [Complex<S>]) {
        let mut span = values.len();
        while span >= 4 {
            let (quarter, step) = (span / 4, self.size() / span);
            for block in values.chunks_exact_mut(span) {
                let (front, back) = block.split_at_mut(2 * quarter);
                let ((a, b), (c, d)) = (front.split_at_mut(quarter), back.split_at_mut(quarter));
                for (k, ((a, b), (c, d))) in
                    a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).enumerate()
                {
                    let (even, odd, even_gap) = (sum(*a, *c), sum(*b, *d), gap(*a, *c));
                    let odd_gap = [b[1] - d[1], d[0] - b[0]];
                    *a = sum(even, odd);
                    *b = turned(gap(even, odd), self.turns[2 * k * step]);
                    *c = turned(sum(even_gap, odd_gap), self.turns[k * step]);
                    *d = turned(gap(even_gap, odd_gap), self.turns[3 * k * step]);
                }
            }
            span = quarter;
        }
        if span == 2 {
            for [a, b] in values.as_chunks_mut::<2>().0 {
                (*a, *b) = (sum(*a, *b), gap(*a, *b));
            }
        }
    }
}

#[inline(always)]
fn sum<S: Simd>(a: Complex<S>, b: Complex<S>) -> Complex<S> {
    [a[0] + b[0], a[1] + b[1]]
}

#[inline(always)]
fn gap<S: Simd>(a: Complex<S>, b: Complex<S>) -> Complex<S> {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline(always)]
fn turned<S: Simd>([real, imaginary]: Complex<S>, [cos, sin]: [f64; 2]) -> Complex<S> {
    [real * cos - imaginary * sin, real * sin + imaginary * cos]
}

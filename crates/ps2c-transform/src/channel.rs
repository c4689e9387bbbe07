//! The sums behind a channel's statistics.

use crate::limits::ROUNDING;
use crate::moments::sum;
use crate::simd::vectorised;
use crate::{Error, MAX_MAGNITUDE};

pub(crate) const OCTAVES: usize = 8;
/// The points that are standardised at a time: the two runs of the slowest octave.
const BLOCK: usize = 1 << OCTAVES;
/// The most points that are sorted for the quartiles.
const SORTED: usize = 1024;
/// A point is above the mean if it is so by this share of the deviation. Whole numbers often equal
/// their mean, and rounding must not decide.
const CLEAR: f64 = 1e-9;

pub(crate) struct Channel<'a> {
    values: &'a [f64],
    /// The mean less the first value. Measured so, a small signal on a large offset sums without loss.
    rise: f64,
    /// 0 if it is only rounding noise.
    pub(crate) deviation: f64,
    pub(crate) least: f64,
    pub(crate) greatest: f64,
}

/// The statistics of the standardised values, which are all 0 in a flat channel.
#[derive(Clone, Copy, Default)]
pub(crate) struct Form {
    pub(crate) trend: f64,
    pub(crate) skew: f64,
    pub(crate) kurtosis: f64,
    pub(crate) crossings: f64,
    pub(crate) octaves: [f64; OCTAVES],
}

impl<'a> Channel<'a> {
    pub(crate) fn new(values: &'a [f64]) -> Result<Self, Error> {
        let (origin, count) = (*values.first().ok_or(Error::EmptySeries)?, values.len() as f64);
        vectorised(
            #[inline(always)]
            || {
                let keys = values.iter().map(|&value| key(value));
                let ends = keys.fold([i64::MAX, i64::MIN], |[l, h], k| [l.min(k), h.max(k)]);
                let [least, greatest] = ends.map(value);
                let is_refused = |end: &f64| end.is_nan() || end.abs() > MAX_MAGNITUDE;
                if let Some(end) = [least, greatest].into_iter().find(is_refused) {
                    return Err(Error::Magnitude(end));
                }
                let rise = sum(values, |value| value - origin) / count;
                let deviation = (sum(values, |x| (x - origin - rise).powi(2)) / count).sqrt();
                let is_flat = deviation <= ROUNDING * greatest.max(-least);
                let deviation = if is_flat { 0.0 } else { deviation };
                Ok(Self { values, rise, deviation, least, greatest })
            },
        )
    }

    pub(crate) fn mean(&self) -> f64 {
        self.values[0] + self.rise
    }

    fn steps(&self) -> f64 {
        (self.values.len() - 1).max(1) as f64
    }

    pub(crate) fn change(&self) -> f64 {
        let total = vectorised(
            #[inline(always)]
            || sum_of_pairs(self.values, &self.values[1..], |a, b| (b - a).abs()),
        );
        if self.deviation > 0.0 { total / self.steps() } else { 0.0 }
    }

    pub(crate) fn quartiles(&self) -> [f64; 3] {
        let taken = self.values.iter().step_by(self.values.len().div_ceil(SORTED) | 1);
        let mut keys = Vec::from_iter(taken.map(|&value| key(value)));
        keys.sort_unstable();
        [1, 2, 3].map(|quarters| {
            let at = quarters * (keys.len() - 1);
            let (below, above) = (value(keys[at / 4]), value(keys[at.div_ceil(4)]));
            below + (above - below) * ((at % 4) as f64 / 4.0)
        })
    }

    pub(crate) fn form(&self) -> Form {
        if self.deviation == 0.0 {
            return Form::default();
        }
        let (sums, count) = (
            vectorised(
                #[inline(always)]
                || self.sums(),
            ),
            self.values.len() as f64,
        );
        let pairs = |octave: usize| (self.values.len() >> (octave + 1)).max(1) as f64;
        Form {
            trend: sums.trend * 12.0 / (count * (count + 1.0)),
            skew: sums.skew / count,
            kurtosis: sums.kurtosis / count,
            crossings: sums.crossings / self.steps(),
            octaves: std::array::from_fn(|octave| (sums.octaves[octave] / pairs(octave)).sqrt()),
        }
    }

    /// Σ t z, Σ z³, Σ z⁴, the crossings, and each octave's squares.
    #[inline(always)]
    fn sums(&self) -> Form {
        const TIMES: [f64; BLOCK] = {
            let (mut times, mut t) = ([0.0; BLOCK], 0);
            while t < BLOCK {
                (times[t], t) = (t as f64, t + 1);
            }
            times
        };
        let (origin, inverse) = (self.values[0], self.deviation.recip());
        let crosses = |a: f64, b: f64| f64::from((a > CLEAR) != (b > CLEAR));
        let (mut sums, mut last) = (Form::default(), -self.rise * inverse);
        let (mut means, mut next, mut gaps) = (&mut [0.0; BLOCK], &mut [0.0; BLOCK], [0.0; BLOCK]);
        for (number, block) in self.values.chunks(BLOCK).enumerate() {
            for (z, value) in means.iter_mut().zip(block) {
                *z = (value - origin - self.rise) * inverse;
            }
            let (z, start) = (&means[..block.len()], (number * BLOCK) as f64);
            sums.trend += sum_of_pairs(&TIMES, z, |time, z| (start + time) * z);
            sums.skew += sum(z, |z| z * z * z);
            sums.kurtosis += sum(z, |z| (z * z) * (z * z));
            sums.crossings += crosses(last, z[0]) + sum_of_pairs(z, &z[1..], crosses);
            last = z[z.len() - 1];
            for (octave, squares) in sums.octaves.iter_mut().enumerate() {
                let pairs = means[..block.len() >> octave].as_chunks::<2>().0;
                for (([a, b], gap), mean) in pairs.iter().zip(&mut gaps).zip(&mut *next) {
                    (*gap, *mean) = ((a - b) / 2.0, (a + b) / 2.0);
                }
                *squares += sum(&gaps[..pairs.len()], |gap| gap * gap);
                std::mem::swap(&mut means, &mut next);
            }
        }
        sums
    }
}

/// Flips the magnitude of a negative number, so that bits order as floats do. It undoes itself.
#[inline(always)]
fn flipped(bits: i64) -> i64 {
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

#[inline(always)]
fn key(value: f64) -> i64 {
    flipped(value.to_bits() as i64)
}

#[inline(always)]
fn value(key: i64) -> f64 {
    f64::from_bits(flipped(key) as u64)
}

/// As [`sum`], over as many pairs as `second` has.
#[inline(always)]
fn sum_of_pairs(first: &[f64], second: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a, b) = (first[..second.len()].as_chunks::<8>(), second.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.0.iter().zip(b.0) {
        (0..8).for_each(|lane| sums[lane] += term(a[lane], b[lane]));
    }
    sums.iter().sum::<f64>() + a.1.iter().zip(b.1).map(|(&a, &b)| term(a, b)).sum::<f64>()
}

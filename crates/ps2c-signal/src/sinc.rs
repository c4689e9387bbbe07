//! From one even rate to another, through a low-pass filter: a sinc under a Blackman window.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::sync::{LazyLock, OnceLock};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

/// The filter reaches this many zeros of the sinc to each side.
const ZEROS: usize = 16;
/// Entries of the table between two zeros.
const FINENESS: usize = 512;
/// When slowing down, the cutoff is this share of the new Nyquist frequency, so that the filter
/// has all but closed where aliases begin.
const CUTOFF: f64 = 0.9;

static KERNEL: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let at = |entry: usize| {
        let x = PI * entry as f64 / FINENESS as f64;
        let window = 0.42 + 0.5 * (x / ZEROS as f64).cos() + 0.08 * (2.0 * x / ZEROS as f64).cos();
        if entry == 0 { 1.0 } else { window * x.sin() / x }
    };
    (0..ZEROS * FINENESS).map(at).chain([0.0; 2]).collect()
});

fn kernel(zeros: f64) -> f64 {
    let place = zeros.abs().min(ZEROS as f64) * FINENESS as f64;
    let entry = place as usize;
    KERNEL[entry] + (place - entry as f64) * (KERNEL[entry + 1] - KERNEL[entry])
}

/// The place among `count` points that `index` has if they are mirrored at both ends.
pub fn mirrored(index: isize, count: usize) -> usize {
    let period = 2 * count.saturating_sub(1);
    let turned = index.rem_euclid(period.max(1) as isize) as usize;
    turned.min(period - turned)
}

#[derive(Clone, Debug)]
pub(crate) struct Sinc {
    /// Points in for each point out.
    ratio: f64,
    /// Zeros of the sinc for each point in.
    scale: f64,
    /// For each channel, the points in that are still needed, after `dropped` others.
    held: Vec<Vec<f64>>,
    dropped: usize,
    given: usize,
    /// For a point out that lies on a point in, a little past it, and so on up to the next. Each is
    /// made when it is first needed.
    phases: Vec<OnceLock<Phase>>,
}

/// The weights of the points in around one point out, and their sum.
#[derive(Clone, Debug)]
struct Phase {
    weights: Vec<f64>,
    total: f64,
}

impl Sinc {
    pub(crate) fn new(channels: usize, ratio: f64) -> Self {
        let scale = if ratio > 1.0 { CUTOFF / ratio } else { 1.0 };
        let phases = vec![OnceLock::new(); (FINENESS as f64 * scale).ceil() as usize + 1];
        Self { ratio, scale, held: vec![Vec::new(); channels], dropped: 0, given: 0, phases }
    }

    fn reach(&self) -> f64 {
        ZEROS as f64 / self.scale
    }

    fn seen(&self) -> usize {
        self.dropped + self.held.first().map_or(0, Vec::len)
    }

    /// Where the next point out lies among the points in.
    fn place(&self) -> f64 {
        self.given as f64 * self.ratio
    }

    /// Takes whole points, and adds to `out` those that later ones cannot change.
    pub(crate) fn push(&mut self, points: &[f64], out: &mut Vec<f64>) {
        for point in points.chunks(self.held.len().max(1)) {
            self.held.iter_mut().zip(point).for_each(|(held, &value)| held.push(value));
        }
        self.give_while(self.reach(), out);
        let spare = ((self.place() - self.reach() - 2.0) as usize).saturating_sub(self.dropped);
        if spare as f64 > 4.0 * self.reach() {
            self.held.iter_mut().for_each(|held| drop(held.drain(..spare)));
            self.dropped += spare;
        }
    }

    /// Adds the rest, so that the signal lasts as long as it did.
    pub(crate) fn finish(&mut self, out: &mut Vec<f64>) {
        self.give_while(1e-6, out);
    }

    /// Resamples whole channels at once, with the result of [`push`](Self::push) and [`finish`](Self::finish).
    pub(crate) fn whole(mut self, channels: &[&[f64]]) -> Vec<Vec<f64>> {
        let resample = |channel: &&[f64]| {
            let mut out = Vec::with_capacity((channel.len() as f64 / self.ratio) as usize + 1);
            (self.held, self.given) = (vec![channel.to_vec()], 0);
            self.finish(&mut out);
            out
        };
        channels.iter().map(resample).collect()
    }

    /// Adds each point out that lies more than `margin` points before the end of those seen.
    fn give_while(&mut self, margin: f64, out: &mut Vec<f64>) {
        let seen = self.seen() as f64;
        if self.place() + margin < seen {
            dispatch!(Level::new(), simd => while self.place() + margin < seen {
                self.give(simd, out);
            });
        }
    }

    /// One phase, from `half` − 1 points before the point in that it follows.
    #[inline(always)]
    fn phase(&self, phase: usize, half: isize) -> &Phase {
        self.phases[phase].get_or_init(|| {
            let past = phase as f64 / (self.phases.len() - 1) as f64;
            let weight = |offset: isize| kernel((offset as f64 - past) * self.scale);
            let weights = Vec::from_iter((1 - half..=half).map(weight));
            Phase { total: weights.iter().sum(), weights }
        })
    }

    #[inline(always)]
    fn give<S: Simd>(&mut self, simd: S, out: &mut Vec<f64>) {
        let (place, reach, seen) = (self.place(), self.reach(), self.seen());
        let (before, half) = (place as isize, reach as isize + 1);
        let (from, to) = (before + 1 - half, (place + reach) as isize + 1);
        let phase = (place - before as f64) * (self.phases.len() - 1) as f64;
        let (earlier, share) = (phase as i32 as usize, phase - f64::from(phase as i32));
        let (early, late) = (self.phase(earlier, half), self.phase(earlier + 1, half));
        let total = early.total + share * (late.total - early.total);
        for held in &self.held {
            // Beyond its ends the signal is its own mirror image.
            let near = match from >= 0 && to as usize <= seen {
                true => {
                    Cow::Borrowed(&held[from as usize - self.dropped..to as usize - self.dropped])
                }
                false => (from..to).map(|at| held[mirrored(at, seen) - self.dropped]).collect(),
            };
            let level = held[before as usize - self.dropped];
            let sum = weighted_sum(simd, &near, level, [&early.weights, &late.weights], share);
            out.push(level + sum / total);
        }
        self.given += 1;
    }
}

/// The sum of `values` less `level`, with weights that lie a `share` of the way from the `early` ones to
/// the `late`. Taking off a nearby level keeps a flat signal exactly flat. No operation is fused, so every
/// processor gives the same bits.
#[inline(always)]
fn weighted_sum<S: Simd>(
    simd: S,
    values: &[f64],
    level: f64,
    [early, late]: [&[f64]; 2],
    share: f64,
) -> f64 {
    let (runs, rest) = values.as_chunks::<8>();
    let (mut earlies, mut lates) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 0.0));
    for ((run, early), late) in
        runs.iter().zip(early.as_chunks::<8>().0).zip(late.as_chunks::<8>().0)
    {
        let centred = f64x8::from_slice(simd, run) - level;
        earlies += centred * f64x8::from_slice(simd, early);
        lates += centred * f64x8::from_slice(simd, late);
    }
    let sums = earlies + (lates - earlies) * share;
    let pair = |lane: usize| sums[lane] + sums[lane + 4];
    let mut sum = (pair(0) + pair(2)) + (pair(1) + pair(3));
    for (at, value) in (8 * runs.len()..).zip(rest) {
        sum += (value - level) * (early[at] + share * (late[at] - early[at]));
    }
    sum
}

//! From one even rate to another, through a low-pass filter: a sinc under a Blackman window.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::sync::{LazyLock, OnceLock};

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
    /// The weights of the points in around a point out that lies on one, a little past it, and so on
    /// up to the next. Each is made when it is first needed.
    phases: Vec<OnceLock<Vec<f64>>>,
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
        while self.place() + self.reach() < self.seen() as f64 {
            self.give(out);
        }
        let spare = ((self.place() - self.reach() - 2.0) as usize).saturating_sub(self.dropped);
        if spare as f64 > 4.0 * self.reach() {
            self.held.iter_mut().for_each(|held| drop(held.drain(..spare)));
            self.dropped += spare;
        }
    }

    /// Adds the rest, so that the signal lasts as long as it did.
    pub(crate) fn finish(&mut self, out: &mut Vec<f64>) {
        while self.place() + 1e-6 < self.seen() as f64 {
            self.give(out);
        }
    }

    /// The weights of one phase, from `half` points before the one that it follows.
    fn weights(&self, phase: usize, half: isize) -> &[f64] {
        let past = phase as f64 / (self.phases.len() - 1) as f64;
        let weight = |offset: isize| kernel((offset as f64 - past) * self.scale);
        self.phases[phase].get_or_init(|| (-half..=half).map(weight).collect())
    }

    fn give(&mut self, out: &mut Vec<f64>) {
        let (place, reach, seen) = (self.place(), self.reach(), self.seen());
        let (before, half) = (place as isize, reach as isize + 1);
        let (from, to) = (before + 1 - half, (place + reach) as isize + 1);
        let phase = (place - before as f64) * (self.phases.len() - 1) as f64;
        let [early, late] = [0, 1].map(|next| &self.weights(phase as usize + next, half)[1..]);
        for held in &self.held {
            // Beyond its ends the signal is its own mirror image.
            let near = match from >= 0 && to as usize <= seen {
                true => {
                    Cow::Borrowed(&held[from as usize - self.dropped..to as usize - self.dropped])
                }
                false => (from..to).map(|at| held[mirrored(at, seen) - self.dropped]).collect(),
            };
            let (level, share) =
                (held[before as usize - self.dropped], phase - phase as usize as f64);
            out.push(weighted_mean(&near, level, [early, late], share));
        }
        self.given += 1;
    }
}

/// With weights that lie a `share` of the way from the `early` ones to the `late`. Summing differences
/// from a nearby `level` keeps a flat signal exactly flat.
fn weighted_mean(values: &[f64], level: f64, [early, late]: [&[f64]; 2], share: f64) -> f64 {
    // Independent sums let the loop be vectorised without reordering any addition.
    let (mut sums, mut totals) = ([0.0; 4], [0.0; 4]);
    let mut add = |lane: usize, value: f64, early: f64, late: f64| {
        let weight = early + share * (late - early);
        sums[lane] += weight * (value - level);
        totals[lane] += weight;
    };
    let [runs, earlies, lates] = [values, early, late].map(|all| all.as_chunks::<4>().0);
    for ((values, early), late) in runs.iter().zip(earlies).zip(lates) {
        (0..4).for_each(|lane| add(lane, values[lane], early[lane], late[lane]));
    }
    (4 * runs.len()..values.len()).for_each(|at| add(0, values[at], early[at], late[at]));
    level + sums.iter().sum::<f64>() / totals.iter().sum::<f64>()
}

//! From one even rate to another, through a low-pass filter: a sinc under a Blackman window.

use std::borrow::Cow;
use std::f64::consts::PI;
use std::sync::LazyLock;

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

fn kernel(table: &[f64], zeros: f64) -> f64 {
    let place = zeros.abs().min(ZEROS as f64) * FINENESS as f64;
    // Of the conversions to a whole number, the processor has this one.
    let entry = place as i32;
    let (below, above) = (table[entry as usize], table[entry as usize + 1]);
    below + (place - f64::from(entry)) * (above - below)
}

/// The place among `count` points that `index` has if they are mirrored at both ends.
pub fn mirrored(index: isize, count: usize) -> usize {
    let period = 2 * count.saturating_sub(1);
    let turned = index.rem_euclid(period.max(1) as isize) as usize;
    turned.min(period - turned)
}

#[derive(Clone, Debug)]
pub(crate) struct Sinc {
    channels: usize,
    /// Points in for each point out.
    ratio: f64,
    /// Zeros of the sinc for each point in.
    scale: f64,
    /// The points in that are still needed, one after another, after `dropped` others.
    held: Vec<f64>,
    dropped: usize,
    given: usize,
    /// Of the points in that make the latest point out.
    weights: Vec<f64>,
}

impl Sinc {
    pub(crate) fn new(channels: usize, ratio: f64) -> Self {
        let scale = if ratio > 1.0 { CUTOFF / ratio } else { 1.0 };
        Self { channels, ratio, scale, held: Vec::new(), dropped: 0, given: 0, weights: Vec::new() }
    }

    fn reach(&self) -> f64 {
        ZEROS as f64 / self.scale
    }

    fn seen(&self) -> usize {
        self.dropped + self.held.len() / self.channels
    }

    /// Where the next point out lies among the points in.
    fn place(&self) -> f64 {
        self.given as f64 * self.ratio
    }

    /// Takes whole points, and adds to `out` those that later ones cannot change.
    pub(crate) fn push(&mut self, points: &[f64], out: &mut Vec<f64>) {
        self.held.extend(points);
        while self.place() + self.reach() < self.seen() as f64 {
            self.give(out);
        }
        let spare = ((self.place() - self.reach() - 2.0) as usize).saturating_sub(self.dropped);
        if spare as f64 > 4.0 * self.reach() {
            self.held.drain(..spare * self.channels);
            self.dropped += spare;
        }
    }

    /// Adds the rest, so that the signal lasts as long as it did.
    pub(crate) fn finish(&mut self, out: &mut Vec<f64>) {
        while self.place() + 1e-6 < self.seen() as f64 {
            self.give(out);
        }
    }

    fn give(&mut self, out: &mut Vec<f64>) {
        let (place, seen, table) = (self.place(), self.seen(), &**KERNEL);
        let (from, to) =
            ((place - self.reach()).ceil() as isize, (place + self.reach()) as isize + 1);
        let Self { channels, scale, dropped, ref held, ref mut weights, .. } = *self;
        weights.clear();
        weights.extend((from..to).map(|index| kernel(table, (index as f64 - place) * scale)));
        let start = |index: usize| (index - dropped) * channels;
        // Beyond its ends the signal is its own mirror image.
        let point = |index| &held[start(mirrored(index, seen))..][..channels];
        let near = match from >= 0 && (to as usize) < seen {
            true => Cow::Borrowed(&held[start(from as usize)..start(to as usize)]),
            false => (from..to).flat_map(point).copied().collect(),
        };
        // Summing differences from a nearby point keeps a flat signal exactly flat.
        for (channel, level) in held[start(place as usize)..][..channels].iter().enumerate() {
            let (mut sum, mut total) = (0.0, 0.0);
            for (tap, weight) in weights.iter().enumerate() {
                sum += weight * (near[tap * channels + channel] - level);
                total += weight;
            }
            out.push(level + sum / total);
        }
        self.given += 1;
    }
}

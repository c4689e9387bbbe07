//! The SAX word of every window of a series, in all alphabets at once.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use ps2c_sax::Breakpoints;

use crate::series::Series;

pub(crate) const ALPHABETS: RangeInclusive<usize> = 2..=8;
/// Three bits hold a symbol, so this many fit in a word. Longer words are fingerprinted.
const PACKED: usize = 16;

/// Lane `a - 1` is for the alphabet of `a` symbols.
type Lanes = [u64; 8];

/// The words of one window length and word length.
#[derive(Debug)]
pub(crate) struct SlidingSax {
    window: usize,
    /// Where each segment but the last ends: whole points, and the part of one more.
    edges: Vec<(usize, f64)>,
    words: Vec<Lanes>,
}

impl SlidingSax {
    /// `word_length` must be from 2 to `window`.
    pub(crate) fn new(window: usize, word_length: usize) -> Self {
        let edge = |segment: usize| {
            let points = segment * window;
            (points / word_length, (points % word_length) as f64 / word_length as f64)
        };
        Self { window, edges: (1..word_length).map(edge).collect(), words: Vec::new() }
    }

    /// Replaces the words with those of `series`.
    pub(crate) fn read(&mut self, series: &Series) {
        let series = series.at_least(self.window);
        let symbols = &*SYMBOLS;
        let per_point = (self.edges.len() + 1) as f64 / self.window as f64;
        self.words.clear();
        self.words.extend((0..=series.len() - self.window).map(|start| {
            let moments = series.moments(start, self.window);
            let mut word = Lanes::default();
            let mut before = series.sum_to(start, 0.0);
            let mut append = |word: &mut Lanes, sum: f64| {
                let next = symbols.of(((sum - before) * per_point - moments.mean) * moments.gain);
                *word = std::array::from_fn(|lane| word[lane].rotate_left(3) ^ next[lane]);
                before = sum;
            };
            for edges in self.edges.chunks(PACKED) {
                for &(whole, part) in edges {
                    append(&mut word, series.sum_to(start + whole, part));
                }
                if edges.len() == PACKED {
                    word = word.map(scramble);
                }
            }
            append(&mut word, series.sum_to(start + self.window - 1, 1.0));
            word
        }));
    }

    /// The words last read, in one of [`ALPHABETS`].
    pub(crate) fn words(&self, alphabet: usize) -> impl Iterator<Item = u64> {
        self.words.iter().map(move |lanes| lanes[alphabet - 1])
    }
}

/// A bijection that spreads every bit over the word, before more symbols are folded in.
fn scramble(word: u64) -> u64 {
    let round = |x: u64| (x ^ (x >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    round(round(round(word)))
}

/// Slots divide −2..2 evenly, finely enough that none holds two distinct breakpoints.
const SLOTS: usize = 128;
const SLOTS_PER_UNIT: f64 = SLOTS as f64 / 4.0;
/// A value this near a breakpoint is on it: the segments of a symmetric window are often
/// exactly average, and rounding must not choose their symbol.
const ON_BREAKPOINT: f64 = 1e-9;

/// Finds a value's symbol in every alphabet with one comparison.
struct Symbols {
    /// The first breakpoint from each slot's start on, and the symbols below and above it.
    slots: Vec<(f64, [Lanes; 2])>,
}

static SYMBOLS: LazyLock<Symbols> = LazyLock::new(|| {
    let cuts: Vec<Vec<f64>> = ALPHABETS
        .map(|alphabet| breakpoints(alphabet).iter().map(|cut| cut - ON_BREAKPOINT).collect())
        .collect();
    let lanes = |value: f64| {
        let mut lanes = Lanes::default();
        for (alphabet, cuts) in ALPHABETS.zip(&cuts) {
            lanes[alphabet - 1] = cuts.partition_point(|&cut| cut <= value) as u64;
        }
        lanes
    };
    let slot = |slot: usize| {
        let start = slot as f64 / SLOTS_PER_UNIT - 2.0;
        let later = cuts.iter().flatten().copied().filter(|&cut| cut > start);
        let cut = later.fold(f64::INFINITY, f64::min);
        // Alphabets that share a breakpoint may round it differently.
        (cut, [lanes(start), lanes(cut + ON_BREAKPOINT)])
    };
    Symbols { slots: (0..SLOTS).map(slot).collect() }
});

impl Symbols {
    #[inline]
    fn of(&self, value: f64) -> &Lanes {
        let slot = ((value + 2.0) * SLOTS_PER_UNIT) as i32;
        let (cut, sides) = &self.slots[slot.clamp(0, SLOTS as i32 - 1) as usize];
        &sides[usize::from(value >= *cut)]
    }
}

fn breakpoints(alphabet: usize) -> Vec<f64> {
    let breakpoints = Breakpoints::gaussian(alphabet).expect("2 to 8 symbols are in range");
    breakpoints.cuts().to_vec()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::samples::walk;
    use crate::series::mean_and_deviation;

    /// Repeating each point `length` times makes every segment a whole number of points.
    fn plain_word(window: &[f64], length: usize, alphabet: usize) -> Vec<u64> {
        let (mean, deviation) = mean_and_deviation(window);
        let repeated: Vec<f64> =
            window.iter().flat_map(|x| vec![(x - mean) / deviation; length]).collect();
        let cuts = breakpoints(alphabet);
        let symbol = |segment: &[f64]| {
            let value = segment.iter().sum::<f64>() / segment.len() as f64;
            cuts.iter().filter(|&&cut| value >= cut).count() as u64
        };
        repeated.chunks(window.len()).map(symbol).collect()
    }

    #[test]
    fn packed_words_are_those_of_each_window_alone() {
        let raw = walk(2, 90);
        for (window, length) in [(3, 2), (8, 8), (13, 5), (24, 4), (37, 16)] {
            let mut sax = SlidingSax::new(window, length);
            sax.read(&Series::new(&raw));
            for alphabet in ALPHABETS {
                let pack = |points| {
                    plain_word(points, length, alphabet)
                        .iter()
                        .fold(0, |word, symbol| word * 8 + symbol)
                };
                let plain: Vec<u64> = raw.windows(window).map(pack).collect();
                assert_eq!(sax.words(alphabet).collect::<Vec<_>>(), plain);
            }
        }
    }

    #[test]
    fn fingerprints_are_equal_just_when_long_words_are() {
        let raw: Vec<f64> =
            (0..300).map(|t| (f64::from(t) / 90.0).exp() + (f64::from(t) / 40.0).sin()).collect();
        for length in [32, 64] {
            let mut sax = SlidingSax::new(130, length);
            sax.read(&Series::new(&raw));
            for alphabet in [2, 5] {
                let (mut prints, mut words) = (BTreeMap::new(), BTreeMap::new());
                for (print, points) in sax.words(alphabet).zip(raw.windows(130)) {
                    let word = plain_word(points, length, alphabet);
                    assert_eq!(*prints.entry(word.clone()).or_insert(print), print);
                    assert_eq!(*words.entry(print).or_insert(word.clone()), word);
                }
                assert!((2..171).contains(&words.len()), "{} words", words.len());
            }
        }
    }

    #[test]
    fn a_flat_window_is_average_throughout() {
        let mut sax = SlidingSax::new(4, 2);
        sax.read(&Series::new(&[0.3; 4]));
        assert_eq!(sax.words(3).collect::<Vec<_>>(), [0o11]);
        assert_eq!(sax.words(4).collect::<Vec<_>>(), [0o22]);
    }
}

//! Counts patterns in a series, in one pass over its word.

use crate::simd::vectorised;
use crate::{Error, Frame, Signal};

/// The most patterns that a spelling can tell apart, so that a pattern's code is a byte.
const MAX_CODES: usize = 256;
/// The windows that are spelled together.
const RUN: usize = 32;

/// How each window of a frame is spelled as a pattern of symbols.
///
/// A pattern is known by its code: its symbols as the digits of a number, the first highest.
#[derive(Clone, Debug, PartialEq)]
pub struct Spelling {
    frame: Frame,
    slopes: bool,
    cuts: Vec<f32>,
}

/// Buffers that are reused from one count to the next.
#[derive(Default)]
pub(crate) struct Speller {
    /// Those of the last frame, of length 1, until [`Self::forget`].
    smoothed: Option<Frame>,
    averages: Vec<f32>,
    symbols: Vec<u8>,
    codes: Vec<u8>,
    counts: Vec<u32>,
}

impl Spelling {
    /// A symbol is the number of `cuts` at or below a point of the window or, with `slopes`, the
    /// rise from one point to the next. The frame is neither padded nor normalised, and there are at
    /// most 256 possible patterns.
    pub fn new(frame: Frame, slopes: bool, cuts: Vec<f32>) -> Result<Self, Error> {
        frame.check()?;
        let symbols = (frame.length - usize::from(slopes)) as u32;
        let codes = (cuts.len() + 1).checked_pow(symbols).unwrap_or(usize::MAX);
        let plain = !frame.padded && !frame.normalised && !cuts.iter().any(|cut| cut.is_nan());
        if !plain || !(2..=MAX_CODES).contains(&codes) || cuts.len() >= 16 {
            let needs = "a plain frame, under 16 cuts that are numbers, and 2 to 256 patterns";
            return Err(Error::Invalid(format!("a spelling needs {needs}")));
        }
        Ok(Self { frame, slopes, cuts })
    }

    /// The windows that it spells.
    pub fn frame(&self) -> Frame {
        self.frame
    }

    /// Whether symbols stand for slopes, and not for values.
    pub fn slopes(&self) -> bool {
        self.slopes
    }

    /// The borders between symbols.
    pub fn cuts(&self) -> &[f32] {
        &self.cuts
    }

    /// The number of symbols in a pattern.
    pub fn length(&self) -> usize {
        self.frame.length - usize::from(self.slopes)
    }

    /// The number of possible patterns.
    pub fn patterns(&self) -> usize {
        (self.cuts.len() + 1).pow(self.length() as u32)
    }

    /// The symbols of the pattern with this `code`.
    pub fn symbols(&self, code: u8) -> Vec<u8> {
        let alphabet = self.cuts.len() + 1;
        let digit =
            |place: usize| (usize::from(code) / alphabet.pow(place as u32) % alphabet) as u8;
        (0..self.length()).rev().map(digit).collect()
    }

    /// The code of each window, from the [averages](Signal::smoothed) of a frame that smooths as
    /// this one does. A series that is too short for a window has none.
    pub fn codes(&self, averages: &[f32]) -> Vec<u8> {
        let (mut symbols, mut codes) = (Vec::new(), Vec::new());
        vectorised(
            #[inline(always)]
            || self.spell(averages, &mut symbols, &mut codes),
        );
        codes
    }

    #[inline(always)]
    fn spell(&self, averages: &[f32], symbols: &mut Vec<u8>, codes: &mut Vec<u8>) {
        let spacing = self.frame.spacing();
        let windows = averages.len().saturating_sub(self.frame.reach());
        codes.clear();
        if windows == 0 {
            return;
        }
        // Bytes go a whole run at a time, and then the surplus is dropped. A short series would
        // otherwise spend its time on the ends of these loops.
        codes.resize(windows.next_multiple_of(RUN), 0);
        symbols.clear();
        symbols.resize(averages.len() + RUN, 0);
        for &cut in &self.cuts {
            let points = symbols.iter_mut().zip(averages);
            if self.slopes {
                for ((symbol, from), to) in points.zip(&averages[spacing..]) {
                    *symbol += u8::from(to - from >= cut);
                }
            } else {
                points.for_each(|(symbol, &value)| *symbol += u8::from(value >= cut));
            }
        }
        let alphabet = self.cuts.len() as u8 + 1;
        for (first, run) in (0..).step_by(RUN).zip(codes.as_chunks_mut::<RUN>().0) {
            let mut digits = [0; RUN];
            for place in 0..self.length() {
                let symbols = &symbols[first + place * spacing..][..RUN];
                digits.iter_mut().zip(symbols).for_each(|(code, s)| *code = *code * alphabet + s);
            }
            *run = digits;
        }
        codes.truncate(windows);
    }
}

impl Speller {
    /// Must be called whenever the signal changes.
    #[inline(always)]
    pub(crate) fn forget(&mut self) {
        self.smoothed = None;
    }
}

/// Some patterns of one spelling. The feature of each is the root of the share of the windows that
/// spell it.
#[derive(Clone, Debug, PartialEq)]
pub struct Counter {
    spelling: Spelling,
    codes: Vec<u8>,
}

impl Counter {
    /// Counts the patterns with these `codes`.
    pub fn new(spelling: Spelling, codes: Vec<u8>) -> Result<Self, Error> {
        let patterns = spelling.patterns();
        if let Some(code) = codes.iter().find(|&&code| usize::from(code) >= patterns) {
            return Err(Error::Invalid(format!("a code must be below {patterns}, got {code}")));
        }
        Ok(Self { spelling, codes })
    }

    /// How windows become patterns.
    pub fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    /// Its patterns, in column order.
    pub fn codes(&self) -> &[u8] {
        &self.codes
    }

    #[inline(always)]
    pub(crate) fn count(&self, signal: &Signal, speller: &mut Speller, features: &mut [f32]) {
        let frame = Frame { length: 1, ..self.spelling.frame };
        if speller.smoothed.replace(frame) != Some(frame) {
            speller.averages.resize(signal.averages(&frame), 0.0);
            signal.smooth(&frame, &mut speller.averages);
        }
        self.spelling.spell(&speller.averages, &mut speller.symbols, &mut speller.codes);
        // Neighbouring windows often spell one pattern, and would wait for each other on one tally.
        const TALLIES: usize = 4;
        let Speller { codes, counts, .. } = speller;
        counts.clear();
        counts.resize(TALLIES * self.spelling.patterns(), 0);
        let (counts, (runs, rest)) =
            (counts.as_chunks_mut::<TALLIES>().0, codes.as_chunks::<TALLIES>());
        for run in runs {
            (0..TALLIES).for_each(|k| counts[usize::from(run[k])][k] += 1);
        }
        rest.iter().for_each(|&code| counts[usize::from(code)][0] += 1);
        for (feature, &code) in features.iter_mut().zip(&self.codes) {
            *feature = counts[usize::from(code)].iter().sum::<u32>() as f32;
        }
        let unit = (codes.len().max(1) as f32).recip();
        features.iter_mut().for_each(|feature| *feature = (*feature * unit).sqrt());
    }
}

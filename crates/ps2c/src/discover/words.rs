//! The sample as words at one resolution, and the way back from a word to a window.

use ps2c_index::{Corpus, Index, Occurrence};
use ps2c_sax::{Breakpoints, Discretiser, Sax};
use ps2c_transform::{Frame, Signal, Windows};

use super::{Resolution, Training};
use crate::{Error, Scheme};

/// Breakpoints are placed from about this many values.
pub(super) const QUANTILE_SAMPLE: usize = 256;
/// Scaled values closer than this are the same value.
pub(super) const TOLERANCE: f64 = 1e-5;
/// A symbol of at least this many time points is wide.
const WIDE: usize = 6;

pub(super) struct Words<'a> {
    resolution: &'a Resolution,
    signals: Vec<&'a Signal>,
    /// `None` in the dilated scheme.
    sax: Option<Sax>,
}

impl<'a> Words<'a> {
    pub(super) fn new(
        training: &'a Training<'_>,
        resolution: &'a Resolution,
    ) -> Result<Self, Error> {
        let signals = training.signals(resolution.frame.channel, resolution.frame.view);
        let sax = match training.params.scheme {
            Scheme::Sax => Some(Sax::new(resolution.alphabet, resolution.window)?),
            Scheme::Dilated => None,
        };
        Ok(Self { resolution, signals, sax })
    }

    /// Indexes the words of each series of the sample.
    pub(super) fn index(&self, training: &Training<'_>) -> Result<Index, Error> {
        let alphabet = self.resolution.alphabet;
        let mut corpus = Corpus::new(alphabet)?;
        if let Some(sax) = &self.sax {
            for (member, signal) in self.signals.iter().enumerate() {
                corpus
                    .push(training.stratum(member), [sax.word_of_normalised(&signal.values())])?;
            }
        } else {
            let (values, starts) = self.values()?;
            let sample = values.iter().step_by((values.len() / QUANTILE_SAMPLE) | 1);
            let sample = Vec::from_iter(sample.map(|&value| f64::from(value)));
            let mut symbols = vec![0; values.len()];
            for &cut in Breakpoints::quantiles(alphabet, &sample, TOLERANCE)?.cuts() {
                let points = symbols.iter_mut().zip(&values);
                points.for_each(|(symbol, &value)| *symbol += u8::from(value >= cut as f32));
            }
            let mut words = starts.windows(2).map(|ends| &symbols[ends[0]..ends[1]]);
            for member in 0..self.signals.len() {
                corpus.push(training.stratum(member), words.by_ref().take(self.phases()))?;
            }
        }
        Ok(Index::new(&corpus, training.params.max_pattern_length))
    }

    /// The values behind every word, end to end, and the places between words. A normalised shapelet
    /// ignores level, so its words describe slopes.
    fn values(&self) -> Result<(Vec<f32>, Vec<usize>), Error> {
        let (frame, spacing) = (self.resolution.frame, self.spacing());
        let (mut values, mut starts) = (Vec::new(), vec![0]);
        for signal in &self.signals {
            let averages = signal.smoothed(frame)?;
            for word in 0..self.phases() {
                let averages = averages.get(self.phase(word)..).unwrap_or_default();
                let point = |symbol: usize| averages[symbol * spacing];
                let points = averages.len().div_ceil(spacing);
                match frame.normalised {
                    true => values.extend((1..points).map(|to| point(to) - point(to - 1))),
                    false => values.extend((0..points).map(point)),
                }
                starts.push(values.len());
            }
        }
        Ok((values, starts))
    }

    /// The words of a series. Where symbols are wide, a second keeps a pattern from depending on
    /// where their borders fall.
    fn phases(&self) -> usize {
        if self.resolution.window < WIDE { 1 } else { 2 }
    }

    /// The averages from one symbol to the next.
    fn spacing(&self) -> usize {
        self.resolution.frame.dilation / self.resolution.frame.step
    }

    /// The first average of a series' first or second word. The second is half a symbol later.
    fn phase(&self, word: usize) -> usize {
        word * (self.spacing() / 2)
    }

    /// The frame of a shapelet under a pattern of `symbols` symbols in series `member`.
    pub(super) fn frame(&self, member: usize, symbols: usize) -> Frame {
        let mut frame = self.resolution.frame;
        if let Some(sax) = &self.sax {
            frame.length = sax.span(0, symbols, self.signals[member].length()).len();
        }
        frame
    }

    /// Series `member` of the sample, cut by `frame`.
    pub(super) fn windows(&self, member: usize, frame: Frame) -> Result<Windows, Error> {
        Ok(Windows::new(self.signals[member], frame)?)
    }

    /// The reverse lookup: the number of the window that lies under an occurrence.
    pub(super) fn window_under(&self, windows: &Windows, at: Occurrence, symbols: usize) -> usize {
        if let Some(sax) = &self.sax {
            return sax.span(at.start, symbols, self.signals[at.series].length()).start;
        }
        let gaps = symbols - 1 + usize::from(self.resolution.frame.normalised);
        windows.centred_on(self.phase(at.word) + (2 * at.start + gaps) * self.spacing() / 2)
    }
}

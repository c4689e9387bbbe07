//! The sample as words at one resolution, and the way back from a word to a window.

use ps2c_index::{Corpus, Index, Occurrence};
use ps2c_sax::{Breakpoints, Sax};
use ps2c_transform::{Frame, Signal, Windows};

use super::{Resolution, Training};
use crate::{Error, Scheme};

/// Breakpoints are placed from about this many values.
pub(super) const QUANTILE_SAMPLE: usize = 256;
/// Scaled values closer than this are the same value.
pub(super) const TOLERANCE: f64 = 1e-5;

pub(super) struct Words<'a> {
    resolution: &'a Resolution,
    signals: &'a [Signal],
    /// Each series cut by the resolution's frame. Empty in the SAX scheme, where a frame's length
    /// comes from its pattern.
    cuts: Vec<Windows>,
}

impl<'a> Words<'a> {
    pub(super) fn new(
        training: &'a Training<'_>,
        resolution: &'a Resolution,
    ) -> Result<Self, Error> {
        let frame = resolution.frame;
        let signals = training.signals(frame.channel, frame.view);
        let cuts = match training.params.scheme {
            Scheme::Sax => Ok(Vec::new()),
            Scheme::Dilated => signals.iter().map(|signal| Windows::new(signal, frame)).collect(),
        }?;
        Ok(Self { resolution, signals, cuts })
    }

    /// Indexes the words of each series of the sample, under the class that `class_of` gives it.
    pub(super) fn index(
        &self,
        training: &Training<'_>,
        class_of: &dyn Fn(usize) -> usize,
    ) -> Result<Index, Error> {
        let Resolution { alphabet, window, .. } = *self.resolution;
        let mut corpus = Corpus::new(alphabet)?;
        if self.cuts.is_empty() {
            let sax = Sax::new(alphabet, window)?;
            for (member, signal) in self.signals.iter().enumerate() {
                corpus.push(class_of(member), [sax.word_of_normalised(&signal.values())])?;
            }
        } else {
            let all = self.cuts.iter().flat_map(|cut| self.strided(cut, 0));
            let count: usize = self.cuts.iter().map(|cut| cut.averages().len()).sum();
            let stride = (count / self.spacing() / QUANTILE_SAMPLE) | 1;
            let sample: Vec<f64> = all.step_by(stride).collect();
            let breakpoints = Breakpoints::quantiles(alphabet, &sample, TOLERANCE)?;
            for (member, cut) in self.cuts.iter().enumerate() {
                let word = |word| -> Vec<u8> {
                    self.strided(cut, word).map(|value| breakpoints.symbol(value)).collect()
                };
                corpus.push(class_of(member), (0..self.spacing().min(2)).map(word))?;
            }
        }
        Ok(Index::new(&corpus, training.params.max_pattern_length))
    }

    /// The averages from one symbol to the next.
    fn spacing(&self) -> usize {
        self.resolution.frame.dilation / self.resolution.frame.step
    }

    /// The first average of a series' first or second word. The second is half a symbol later.
    fn phase(&self, word: usize) -> usize {
        word * (self.spacing() / 2)
    }

    /// The values behind a word. A normalised shapelet ignores level, so its words describe slopes.
    fn strided(&self, cut: &'a Windows, word: usize) -> impl Iterator<Item = f64> + use<'a> {
        let (averages, slopes) = (cut.averages(), self.resolution.frame.normalised);
        let lag = if slopes { self.spacing() } else { 0 };
        let starts = (self.phase(word)..averages.len().saturating_sub(lag)).step_by(self.spacing());
        starts
            .map(move |at| f64::from(averages[at + lag] - if slopes { averages[at] } else { 0.0 }))
    }

    /// The frame of a shapelet under a pattern of `symbols` symbols in series `member`.
    pub(super) fn frame(&self, member: usize, symbols: usize) -> Frame {
        let mut frame = self.resolution.frame;
        if self.cuts.is_empty() {
            frame.length = (symbols * self.resolution.window).min(self.signals[member].length());
        }
        frame
    }

    /// Series `member` of the sample, cut by `frame`.
    pub(super) fn windows(
        &self,
        member: usize,
        frame: Frame,
    ) -> Result<std::borrow::Cow<'_, Windows>, Error> {
        Ok(match self.cuts.get(member) {
            Some(cut) => std::borrow::Cow::Borrowed(cut),
            None => std::borrow::Cow::Owned(Windows::new(&self.signals[member], frame)?),
        })
    }

    /// The reverse lookup: the number of the window that lies under an occurrence.
    pub(super) fn window_under(&self, windows: &Windows, at: Occurrence, symbols: usize) -> usize {
        if self.cuts.is_empty() {
            return (at.start * self.resolution.window).min(windows.count() - 1);
        }
        let gaps = symbols - 1 + usize::from(self.resolution.frame.normalised);
        windows.centred_on(self.phase(at.word) + (2 * at.start + gaps) * self.spacing() / 2)
    }
}

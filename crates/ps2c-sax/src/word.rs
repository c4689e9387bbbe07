use crate::{Breakpoints, Discretiser, Error, z_normalise};

/// Piecewise aggregate approximation: the mean of each run of `window` points.
///
/// There are ⌊n/ω⌉ means: a tail of at least half a window counts, and a shorter one is dropped.
pub fn paa(series: &[f64], window: usize) -> Result<Vec<f64>, Error> {
    if window == 0 {
        return Err(Error::EmptyWindow);
    }
    Ok(means(series, window).collect())
}

fn means(series: &[f64], window: usize) -> impl Iterator<Item = f64> {
    let runs = series.chunks(window).filter(move |run| 2 * run.len() >= window);
    runs.map(|run| run.iter().sum::<f64>() / run.len() as f64)
}

/// Writes symbols as letters: 0 is `a`. A symbol past `z` is `?`.
pub fn spell(word: &[u8]) -> String {
    word.iter().map(|&symbol| ('a'..='z').nth(symbol.into()).unwrap_or('?')).collect()
}

/// SAX at one resolution: an alphabet size α and a window ω.
#[derive(Clone, Debug, PartialEq)]
pub struct Sax {
    breakpoints: Breakpoints,
    window: usize,
}

impl Sax {
    /// SAX with `alphabet` symbols (2 to 26), each standing for `window` points (at least 1).
    pub fn new(alphabet: usize, window: usize) -> Result<Self, Error> {
        if window == 0 {
            return Err(Error::EmptyWindow);
        }
        Ok(Self { breakpoints: Breakpoints::gaussian(alphabet)?, window })
    }

    /// The Gaussian breakpoints in use.
    pub fn breakpoints(&self) -> &Breakpoints {
        &self.breakpoints
    }

    /// The word of a series: z-normalised, averaged and binned.
    pub fn word(&self, series: &[f64]) -> Vec<u8> {
        self.word_of_normalised(&z_normalise(series))
    }

    /// The word of a series that is z-normalised already, so that resolutions can share that step.
    pub fn word_of_normalised(&self, series: &[f64]) -> Vec<u8> {
        means(series, self.window).map(|mean| self.breakpoints.symbol(mean)).collect()
    }
}

impl Discretiser for Sax {
    fn alphabet(&self) -> usize {
        self.breakpoints.alphabet()
    }

    fn window(&self) -> usize {
        self.window
    }

    fn word(&self, series: &[f64]) -> Vec<u8> {
        Sax::word(self, series)
    }
}

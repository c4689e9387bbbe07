//! The paper's method, with symbols for slopes in place of SAX's symbols for means.

use anyhow::Result;
use ps2c_data::Collection;
use ps2c_sampler::ChiSquared;
use ps2c_sax::{Breakpoints, Discretiser, z_normalise};

use super::{Predictor, pipeline};

pub(super) fn fit(train: &Collection, seed: u64) -> Result<Predictor> {
    let discretisers = pipeline::at_each_resolution(|alphabet, window| {
        Ok(Slopes { breakpoints: Breakpoints::gaussian(alphabet)?, window })
    })?;
    pipeline::fit(train, &discretisers, &ChiSquared, seed)
}

struct Slopes {
    breakpoints: Breakpoints,
    window: usize,
}

impl Discretiser for Slopes {
    fn alphabet(&self) -> usize {
        self.breakpoints.alphabet()
    }

    fn window(&self) -> usize {
        self.window
    }

    fn word(&self, series: &[f64]) -> Vec<u8> {
        let rises = series.chunks_exact(self.window).map(|run| run[run.len() - 1] - run[0]);
        let rises = z_normalise(&rises.collect::<Vec<_>>());
        rises.into_iter().map(|rise| self.breakpoints.symbol(rise)).collect()
    }
}

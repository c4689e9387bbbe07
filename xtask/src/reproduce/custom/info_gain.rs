//! The paper's method, with information gain in place of χ².

use anyhow::Result;
use ps2c_data::Collection;
use ps2c_sampler::Measure;
use ps2c_sax::Sax;

use super::{Predictor, pipeline};

pub(super) fn fit(train: &Collection, seed: u64) -> Result<Predictor> {
    pipeline::fit(train, &pipeline::at_each_resolution(Sax::new)?, &InformationGain, seed)
}

/// The mutual information, in bits, between a series' class and whether it holds the pattern.
pub(super) struct InformationGain;

impl Measure for InformationGain {
    fn quality(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        let total = sizes.iter().sum();
        let within_classes: f64 = (holders.iter().zip(sizes))
            .map(|(&count, &size)| size as f64 / total as f64 * entropy(count, size))
            .sum();
        entropy(holders.iter().sum(), total) - within_classes
    }

    /// The gain is at most the entropy of holding the pattern, which falls as a rare pattern gets
    /// rarer.
    fn bound(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        let total: usize = sizes.iter().sum();
        entropy(holders.iter().sum::<usize>().min(total / 2), total)
    }
}

/// The entropy of an event that happens `count` times in `total`.
fn entropy(count: usize, total: usize) -> f64 {
    if count == 0 || count == total {
        return 0.0;
    }
    let p = count as f64 / total as f64;
    -p * p.log2() - (1.0 - p) * (1.0 - p).log2()
}

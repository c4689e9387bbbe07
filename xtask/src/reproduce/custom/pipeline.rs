//! The paper's whole method, for classifiers that change one of its stages.

#[path = "../../../../crates/ps2c-sampler/examples/algorithm1/algorithm.rs"]
mod algorithm;

use anyhow::{Context, Result, ensure};
use ps2c_data::Collection;
use ps2c_learn::ExtraTreesParams;
use ps2c_sampler::Measure;
use ps2c_sax::{Discretiser, z_normalise};

pub(super) use self::algorithm::at_each_resolution;
use super::Predictor;

/// Algorithm 1 with these stages, and then 1,000 extra trees, as in the paper preset.
pub(super) fn fit(
    train: &Collection,
    discretisers: &[impl Discretiser],
    measure: &impl Measure,
    seed: u64,
) -> Result<Predictor> {
    let labels = train.labels().context("the training series have no labels")?;
    let series = normalised(train)?;
    let transform = algorithm::ps2c(&series, labels.indices(), discretisers, measure, seed)?;
    let features = transform.univariate_matrix(&series)?;
    let trees = ExtraTreesParams::new().trees(1000).seed(seed);
    let forest = trees.fit(features.view(), labels.indices(), labels.classes().len())?;
    Ok(Box::new(move |test| {
        let features = transform.univariate_matrix(&normalised(test)?)?;
        Ok(forest.probability_matrix(features.view())?)
    }))
}

fn normalised(data: &Collection) -> Result<Vec<Vec<f64>>> {
    ensure!(data.channels() == 1, "it takes only univariate series");
    Ok(data.iter().map(|series| z_normalise(series.channel(0))).collect())
}

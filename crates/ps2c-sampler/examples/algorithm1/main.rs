//! The paper's method from the stage crates alone, with linfa's logistic regression as its
//! classifier.
//!
//! Run it in a clone of the repository: `cargo run -p ps2c-sampler --example algorithm1`.
#![allow(clippy::print_stdout)]

mod algorithm;

use anyhow::{Context, Result};
use linfa::prelude::{Dataset, Fit, Predict};
use linfa_logistic::MultiLogisticRegression;
use ps2c_sampler::ChiSquared;
use ps2c_sax::{Sax, z_normalise};

use crate::algorithm::{at_each_resolution, ps2c};

/// The z-normalised series of one part of GunPoint, and their classes. Both parts have both labels,
/// so they number the classes alike.
fn load(part: &str) -> Result<(Vec<Vec<f64>>, Vec<usize>)> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../datasets/GunPoint");
    let data = ps2c_data::read(format!("{folder}/GunPoint_{part}.tsv"))?;
    let series = data.iter().map(|series| z_normalise(series.channel(0))).collect();
    Ok((series, data.labels().context("the series have no labels")?.indices().to_vec()))
}

fn test_accuracy() -> Result<f64> {
    let ((train, classes), (test, truth)) = (load("TRAIN")?, load("TEST")?);

    let transform = ps2c(&train, &classes, &at_each_resolution(Sax::new)?, &ChiSquared, 0)?;
    let features = |series| transform.univariate_matrix(series).map(|x| x.mapv(f64::from));

    let training_set = Dataset::new(features(&train)?, classes.into());
    let classifier = MultiLogisticRegression::default().fit(&training_set)?;
    let predicted = classifier.predict(&features(&test)?);

    let correct = predicted.iter().zip(&truth).filter(|(a, b)| a == b).count();
    Ok(correct as f64 / truth.len() as f64)
}

fn main() -> Result<()> {
    println!("accuracy on GunPoint: {:.3}", test_accuracy()?);
    Ok(())
}

#[test]
fn the_stages_learn_gunpoint() {
    assert!(test_accuracy().unwrap() > 0.95);
}

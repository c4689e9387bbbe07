//! Feeds shapelet features to linfa's logistic regression.
//!
//! Run it from the repository's root: `cargo run --release --example linfa_features`.
#![allow(clippy::print_stdout)]

use std::error::Error;

use linfa::prelude::{Dataset, Fit, Predict, Transformer};
use linfa_logistic::MultiLogisticRegression;
use ndarray::{Array1, Array2, Ix1};
use ps2c::{LinfaParams, Params, Preset};

fn load(split: &str) -> Result<Dataset<f64, String, Ix1>, Box<dyn Error>> {
    let data = ps2c::data::read(format!("datasets/ArrowHead/ArrowHead_{split}.tsv"))?;
    let shape = (data.len(), data.max_length());
    let records = Array2::from_shape_fn(shape, |(row, t)| data.series(row).channel(0)[t]);
    let labels = data.labels().ok_or("no labels")?.iter().map(String::from).collect();
    Ok(Dataset::new(records, labels))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (train, test) = (load("TRAIN")?, load("TEST")?);
    let accuracy = |predicted: Array1<String>| {
        predicted.iter().zip(&test.targets).filter(|(a, b)| a == b).count() as f64
            / predicted.len() as f64
    };
    let model = LinfaParams::from(Params::new(Preset::Paper)).fit(&train)?;
    println!("extra trees:         {:.3}", accuracy(model.predict(&test)));

    let features = Dataset::new(model.transform(&train.records)?, train.targets.clone());
    let logistic = MultiLogisticRegression::default().max_iterations(200).fit(&features)?;
    let test_features = model.transform(&test.records)?;
    println!("logistic regression: {:.3}", accuracy(logistic.predict(&test_features)));
    Ok(())
}

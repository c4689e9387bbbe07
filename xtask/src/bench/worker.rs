//! The tasks that the benchmark runs in processes of their own.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result};
use ps2c::{Collection, Params, Preset};
use ps2c_benches::generate;

use super::process::{self, Outcome};
use super::{gate, timing};

#[derive(Debug, clap::Subcommand)]
pub(super) enum Task {
    /// Time fit plus predict on two files
    Files { preset: Preset, threads: usize, train: PathBuf, test: PathBuf },
    /// Time fit plus predict on generated series, with the default preset and two threads
    Generated { series: usize, points: usize },
    /// Time one such fit
    Fit { series: usize, points: usize },
    /// Run one of the gate's workloads
    Count { workload: String },
    /// Run a program and print its peak memory
    Watch { words: Vec<OsString> },
}

impl Task {
    pub(super) fn run(&self) -> Result<()> {
        let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        let outcome = match *self {
            Self::Files { preset, threads, ref train, ref test } => {
                pool(threads)?;
                fit_and_predict(preset, &ps2c_data::read(train)?, &ps2c_data::read(test)?)?
            }
            Self::Generated { series, points } => {
                pool(2)?;
                let (train, test) = (generate(series, points, 0)?, generate(series, points, 1)?);
                fit_and_predict(Preset::Default, &train, &test)?
            }
            Self::Fit { series, points } => {
                pool(2)?;
                let train = generate(series, points, 0)?;
                let (seconds, _) = timing::time(|| Ok(Params::default().fit(&train)?))?;
                Outcome { times: vec![seconds], ..Outcome::default() }
            }
            Self::Count { ref workload } => return gate::work(workload),
            Self::Watch { ref words } => return process::watch(words),
        };
        println!("{}", serde_json::to_string(&outcome)?);
        Ok(())
    }
}

fn fit_and_predict(preset: Preset, train: &Collection, test: &Collection) -> Result<Outcome> {
    let truth = test.labels().context("the test series have no labels")?;
    let (times, right) = timing::repeat(|| {
        let model = Params::new(preset).fit(train)?;
        Ok(model.predict(test)?.into_iter().zip(truth.iter()).filter(|(a, b)| a == b).count())
    })?;
    Ok(Outcome { times, accuracy: right as f64 / test.len() as f64, ..Outcome::default() })
}

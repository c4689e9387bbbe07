//! The tasks that the benchmark runs in processes of their own.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use ps2c::{Collection, Params};
use ps2c_benches::multivariate;

use super::process::{self, Outcome};
use super::{gate, timing};
use crate::reproduce::{Classifier, Kind};

#[derive(Debug, clap::Subcommand)]
pub(super) enum Task {
    /// Time fit plus predict on two files. The preset may have values, as in `fast:shapelets=64`
    Files { preset: String, threads: usize, train: PathBuf, test: PathBuf },
    /// Time fit plus predict on generated series, with the default preset and two threads
    Generated { series: usize, channels: usize, points: usize },
    /// Run one of the gate's workloads
    Count { workload: String },
    /// Run a program on two CPUs
    Pin { words: Vec<OsString> },
    /// Do that, and print its peak memory
    Watch { words: Vec<OsString> },
}

impl Task {
    pub(super) fn run(&self) -> Result<()> {
        let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        let outcome = match *self {
            Self::Files { ref preset, threads, ref train, ref test } => {
                let Kind::Ps2c(params) = Classifier::parse(preset)?.kind else {
                    bail!("{preset} is no preset")
                };
                pool(threads)?;
                fit_and_predict(&params, &ps2c_data::read(train)?, &ps2c_data::read(test)?)?
            }
            Self::Generated { series, channels, points } => {
                pool(2)?;
                let data = |seed| multivariate(series, channels, points, seed);
                fit_and_predict(&Params::default(), &data(0)?, &data(1)?)?
            }
            Self::Count { ref workload } => return gate::work(workload),
            Self::Pin { ref words } => return process::pin(words),
            Self::Watch { ref words } => return process::watch(words),
        };
        println!("{}", serde_json::to_string(&outcome)?);
        Ok(())
    }
}

fn fit_and_predict(params: &Params, train: &Collection, test: &Collection) -> Result<Outcome> {
    let truth = test.labels().context("the test series have no labels")?;
    let (times, right) = timing::repeat(|| {
        let model = params.fit(train)?;
        Ok(model.predict(test)?.into_iter().zip(truth.iter()).filter(|(a, b)| a == b).count())
    })?;
    Ok(Outcome { times, accuracy: right as f64 / test.len() as f64, ..Outcome::default() })
}

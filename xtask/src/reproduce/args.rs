//! The flags of `reproduce`.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use crate::fetch::Places;

const MAX_RESAMPLE: u32 = 9999;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The paper's protocol: its 85 datasets, resamples 0-99, and no time budget
    #[arg(long)]
    pub(super) full: bool,
    /// Datasets, or the sets paper, redux, tuning, untuned, all, uea, uea-compared, uea-tuning, and
    /// for regression tser, tser-tuning and tser-all [default: paper]
    #[arg(long, value_name = "NAME", value_delimiter = ',', num_args = 1..)]
    pub(super) datasets: Vec<String>,
    /// Such as 0-29 or 0,3,7; resample 0 is the archive's own split [default: 0]
    #[arg(long, value_name = "LIST")]
    pub(super) resamples: Option<Resamples>,
    /// Whose accuracy to measure [default, without --timed, --variants or results files:
    /// paper,default,misticl]
    ///
    /// A preset (default, fast, paper, compact), a baseline (bop, sax-vsm, boss, misticl), euclidean,
    /// or one of your own from xtask/src/reproduce/custom/, such as info_gain.
    /// A preset may have parameters: default:shapelets=128:sampling=uniform
    #[arg(long, value_name = "NAME", num_args = 1..)]
    pub(super) classifiers: Vec<String>,
    /// Also measure the paper preset and its variants, which read the paper's distance differently
    #[arg(long)]
    pub(super) variants: bool,
    /// Add results from elsewhere to the report: files named NAME_accuracy.csv, NAME_logloss.csv or
    /// NAME_rmse.csv, with a column for each resample, or folders of them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub(super) results: Vec<PathBuf>,
    /// As --results, for files whose resamples are the splits that this command makes
    #[arg(long, value_name = "PATH", num_args = 1..)]
    pub(super) paired_results: Vec<PathBuf>,
    /// Whose runtime to measure, one run at a time [default, without --classifiers, --variants or
    /// results files: paper, default and the four baselines]
    #[arg(long, value_name = "NAME", num_args = 1..)]
    pub(super) timed: Vec<String>,
    /// The resamples of timed runs [default: the first of --resamples]
    #[arg(long, value_name = "LIST")]
    pub(super) timed_resamples: Option<Resamples>,
    /// Stop a timed run after this long [default: 10 with a budget, otherwise 600]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) time_limit: Option<Duration>,
    /// Stop and report after this long, having taken the cheapest datasets first [default: 540,
    /// but none with --full, --datasets, --resamples or --shard]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(super) budget: Option<Duration>,
    /// Do only part I of N, counting from 1; a later run without this flag merges the parts
    #[arg(long, value_name = "I/N")]
    pub(super) shard: Option<Shard>,
    /// Run nothing, and report the runs already saved
    #[arg(long, conflicts_with_all = ["shard", "budget", "predictions"])]
    pub(super) report_only: bool,
    /// Also write each run's predictions, as tsml-eval loads them
    #[arg(long)]
    pub(super) predictions: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,
    /// The folder for runs and the report [default: target/reproduce]
    #[arg(long, short, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    #[command(flatten)]
    pub(super) places: Places,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (1e-9..=1e9).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "expected above 0 and at most 1e9".to_owned())
}

/// Distinct resamples, ascending. Parsing never gives none.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Resamples(pub(crate) Vec<u32>);

impl FromStr for Resamples {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut all = BTreeSet::new();
        for part in text.split(',') {
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            match (first.trim().parse::<u32>(), last.trim().parse::<u32>()) {
                (Ok(first), Ok(last)) if first <= last && last <= MAX_RESAMPLE => {
                    all.extend(first..=last)
                }
                _ => return Err(format!("expected numbers or ranges within 0-{MAX_RESAMPLE}")),
            }
        }
        Ok(Self(all.into_iter().collect()))
    }
}

impl std::fmt::Display for Resamples {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let ranges = self.0.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
            [first, .., last] => format!("{first}-{last}"),
            _ => run[0].to_string(),
        });
        let plural = if self.0.len() == 1 { "" } else { "s" };
        write!(out, "resample{plural} {}", ranges.collect::<Vec<_>>().join(","))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Shard {
    /// From 0.
    pub(super) index: usize,
    pub(super) count: usize,
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { index: number - 1, count })
            }
            _ => Err("expected I/N, with I from 1 to N".to_owned()),
        }
    }
}

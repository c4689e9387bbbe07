//! What to run, with every default filled in.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::args::{Args, Resamples, Shard};
use super::classifier::Classifier;
use super::imported::Imported;
use crate::files::in_workspace;
use crate::manifest::{self, Archive, Dataset};

/// Leaves a minute of the promised ten for the run in progress to stop, and for the report.
const BUDGET: Duration = Duration::from_secs(540);

/// What `--variants` runs.
const VARIANTS: [&str; 3] = ["paper", "paper:distance=normalised", "paper:distance=both"];

pub(super) struct Plan {
    /// The cheapest first.
    pub(super) datasets: Vec<&'static Dataset>,
    pub(super) classifiers: Vec<Classifier>,
    pub(super) imported: Vec<Imported>,
    pub(super) resamples: Resamples,
    pub(super) timed: Vec<Classifier>,
    pub(super) timed_resamples: Resamples,
    pub(super) time_limit: Duration,
    pub(super) budget: Option<Duration>,
    pub(super) shard: Option<Shard>,
    pub(super) report_only: bool,
    pub(super) predictions: bool,
    pub(super) out: PathBuf,
}

/// One classifier on one resample of one dataset.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub(super) classifier: &'a Classifier,
    pub(super) dataset: &'static Dataset,
    pub(super) resample: u32,
    /// Whether it must have the machine to itself.
    pub(super) timed: bool,
}

impl Plan {
    pub(super) fn new(args: &Args) -> Result<Self> {
        let datasets = match args.datasets.is_empty() {
            true => manifest::select(&["paper"])?,
            false => manifest::select(&args.datasets)?,
        };
        let variants = if args.variants { &VARIANTS[..] } else { &[] };
        let chosen = variants.iter().copied().chain(args.classifiers.iter().map(String::as_str));
        let chosen = Vec::from_iter(chosen);
        let has_files = !(args.results.is_empty() && args.paired_results.is_empty());
        let (classifiers, timed) = match chosen.is_empty() && args.timed.is_empty() && !has_files {
            // The baselines take one channel, and labels.
            true if datasets.iter().any(|dataset| dataset.archive() != Archive::Ucr) => {
                ("default,compact".into(), String::new())
            }
            true => {
                ("paper,default,misticl".into(), "paper,default,misticl,bop,sax-vsm,boss".into())
            }
            false => (chosen.join(","), args.timed.join(",")),
        };
        let has_targets = datasets.iter().any(|dataset| dataset.archive() == Archive::Regression);
        ensure!(!(has_targets && args.predictions), "--predictions is only for classification");
        ensure!(
            !(classifiers.is_empty()
                && timed.is_empty()
                && (args.predictions || args.shard.is_some())),
            "--predictions and --shard need something to run: add --classifiers"
        );
        let usual = Resamples(if args.full { (0..100).collect() } else { vec![0] });
        let resamples = args.resamples.clone().unwrap_or(usual);
        let first = Resamples(resamples.0[..1].to_vec());

        let sized = args.full || !args.datasets.is_empty() || args.resamples.is_some();
        let budget = args.budget.or((!sized && args.shard.is_none()).then_some(BUDGET));
        let time_limit = Duration::from_secs(if budget.is_some() { 10 } else { 600 });
        let classifiers = classifier_list(&classifiers)?;
        Ok(Self {
            imported: imported_files(args, &datasets, &resamples, &classifiers)?,
            datasets,
            classifiers,
            resamples,
            timed: classifier_list(&timed)?,
            timed_resamples: args.timed_resamples.clone().unwrap_or(first),
            time_limit: args.time_limit.unwrap_or(time_limit),
            budget,
            shard: args.shard,
            report_only: args.report_only,
            predictions: args.predictions,
            out: args.out.clone().unwrap_or_else(|| in_workspace("target/reproduce")),
        })
    }

    /// Whether the report is made from results files alone.
    pub(super) fn runs_nothing(&self) -> bool {
        self.classifiers.is_empty() && self.timed.is_empty()
    }

    /// This shard's timed or untimed runs on `dataset`.
    pub(super) fn jobs(&self, dataset: &'static Dataset, timed: bool) -> Vec<Job<'_>> {
        let (classifiers, resamples) = match timed {
            true => (&self.timed, &self.timed_resamples),
            false => (&self.classifiers, &self.resamples),
        };
        let ours = resamples.0.iter().filter(|&&resample| self.is_ours(dataset, resample));
        let jobs = ours.flat_map(|&resample| {
            classifiers.iter().map(move |classifier| Job { classifier, dataset, resample, timed })
        });
        jobs.collect()
    }

    /// Deals out resamples like cards, so all classifiers meet a split on the same machine. The
    /// deal depends on the flags alone, not on what a machine could download.
    fn is_ours(&self, dataset: &Dataset, resample: u32) -> bool {
        let Some(shard) = self.shard else { return true };
        let place = self.datasets.iter().take_while(|other| other.name != dataset.name).count();
        let count = self.resamples.0.len();
        // Starting each dataset one further on spreads the first resample, which is the timed one.
        let turn = (self.resamples.0.partition_point(|&other| other < resample) + place) % count;
        (place * count + turn) % shard.count == shard.index
    }
}

/// Reads the results files, so that a fault in one is found before any run.
fn imported_files(
    args: &Args,
    datasets: &[&Dataset],
    resamples: &Resamples,
    classifiers: &[Classifier],
) -> Result<Vec<Imported>> {
    let mut files: Vec<Imported> = Vec::new();
    for (paths, has_our_splits) in [(&args.paired_results, true), (&args.results, false)] {
        for path in paths {
            files.extend(Imported::read_all(path, has_our_splits)?);
        }
    }
    let is_used = |file: &Imported| datasets.iter().any(|dataset| file.has(dataset));
    ensure!(
        files.is_empty() || files.iter().any(is_used),
        "the results files have none of the chosen datasets: change --datasets"
    );
    for (at, file) in files.iter().enumerate().filter(|(_, file)| is_used(file)) {
        file.check_resamples(resamples)?;
        let is_taken = classifiers.iter().any(|classifier| classifier.name == file.name)
            || files[..at]
                .iter()
                .any(|other| (&other.name, other.metric) == (&file.name, file.metric));
        ensure!(
            !is_taken,
            "two columns would be named {}: rename {}",
            file.name,
            file.path.display()
        );
    }
    Ok(files)
}

/// Splits a list at its commas, except those within a parameter's value: `paper:windows=2,4,boss`.
fn classifier_list(text: &str) -> Result<Vec<Classifier>> {
    let mut specs: Vec<String> = Vec::new();
    for piece in text.split(',').map(str::trim).filter(|piece| !piece.is_empty()) {
        let starts_one =
            piece.split(':').next().is_some_and(|name| Classifier::parse(name).is_ok());
        match specs.last_mut() {
            Some(last) if last.contains('=') && !starts_one => *last += &format!(",{piece}"),
            _ => specs.push(piece.to_owned()),
        }
    }
    let mut classifiers: Vec<Classifier> = Vec::new();
    for spec in specs {
        let classifier =
            Classifier::parse(&spec).with_context(|| format!("bad classifier `{spec}`"))?;
        if classifiers.iter().all(|other| other.name != classifier.name) {
            classifiers.push(classifier);
        }
    }
    Ok(classifiers)
}

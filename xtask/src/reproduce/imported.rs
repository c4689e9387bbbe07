//! Results files from elsewhere, which join the report beside the runs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ps2c_eval::Table;

use super::args::Resamples;
use super::metric::Metric;
use crate::files::safe_name;
use crate::manifest::Dataset;

/// The metrics that some page compares.
const METRICS: [Metric; 3] = [Metric::Accuracy, Metric::LogLoss, Metric::Rmse];
const FILE_NAMES: &str = "NAME_accuracy.csv, NAME_logloss.csv or NAME_rmse.csv";

/// One classifier's scores, with a row for each dataset and a column for each resample.
pub(super) struct Imported {
    pub(super) path: PathBuf,
    /// The classifier's name. It is safe as a file name and in a table.
    pub(super) name: String,
    pub(super) metric: Metric,
    pub(super) table: Table,
    /// Whether the user said that its resamples are the splits that we make.
    pub(super) has_our_splits: bool,
}

impl Imported {
    /// Reads a results file, or each one in a folder.
    pub(super) fn read_all(path: &Path, has_our_splits: bool) -> Result<Vec<Self>> {
        let mut files = BTreeSet::from([path.to_owned()]);
        if path.is_dir() {
            files = path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
            files.retain(|file| name_and_metric(file).is_some());
            ensure!(!files.is_empty(), "{} has no file named {FILE_NAMES}", path.display());
        }
        let read = |file: &PathBuf| {
            Self::read(file, has_our_splits)
                .with_context(|| format!("cannot use the results in {}", file.display()))
        };
        files.iter().map(read).collect()
    }

    fn read(path: &Path, has_our_splits: bool) -> Result<Self> {
        let bytes = std::fs::read(path)?;
        let Some((name, metric)) = name_and_metric(path) else {
            bail!("the file must be named {FILE_NAMES}");
        };
        let table = Table::parse(&bytes)?;
        let greatest = if metric == Metric::Accuracy { 1.0 } else { f64::INFINITY };
        let resamples = table.columns().iter().filter(|heading| heading.parse::<u32>().is_ok());
        ensure!(
            resamples.clone().next().is_some(),
            "it needs a column for each resample, under a header such as `Resamples:,0,1,2`"
        );
        let mut seen = BTreeSet::new();
        for row in table.datasets() {
            let name = Dataset::named(row).map_or(row, |dataset| &dataset.name);
            ensure!(seen.insert(name), "it has two rows for {name}");
            for score in resamples.clone().filter_map(|resample| table.get(row, resample)) {
                ensure!(
                    (0.0..=greatest).contains(&score),
                    "{row} has the score {score}, which is not from 0 to {greatest}"
                );
            }
        }
        Ok(Self { path: path.to_owned(), name, metric, table, has_our_splits })
    }

    /// Whether it has a row for `dataset`, in any spelling.
    pub(super) fn has(&self, dataset: &Dataset) -> bool {
        let mut known = self.table.datasets().iter().filter_map(|row| Dataset::named(row));
        known.any(|other| other.name == dataset.name)
    }

    /// Refuses a file that lacks one of the chosen resamples.
    pub(super) fn check_resamples(&self, chosen: &Resamples) -> Result<()> {
        let own = self.table.columns().iter().filter_map(|heading| heading.parse().ok());
        let own = Resamples(BTreeSet::from_iter(own).into_iter().collect());
        ensure!(
            chosen.0.iter().all(|resample| own.0.contains(resample)),
            "{} has only {own}, but the report is on {chosen}: change --resamples",
            self.path.display()
        );
        Ok(())
    }
}

fn name_and_metric(path: &Path) -> Option<(String, Metric)> {
    let file = path.file_name()?.to_string_lossy();
    METRICS.into_iter().find_map(|metric| {
        let name = file.strip_suffix(metric.ending())?;
        (!name.is_empty()).then(|| (safe_name(name), metric))
    })
}

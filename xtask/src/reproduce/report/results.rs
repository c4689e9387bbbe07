//! The saved runs of a plan, gathered for the pages.

use super::column::{self, Column};
use crate::fetch::Supply;
use crate::files::write_whole;
use crate::manifest::{Archive, Dataset};
use crate::reproduce::args::Resamples;
use crate::reproduce::classifier::Classifier;
use crate::reproduce::plan::{Job, Plan};
use crate::reproduce::store::{Metrics, Store};
use anyhow::Result;
use ps2c_eval::Table;
use std::collections::BTreeMap;

pub(super) type Metric = fn(&Metrics) -> f64;

/// One classifier's results, on the datasets for which it has every resample of the plan.
#[derive(Clone)]
pub(super) struct Measured<'a> {
    pub(super) classifier: &'a Classifier,
    pub(super) runs: BTreeMap<&'static str, Vec<Metrics>>,
}

/// What the pages are made from.
#[derive(Clone)]
pub(super) struct Results<'a> {
    pub(super) plan: &'a Plan,
    pub(super) supply: &'a Supply,
    pub(super) measured: Vec<Measured<'a>>,
    /// The datasets that every classifier has finished, by name.
    pub(super) datasets: Vec<&'static Dataset>,
}

impl<'a> Results<'a> {
    pub(super) fn gather(plan: &'a Plan, supply: &'a Supply, store: &Store) -> Self {
        let mut datasets: Vec<_> = supply.splits.iter().map(|split| split.dataset).collect();
        datasets.sort_by_key(|dataset| dataset.name.to_lowercase());
        let measure = |classifier| {
            let runs = datasets.iter().filter_map(|&dataset| {
                let job = |&resample| Job { classifier, dataset, resample, timed: false };
                let runs = plan.resamples.0.iter().map(job).map(|job| store.metrics(job));
                Some((&*dataset.name, runs.collect::<Option<_>>()?))
            });
            Measured { classifier, runs: runs.collect() }
        };
        let measured: Vec<_> = plan.classifiers.iter().map(measure).collect();
        datasets.retain(|dataset| measured.iter().all(|m| m.runs.contains_key(&*dataset.name)));
        Self { plan, supply, measured, datasets }
    }

    /// Those on one archive, if there are any.
    pub(super) fn of_archive(&self, archive: Archive) -> Option<Self> {
        let mut part = self.clone();
        part.datasets.retain(|dataset| dataset.archive() == archive);
        (!part.measured.is_empty() && !part.datasets.is_empty()).then_some(part)
    }

    /// Each classifier's mean of `metric` over `resamples`, which are among those of the plan.
    pub(super) fn columns(&self, metric: Metric, resamples: &Resamples) -> Vec<Column> {
        let column = |measured: &Measured| {
            let scores = measured.runs.iter().map(|(&dataset, runs)| {
                let runs = std::iter::zip(&self.plan.resamples.0, runs);
                let chosen = runs.filter(|(resample, _)| resamples.0.contains(resample));
                (dataset, column::mean(chosen.map(|(_, run)| metric(run))))
            });
            Column::measured(&measured.classifier.name, resamples, scores.collect())
        };
        self.measured.iter().map(column).collect()
    }

    pub(super) fn published(&self, file: &str) -> Option<&'a Table> {
        self.supply.tables.iter().find(|(name, _)| *name == file).map(|(_, table)| table)
    }

    /// Writes each classifier's results by resample, in the form of the published tables.
    pub(super) fn save_by_resample(&self) -> Result<()> {
        let metrics: [(&str, Metric); 4] = [
            ("accuracy", |run| run.accuracy),
            ("balacc", |run| run.balanced_accuracy),
            ("logloss", |run| run.log_loss),
            ("rmse", |run| run.rmse),
        ];
        for measured in &self.measured {
            for (suffix, metric) in metrics {
                let mut table = Table::of_resamples(self.plan.resamples.0.iter().copied())?;
                let has_targets =
                    |name| Dataset::named(name).is_some_and(|d| d.archive() == Archive::Regression);
                for (dataset, runs) in
                    measured.runs.iter().filter(|run| has_targets(run.0) == (suffix == "rmse"))
                {
                    table.push(dataset, runs.iter().map(metric))?;
                }
                if table.datasets().is_empty() {
                    continue;
                }
                let file = format!("{}_{suffix}.csv", measured.classifier.name);
                write_whole(&self.plan.out.join("results").join(file), table.to_csv())?;
            }
        }
        Ok(())
    }
}

//! The saved runs of a plan, gathered for the pages.

use std::collections::BTreeMap;

use anyhow::Result;
use ps2c_eval::Table;

use super::column::{self, Column, Origin};
use crate::fetch::Supply;
use crate::files::write_whole;
use crate::manifest::{Archive, Dataset};
use crate::reproduce::args::Resamples;
use crate::reproduce::classifier::Classifier;
use crate::reproduce::metric::Metric;
use crate::reproduce::plan::{Job, Plan};
use crate::reproduce::store::{Metrics, Store};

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
    /// The datasets that every classifier has finished, by name. If none was run, they are those in
    /// any results file.
    pub(super) datasets: Vec<&'static Dataset>,
}

impl<'a> Results<'a> {
    pub(super) fn gather(plan: &'a Plan, supply: &'a Supply, store: &Store) -> Self {
        let mut datasets: Vec<_> = supply.splits.iter().map(|split| split.dataset).collect();
        if plan.classifiers.is_empty() {
            datasets.clone_from(&plan.datasets);
            datasets.retain(|dataset| plan.imported.iter().any(|file| file.has(dataset)));
        }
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
        (!part.datasets.is_empty()).then_some(part)
    }

    /// The mean of `metric` over `resamples`, which are among those of the plan, for each classifier
    /// that was run and then for each results file.
    pub(super) fn columns(&self, metric: Metric, resamples: &Resamples) -> Vec<Column> {
        let column = |measured: &Measured| {
            let scores = measured.runs.iter().map(|(&dataset, runs)| {
                let runs = std::iter::zip(&self.plan.resamples.0, runs);
                let chosen = runs.filter(|(resample, _)| resamples.0.contains(resample));
                (dataset, column::mean(chosen.map(|(_, run)| metric.of(run))))
            });
            Column::measured(&measured.classifier.name, resamples, scores.collect())
        };
        let files = self.plan.imported.iter().filter(|file| {
            file.metric == metric && self.datasets.iter().any(|dataset| file.has(dataset))
        });
        let imported = files.filter_map(|file| {
            Column::by_resample(
                &file.name,
                Origin::Imported,
                &file.table,
                file.has_our_splits,
                resamples,
            )
        });
        self.measured.iter().map(column).chain(imported).collect()
    }

    pub(super) fn published(&self, file: &str) -> Option<&'a Table> {
        self.supply.tables.iter().find(|(name, _)| *name == file).map(|(_, table)| table)
    }

    /// Writes each classifier's results by resample, in the form of the published tables.
    pub(super) fn save_by_resample(&self) -> Result<()> {
        for measured in &self.measured {
            for metric in
                [Metric::Accuracy, Metric::BalancedAccuracy, Metric::LogLoss, Metric::Rmse]
            {
                let mut table = Table::of_resamples(self.plan.resamples.0.iter().copied())?;
                let has_targets =
                    |name| Dataset::named(name).is_some_and(|d| d.archive() == Archive::Regression);
                for (dataset, runs) in measured
                    .runs
                    .iter()
                    .filter(|run| has_targets(run.0) == (metric == Metric::Rmse))
                {
                    table.push(dataset, runs.iter().map(|run| metric.of(run)))?;
                }
                if table.datasets().is_empty() {
                    continue;
                }
                let file = format!("{}{}", measured.classifier.name, metric.ending());
                write_whole(&self.plan.out.join("results").join(file), table.to_csv())?;
            }
        }
        Ok(())
    }
}

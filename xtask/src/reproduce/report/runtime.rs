//! The paper's comparison of runtimes.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use ps2c_eval::{CompareParams, Comparison};

use super::column::{Column, mean};
use super::page::{Page, Row};
use super::study::Study;
use crate::fetch::Supply;
use crate::manifest::Dataset;
use crate::reproduce::plan::Plan;
use crate::reproduce::store::{Outcome, Store};

/// The mean seconds of each timed classifier, with runs over the limit counted at the limit.
struct Timings {
    columns: Vec<Column>,
    /// Those that have all their timed runs.
    datasets: Vec<&'static Dataset>,
    /// The classifiers and datasets whose time is only a lower bound.
    stopped: BTreeSet<(String, &'static str)>,
    machines: BTreeSet<String>,
}

impl Timings {
    fn gather(plan: &Plan, supply: &Supply, store: &Store) -> Self {
        let empty = |name| Column::measured(name, &plan.timed_resamples, BTreeMap::new());
        let columns = plan.timed.iter().map(|classifier| empty(&classifier.name)).collect();
        let (datasets, stopped, machines) = Default::default();
        let mut timings = Self { columns, datasets, stopped, machines };
        let limit = plan.time_limit.as_secs_f64();
        for dataset in supply.splits.iter().map(|split| split.dataset) {
            let jobs = plan.jobs(dataset, true).into_iter();
            let runs = jobs.map(|job| Some((&job.classifier.name, store.timing(job)?)));
            let Some(runs) = runs.collect::<Option<Vec<_>>>() else { continue };
            for column in &mut timings.columns {
                let own = runs.iter().filter(|(name, _)| **name == column.name);
                let seconds = own.map(|(_, record)| match record.outcome {
                    Outcome::Finished(run) => (run.fit_seconds + run.predict_seconds).min(limit),
                    Outcome::Stopped { .. } => limit,
                });
                if seconds.clone().any(|seconds| seconds >= limit) {
                    timings.stopped.insert((column.name.clone(), &dataset.name));
                }
                column.scores.insert(&dataset.name, mean(seconds));
            }
            let machines =
                runs.iter().map(|(_, r)| format!("{} with {} threads", r.processor, r.threads));
            timings.machines.extend(machines);
            timings.datasets.push(dataset);
        }
        timings.datasets.sort_by_key(|dataset| dataset.name.to_lowercase());
        timings
    }

    fn is_stopped(&self, column: &Column, dataset: &Dataset) -> bool {
        self.stopped.iter().any(|(name, on)| *name == column.name && *on == dataset.name)
    }

    fn summary(&self, column: &Column, comparison: Option<&Comparison>) -> Row {
        let reference = &self.columns[0];
        let stops = self.datasets.iter().filter(|dataset| self.is_stopped(column, dataset)).count();
        let total: f64 = column.scores.values().sum();
        // The ratio of two lower bounds says nothing, so the reference must have finished.
        let finished = self.datasets.iter().filter(|dataset| !self.is_stopped(reference, dataset));
        let ratios =
            finished.filter_map(|dataset| Some(column.get(dataset)? / reference.get(dataset)?));
        let ratio = mean(ratios.map(f64::ln)).exp();
        let standings = comparison.map_or(&[][..], Comparison::standings);
        let standing = standings.iter().find(|standing| standing.classifier == column.label());
        let bound = if stops > 0 { "≥ " } else { "" };
        vec![
            column.full_label(),
            self.datasets.len().to_string(),
            stops.to_string(),
            format!("{bound}{total:.2}"),
            if ratio.is_finite() { format!("{bound}{ratio:.2}") } else { String::new() },
            standing.map_or_else(String::new, |standing| format!("{:.2}", standing.mean_rank)),
        ]
    }
}

pub(super) fn page(plan: &Plan, supply: &Supply, store: &Store) -> Result<Page> {
    let mut page = Page::new("2-runtime", "Runtime");
    let timings = Timings::gather(plan, supply, store);
    if timings.datasets.is_empty() {
        page.paragraph("No dataset has all its timed runs.");
        return Ok(page);
    }
    let (limit, reference) = (plan.time_limit.as_secs_f64(), &timings.columns[0].name);
    let machines = timings.machines.iter().map(String::as_str).collect::<Vec<_>>().join("; ");
    page.paragraph(&format!(
        "Seconds to fit and predict, without reading files, one run at a time on {machines}. A run \
         was stopped at {limit} s and counts as {limit} s, so figures marked ≥ are lower bounds. \
         The ratio is the geometric mean over the datasets on which {reference} finished."
    ));

    let subject = format!("Seconds to fit and predict, at most {limit} a run");
    let params = CompareParams::new().lower_is_better(true);
    let study = Study { params, ..Study::new(&subject, &timings.columns, &timings.datasets) };
    let comparison = study.compare()?;
    let rows = timings.columns.iter().map(|column| timings.summary(column, comparison.as_ref()));
    let (stopped, ratio) = (format!("stopped at {limit} s"), format!("ratio to {reference}"));
    let header = ["classifier", "datasets", &stopped, "total seconds", &ratio, "mean rank"];
    page.table("ranks", &header, &rows.collect::<Vec<_>>())?;
    study.diagram(&mut page)?;
    if !timings.stopped.is_empty() {
        let row = |(name, dataset): &(String, &str)| {
            vec![name.clone(), dataset.to_string(), limit.to_string()]
        };
        let rows: Vec<Row> = timings.stopped.iter().map(row).collect();
        page.heading("Stopped runs");
        page.table("stopped", &["classifier", "dataset", "limit in seconds"], &rows)?;
    }
    study.scatter_plots(&mut page)?;
    study.by_dataset(&mut page, |column, dataset| {
        let bound = if timings.is_stopped(column, dataset) { "≥ " } else { "" };
        Some(format!("{bound}{:.3}", column.get(dataset)?))
    })?;
    Ok(page)
}

//! Turns saved runs and published tables into Markdown, CSV and SVG.

mod accuracy;
mod column;
mod field;
mod page;
mod regression;
mod runtime;
mod study;

use std::collections::BTreeMap;

use anyhow::Result;
use ps2c_eval::Table;

use self::column::Column;
use self::page::Page;
use super::args::Resamples;
use super::classifier::Classifier;
use super::plan::{Job, Plan};
use super::store::{Metrics, Store};
use crate::fetch::{Missing, Supply, by_reason};
use crate::files::write_whole;
use crate::manifest::{Archive, Dataset};

pub(super) const ONLY_BUNDLED: &str =
    "No source had the data, so only the datasets bundled with the repository are used.";

type Metric = fn(&Metrics) -> f64;

/// One classifier's results, on the datasets for which it has every resample of the plan.
#[derive(Clone)]
struct Measured<'a> {
    classifier: &'a Classifier,
    runs: BTreeMap<&'static str, Vec<Metrics>>,
}

/// What the pages are made from.
#[derive(Clone)]
struct Results<'a> {
    plan: &'a Plan,
    supply: &'a Supply,
    measured: Vec<Measured<'a>>,
    /// The datasets that every classifier has finished, by name.
    datasets: Vec<&'static Dataset>,
}

impl<'a> Results<'a> {
    fn gather(plan: &'a Plan, supply: &'a Supply, store: &Store) -> Self {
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
    fn of_archive(&self, archive: Archive) -> Option<Self> {
        let mut part = self.clone();
        part.datasets.retain(|dataset| dataset.archive() == archive);
        (!part.measured.is_empty() && !part.datasets.is_empty()).then_some(part)
    }

    /// Each classifier's mean of `metric` over `resamples`, which are among those of the plan.
    fn columns(&self, metric: Metric, resamples: &Resamples) -> Vec<Column> {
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

    fn published(&self, file: &str) -> Option<&'a Table> {
        self.supply.tables.iter().find(|(name, _)| *name == file).map(|(_, table)| table)
    }

    /// Writes each classifier's results by resample, in the form of the published tables.
    fn save_by_resample(&self) -> Result<()> {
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

/// Writes the report, and returns a summary for the terminal.
pub(super) fn write(
    plan: &Plan,
    supply: &Supply,
    store: &Store,
    failures: &[Missing],
) -> Result<String> {
    let results = Results::gather(plan, supply, store);
    results.save_by_resample()?;

    let mut pages = Vec::new();
    if let Some(ucr) = results.of_archive(Archive::Ucr) {
        let (mean, default_split, by_classes) = accuracy::pages(&ucr)?;
        pages.extend([mean, default_split, by_classes, field::page(&ucr)?]);
    }
    pages.extend(results.of_archive(Archive::Uea).as_ref().map(field::uea_page).transpose()?);
    pages.extend(
        results.of_archive(Archive::Regression).as_ref().map(regression::page).transpose()?,
    );
    if !plan.timed.is_empty() {
        pages.push(runtime::page(plan, supply, store)?);
    }
    pages.sort_by(|a, b| a.stem.cmp(b.stem));

    let left_out = left_out(&results, store, failures);
    let folder = plan.out.join("report");
    page::clear(&folder)?;
    for page in pages.iter().chain([&front_page(&results, &pages, &left_out)]) {
        page.save(&folder)?;
    }

    let mut summary: Vec<String> = pages.iter().filter_map(Page::headline).collect();
    summary.extend(left_out.iter().map(|line| format!("Left out: {line}")));
    summary.extend(supply.is_only_bundled().then(|| ONLY_BUNDLED.to_owned()));
    summary.push(format!("The report is {}", folder.join("README.md").display()));
    Ok(summary.join("\n\n"))
}

fn left_out(results: &Results, store: &Store, failures: &[Missing]) -> Vec<String> {
    let Results { plan, supply, .. } = results;
    let reason = match plan.budget.filter(|_| !plan.report_only && failures.is_empty()) {
        Some(budget) => format!("not finished within the budget of {} s", budget.as_secs_f64()),
        None => "some runs are missing".to_owned(),
    };
    let unfinished = supply.splits.iter().filter_map(|split| {
        let name = split.dataset.name.clone();
        let timed =
            plan.jobs(split.dataset, true).into_iter().all(|job| store.timing(job).is_some());
        let scored = results.datasets.iter().any(|other| other.name == name);
        let scope = match (scored, timed) {
            (true, true) => return None,
            (true, false) if !plan.classifiers.is_empty() => " (runtime only)",
            (false, true) if !plan.timed.is_empty() => " (accuracy only)",
            _ => "",
        };
        Some(Missing { name, reason: format!("{reason}{scope}") })
    });
    let unfinished: Vec<_> = unfinished.collect();
    [&supply.missing_datasets[..], &unfinished, failures, &supply.missing_tables]
        .map(by_reason)
        .concat()
}

fn front_page(results: &Results, pages: &[Page], left_out: &[String]) -> Page {
    let plan = results.plan;
    let mut page = Page::new("README", "Results");
    if results.supply.is_only_bundled() {
        page.paragraph(ONLY_BUNDLED);
    }
    if !plan.classifiers.is_empty() {
        let (done, chosen) = (results.datasets.len(), plan.datasets.len());
        let resamples = &plan.resamples;
        page.paragraph(&format!(
            "Accuracy was measured on {done} of {chosen} datasets, {resamples}."
        ));
    }
    page.list(pages.iter().map(|other| format!("[{}]({}.md)", other.title, other.stem)));
    if !left_out.is_empty() {
        page.heading("Left out");
        page.list(left_out.iter().map(|line| page::escape(line)));
    }
    page.heading("What was run");
    page.paragraph(concat!(
        "Built by ",
        env!("XTASK_COMPILER"),
        ". The resample is added to the seed."
    ));
    let all = plan.classifiers.iter().chain(&plan.timed);
    let identities: BTreeMap<_, _> = all.map(|c| (&c.name, c.identity())).collect();
    page.list(identities.iter().map(|(name, identity)| format!("{name}: `{identity}`")));
    page
}

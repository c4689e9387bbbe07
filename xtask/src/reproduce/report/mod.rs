//! Turns saved runs and published tables into Markdown, CSV and SVG.

mod accuracy;
mod column;
mod field;
mod page;
mod pairing;
mod regression;
mod results;
mod runtime;
mod study;
mod variants;

use std::collections::BTreeMap;

use anyhow::Result;

use self::column::Column;
use self::page::Page;
use self::results::Results;
use super::imported::Imported;
use super::plan::Plan;
use super::store::Store;
use crate::fetch::{Missing, Supply, by_reason};
use crate::manifest::{Archive, Dataset};

pub(super) const ONLY_BUNDLED: &str =
    "No source had the data, so only the datasets bundled with the repository are used.";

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
        pages.extend(variants::page(&ucr)?);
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
        let scored =
            plan.classifiers.is_empty() || results.datasets.iter().any(|other| other.name == name);
        let scope = match (scored, timed) {
            (true, true) => return None,
            (true, false) if !plan.classifiers.is_empty() => " (runtime only)",
            (false, true) if !plan.timed.is_empty() => " (accuracy only)",
            _ => "",
        };
        Some(Missing { name, reason: format!("{reason}{scope}") })
    });
    let unfinished: Vec<_> = unfinished.collect();
    let unused = Vec::from_iter(plan.imported.iter().flat_map(|file| unused_parts(file, results)));
    [&supply.missing_datasets[..], &unfinished, failures, &supply.missing_tables, &unused]
        .map(by_reason)
        .concat()
}

/// A results file that no page shows, or else its rows that name no dataset of the archives.
fn unused_parts(file: &Imported, results: &Results) -> Vec<Missing> {
    let path = file.path.display().to_string();
    if !results.datasets.iter().any(|dataset| file.has(dataset)) {
        return vec![Missing { name: path, reason: "no row for any dataset of the report".into() }];
    }
    let reason = format!("in {path}, but not in the lists under datasets/");
    let unknown = file.table.datasets().iter().filter(|row| Dataset::named(row).is_none());
    unknown.map(|row| Missing { name: row.clone(), reason: reason.clone() }).collect()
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
    page.paragraph(pairing::EXPLANATION);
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
    if !plan.imported.is_empty() {
        page.heading("What was imported");
        page.list(plan.imported.iter().map(|file| page::escape(&file.path.display().to_string())));
    }
    page
}

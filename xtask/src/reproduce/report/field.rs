//! The comparison with the classifiers of "Bake off redux" (2024), and with those published for the
//! UEA archive.

use anyhow::Result;
use ps2c_eval::{CompareParams, PostHoc, Table};

use super::accuracy::class_halves;
use super::column::{Column, Origin};
use super::page::Page;
use super::results::Results;
use super::study::{Study, four_decimals};
use crate::manifest::{Dataset, UEA_TABLES, has_our_splits};
use crate::reproduce::metric::Metric;

pub(super) fn page(results: &Results) -> Result<Page> {
    let mut page = Page::new("4-field", "Accuracy against the field of 2024");
    let Some(accuracies) = columns(results, "", Metric::Accuracy) else {
        page.paragraph("No published table was available for the chosen resamples.");
        return Ok(page);
    };
    page.paragraph(
        "Published figures are from Middlehurst, Schäfer and Bagnall (2024), and PULSAR's from \
         its authors (ICDM 2025). HC2-2023 is an earlier run of HC2, which is on our splits. Untuned datasets are those outside the tuning set.",
    );
    let params = CompareParams::new().post_hoc(PostHoc::WilcoxonHolm);
    let all = Study { params, ..Study::new("Accuracy", &accuracies, &results.datasets) };
    let [few, many] = class_halves(&all);
    for study in [&all, &all.part("untuned", "untuned datasets", is_untuned), &few, &many] {
        page.heading(&study.subject);
        study.standings(&mut page, "accuracy")?;
        study.head_to_head(&mut page)?;
    }

    let losses = columns(results, "", Metric::LogLoss);
    let losses = losses.filter(|columns| !columns.iter().all(Column::is_published));
    let losses = losses.as_ref().map(|columns| Study {
        name: "logloss",
        params: params.lower_is_better(true),
        ..Study::new("Log loss", columns, &results.datasets)
    });
    if let Some(losses) = &losses {
        for study in [losses, &losses.part("logloss-untuned", "untuned datasets", is_untuned)] {
            page.heading(&study.subject);
            study.standings(&mut page, "log loss")?;
            study.head_to_head(&mut page)?;
        }
    }
    all.scatter_plots(&mut page)?;
    for study in [Some(all), losses].iter().flatten() {
        study.by_dataset(&mut page, four_decimals)?;
    }
    Ok(page)
}

pub(super) fn uea_page(results: &Results) -> Result<Page> {
    let mut page = Page::new("5-multichannel", "Accuracy on multivariate series");
    let published = columns(results, UEA_TABLES, Metric::Accuracy);
    page.paragraph(match published {
        Some(_) => "Published figures are from Ruiz et al. (2021) and Middlehurst et al. (2021).",
        None => "No published table was available for the chosen resamples.",
    });
    let accuracies =
        published.unwrap_or_else(|| results.columns(Metric::Accuracy, &results.plan.resamples));
    let params = CompareParams::new().post_hoc(PostHoc::WilcoxonHolm);
    let all = Study { params, ..Study::new("Accuracy", &accuracies, &results.datasets) };
    for study in [&all, &all.part("untuned", "untuned datasets", is_untuned)] {
        page.heading(&study.subject);
        study.standings(&mut page, "accuracy")?;
        study.head_to_head(&mut page)?;
    }
    all.by_dataset(&mut page, four_decimals)?;
    Ok(page)
}

pub(super) fn is_untuned(dataset: &Dataset) -> bool {
    !["tuning", "uea-tuning", "tser-tuning"].iter().any(|set| dataset.is_in(set))
}

/// Ours, and then the published tables in `folder` that have `metric`, on the resamples that all
/// have.
pub(super) fn columns(results: &Results, folder: &str, metric: Metric) -> Option<Vec<Column>> {
    let tables = results.supply.tables.iter();
    let name = |file: &'static str| {
        file.strip_prefix(folder)?.strip_suffix(metric.ending()).filter(|name| !name.contains('/'))
    };
    let tables: Vec<(&str, &Table, bool)> = tables
        .filter_map(|(file, table)| Some((name(file)?, table, has_our_splits(file))))
        .collect();
    let mut shared = results.plan.resamples.clone();
    shared
        .0
        .retain(|r| tables.iter().all(|(_, table, _)| table.columns().contains(&r.to_string())));
    if tables.is_empty() || shared.0.is_empty() {
        return None;
    }
    let mut columns = results.columns(metric, &shared);
    columns.extend(tables.iter().filter_map(|&(name, table, ours)| {
        Column::by_resample(name, Origin::Published, table, ours, &shared)
    }));
    Some(columns)
}

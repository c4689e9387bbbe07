//! The comparison with the classifiers of "Bake off redux" (2024), and with those published for the
//! UEA archive, paired by resample.

use anyhow::Result;
use ps2c_eval::{CompareParams, PostHoc, Table};

use super::accuracy::class_halves;
use super::column::Column;
use super::page::Page;
use super::results::{Metric, Results};
use super::study::{Study, four_decimals};
use crate::manifest::{Dataset, UEA_TABLES};

pub(super) fn page(results: &Results) -> Result<Page> {
    let mut page = Page::new("4-field", "Accuracy against the field of 2024");
    let Some(accuracies) = columns(results, "", "_accuracy.csv", |run| run.accuracy) else {
        page.paragraph("No published table was available for the chosen resamples.");
        return Ok(page);
    };
    page.paragraph(
        "Published figures are from Middlehurst, Schäfer and Bagnall (2024). Every column is a \
         mean over the same resamples. Untuned datasets are those outside the tuning set.",
    );
    let params = CompareParams::new().post_hoc(PostHoc::WilcoxonHolm);
    let all = Study { params, ..Study::new("Accuracy", &accuracies, &results.datasets) };
    let [few, many] = class_halves(&all);
    for study in [&all, &all.part("untuned", "untuned datasets", is_untuned), &few, &many] {
        page.heading(&study.subject);
        study.standings(&mut page, "accuracy")?;
        study.head_to_head(&mut page)?;
    }

    let losses = columns(results, "", "_logloss.csv", |run| run.log_loss);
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
    let mut page = Page::new("5-multichannel", "Accuracy on several channels");
    let published = columns(results, UEA_TABLES, "_accuracy.csv", |run| run.accuracy);
    page.paragraph(match published {
        Some(_) => {
            "Published figures are from Ruiz et al. (2021) and Middlehurst et al. (2021). Every \
                    column is a mean over the same resamples."
        }
        None => "No published table was available for the chosen resamples.",
    });
    let accuracies =
        published.unwrap_or_else(|| results.columns(|run| run.accuracy, &results.plan.resamples));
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

/// Ours, and then the published tables in `folder` whose names end in `suffix`, on the resamples that
/// all have.
pub(super) fn columns(
    results: &Results,
    folder: &str,
    suffix: &str,
    metric: Metric,
) -> Option<Vec<Column>> {
    let tables = results.supply.tables.iter();
    let name = |file: &'static str| {
        file.strip_prefix(folder)?.strip_suffix(suffix).filter(|name| !name.contains('/'))
    };
    let tables: Vec<(&str, &Table)> =
        tables.filter_map(|(file, table)| Some((name(file)?, table))).collect();
    let mut shared = results.plan.resamples.clone();
    shared.0.retain(|r| tables.iter().all(|(_, table)| table.columns().contains(&r.to_string())));
    if tables.is_empty() || shared.0.is_empty() {
        return None;
    }
    let headings: Vec<_> = shared.0.iter().map(u32::to_string).collect();
    let mut columns = results.columns(metric, &shared);
    columns.extend(
        tables
            .iter()
            .filter_map(|(name, table)| Column::published(name, &shared, table, &headings)),
    );
    Some(columns)
}

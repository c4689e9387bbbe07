//! The comparison with the regressors published for the regression archive.

use anyhow::Result;
use ps2c::words::number;
use ps2c_eval::{CompareParams, PostHoc};

use super::field::{columns, is_untuned};
use super::page::Page;
use super::results::Results;
use super::study::Study;
use crate::manifest::TSER_TABLES;
use crate::reproduce::metric::Metric;

pub(super) fn page(results: &Results) -> Result<Page> {
    let mut page = Page::new("6-regression", "Errors on the regression archive");
    let published = columns(results, TSER_TABLES, Metric::Rmse);
    page.paragraph(match published {
        Some(_) => {
            "Published figures are from Guijo-Rubio et al. (2024). Every column is a mean over the \
             same resamples. The datasets have their own units, so go by the ranks, not by the means."
        }
        None => "No published table was available for the chosen resamples.",
    });
    let resamples = &results.plan.resamples;
    let errors = published.unwrap_or_else(|| results.columns(Metric::Rmse, resamples));
    let params = CompareParams::new().post_hoc(PostHoc::WilcoxonHolm).lower_is_better(true);
    let all = Study { params, ..Study::new("RMSE", &errors, &results.datasets) };
    for study in [&all, &all.part("untuned", "untuned datasets", is_untuned)] {
        page.heading(&study.subject);
        study.standings(&mut page, "RMSE")?;
        study.head_to_head(&mut page)?;
    }
    all.by_dataset(&mut page, |column, dataset| column.get(dataset).map(number))?;

    let mut coverages = results.columns(Metric::Coverage, resamples);
    coverages.retain(|column| column.scores.values().any(|&share| share > 0.0));
    let subject = "The share of 90% prediction intervals that cover the target";
    let ranges = Study { name: "coverage", ..Study::new(subject, &coverages, &results.datasets) };
    if let Some(means) = ranges.means().filter(|means| !means.is_empty()) {
        ranges.by_dataset(&mut page, |column, dataset| {
            Some(format!("{:.3}", column.get(dataset)?))
        })?;
        let mean = |(column, mean): (&super::Column, f64)| {
            format!("{}: {mean:.3} on average", column.name)
        };
        page.list(coverages.iter().zip(means).map(mean));
    }
    Ok(page)
}

//! The paper's comparison of accuracy, overall and by the number of classes.

use std::ops::RangeInclusive;

use anyhow::Result;

use super::column::Column;
use super::page::{Page, Row};
use super::results::Results;
use super::study::{Study, four_decimals};
use crate::reproduce::args::Resamples;
use crate::reproduce::classifier::Kind;
use crate::reproduce::metric::Metric;

const MEAN_100: &str = "bakeoff2017_mean100.csv";
const DEFAULT_SPLIT: &str = "bakeoff2017_default_split.csv";
const MR_SEQL: &str = "mrseql_default_split_errors.csv";

pub(super) const SOURCE_OF_MEANS: &str = "Published figures are means over resamples 0-99, from \
    Bagnall et al. (2017). They are on our splits, but are paired only with a run of all 100.";

/// Each rival's name, and its heading in each of the three tables above; empty if it is not there.
const RIVALS: [[&str; 4]; 7] = [
    ["HIVE-COTE", "HIVE-COTE", "", "HIVE.COTE"],
    ["Flat-COTE", "Flat-COTE", "COTE", "Flat.COTE"],
    ["ST", "ST", "ST", "ST"],
    ["BOSS", "BOSS", "BOSS", "BOSS"],
    ["BoP", "BoP", "BoP", ""],
    ["SAX-VSM", "SAXVSM", "SAXVSM", "SAXVSM"],
    ["Mr-SEQL", "", "", "mtSS.SEQL.LR"],
];
const EUCLIDEAN: [&str; 4] = ["1NN-Euclidean", "Euclidean_1NN", "Euclidean_1NN", ""];

const CLASS_GROUPS: [(&str, RangeInclusive<usize>); 7] = [
    ("2", 2..=2),
    ("3 to 4", 3..=4),
    ("5 to 8", 5..=8),
    ("9 to 15", 9..=15),
    ("16 or more", 16..=usize::MAX),
    ("at most 8", 2..=8),
    ("more than 8", 9..=usize::MAX),
];

/// The pages on the means over resamples, on the default split, and by number of classes.
pub(super) fn pages(results: &Results) -> Result<(Page, Page, Page)> {
    let (means, default_split) = (mean_columns(results), default_split_columns(results));
    let mut mean_page = Page::new("1-accuracy", "Accuracy against the classifiers in the paper");
    mean_page.paragraph(SOURCE_OF_MEANS);
    let mean_study = Study::new("Accuracy", &means, &results.datasets);
    fill(&mut mean_page, &mean_study)?;

    let mut split_page = Page::new("1-default-split", "Accuracy on the default split");
    let split_study =
        Study::new("Accuracy on the default split", &default_split, &results.datasets);
    if default_split.is_empty() {
        split_page.paragraph("This table needs resample 0, which was not chosen.");
    } else {
        split_page.paragraph(
            "Published figures are from Bagnall et al. (2017) and, for Mr-SEQL and any that the \
             first lacks, Le Nguyen et al. (2019). Those have three decimals, so all are rounded \
             to three.",
        );
        fill(&mut split_page, &split_study)?;
    }

    let use_split = !has_rivals(&mean_study) && has_rivals(&split_study);
    Ok((mean_page, split_page, by_classes(if use_split { &split_study } else { &mean_study })?))
}

fn has_rivals(study: &Study) -> bool {
    study.columns.iter().any(Column::is_published)
}

fn rivals(results: &Results) -> impl Iterator<Item = [&'static str; 4]> {
    let ran_euclidean = results.plan.classifiers.iter().any(|c| matches!(c.kind, Kind::Euclidean));
    RIVALS.into_iter().chain(ran_euclidean.then_some(EUCLIDEAN))
}

/// Our means over the plan's resamples, and then those published for the paper's rivals.
pub(super) fn mean_columns(results: &Results) -> Vec<Column> {
    let hundred = Resamples((0..100).collect());
    let mut columns = results.columns(Metric::Accuracy, &results.plan.resamples);
    columns.extend(rivals(results).filter_map(|[name, heading, _, _]| {
        let column = Column::published(name, &hundred, results.published(MEAN_100)?, &[heading])?;
        Some(Column { is_paired: results.plan.resamples == hundred, ..column })
    }));
    columns
}

fn default_split_columns(results: &Results) -> Vec<Column> {
    if !results.plan.resamples.0.contains(&0) {
        return Vec::new();
    }
    let zero = Resamples(vec![0]);
    let published = rivals(results).filter_map(|[name, _, in_2017, in_2019]| {
        let column =
            |file, heading| Column::published(name, &zero, results.published(file)?, &[heading]);
        let from_errors = || Some(column(MR_SEQL, in_2019)?.map(|error| 1.0 - error));
        column(DEFAULT_SPLIT, in_2017).or_else(from_errors)
    });
    let columns = results.columns(Metric::Accuracy, &zero).into_iter().chain(published);
    columns.map(|column| column.map(|accuracy| (accuracy * 1e3).round() / 1e3)).collect()
}

fn fill(page: &mut Page, study: &Study) -> Result<()> {
    if !has_rivals(study) {
        page.paragraph("No published table was available.");
    }
    study.standings(page, "accuracy")?;
    study.head_to_head(page)?;
    study.scatter_plots(page)?;
    study.by_dataset(page, four_decimals)
}

fn by_classes(study: &Study) -> Result<Page> {
    let mut page = Page::new("3-classes", "Accuracy by number of classes");
    let groups = CLASS_GROUPS.map(|(_, range)| study.part("", "", |d| range.contains(&d.classes)));
    let mut counts: Row = vec!["datasets".to_owned()];
    counts.extend(groups.iter().map(|group| group.shared().len().to_string()));
    let mut rows = vec![counts];
    for (at, column) in study.columns.iter().enumerate() {
        let cell =
            |group: &Study| group.means().map_or_else(String::new, |m| format!("{:.4}", m[at]));
        rows.push(std::iter::once(column.full_label()).chain(groups.iter().map(cell)).collect());
    }
    let header: Vec<_> =
        ["classes"].into_iter().chain(CLASS_GROUPS.map(|(name, _)| name)).collect();
    page.table("", &header, &rows)?;

    for part in class_halves(study) {
        page.heading(&part.subject);
        part.standings(&mut page, "accuracy")?;
        part.head_to_head(&mut page)?;
    }
    Ok(page)
}

/// The paper reports that accuracy falls off beyond eight classes.
pub(super) fn class_halves<'a>(study: &Study<'a>) -> [Study<'a>; 2] {
    [
        study.part("few-classes", "at most 8 classes", |dataset| dataset.classes <= 8),
        study.part("many-classes", "more than 8 classes", |dataset| dataset.classes > 8),
    ]
}

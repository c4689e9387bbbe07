//! The paper preset and its variants against the classifiers that the paper claims to equal.

use anyhow::Result;

use super::accuracy::{SOURCE_OF_MEANS, mean_columns};
use super::column::Column;
use super::page::{Page, Row};
use super::results::Results;
use super::study::{Study, four_decimals};

const PAPER: &str = "PS2C-paper";
/// The paper finds PS2C not significantly different from these.
const PEERS: [&str; 3] = ["ST", "BOSS", "Flat-COTE"];

/// There is a page only if some column is the paper preset with a parameter changed.
pub(super) fn page(results: &Results) -> Result<Option<Page>> {
    let (rivals, mut variants): (Vec<_>, Vec<_>) =
        mean_columns(results).into_iter().partition(Column::is_published);
    variants.retain(|column| column.name.starts_with(PAPER));
    if variants.iter().all(|column| column.name == PAPER) {
        return Ok(None);
    }
    let mut page = Page::new("7-variants", "Variants of the paper preset");
    page.paragraph(&format!(
        "Only {PAPER} is the paper's setting, as we read it. The variants of --variants were chosen \
         with the test data of these datasets in view, so their figures are optimistic and are no \
         reproduction. {SOURCE_OF_MEANS}"
    ));
    let peers = rivals.iter().filter(|rival| PEERS.contains(&&*rival.name));
    let columns = Vec::from_iter(variants.iter().chain(peers).cloned());
    let study = Study::new("Accuracy", &columns, &results.datasets);
    study.standings(&mut page, "accuracy")?;
    study.head_to_head(&mut page)?;
    each_alone(&mut page, &variants, &rivals, results)?;
    study.scatter_plots(&mut page)?;
    study.by_dataset(&mut page, four_decimals)?;
    Ok(Some(page))
}

/// The paper's own test, with each variant in turn as the only PS2C among the paper's rivals.
fn each_alone(
    page: &mut Page,
    variants: &[Column],
    rivals: &[Column],
    results: &Results,
) -> Result<()> {
    let mut rows: Vec<Row> = Vec::new();
    for variant in variants {
        let columns = Vec::from_iter([variant].into_iter().chain(rivals).cloned());
        let study = Study::new("Accuracy", &columns, &results.datasets);
        let Some(comparison) = study.compare()? else { continue };
        let rank = |column: &Column| {
            let mut standings = comparison.standings().iter();
            standings.find(|standing| standing.classifier == column.label()).map(|s| s.mean_rank)
        };
        for peer in rivals.iter().filter(|rival| PEERS.contains(&&*rival.name)) {
            let ranks = rank(variant).zip(rank(peer));
            let pair = comparison.pair(&variant.label(), &peer.label());
            let Some(((own, theirs), pair)) = ranks.zip(pair) else { continue };
            let verdict = match (pair.differ, own < theirs) {
                (false, _) => "not told apart",
                (true, true) => "ahead",
                (true, false) => "behind",
            };
            let numbers =
                [own, theirs, comparison.critical_difference()].map(|n| format!("{n:.2}"));
            let cells = [variant.label(), peer.label()].into_iter().chain(numbers);
            rows.push(cells.chain([verdict.to_owned()]).collect());
        }
    }
    if rows.is_empty() {
        return Ok(());
    }
    page.heading("Each variant alone, by the paper's test");
    page.paragraph(&format!(
        "Mean ranks depend on who else is ranked. Here each variant is ranked as the only PS2C among \
         {}, and judged by Nemenyi's test.",
        Vec::from_iter(rivals.iter().map(|rival| &*rival.name)).join(", ")
    ));
    let header =
        ["variant", "against", "mean rank", "other mean rank", "critical difference", "verdict"];
    page.table("alone", &header, &rows)
}

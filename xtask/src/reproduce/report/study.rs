//! The parts that the pages share: ranks, pairs and scores of some columns on some datasets.

use anyhow::Result;
use ps2c_eval::{CompareParams, Comparison, Scores, Table};

use super::column::{Column, Origin, mean};
use super::page::{Page, Row};
use super::pairing;
use crate::manifest::Dataset;

#[derive(Clone)]
pub(super) struct Study<'a> {
    /// Ends the names of its files; empty for a page's main study.
    pub(super) name: &'a str,
    /// What the scores are, as a sentence without its full stop.
    pub(super) subject: String,
    pub(super) columns: &'a [Column],
    pub(super) datasets: Vec<&'static Dataset>,
    pub(super) params: CompareParams,
}

impl<'a> Study<'a> {
    pub(super) fn new(subject: &str, columns: &'a [Column], datasets: &[&'static Dataset]) -> Self {
        let (subject, datasets) = (subject.to_owned(), datasets.to_vec());
        Self { name: "", subject, columns, datasets, params: CompareParams::new() }
    }

    /// The same study on the datasets that are `kept`, which `description` names.
    pub(super) fn part(
        &self,
        name: &'a str,
        description: &str,
        kept: impl Fn(&Dataset) -> bool,
    ) -> Self {
        let datasets = self.datasets.iter().copied().filter(|dataset| kept(dataset)).collect();
        Self { name, subject: format!("{}, {description}", self.subject), datasets, ..self.clone() }
    }

    /// The datasets that every column has.
    pub(super) fn shared(&self) -> Vec<&'static Dataset> {
        let in_all = |dataset: &&Dataset| self.columns.iter().all(|c| c.get(dataset).is_some());
        self.datasets.iter().copied().filter(in_all).collect()
    }

    /// Each column's mean on the shared datasets, if there are any.
    pub(super) fn means(&self) -> Option<Vec<f64>> {
        let shared = self.shared();
        let mean = |column: &Column| mean(shared.iter().filter_map(|dataset| column.get(dataset)));
        (!shared.is_empty()).then(|| self.columns.iter().map(mean).collect())
    }

    fn file(&self, part: &str) -> String {
        if self.name.is_empty() { part.to_owned() } else { format!("{}_{part}", self.name) }
    }

    fn caption(&self) -> String {
        let origin = |(origin, text): (Origin, &str)| {
            let column = self.columns.iter().find(|column| column.origin == origin)?;
            Some(format!(" {text}: {}.", column.resamples))
        };
        let origins = [
            (Origin::Measured, "Measured here"),
            (Origin::Imported, "From results files"),
            (Origin::Published, "Those marked published"),
        ];
        format!("{}.{}", self.subject, origins.into_iter().filter_map(origin).collect::<String>())
    }

    fn table(&self, label: fn(&Column) -> String) -> Result<Table> {
        let mut table = Table::of_classifiers(self.columns.iter().map(label))?;
        for dataset in &self.datasets {
            table.push(&dataset.name, self.columns.iter().map(|column| column.get(dataset)))?;
        }
        Ok(table)
    }

    /// `None` if there is too little to rank.
    pub(super) fn compare(&self) -> Result<Option<Comparison>> {
        if self.columns.len() < 2 || self.shared().len() < 2 {
            return Ok(None);
        }
        Ok(Some(self.params.compare(&Scores::join([("", &self.table(Column::label)?)])?)?))
    }

    /// Means and ranks, the best first, and then all that [`diagram`](Self::diagram) shows.
    pub(super) fn standings(&self, page: &mut Page, metric: &str) -> Result<()> {
        let (comparison, count) = (self.compare()?, self.shared().len());
        if let Some(warning) = pairing::warning(self.columns) {
            page.warn(warning);
        }
        let mut rows: Vec<(Option<usize>, Row)> = Vec::new();
        for (column, mean) in self.columns.iter().zip(self.means().unwrap_or_default()) {
            let standings = comparison.as_ref().map_or(&[][..], Comparison::standings);
            let place = standings.iter().position(|standing| standing.classifier == column.label());
            let rank =
                place.map_or_else(String::new, |at| format!("{:.2}", standings[at].mean_rank));
            let (name, origin) = (column.name.clone(), column.origin.name().to_owned());
            let (resamples, paired) =
                (column.resamples.to_string(), pairing::cell(column.is_paired));
            rows.push((
                place,
                vec![
                    name,
                    origin,
                    resamples,
                    count.to_string(),
                    format!("{mean:.4}"),
                    rank,
                    paired,
                ],
            ));
        }
        rows.sort_by_key(|(place, _)| *place);
        let rows: Vec<Row> = rows.into_iter().map(|(_, row)| row).collect();
        if !rows.is_empty() {
            let header =
                ["classifier", "origin", "mean over", "datasets", metric, "mean rank", "paired"];
            page.table(&self.file("ranks"), &header, &rows)?;
        }
        self.diagram(page)
    }

    /// The datasets left out, Friedman's test and the critical difference diagram.
    pub(super) fn diagram(&self, page: &mut Page) -> Result<()> {
        let gaps = self.datasets.iter().filter_map(|dataset| {
            let lacking = self.columns.iter().filter(|column| column.get(dataset).is_none());
            let lacking: Vec<_> = lacking.map(|column| &*column.name).collect();
            (!lacking.is_empty()).then(|| format!("{} ({})", dataset.name, lacking.join(", ")))
        });
        let gaps: Vec<_> = gaps.collect();
        if !gaps.is_empty() {
            page.paragraph(&format!("Left out for lack of a figure: {}.", gaps.join("; ")));
        }
        let Some(comparison) = self.compare()? else {
            page.paragraph("Ranking needs at least two classifiers and two datasets.");
            return Ok(());
        };
        let test = comparison.friedman();
        let (chi2, f, p) = (test.chi2, test.f, p_value(test.p));
        page.paragraph(&format!("Friedman χ² = {chi2:.2}, Iman-Davenport F = {f:.2}, p = {p}."));
        page.figure(
            self.name,
            "Critical difference diagram",
            comparison.diagram_svg(&self.caption()),
        );
        Ok(())
    }

    /// Each measured or imported column with each later one.
    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let measured = (0..self.columns.len()).filter(|&first| !self.columns[first].is_published());
        measured
            .flat_map(|first| (first + 1..self.columns.len()).map(move |second| (first, second)))
    }

    /// Wins, ties, losses and Wilcoxon's p of each measured classifier against the others.
    pub(super) fn head_to_head(&self, page: &mut Page) -> Result<()> {
        let (Some(comparison), Some(means)) = (self.compare()?, self.means()) else {
            return Ok(());
        };
        let rows = self.pairs().filter_map(|(a, b)| {
            let (first, second) = (&self.columns[a], &self.columns[b]);
            let pair = comparison.pair(&first.label(), &second.label())?;
            let mut row = vec![first.full_label(), second.full_label()];
            row.push(format!("{:+.4}", means[a] - means[b]));
            row.extend([pair.wins, pair.ties, pair.losses].map(|count| count.to_string()));
            row.extend([pair.p, pair.holm_p].map(p_value));
            row.push(pairing::cell(first.is_paired && second.is_paired));
            Some(row)
        });
        let header = [
            "classifier",
            "against",
            "difference",
            "wins",
            "ties",
            "losses",
            "Wilcoxon p",
            "Holm p",
            "paired",
        ];
        page.table(&self.file("pairs"), &header, &rows.collect::<Vec<_>>())
    }

    /// Links to a scatter plot for each pair.
    pub(super) fn scatter_plots(&self, page: &mut Page) -> Result<()> {
        let Some(comparison) = self.compare()? else { return Ok(()) };
        let links = self.pairs().filter_map(|(a, b)| {
            let (first, second) = (&self.columns[a], &self.columns[b]);
            let plot = comparison.scatter_svg(&first.label(), &second.label(), &self.caption())?;
            let name = format!("{}_vs_{}-{}", first.name, second.name, second.origin.name());
            let file = page.attach(&self.file(&name), "svg", plot);
            Some(format!("[{} against {}]({file})", first.label(), second.label()))
        });
        let links: Vec<_> = links.collect();
        page.heading("Scatter plots");
        page.list(links.into_iter());
        Ok(())
    }

    /// Every score, with `show` to write a cell. The CSV has all digits, and `ps2c compare` reads it.
    pub(super) fn by_dataset(
        &self,
        page: &mut Page,
        show: impl Fn(&Column, &Dataset) -> Option<String>,
    ) -> Result<()> {
        let labels: Vec<_> = self.columns.iter().map(Column::label).collect();
        let header: Vec<_> = ["dataset"].into_iter().chain(labels.iter().map(|l| &**l)).collect();
        let row = |dataset: &&Dataset| -> Row {
            let cells = self.columns.iter().map(|column| show(column, dataset).unwrap_or_default());
            std::iter::once(dataset.name.clone()).chain(cells).collect()
        };
        let rows: Vec<_> = self.datasets.iter().map(row).collect();
        page.heading(&format!("{}, by dataset", self.subject));
        page.table_with_csv(self.name, &header, &rows, self.table(Column::full_label)?.to_csv());
        Ok(())
    }
}

pub(super) fn four_decimals(column: &Column, dataset: &Dataset) -> Option<String> {
    column.get(dataset).map(|score| format!("{score:.4}"))
}

fn p_value(p: f64) -> String {
    if p < 1e-3 { format!("{p:.1e}") } else { format!("{p:.3}") }
}

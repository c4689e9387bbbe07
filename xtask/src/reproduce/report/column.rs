//! One classifier's score on each dataset, and where it came from.

use std::collections::BTreeMap;

use ps2c_eval::Table;

use crate::manifest::Dataset;
use crate::reproduce::args::Resamples;

#[derive(Clone)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) is_published: bool,
    /// What each score is the mean over.
    pub(super) resamples: Resamples,
    pub(super) scores: BTreeMap<&'static str, f64>,
}

impl Column {
    pub(super) fn measured(
        name: &str,
        resamples: &Resamples,
        scores: BTreeMap<&'static str, f64>,
    ) -> Self {
        Self { name: name.to_owned(), is_published: false, resamples: resamples.clone(), scores }
    }

    /// The mean of the `headings` of a published table, on the datasets that have them all.
    pub(super) fn published(
        name: &str,
        resamples: &Resamples,
        table: &Table,
        headings: &[impl AsRef<str>],
    ) -> Option<Self> {
        let scores = table.datasets().iter().filter_map(|spelling| {
            let cells = headings.iter().map(|heading| table.get(spelling, heading.as_ref()));
            let cells: Vec<f64> = cells.collect::<Option<_>>()?;
            Some((&*Dataset::named(spelling)?.name, mean(cells.into_iter())))
        });
        let column =
            Self { is_published: true, ..Self::measured(name, resamples, scores.collect()) };
        (!column.scores.is_empty()).then_some(column)
    }

    pub(super) fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.scores.values_mut().for_each(|score| *score = change(*score));
        self
    }

    pub(super) fn get(&self, dataset: &Dataset) -> Option<f64> {
        self.scores.get(&*dataset.name).copied()
    }

    pub(super) fn origin(&self) -> &'static str {
        if self.is_published { "published" } else { "measured" }
    }

    /// Tells a published classifier from our run of the same one.
    pub(super) fn label(&self) -> String {
        if self.is_published { format!("{} (published)", self.name) } else { self.name.clone() }
    }

    /// A heading that can be understood without the page around it.
    pub(super) fn full_label(&self) -> String {
        format!("{} ({}; {})", self.name, self.origin(), self.resamples)
    }
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

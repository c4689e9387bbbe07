//! One classifier's score on each dataset, and where it came from.

use std::collections::BTreeMap;

use ps2c_eval::Table;

use crate::manifest::Dataset;
use crate::reproduce::args::Resamples;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    /// Run by this command.
    Measured,
    /// Read from a results file that the user gave.
    Imported,
    /// Read from a table in `datasets/published.csv`.
    Published,
}

impl Origin {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Measured => "measured",
            Self::Imported => "imported",
            Self::Published => "published",
        }
    }
}

#[derive(Clone)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) origin: Origin,
    /// Whether its scores come from exactly the training and test sets of the page's measured ones.
    pub(super) is_paired: bool,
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
        let (name, resamples) = (name.to_owned(), resamples.clone());
        Self { name, origin: Origin::Measured, is_paired: true, resamples, scores }
    }

    /// The mean of the `headings` of a published table, on the datasets that have them all. It
    /// counts as paired.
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
            Self { origin: Origin::Published, ..Self::measured(name, resamples, scores.collect()) };
        (!column.scores.is_empty()).then_some(column)
    }

    /// The mean over `resamples` of a table that has a column for each resample.
    pub(super) fn by_resample(
        name: &str,
        origin: Origin,
        table: &Table,
        has_our_splits: bool,
        resamples: &Resamples,
    ) -> Option<Self> {
        let headings = Vec::from_iter(resamples.0.iter().map(u32::to_string));
        // Everyone's resample 0 is the archive's own split.
        let is_paired = has_our_splits || resamples.0 == [0];
        Some(Self { origin, is_paired, ..Self::published(name, resamples, table, &headings)? })
    }

    pub(super) fn map(mut self, change: impl Fn(f64) -> f64) -> Self {
        self.scores.values_mut().for_each(|score| *score = change(*score));
        self
    }

    pub(super) fn get(&self, dataset: &Dataset) -> Option<f64> {
        self.scores.get(&*dataset.name).copied()
    }

    pub(super) fn is_published(&self) -> bool {
        self.origin == Origin::Published
    }

    /// Its name in a diagram. It tells a published classifier from our run of the same one.
    pub(super) fn label(&self) -> String {
        let marks = match (self.is_published(), self.is_paired) {
            (true, true) => " (published)",
            (true, false) => " (published, unpaired)",
            (false, true) => "",
            (false, false) => " (unpaired)",
        };
        format!("{}{marks}", self.name)
    }

    /// A heading that can be understood without the page around it.
    pub(super) fn full_label(&self) -> String {
        format!("{} ({}; {})", self.name, self.origin.name(), self.resamples)
    }
}

pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

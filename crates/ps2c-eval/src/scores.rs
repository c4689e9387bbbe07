use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::path::Path;

use crate::table::dataset_key;
use crate::{Error, Table};

/// Words that say what was measured, and so are not part of a classifier's name.
const METRICS: [&str; 12] = [
    "accuracy", "acc", "balacc", "auroc", "f1", "logloss", "nll", "error", "score", "mean",
    "seconds", "fittime",
];

/// A dataset that is not compared, because some classifier has no score on it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftOut {
    /// The dataset.
    pub dataset: String,
    /// The classifiers that lack it. If they all have it but share no resample, these are all that
    /// are given by resample.
    pub lacking: Vec<String>,
}

/// One score for every classifier on every dataset.
#[derive(Debug, Clone, PartialEq)]
pub struct Scores {
    classifiers: Vec<String>,
    datasets: Vec<String>,
    /// A column for each classifier, as long as `datasets`.
    pub(crate) columns: Vec<Vec<f64>>,
    left_out: Vec<LeftOut>,
    resamples: Option<RangeInclusive<usize>>,
    notes: Vec<String>,
}

/// Where one classifier's scores are.
struct Source<'a> {
    label: &'a str,
    table: &'a Table,
    /// `None` if all the columns are its resamples.
    column: Option<usize>,
}

impl Scores {
    /// Reads tables and joins them as [`join`](Self::join) does, labelled by their paths.
    ///
    /// # Errors
    /// If a file cannot be read as a [`Table`], or is given twice.
    pub fn read(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Self, Error> {
        let read = |path: &Path| Ok((path.display().to_string(), Table::read(path)?));
        let tables: Vec<_> =
            paths.into_iter().map(|path| read(path.as_ref())).collect::<Result<_, Error>>()?;
        Self::join(tables.iter().map(|(label, table)| (label.as_str(), table)))
    }

    /// Joins labelled tables on the datasets that every classifier has.
    ///
    /// A table of one classifier takes its name from its label, which may be a path:
    /// `results/RDST_accuracy.csv` gives `RDST`. Its score on a dataset is the mean over the
    /// resamples that all such tables have there, so that the comparison is paired. Classifiers of
    /// the same name are told apart by their labels.
    ///
    /// # Errors
    /// If two classifiers have the same name and the same label.
    pub fn join<'a>(tables: impl IntoIterator<Item = (&'a str, &'a Table)>) -> Result<Self, Error> {
        let tables: Vec<_> = tables.into_iter().collect();
        let sources: Vec<Source> =
            tables.iter().flat_map(|&(l, table)| sources(l, table)).collect();
        let notes = tables.iter().flat_map(|(label, table)| {
            table.notes().iter().map(move |note| format!("{label}: {note}"))
        });
        let mut scores = Self {
            classifiers: distinct_names(&sources)?,
            datasets: Vec::new(),
            columns: vec![Vec::new(); sources.len()],
            left_out: Vec::new(),
            resamples: None,
            notes: notes.collect(),
        };
        let mut seen = BTreeSet::new();
        for dataset in tables.iter().flat_map(|(_, table)| table.datasets()) {
            if seen.insert(dataset_key(dataset)) {
                scores.add(dataset, &sources);
            }
        }
        Ok(scores)
    }

    fn add(&mut self, dataset: &str, sources: &[Source]) {
        let found: Vec<_> = sources.iter().map(|source| source.scores(dataset)).collect();
        let by_resample = || (0..sources.len()).filter(|&i| sources[i].column.is_none());
        // Resamples are in the order of their text, which is the same for every table.
        let shared: Option<Vec<&str>> = by_resample().next().map(|first| {
            let in_all = |key: &&str| by_resample().all(|i| found[i].contains_key(key));
            found[first].keys().copied().filter(in_all).collect()
        });

        let mut lacking: Vec<usize> = (0..found.len()).filter(|&i| found[i].is_empty()).collect();
        if lacking.is_empty() && shared.as_ref().is_some_and(Vec::is_empty) {
            lacking = by_resample().collect();
        }
        if !lacking.is_empty() {
            let lacking = lacking.into_iter().map(|i| self.classifiers[i].clone()).collect();
            self.left_out.push(LeftOut { dataset: dataset.to_owned(), lacking });
            return;
        }

        for ((column, source), found) in self.columns.iter_mut().zip(sources).zip(&found) {
            column.push(match (&shared, source.column) {
                (Some(shared), None) => mean(shared.iter().map(|resample| found[resample])),
                _ => mean(found.values().copied()),
            });
        }
        self.datasets.push(dataset.to_owned());
        if let Some(count) = shared.map(|shared| shared.len()) {
            let (least, most) = self.resamples.take().map_or((count, count), |r| r.into_inner());
            self.resamples = Some(least.min(count)..=most.max(count));
        }
    }

    /// The classifiers, in the order of the tables and their columns.
    pub fn classifiers(&self) -> &[String] {
        &self.classifiers
    }

    /// The datasets that every classifier has.
    pub fn datasets(&self) -> &[String] {
        &self.datasets
    }

    /// A classifier's score on each of [`datasets`](Self::datasets).
    pub fn of(&self, classifier: &str) -> Option<&[f64]> {
        let column = self.classifiers.iter().position(|name| name == classifier)?;
        Some(&self.columns[column])
    }

    /// The datasets that some classifier lacks.
    pub fn left_out(&self) -> &[LeftOut] {
        &self.left_out
    }

    /// The fewest and the most resamples behind a score, if any table is by resample.
    pub fn resamples(&self) -> Option<RangeInclusive<usize>> {
        self.resamples.clone()
    }

    /// The [notes](Table::notes) of all tables, each led by its table's label.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

/// The mean of one or more finite values. Dividing first where needed keeps it finite.
pub(crate) fn mean(values: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let count = values.len() as f64;
    let sum: f64 = values.clone().sum();
    if sum.is_finite() { sum / count } else { values.map(|value| value / count).sum() }
}

fn sources<'a>(label: &'a str, table: &'a Table) -> Vec<Source<'a>> {
    let source = |column| Source { label, table, column };
    match table.is_by_resample() {
        true => vec![source(None)],
        false => (0..table.columns().len()).map(Some).map(source).collect(),
    }
}

impl<'a> Source<'a> {
    /// The scores on a dataset, by the heading of their column.
    fn scores(&self, dataset: &str) -> BTreeMap<&'a str, f64> {
        let row = self.table.row(dataset).unwrap_or_default();
        let columns = self.column.map_or(0..row.len(), |column| column..column + 1);
        columns.filter_map(|c| Some((self.table.columns()[c].as_str(), (*row.get(c)?)?))).collect()
    }

    fn name(&self) -> &'a str {
        let is_metric = |word: &str| METRICS.iter().any(|metric| word.eq_ignore_ascii_case(metric));
        let headings = self.table.columns();
        if let Some(column) =
            self.column.filter(|&c| headings.len() > 1 || !is_metric(&headings[c]))
        {
            return &headings[column];
        }
        let is_file = |(_, end): &(&str, &str)| {
            ["csv", "tsv", "txt"].iter().any(|extension| end.eq_ignore_ascii_case(extension))
        };
        let stem = match self.label.rsplit_once('.').filter(is_file) {
            Some((path, _)) => path.rsplit(std::path::is_separator).next().unwrap_or(path),
            None => self.label,
        };
        stem.rsplit_once('_').filter(|(_, end)| is_metric(end)).map_or(stem, |(name, _)| name)
    }
}

fn distinct_names(sources: &[Source]) -> Result<Vec<String>, Error> {
    let mut uses = BTreeMap::new();
    for source in sources {
        *uses.entry(source.name()).or_insert(0) += 1;
    }
    let mut seen = BTreeSet::new();
    let distinct = |source: &Source| {
        let name = match uses[source.name()] {
            1 => source.name().to_owned(),
            _ => format!("{} ({})", source.name(), source.label),
        };
        match seen.insert(name.clone()) {
            true => Ok(name),
            false => Err(Error::Duplicate { kind: "classifier", name }),
        }
    };
    sources.iter().map(distinct).collect()
}

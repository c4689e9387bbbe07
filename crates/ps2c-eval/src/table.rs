use std::collections::{BTreeMap, BTreeSet};

use crate::Error;

/// First characters that make a spreadsheet run a cell as a formula.
pub(crate) const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// Scores with a dataset in each row, and in each column either a classifier or a resample of one
/// classifier. Cells may be empty.
///
/// Dataset names match regardless of letter case, spaces and underscores.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    columns: Vec<String>,
    by_resample: bool,
    datasets: Vec<String>,
    /// A row for each dataset, as wide as `columns`. Scores are finite.
    rows: Vec<Vec<Option<f64>>>,
    /// The row of each [`dataset_key`].
    positions: BTreeMap<String, usize>,
    pub(crate) notes: Vec<String>,
}

impl Table {
    /// An empty table with a column for each classifier.
    ///
    /// # Errors
    /// If a name is repeated.
    pub fn of_classifiers(names: impl IntoIterator<Item: Into<String>>) -> Result<Self, Error> {
        Self::new(names.into_iter().map(Into::into).collect(), false)
    }

    /// An empty table of one classifier, with a column for each resample.
    ///
    /// # Errors
    /// If a resample is repeated.
    pub fn of_resamples(resamples: impl IntoIterator<Item = u32>) -> Result<Self, Error> {
        Self::new(resamples.into_iter().map(|resample| resample.to_string()).collect(), true)
    }

    fn new(columns: Vec<String>, by_resample: bool) -> Result<Self, Error> {
        let mut seen = BTreeSet::new();
        if let Some(name) = columns.iter().find(|name| !seen.insert(*name)) {
            return Err(Error::Duplicate { kind: "column", name: name.clone() });
        }
        let (datasets, rows, positions, notes) = Default::default();
        Ok(Self { columns, by_resample, datasets, rows, positions, notes })
    }

    /// Adds a dataset's row.
    ///
    /// # Errors
    /// If the dataset is already there, the row has the wrong width, or a score is not finite.
    pub fn push(
        &mut self,
        dataset: &str,
        scores: impl IntoIterator<Item: Into<Option<f64>>>,
    ) -> Result<(), Error> {
        let row: Vec<Option<f64>> = scores.into_iter().map(Into::into).collect();
        if row.len() != self.columns.len() {
            return Err(Error::range("the number of scores", self.columns.len(), row.len()));
        }
        if let Some(score) = row.iter().flatten().find(|score| !score.is_finite()) {
            return Err(Error::range("a score", "finite", score));
        }
        if self.row(dataset).is_some() {
            return Err(Error::Duplicate { kind: "dataset", name: dataset.to_owned() });
        }
        self.positions.insert(dataset_key(dataset), self.rows.len());
        self.datasets.push(dataset.to_owned());
        self.rows.push(row);
        Ok(())
    }

    /// The names of the classifiers, or the numbers of the resamples.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// Whether the columns are resamples of one classifier.
    pub fn is_by_resample(&self) -> bool {
        self.by_resample
    }

    /// The datasets, in the order of their rows.
    pub fn datasets(&self) -> &[String] {
        &self.datasets
    }

    /// A dataset's scores, one for each column.
    pub fn row(&self, dataset: &str) -> Option<&[Option<f64>]> {
        self.positions.get(&dataset_key(dataset)).map(|&row| self.rows[row].as_slice())
    }

    /// One score, if the table has it.
    pub fn get(&self, dataset: &str, column: &str) -> Option<f64> {
        self.row(dataset)?[self.columns.iter().position(|name| name == column)?]
    }

    /// What the reader passed over or assumed, for showing to the user.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The table as CSV. A name that a spreadsheet would take for a formula gets a leading
    /// apostrophe, which [`parse`](Self::parse) removes.
    pub fn to_csv(&self) -> String {
        let as_text = |name: &String| match name.trim_start().starts_with(FORMULA_SIGNS) {
            true => format!("'{name}"),
            false => name.clone(),
        };
        let corner = if self.by_resample { "Resamples:" } else { "dataset" };
        let header = std::iter::once(corner.to_owned()).chain(self.columns.iter().map(as_text));
        let rows = std::iter::zip(&self.datasets, &self.rows).map(|(dataset, row)| {
            let cells = row.iter().map(|cell| cell.map_or_else(String::new, |s| format!("{s:?}")));
            std::iter::once(as_text(dataset)).chain(cells).collect::<Vec<_>>()
        });
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in std::iter::once(header.collect()).chain(rows) {
            writer.write_record(record).expect("rows are equally wide, and go to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("rows go to memory")).into_owned()
    }
}

/// What two spellings of one dataset's name have in common.
pub(crate) fn dataset_key(name: &str) -> String {
    name.chars().filter(|&c| c != '_' && !c.is_whitespace()).flat_map(char::to_lowercase).collect()
}

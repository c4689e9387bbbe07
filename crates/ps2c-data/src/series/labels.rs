//! Class labels, and the rule by which two spellings are one class.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

use super::decimal::Decimal;
use crate::{Error, limits};

/// The class of each series of a collection.
///
/// Labels are text, kept as typed. Those that are numbers compare and sort as numbers, exactly:
/// `1`, `1.0` and `1.0e+00` are one class, spelled as first seen. Numbers sort before other text.
/// An accent is the same whether it is part of its letter or follows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labels {
    /// Sorted and distinct; each has at least one series.
    classes: Vec<String>,
    indices: Vec<usize>,
}

/// What makes two labels the same, and their order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Key {
    Number(Decimal),
    Text(String),
}

impl Key {
    pub(crate) fn of(label: &str) -> Self {
        Decimal::parse(label).map_or_else(|| Self::Text(label.nfc().collect()), Self::Number)
    }
}

impl Labels {
    /// Groups one label per series into classes.
    ///
    /// # Errors
    ///
    /// If a label is blank, or there are more than [`limits::MAX_CLASSES`] classes.
    pub fn new(labels: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut builder = LabelsBuilder::default();
        for (row, label) in (1..).zip(labels) {
            if label.as_ref().trim().is_empty() {
                return Err(Error::malformed(format!("row {row} has an empty label")));
            }
            builder.push(label.as_ref())?;
        }
        Ok(builder.finish())
    }

    /// The distinct labels, sorted.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// For each series, the place of its class in [`classes`](Self::classes).
    pub fn indices(&self) -> &[usize] {
        &self.indices
    }

    /// The label of the series at `row`, counted from 0.
    ///
    /// # Panics
    ///
    /// If `row` is out of range.
    pub fn label(&self, row: usize) -> &str {
        &self.classes[self.indices[row]]
    }

    /// The label of each series, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.indices.iter().map(|&class| self.classes[class].as_str())
    }

    /// The number of series in each class.
    pub fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.classes.len()];
        self.indices.iter().for_each(|&class| counts[class] += 1);
        counts
    }

    /// The number of series.
    pub fn len(&self) -> usize {
        self.indices.len()
    }

    /// Whether there are no series.
    pub fn is_empty(&self) -> bool {
        self.indices.is_empty()
    }

    pub(crate) fn select(&self, rows: &[usize]) -> Self {
        let mut kept: Vec<usize> = rows.iter().map(|&row| self.indices[row]).collect();
        kept.sort_unstable();
        kept.dedup();
        let rank = |&row: &usize| kept.partition_point(|&class| class < self.indices[row]);
        Self {
            classes: kept.iter().map(|&class| self.classes[class].clone()).collect(),
            indices: rows.iter().map(rank).collect(),
        }
    }
}

/// Collects labels one at a time, keeping the text of each class only once.
#[derive(Default)]
pub(crate) struct LabelsBuilder {
    /// Each class's rank by first appearance, and its spelling.
    seen: BTreeMap<Key, (usize, String)>,
    indices: Vec<usize>,
}

impl LabelsBuilder {
    pub(crate) fn push(&mut self, label: &str) -> Result<(), Error> {
        let next = self.seen.len();
        let class = self.seen.entry(Key::of(label)).or_insert_with(|| (next, label.to_owned()));
        self.indices.push(class.0);
        Error::check_limit(self.seen.len(), limits::MAX_CLASSES, "classes")
    }

    pub(crate) fn finish(mut self) -> Labels {
        let mut rank = vec![0; self.seen.len()];
        let mut classes = Vec::with_capacity(self.seen.len());
        for (first_seen, spelling) in self.seen.into_values() {
            rank[first_seen] = classes.len();
            classes.push(spelling);
        }
        self.indices.iter_mut().for_each(|index| *index = rank[*index]);
        Labels { classes, indices: self.indices }
    }
}

/// The place of `label` in `classes`, with numbers compared as numbers, as in [`Labels`].
pub fn find_class(classes: &[String], label: &str) -> Option<usize> {
    classes.iter().position(|class| class == label).or_else(|| {
        let key = Key::of(label);
        classes.iter().position(|class| Key::of(class) == key)
    })
}

/// A sort key for names that puts `s2` before `s10`.
#[doc(hidden)]
pub fn natural_order(text: &str) -> impl Ord + use<> {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    (Vec::from_iter(runs.map(|run| Key::of(&String::from_utf8_lossy(run)))), text.to_owned())
}

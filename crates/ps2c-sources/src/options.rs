//! The public options of reading, as the user gives them.

use std::path::PathBuf;
use std::sync::Arc;

use ps2c_data::{Provenance, ReadOptions};

/// How to read files and folders into series. Whatever is not set is worked out from them.
///
/// A series takes its label from the first of these that is present: the file of
/// [`labels`](Self::labels), the pattern of [`names`](Self::names), its own file, and its subfolder.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SourceOptions {
    pub(crate) read: ReadOptions,
    pub(crate) names: Option<String>,
    pub(crate) labels: Option<PathBuf>,
    /// The contents of `labels`, if it only names a table in memory.
    pub(crate) label_text: Option<Arc<[u8]>>,
    pub(crate) sheet: Option<String>,
    pub(crate) join: Option<bool>,
    pub(crate) require_labels: bool,
    pub(crate) segmented: bool,
    pub(crate) events: bool,
    pub(crate) anchored: bool,
    /// The classes of the model that the series are for, and how its own series were read.
    pub(crate) trained: Option<(Vec<String>, Provenance)>,
}

impl SourceOptions {
    /// Options under which each table is read with `read`.
    pub fn new(read: ReadOptions) -> Self {
        Self { read, ..Self::default() }
    }

    /// A regular expression whose groups `(?P<label>…)` and `(?P<group>…)` give those.
    ///
    /// It is searched in each file's name, and then in more and more of its path. Where a lone file
    /// has ids, it is searched in those first.
    pub fn names<'p>(self, pattern: impl Into<Option<&'p str>>) -> Self {
        Self { names: pattern.into().map(Into::into), ..self }
    }

    /// A file of labels, which are joined to the series by id or file name, or else taken in order.
    /// For recordings that are [cut](Self::segmented) it may hold [annotations](ps2c_data::AnnotationTable),
    /// or be a folder with a file of those for each recording, of the same name.
    pub fn labels(self, path: impl Into<Option<PathBuf>>) -> Self {
        Self { labels: path.into(), label_text: None, ..self }
    }

    /// The sheet to read in a workbook that has several.
    pub fn sheet(self, name: impl Into<Option<String>>) -> Self {
        Self { sheet: name.into(), ..self }
    }

    /// Whether the files of each folder are the channels of one recording, aligned by time. By
    /// default they are only if those of the [training data](Self::trained) were.
    ///
    /// The files are interpolated linearly to the timestamps of the file with the highest sampling
    /// rate, over the period in which all of them have data. A file that is empty or only describes the
    /// others is skipped.
    pub fn join(self, join: impl Into<Option<bool>>) -> Self {
        Self { join: join.into(), ..self }
    }

    /// Whether every series must have a label, as for training and scoring. Off by default.
    pub fn require_labels(self, require_labels: bool) -> Self {
        Self { require_labels, ..self }
    }

    /// Whether the series are recordings that will be cut, as in [`ReadOptions::segmented`].
    pub fn segmented(self, segmented: bool) -> Self {
        Self { segmented, ..self }
    }

    /// Whether labels mark events. Subfolders and names then give none, and a recording needs none. Off by default.
    pub fn events(self, events: bool) -> Self {
        Self { events, ..self }
    }

    /// Whether a segment will be cut at each annotation. Labels are then read as they are for
    /// [`events`](Self::events), and every file is read whole. Off by default.
    pub fn anchored(self, anchored: bool) -> Self {
        Self { anchored, ..self }
    }

    /// For series that are to be classified: the model's classes, and how its own series were read.
    /// Its pattern of names, its sheet and its choice of channels are used where they fit, and a
    /// subfolder gives a label only if that is one of the classes.
    pub fn trained(self, classes: &[String], provenance: &Provenance) -> Self {
        Self { trained: Some((classes.to_vec(), provenance.clone())), ..self }
    }

    /// Whether a column, the pattern of names or a model says that the series have targets.
    pub(crate) fn asks_for_targets(&self) -> bool {
        self.read.reads_targets() || self.names.as_ref().is_some_and(|p| p.contains("<target>"))
    }
}

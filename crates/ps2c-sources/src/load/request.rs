//! What a reading is for, settled once from the options. The rules that depend on it are here, so
//! that the rest of the crate need not know the purpose or the task.

use std::path::Path;

use ps2c_data::message::Note;
use ps2c_data::{
    Cause, Collection, Column, Description, Error, Layout, Provenance, Purpose, find_class,
    message, note,
};

use crate::SourceOptions;
use crate::files::label_file::{Expectation, LabelFile, needs_segment};
use crate::files::label_source::{Candidates, LabelSource, Labelling, edit_recordings};
use crate::files::listing::split_error;
use crate::files::name_pattern::NamePattern;
use crate::files::source::FileName;
use crate::formats::FileRequest;
use crate::wording::{mismatch, quoted};

/// What the series in the files are to the model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SeriesRole {
    /// Each series is one example.
    Examples,
    /// Each series is a recording, which will be cut into examples. Its label may change along it.
    Recordings,
}

/// The kind of answer that the series have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    Classification,
    Regression,
    /// Annotations that stand alone: events to be found, or anchors of segments.
    Events,
}

pub(super) struct Request {
    pub(super) purpose: Purpose,
    pub(super) role: SeriesRole,
    pub(super) task: Task,
    /// The pattern that was given, or else the one that the model remembers.
    pub(super) pattern: Option<NamePattern>,
    /// For the settings that need no settling. Those that name a column of the file of labels are
    /// no longer in `options.read` once that file [has been read](Self::read_label_file).
    pub(super) options: SourceOptions,
}

impl Request {
    pub(super) fn settle(options: SourceOptions) -> Result<Self, Error> {
        let purpose = match (options.trained.is_some(), options.require_labels) {
            (false, false) => Purpose::Inspect,
            (false, true) => Purpose::Fit,
            (true, false) => Purpose::Predict,
            (true, true) => Purpose::Score,
        };
        let role = if options.segmented { SeriesRole::Recordings } else { SeriesRole::Examples };
        let task = match (options.events || options.anchored, options.asks_for_targets()) {
            (true, _) => Task::Events,
            (false, true) => Task::Regression,
            (false, false) => Task::Classification,
        };
        let stated = options.names.as_deref().map(NamePattern::stated).transpose()?;
        let remembered = || NamePattern::remembered(options.trained.as_ref()?.1.names.as_deref()?);
        Ok(Self { purpose, role, task, pattern: stated.or_else(remembered), options })
    }

    pub(super) fn needs_labels(&self) -> bool {
        matches!(self.purpose, Purpose::Fit | Purpose::Score)
    }

    pub(super) fn is_segmented(&self) -> bool {
        self.role == SeriesRole::Recordings
    }

    /// How the model's training data was read.
    pub(super) fn trained(&self) -> Option<&Provenance> {
        self.options.trained.as_ref().map(|trained| &trained.1)
    }

    pub(super) fn label_path(&self) -> Option<&Path> {
        self.options.labels.as_deref()
    }

    /// Whether the files of each folder are joined. None if neither the user nor a model has said.
    pub(super) fn join(&self) -> Option<bool> {
        let was_joined = self.trained().is_some_and(|trained| !trained.joined.is_empty());
        self.options.join.or(was_joined.then_some(true))
    }

    fn pattern_gives_labels(&self) -> bool {
        self.pattern.as_ref().is_some_and(NamePattern::gives_label_or_target)
    }

    fn has_stated_pattern(&self) -> bool {
        self.pattern.as_ref().is_some_and(|pattern| pattern.is_stated)
    }

    pub(super) fn read_label_file(&mut self) -> Result<Option<LabelFile>, Error> {
        let expected = Expectation {
            segmented: self.is_segmented(),
            wants_marks: self.task == Task::Events,
            only_whole_series: self.options.read.reads_targets(),
        };
        let SourceOptions { labels, label_text, read, .. } = &mut self.options;
        let states_columns = read.states_columns();
        let file = labels
            .as_ref()
            .map(|path| LabelFile::read((path, label_text.as_deref()), expected, read))
            .transpose()?;
        if states_columns && !file.as_ref().is_some_and(LabelFile::has_columns) {
            return Err(mismatch(message!(
                "{} names the columns of a table of labels or annotations; give that table with {}",
                [columns.name],
                [labels]
            )));
        }
        Ok(file)
    }

    /// How to read one file. Of `many_files`, the first is a guide to the others.
    pub(super) fn for_file<'r>(
        &'r self,
        name: &'r FileName,
        many_files: bool,
        first_table: Option<&Description>,
        first_channels: &'r [String],
    ) -> FileRequest<'r> {
        let needs_column = self.needs_labels()
            && self.task != Task::Events
            && self.label_path().is_none()
            && !self.pattern_gives_labels()
            && name.listed_label.is_none()
            && name.subfolder.is_none();
        let segmented = self.is_segmented();
        let mut options =
            self.options.read.clone().segmented(segmented).require_labels(needs_column);
        // Without a model, the options' own hints may still say that the series are to be predicted.
        if self.trained().is_some() {
            options = options.purpose(self.purpose);
        }
        if many_files {
            options = options.recordings(true).like(first_table.cloned());
        }
        let names_give_labels = self.has_stated_pattern() && self.pattern_gives_labels();
        if names_give_labels && options.stated_label().is_none() {
            options = options.label(Column::None);
        }
        let sheet = self.options.sheet.as_deref();
        FileRequest {
            options,
            sheet,
            segmented,
            trained: self.trained(),
            first_channels,
            partitions: &name.partitions,
        }
    }

    /// Whether a file must be read whole because its labels may be annotations, which can come anywhere
    /// in it.
    pub(super) fn needs_whole_file(&self, name: &FileName, is_table: bool) -> bool {
        let is_named =
            name.subfolder.is_some() || name.listed_label.is_some() || self.pattern_gives_labels();
        self.options.anchored
            || (self.needs_labels() && (self.task == Task::Events || !(is_table || is_named)))
    }

    /// The first source in order of precedence that a file has, and that suits the task.
    ///
    /// A pattern that a model remembers gives way to the file's own labels. Events are marked within a
    /// recording, so names and subfolders give none.
    fn label_source(&self, candidates: &Candidates<'_>) -> LabelSource {
        let Candidates { in_names, in_contents, listed_label, subfolder, has_annotations } =
            *candidates;
        let is_named =
            in_names.targets.is_some() || (in_names.labels.is_some() && self.task != Task::Events);
        let is_class = |name: &&str| match &self.options.trained {
            _ if self.task != Task::Classification => false,
            Some((classes, _)) if self.purpose == Purpose::Predict => {
                find_class(classes, name).is_some()
            }
            _ => true,
        };
        if self.label_path().is_some() {
            LabelSource::LabelFile
        } else if is_named && (self.has_stated_pattern() || !in_contents) {
            LabelSource::Names
        } else if in_contents {
            LabelSource::Contents
        } else if let (Some(label), Task::Classification) = (listed_label, self.task) {
            LabelSource::Manifest(label.to_owned())
        } else if let Some(class) = subfolder.filter(is_class) {
            LabelSource::Subfolder(class.to_owned())
        } else if has_annotations {
            LabelSource::Annotations
        } else {
            LabelSource::None
        }
    }

    /// Gives a batch of one file the labels, targets and groups of its name and its subfolder, and
    /// says where its labels are from. `layout` is the file's, if it is a table.
    pub(super) fn label(
        &self,
        mut batch: Collection,
        name: &FileName,
        layout: Option<&Layout>,
        many_files: bool,
    ) -> Result<(Collection, LabelSource), Error> {
        let found =
            self.pattern.as_ref().map(|pattern| pattern.find(&name.path, &batch, many_files));
        let in_names = found.transpose()?.unwrap_or_default();
        let candidates = Candidates::of(&batch, layout, &in_names, name);
        let source = self.label_source(&candidates);
        // The reader of tables gives the default label itself.
        let takes_default =
            layout.is_none() && !candidates.in_contents && self.task != Task::Regression;
        let default_label = self.options.read.stated_default_label().filter(|_| takes_default);
        let for_all = |label: &str| vec![label.to_owned(); batch.len()];
        let labelling = match &source {
            LabelSource::Names => in_names,
            LabelSource::Subfolder(_) if name.is_in_split => {
                return Err(split_error("training", "testing"));
            }
            LabelSource::Manifest(class) | LabelSource::Subfolder(class) => {
                Labelling { labels: Some(for_all(class)), ..in_names }
            }
            LabelSource::Contents => Labelling { labels: None, targets: None, ..in_names },
            LabelSource::LabelFile | LabelSource::Annotations | LabelSource::None => {
                Labelling { labels: default_label.map(for_all), ..in_names }
            }
        };
        let is_named = matches!(
            source,
            LabelSource::Names | LabelSource::Manifest(_) | LabelSource::Subfolder(_)
        );
        if labelling.labels.is_none() {
            self.check_labelled(&source, name)?;
        } else if is_named && self.is_segmented() {
            // Beside annotations, the file's one label would be only that of the time between them.
            batch = edit_recordings(batch, |recording| recording.annotations.clear())?;
        }
        Ok((labelling.apply(batch)?, source))
    }

    /// Refuses a file that lacks the labels or targets that the purpose needs.
    fn check_labelled(&self, source: &LabelSource, name: &FileName) -> Result<(), Error> {
        let problem = match (source, self.task) {
            _ if !self.needs_labels() => return Ok(()),
            (LabelSource::Annotations | LabelSource::None, Task::Regression) => message!(
                "found no targets; give {} with their column, {} with (?P<target>…), or {}",
                [target],
                [names],
                [labels]
            ),
            (LabelSource::Annotations, _) if !self.is_segmented() => {
                return Err(needs_segment(&name.path));
            }
            (LabelSource::None, Task::Classification) => message!(
                "found no labels; put the files in a subfolder for each class, or give {} or {}",
                [names],
                [labels]
            ),
            _ => return Ok(()),
        };
        Err(Cause::Unlabelled(problem.into()).into())
    }

    /// A note if a table's own column of labels was used though its subfolder could be the class.
    pub(super) fn unused_subfolder(&self, name: &FileName, layout: &Layout) -> Option<Note> {
        let is_unused = self.needs_labels()
            && self.task == Task::Classification
            && name.subfolder.is_some()
            && self.options.read.stated_label().is_none();
        let column = quoted(layout.label()?);
        is_unused.then(|| {
            note!(
                "unused-subfolders",
                "the labels are those in {column}; {} uses the subfolders' names instead",
                [label = "none"]
            )
        })
    }

    /// The name and the text of the fact that says where the labels or targets are from, unless they
    /// are in the data files' own columns. `used` is a source in the folders, if one gave labels.
    #[cfg(feature = "loader")]
    pub(super) fn label_fact(
        &self,
        has_table: bool,
        used: Option<&LabelSource>,
    ) -> Option<(&'static str, String)> {
        let source = match (self.label_path(), self.task) {
            (Some(path), _) => format!("from {}", path.display()),
            (None, Task::Events) if has_table => return None,
            (None, Task::Events) => "the files' annotations".into(),
            _ if self.has_stated_pattern() && self.pattern_gives_labels() => {
                "from the names".into()
            }
            _ => match used? {
                LabelSource::Manifest(_) => "from `info.labels`".into(),
                LabelSource::Subfolder(_) if self.needs_labels() => "from the subfolders".into(),
                _ => return None,
            },
        };
        Some((if self.task == Task::Regression { "target" } else { "labels" }, source))
    }

    /// Whether to look for channels that copy the labels or the target. A model's channels are settled,
    /// and so are channels that the user has named.
    pub(super) fn checks_leakage(&self) -> bool {
        let read = &self.options.read;
        matches!(self.purpose, Purpose::Inspect | Purpose::Fit)
            && read.stated_channels().is_empty()
            && read.expected_channels().is_empty()
    }

    /// Whether the recordings are scanned for events. They then need no label of their own, and a
    /// test set is scored uncut.
    #[cfg(feature = "loader")]
    pub(super) fn scans_recordings(&self) -> bool {
        self.options.events
    }
}

//! What the setting `labels` names: a file of labels or of annotations, or a folder with a file of
//! annotations for each recording.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::{Path, PathBuf};

use ps2c_data::message::Note;
use ps2c_data::{
    Annotation, AnnotationTable, Collection, Column, ColumnRole, Error, LabelTable, Layout, Placer,
    ReadOptions, limits, message, note,
};
use walkdir::WalkDir;

use super::data_files::{annotation_rank, is_hidden, stem};
use super::label_source::Labelling;
use crate::formats::annotations::{AnnotationFile, is_binary};
use crate::formats::data_file::table_text;
use crate::formats::manifest::{Manifest, is_manifest};
use crate::note::FileNote;
use crate::wording::{malformed, mismatch};

pub(crate) enum LabelFile {
    /// A label or a target for each series.
    Labels {
        table: LabelTable,
        /// Whether the table also has times, so that it is probably meant for recordings that are cut.
        has_times: bool,
    },
    /// The annotations of all recordings.
    Annotations(AnnotationTable),
    /// A WFDB or EDF+ file with the annotations of one recording.
    Binary(PathBuf),
    Folder(Box<AnnotationFolder>),
    /// The `info.labels` of Edge Impulse.
    Manifest(Manifest),
}

/// A data file whose series are to be labelled.
#[derive(Clone, Copy)]
pub(crate) struct Labelled<'l> {
    pub(crate) path: &'l Path,
    /// The names that each of its series goes by.
    pub(crate) aliases: &'l [Vec<String>],
    /// The time of its first point in seconds since 1970, if its header gives that.
    pub(crate) start_time: Option<f64>,
}

/// The path of a file, and the role of each of its columns.
pub(crate) type FileColumns = (String, Vec<ColumnRole>);

/// A folder with a file of annotations for each recording.
pub(crate) struct AnnotationFolder {
    /// By their names without endings.
    files: BTreeMap<String, Vec<PathBuf>>,
    options: ReadOptions,
    wants_marks: bool,
    /// Those of the first table that was read.
    columns: Option<FileColumns>,
}

/// What a file of labels is expected to hold.
#[derive(Clone, Copy)]
pub(crate) struct Expectation {
    /// Whether the recordings will be cut, so that they can have annotations.
    pub(crate) segmented: bool,
    /// Whether a column such as `sample` gives the points of marks, and not ids.
    pub(crate) wants_marks: bool,
    /// Whether a table can only have a row for each series, as a table of targets does.
    pub(crate) only_whole_series: bool,
}

/// The error of annotations for recordings that are not cut.
pub(crate) fn needs_segment(file: impl std::fmt::Display) -> Error {
    let problem =
        "the file holds annotations, which label parts of a recording and not whole series";
    let remedy = message!("give {}, and {} if they mark brief events", [segment], [events]);
    Error::ambiguous(problem, remedy).of_recording().in_file(file)
}

/// The files that the setting's `path` stands for, given the `data` files.
pub(super) fn files(path: &Path, data: &BTreeSet<PathBuf>) -> Vec<PathBuf> {
    let mut files = vec![path.to_owned()];
    if path.is_dir() {
        let folder = AnnotationFolder::list(path, ReadOptions::new(), false);
        // Files that are joined go by the name of their folder.
        let recordings = data.iter().flat_map(|file| file.ancestors().take(2));
        files.extend(recordings.filter_map(|recording| folder.file_for(recording)).cloned());
    }
    let binary = files.iter().filter(|file| is_binary(file));
    let headers = Vec::from_iter(binary.map(|file| file.with_extension("hea")));
    [files, headers].concat()
}

fn read_text(path: &Path) -> Result<Vec<u8>, Error> {
    let (mut text, most) = (Vec::new(), limits::MAX_LINE_BYTES);
    let read =
        table_text(path).and_then(|file| Ok(file.take(most as u64 + 1).read_to_end(&mut text)?));
    read.and_then(|size| Error::check_limit(size, most, "bytes of labels"))
        .map_err(|error| error.in_file(path.display()))?;
    Ok(text)
}

impl LabelFile {
    /// If `options` name a column of labels or of groups that is in this file, that setting is taken
    /// out of them. What is left of `options` is for the data files.
    /// With the `given` text, `path` is only a name.
    pub(crate) fn read(
        (path, given): (&Path, Option<&[u8]>),
        expected: Expectation,
        options: &mut ReadOptions,
    ) -> Result<Self, Error> {
        let Expectation { segmented, wants_marks, only_whole_series } = expected;
        let name = path.display().to_string();
        if is_manifest(path) && !only_whole_series {
            let mut manifest = Manifest::default();
            manifest.add(path).map_err(|error| error.in_file(name))?;
            *options = options.clone().label(Column::None);
            return Ok(Self::Manifest(manifest));
        }
        if given.is_none() && (path.is_dir() || is_binary(path)) {
            let own_options = options.clone().group(None);
            *options = options.clone().label(Column::None);
            return match (segmented, path.is_dir()) {
                (false, _) => Err(needs_segment(name)),
                (true, false) => Ok(Self::Binary(path.to_owned())),
                (true, true) => {
                    let folder = AnnotationFolder::list(path, own_options, wants_marks);
                    Ok(Self::Folder(Box::new(folder)))
                }
            };
        }
        let text = given.map_or_else(|| read_text(path), |text| Ok(text.to_vec()))?;
        let mut has_times = false;
        if !only_whole_series {
            let mut rest = options.clone();
            let annotations = AnnotationTable::read(&text[..], &name, wants_marks, &mut rest);
            has_times = annotations.as_ref().map_or_else(Error::is_recording, Option::is_some);
            if segmented && let Some(table) = annotations? {
                *options = rest;
                return Ok(Self::Annotations(table));
            }
        }
        match LabelTable::read(&text[..], &name, options) {
            Ok(table) => Ok(Self::Labels { table, has_times }),
            Err(_) if has_times => Err(needs_segment(name)),
            Err(error) => Err(error),
        }
    }

    /// Gives `all` the series their labels, targets or annotations, if one file has those of all.
    /// `aliases` has the names of each series, and `lone` is the layout of their file if there is only one.
    pub(crate) fn label_all(
        &self,
        all: Collection,
        aliases: &[Vec<String>],
        lone: Option<&Layout>,
        options: &ReadOptions,
    ) -> Result<(Collection, Vec<FileNote>), Error> {
        match self {
            Self::Labels { table, has_times } => {
                lone.map(|layout| table.check_order(layout)).transpose()?;
                let labelling = match table.join_targets(aliases).transpose()? {
                    Some((name, targets, groups)) => {
                        Labelling { labels: None, targets: Some((name, targets)), groups }
                    }
                    None => {
                        let (labels, groups) =
                            table.join(aliases).map_err(|error| match error.file() {
                                Some(name) if *has_times => needs_segment(name),
                                _ => error,
                            })?;
                        Labelling { labels: Some(labels), targets: None, groups }
                    }
                };
                let notes =
                    table.notes(aliases).into_iter().map(|note| FileNote::new(table.name(), note));
                Ok((labelling.apply(all)?, notes.collect()))
            }
            Self::Annotations(table) => {
                let (all, notes) = table.attach_noting(all, aliases, options)?;
                Ok((all, notes.into_iter().map(|note| FileNote::new(table.name(), note)).collect()))
            }
            Self::Binary(path) if all.len() > 1 => {
                let problem = message!(
                    "this annotation file covers only one recording; give {} a folder with a file \
                     for each recording",
                    [labels.name]
                );
                Err(malformed(problem).in_file(path.display()))
            }
            Self::Binary(_) | Self::Folder(_) | Self::Manifest(_) => Ok((all, Vec::new())),
        }
    }

    /// Gives the series of one data file their labels or annotations, if each data file has its own.
    pub(crate) fn label_one(
        &mut self,
        batch: Collection,
        file: Labelled<'_>,
    ) -> Result<(Collection, Vec<Note>), Error> {
        match self {
            Self::Labels { .. } | Self::Annotations(_) => Ok((batch, Vec::new())),
            Self::Binary(path) => annotate_from_binary(batch, path, file),
            Self::Folder(folder) => folder.annotate(batch, file),
            Self::Manifest(manifest) => {
                let unlisted = || mismatch("`info.labels` does not give this file one label");
                let labels =
                    vec![manifest.label(file.path).ok_or_else(unlisted)?.into(); batch.len()];
                let batch =
                    Labelling { labels: Some(labels), ..Labelling::default() }.apply(batch)?;
                Ok((batch, Vec::new()))
            }
        }
    }

    /// Whether it is a table, or a folder that may hold tables.
    pub(crate) fn has_columns(&self) -> bool {
        !matches!(self, Self::Binary(_) | Self::Manifest(_))
    }

    /// The roles of the columns of the table at `path`, or of the first table in that folder. Which
    /// column is a table's key depends on the `aliases` of the series.
    pub(crate) fn columns(&self, path: &Path, aliases: &[Vec<String>]) -> Option<FileColumns> {
        let name = path.display().to_string();
        match self {
            Self::Labels { table, .. } => Some((name, table.columns(aliases))),
            Self::Annotations(table) => Some((name, table.columns().to_vec())),
            Self::Folder(folder) => folder.columns.clone(),
            Self::Binary(_) | Self::Manifest(_) => None,
        }
    }
}

fn annotate_from_binary(
    batch: Collection,
    path: &Path,
    file: Labelled<'_>,
) -> Result<(Collection, Vec<Note>), Error> {
    let placer = Placer::new(batch.recordings().and_then(<[_]>::first), batch.max_length(), None);
    let is_inside = |annotation: &Annotation| placer.place(annotation).is_some();
    let (annotations, note) = AnnotationFile::read(path)?.for_recording(file.start_time, is_inside);
    Ok((annotate(batch, &annotations)?, Vec::from_iter(note)))
}

/// Gives each recording these annotations, in place of its own labels.
fn annotate(mut batch: Collection, annotations: &[Annotation]) -> Result<Collection, Error> {
    let mut recordings =
        batch.take_recordings().unwrap_or_else(|| vec![Default::default(); batch.len()]);
    for recording in &mut recordings {
        (recording.annotations, recording.runs) = (annotations.to_vec(), Vec::new());
    }
    batch.with_recordings(recordings)
}

impl AnnotationFolder {
    fn list(folder: &Path, options: ReadOptions, wants_marks: bool) -> Self {
        let mut files = BTreeMap::<_, Vec<_>>::new();
        let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
        for entry in
            entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.path())).flatten()
        {
            if entry.file_type().is_file() && annotation_rank(entry.path()).is_some() {
                files.entry(stem(entry.path())).or_default().push(entry.into_path());
            }
        }
        Self { files, options, wants_marks, columns: None }
    }

    /// Of the files with the recording's name, the one in folders that are named most like its own.
    fn file_for(&self, data: &Path) -> Option<&PathBuf> {
        let keys = [stem(data), data.file_name()?.to_string_lossy().into_owned()];
        let named = keys.into_iter().filter_map(|key| self.files.get(&key)).flatten();
        let can_annotate = |path: &&PathBuf| {
            is_binary(path) || path.canonicalize().ok() != data.canonicalize().ok()
        };
        named.filter(can_annotate).min_by_key(|path| {
            let folders = path.iter().rev().zip(data.iter().rev()).skip(1);
            let shared_folders = folders.take_while(|(a, b)| a == b).count();
            (std::cmp::Reverse(shared_folders), annotation_rank(path))
        })
    }

    fn annotate(
        &mut self,
        batch: Collection,
        data: Labelled<'_>,
    ) -> Result<(Collection, Vec<Note>), Error> {
        let Some(path) = self.file_for(data.path) else {
            let note = note!(
                "no-annotation-file",
                "the folder given to {} has no file with this recording's name",
                [labels.name]
            );
            return Ok((annotate(batch, &[])?, vec![note]));
        };
        if is_binary(path) {
            return annotate_from_binary(batch, path, data);
        }
        let text = read_text(path)?;
        if text.trim_ascii().is_empty() {
            return Ok((annotate(batch, &[])?, Vec::new()));
        }
        let (file, mut options) = (path.display().to_string(), self.options.clone());
        match AnnotationTable::read(&text[..], &file, self.wants_marks, &mut options)? {
            Some(table) => {
                self.columns.get_or_insert_with(|| (file, table.columns().to_vec()));
                table.attach_noting(batch, data.aliases, &options)
            }
            None => {
                let problem = message!(
                    "found no columns such as `start` and `end`, or `time` with {}",
                    [events]
                );
                Err(malformed(problem).in_file(file))
            }
        }
    }
}

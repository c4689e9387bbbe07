//! What `--labels` names: a file of labels or of annotations, or a folder with one for each recording.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};

use ps2c_data::{
    AnnotationTable, Collection, Column, Error, LabelTable, Layout, ReadOptions, limits,
};
use walkdir::WalkDir;

use crate::Note;
use crate::data_files::{ANNOTATIONS, is_hidden, stem};
use crate::file::{read_annotations, table_text};
use crate::folder::Names;
use crate::input::ending;
use crate::message::malformed;
use crate::naming::Found;

pub(crate) enum Labels {
    /// A label for each series, and whether it could have been annotations if recordings were cut.
    Table(LabelTable, bool),
    Annotations(AnnotationTable),
    /// A file of WFDB or EDF+, for one recording.
    Signal(PathBuf),
    /// The files by their names without endings, and the options that they are read with.
    Folder(BTreeMap<String, Vec<PathBuf>>, Box<ReadOptions>),
}

fn is_signal(path: &Path) -> bool {
    ["atr", "qrs", "ann", "edf", "bdf"].contains(&&*ending(path))
}

fn text(path: &Path) -> Result<Vec<u8>, Error> {
    let (mut text, most) = (Vec::new(), limits::MAX_LINE_BYTES);
    let read =
        table_text(path).and_then(|file| Ok(file.take(most as u64 + 1).read_to_end(&mut text)?));
    read.and_then(|size| Error::check_limit(size, most, "bytes of labels"))
        .map_err(|error| error.in_file(path.display()))?;
    Ok(text)
}

/// The error of annotations for recordings that are not cut.
pub(crate) fn needs_segment(name: impl std::fmt::Display) -> Error {
    let problem = "it holds annotations, whose labels change along a recording";
    Error::ambiguous(problem, "give --segment, and --events if they mark brief events")
        .of_recording()
        .in_file(name)
}

pub(crate) fn without_annotations(mut batch: Collection) -> Result<Collection, Error> {
    let Some(mut recordings) = batch.take_recordings() else { return Ok(batch) };
    recordings.iter_mut().for_each(|recording| recording.annotations.clear());
    batch.with_recordings(recordings)
}

impl Labels {
    /// The label and the group that `options` name are taken out of them if they are in the file.
    pub(crate) fn read(
        path: &Path,
        segmented: bool,
        events: bool,
        options: &mut ReadOptions,
    ) -> Result<Self, Error> {
        let name = path.display().to_string();
        if path.is_dir() || is_signal(path) {
            let own = Box::new(options.clone().group(None));
            *options = options.clone().label(Column::None);
            return match (segmented, path.is_dir()) {
                (false, _) => Err(needs_segment(name)),
                (true, true) => Ok(Self::Folder(list(path), own)),
                (true, false) => Ok(Self::Signal(path.to_owned())),
            };
        }
        if options.reads_targets() {
            return Ok(Self::Table(LabelTable::read(&text(path)?[..], &name, options)?, false));
        }
        let (text, mut spare) = (text(path)?, options.clone());
        let annotations = AnnotationTable::read(
            &text[..],
            &name,
            events,
            if segmented { options } else { &mut spare },
        );
        match annotations {
            Ok(Some(table)) if segmented => Ok(Self::Annotations(table)),
            Err(error) if segmented => Err(error),
            other => {
                let has_places = matches!(other, Ok(Some(_)));
                let table = LabelTable::read(&text[..], &name, options);
                table
                    .map(|table| Self::Table(table, has_places))
                    .map_err(|error| if has_places { needs_segment(name) } else { error })
            }
        }
    }

    /// Gives all the series their labels, targets or annotations, if one file has those of all.
    /// `aliases` has the names of each, and `lone` is the layout of their file if they have only one.
    pub(crate) fn join(
        &self,
        all: Collection,
        aliases: &[Vec<String>],
        lone: Option<&Layout>,
        options: &ReadOptions,
    ) -> Result<(Collection, Vec<Note>), Error> {
        match self {
            Self::Table(table, has_places) => {
                lone.map(|layout| table.check_order(layout)).transpose()?;
                let mut found = Found::default();
                if let Some((name, targets, groups)) = table.join_targets(aliases).transpose()? {
                    (found.targets, found.groups) = (Some((name, targets)), groups);
                } else {
                    let blame = |error: Error| match error.file().filter(|_| *has_places) {
                        Some(name) => needs_segment(name),
                        None => error,
                    };
                    let (labels, groups) = table.join(aliases).map_err(blame)?;
                    (found.labels, found.groups) = (Some(labels), groups);
                }
                Ok((found.give(all)?, Vec::new()))
            }
            Self::Annotations(table) => {
                let (all, notes) = table.attach(all, aliases, options)?;
                Ok((
                    all,
                    notes
                        .into_iter()
                        .map(|text| Note { file: table.name().into(), text })
                        .collect(),
                ))
            }
            Self::Signal(path) if all.len() > 1 => Err(malformed(
                "it is for one recording; give --labels a folder with a file for each",
            )
            .in_file(path.display())),
            _ => Ok((all, Vec::new())),
        }
    }

    /// Gives the recordings of one file their annotations, if each file has its own.
    pub(crate) fn annotate(
        &self,
        mut batch: Collection,
        (names, aliases): (&Names, &[Vec<String>]),
        events: bool,
    ) -> Result<(Collection, Vec<String>), Error> {
        let (path, options) = match self {
            Self::Signal(path) => (Some(path), None),
            Self::Folder(files, options) => (own_file(files, names), Some(options)),
            _ => return Ok((batch, Vec::new())),
        };
        if let Some((path, options)) = path.filter(|path| !is_signal(path)).zip(options) {
            let (name, mut options) = (path.display().to_string(), (**options).clone());
            let text = text(path)?;
            if !text.trim_ascii().is_empty() {
                let table = AnnotationTable::read(&text[..], &name, events, &mut options)?;
                let table = table.ok_or_else(|| {
                    malformed("found no columns such as `start` and `end`, or `time` with --events")
                        .in_file(name)
                })?;
                return table.attach(batch, aliases, &options);
            }
        }
        let annotations = path
            .filter(|path| is_signal(path))
            .map(read_annotations)
            .transpose()?
            .unwrap_or_default();
        let mut recordings =
            batch.take_recordings().unwrap_or_else(|| vec![Default::default(); batch.len()]);
        recordings
            .iter_mut()
            .for_each(|one| (one.annotations, one.runs) = (annotations.clone(), Vec::new()));
        let note =
            path.is_none().then(|| "the folder of --labels has no file with its name".into());
        Ok((batch.with_recordings(recordings)?, Vec::from_iter(note)))
    }
}

fn list(folder: &Path) -> BTreeMap<String, Vec<PathBuf>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    for entry in
        entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.path())).flatten()
    {
        if entry.file_type().is_file() && ANNOTATIONS.contains(&&*ending(entry.path())) {
            files.entry(stem(entry.path())).or_default().push(entry.into_path());
        }
    }
    files
}

/// Of the files with the recording's name, the one in folders that are named most like its own.
fn own_file<'a>(files: &'a BTreeMap<String, Vec<PathBuf>>, names: &Names) -> Option<&'a PathBuf> {
    let own = Path::new(&names.shown);
    let whole = own.file_name()?.to_string_lossy();
    let named =
        [stem(own), whole.into_owned()].into_iter().filter_map(|name| files.get(&name)).flatten();
    let is_other =
        |path: &&PathBuf| is_signal(path) || path.canonicalize().ok() != own.canonicalize().ok();
    named.filter(is_other).min_by_key(|path| {
        let folders = path.iter().rev().zip(own.iter().rev()).skip(1).take_while(|(a, b)| a == b);
        (
            std::cmp::Reverse(folders.count()),
            ANNOTATIONS.iter().position(|known| *known == ending(path)),
        )
    })
}

//! From files and folders to a list of data files.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::{io, mem};

use ps2c_data::message::Note;
use ps2c_data::{Error, find_pair, natural_order, note};
use walkdir::WalkDir;

use super::data_files::{annotations_beside, are_sensors, is_data, is_hidden, is_metadata, sensor};
use super::partitions;
use super::source::{FileName, Origin, Source, slashed};
use crate::formats::data_file::check_readable;
use crate::formats::manifest::{Manifest, is_manifest};
use crate::formats::table::{FileFormat, has_advice};
use crate::formats::wfdb::header::{companions, header_of};
use crate::input::ending;
use crate::note::FileNote;
use crate::wording::{listed, malformed, quoted};

pub(super) const MAX_FILES: usize = 1_000_000;

/// The data files of some sources, in the order given and within a folder by name.
#[derive(Default)]
pub(crate) struct Listing<'a> {
    pub(crate) files: Vec<(FileName, Origin<'a>)>,
    /// Whether anything but one file was given.
    pub(crate) many_files: bool,
    pub(crate) notes: Vec<FileNote>,
    /// Files that belong to a data file and are none themselves, such as the samples of a WFDB record.
    pub(crate) companions: BTreeSet<PathBuf>,
}

/// The files in and below one folder.
#[derive(Default)]
struct FolderContents {
    data: Vec<PathBuf>,
    skipped: Vec<PathBuf>,
}

impl<'a> Listing<'a> {
    /// The file or folder of `labels` is no data. `join` is the setting of that name.
    pub(crate) fn new(
        sources: Vec<Source<'a>>,
        labels: Option<&Path>,
        join: Option<bool>,
    ) -> Result<Self, Error> {
        let mut listing = Self::default();
        let sources = listing.merge_wfdb_records(sources);
        let many_sources = sources.len() > 1;
        listing.many_files = many_sources;
        let labels = labels.and_then(|path| path.canonicalize().ok());
        for Source { name, origin } in sources {
            match origin {
                Origin::Path(folder) if folder.is_dir() => {
                    listing.many_files = true;
                    let added = listing.add_folder(&folder, many_sources, labels.as_deref());
                    added.map_err(|error| error.in_file(&name))?;
                }
                origin => {
                    let name = FileName { id: slashed(&name), path: name, ..FileName::default() };
                    listing.files.push((name, origin));
                }
            }
        }
        if listing.many_files {
            listing.group_sensors(join);
        }
        Ok(listing)
    }

    /// Puts the header of a WFDB record in place of its name or of any of its files, once.
    fn merge_wfdb_records(&mut self, mut sources: Vec<Source<'a>>) -> Vec<Source<'a>> {
        let mut headers = HashSet::new();
        sources.retain_mut(|source| {
            let Some(header) = source.origin.paths().first().and_then(|path| header_of(path))
            else {
                return true;
            };
            *source = Source::from(&header);
            headers.insert(header)
        });
        self.companions.extend(headers.iter().flat_map(|header| companions(header)));
        sources.retain(|source| {
            !source.origin.paths().iter().any(|path| self.companions.contains(path))
        });
        sources
    }

    /// Makes one recording of the files of each folder if they are to be joined, or else notes that
    /// they could be. In a folder of sensors, the files of metadata are skipped.
    fn group_sensors(&mut self, join: Option<bool>) {
        let mut folders = HashMap::<_, Vec<_>>::new();
        for path in self.files.iter().flat_map(|file| file.1.paths()) {
            folders.entry(path.parent().map(Path::to_owned)).or_default().push(path.clone());
        }
        let joins = join == Some(true);
        folders.retain(|_, paths| joins || are_sensors(paths.iter()));
        let is_skipped = |path: &&PathBuf| (joins || sensor(path).is_none()) && is_metadata(path);
        let metadata: HashSet<_> = folders.values().flatten().filter(is_skipped).cloned().collect();

        let (mut skipped, mut joinable_folder) = (Vec::new(), None);
        for (name, origin) in mem::take(&mut self.files) {
            let Origin::Path(path) = &origin else {
                self.files.push((name, origin));
                continue;
            };
            if metadata.contains(path) {
                skipped.push(name);
                continue;
            }
            match folders.remove(&path.parent().map(Path::to_owned)) {
                Some(mut paths) if joins => {
                    paths.retain(|path| !metadata.contains(path));
                    self.files.push((name.of_folder(), Origin::Joined(paths)));
                }
                None if joins => {}
                sensors => {
                    joinable_folder = joinable_folder.or(sensors.map(|_| name.of_folder().path));
                    self.files.push((name, origin));
                }
            }
        }
        if let Some(first) = skipped.first() {
            let names = listed(skipped.iter().map(|name| &name.id), 3);
            let note = note!("skipped-metadata", "skipped as empty or not sensor data: {names}");
            self.notes.push(FileNote::new(first.of_folder().path, note));
        }
        if let (Some(folder), None) = (joinable_folder, join) {
            let note = note!(
                "joinable",
                "its files seem to be sensors that ran together, but each is read as a separate \
                 recording; {} makes them the channels of one recording",
                [join]
            );
            self.notes.push(FileNote::new(folder, note));
        }
    }

    /// `labels` is the canonical path of the file or folder of labels.
    fn add_folder(
        &mut self,
        folder: &Path,
        many_sources: bool,
        labels: Option<&Path>,
    ) -> Result<(), Error> {
        let FolderContents { mut data, mut skipped } = walk(folder, labels)?;
        let canonical = folder.canonicalize().ok();
        if labels.zip(canonical).is_some_and(|(labels, folder)| folder.starts_with(labels)) {
            self.companions.extend(annotations_beside(&[&data[..], &skipped].concat()));
        }
        let headers = data.iter().filter(|path| ending(path) == "hea");
        self.companions.extend(headers.flat_map(|header| companions(header)));
        for paths in [&mut data, &mut skipped] {
            paths.retain(|path| !self.companions.contains(path));
        }
        if data.is_empty() {
            let unreadable = skipped.iter().find(|path| has_advice(path));
            unreadable.map_or(Ok(()), |path| check_readable(path))?;
            return Err(malformed("the folder holds no data files, such as .csv, .wav or .xlsx"));
        }
        let mut names = Vec::from_iter(data.iter().map(|path| name(folder, path, many_sources)));
        if !many_sources {
            skip_shared_folders(&mut names);
        }
        let mut notes = add_listed_labels(&mut names, &mut skipped);
        notes.extend(add_partitions(&mut names, folder, many_sources));
        mark_split(&mut names)?;
        self.files.extend(names.into_iter().zip(data.into_iter().map(Origin::Path)));

        let mut add = |note| self.notes.push(FileNote::new(folder.display().to_string(), note));
        notes.into_iter().for_each(&mut add);
        if !skipped.is_empty() {
            let names = listed(skipped.iter().map(|path| name(folder, path, false).id), 3);
            add(note!("skipped-files", "skipped as not data files: {names}"));
        }
        if find_pair(folder).is_ok() {
            add(note!("pair-read", "it holds a training set and a test set, and both are read"));
        }
        Ok(())
    }
}

fn walk(folder: &Path, labels: Option<&Path>) -> Result<FolderContents, Error> {
    let (mut contents, mut seen) = (FolderContents::default(), HashSet::new());
    let by_name = |entry: &walkdir::DirEntry| natural_order(&entry.file_name().to_string_lossy());
    let mut entries =
        WalkDir::new(folder).follow_links(true).min_depth(1).sort_by_key(by_name).into_iter();
    while let Some(entry) = entries.next() {
        let entry = entry.map_err(walk_error)?;
        let (path, is_folder) = (entry.path(), entry.file_type().is_dir());
        let in_file = |error: io::Error| Error::from(error).in_file(path.display());
        let canonical = path.canonicalize().map_err(in_file)?;
        let holds_labels = labels == Some(&canonical);
        // What two links lead to is read once, or it would be on both sides of a split.
        let is_read = !holds_labels
            && !is_hidden(path)
            && seen.insert(canonical)
            && (is_folder || (entry.file_type().is_file() && is_data(path).map_err(in_file)?));
        Error::check_limit(seen.len(), MAX_FILES, "files in a folder")?;
        if is_read && !is_folder {
            contents.data.push(path.to_owned());
        } else if !is_read && !holds_labels {
            contents.skipped.push(path.to_owned());
        }
        if is_folder && !is_read {
            entries.skip_current_dir();
        }
    }
    Ok(contents)
}

fn walk_error(error: walkdir::Error) -> Error {
    let path = error.path().map(|path| path.display().to_string()).unwrap_or_default();
    let cycle = || malformed("this link leads back to a folder above it, which makes a cycle");
    error.into_io_error().map_or_else(cycle, Error::from).in_file(path)
}

/// The class is the first folder below `folder` or, of `many_sources`, that folder itself.
fn name(folder: &Path, path: &Path, many_sources: bool) -> FileName {
    let below = slashed(&path.strip_prefix(folder).unwrap_or(path).to_string_lossy());
    let own = || Some(folder.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned());
    let subfolder = below.split_once('/').map(|parts| parts.0.to_owned());
    let path = path.display().to_string();
    FileName {
        subfolder: subfolder.or_else(|| many_sources.then(own).flatten()),
        id: if many_sources { slashed(&path) } else { below },
        path,
        ..FileName::default()
    }
}

/// In `raw/walk/1.csv` and `raw/run/1.csv`, the class is in the first folder that differs.
fn skip_shared_folders(names: &mut [FileName]) {
    let folder = |name: &FileName, depth: usize| {
        Some(name.id.rsplit_once('/')?.0.split('/').nth(depth)?.to_owned())
    };
    for depth in 0.. {
        let folders = names.iter().map(|name| folder(name, depth));
        let Some(folders) = folders.collect::<Option<Vec<_>>>() else { return };
        let differ = folders.iter().any(|folder| *folder != folders[0]);
        names.iter_mut().zip(folders).for_each(|(name, folder)| name.subfolder = Some(folder));
        if differ {
            return;
        }
    }
}

/// Gives the files the labels of any manifests among the `skipped` files, which are then skipped no more.
fn add_listed_labels(names: &mut [FileName], skipped: &mut Vec<PathBuf>) -> Vec<Note> {
    let (mut manifest, mut notes) = (Manifest::default(), Vec::new());
    for path in skipped.extract_if(.., |path| is_manifest(path)) {
        if let Err(error) = manifest.add(&path) {
            notes.push(note!("bad-manifest", "skipped {}", error.in_file(path.display())));
        }
    }
    if manifest.multi_label_files > 0 {
        notes.push(note!(
            "multi-label",
            "`info.labels` gives some files several labels, which are not read; give those as \
             annotations, with {}",
            [labels]
        ));
    }
    for name in names.iter_mut() {
        name.listed_label = manifest.label(Path::new(&name.path)).map(String::from);
    }
    let unlisted = Vec::from_iter(names.iter().filter(|name| name.listed_label.is_none()));
    if (1..names.len()).contains(&unlisted.len()) {
        let files = listed(unlisted.iter().map(|name| &name.id), 3);
        notes.push(note!("unlisted-files", "`info.labels` gives no label to {files}"));
    }
    notes
}

/// Makes columns of the folders named `key=value`, in a format that is saved so. In other formats such
/// a folder is a class like any other, which gets a note if other keys could have been meant.
fn add_partitions(names: &mut [FileName], folder: &Path, many_sources: bool) -> Option<Note> {
    let root = if many_sources { folder.parent().unwrap_or(folder) } else { folder };
    let mut note = None;
    for name in names {
        let path = Path::new(&name.path);
        let folders = path.parent().and_then(|parent| parent.strip_prefix(root).ok());
        let folders = folders.into_iter().flatten().map(|folder| folder.to_string_lossy());
        let found = Vec::from_iter(folders.filter_map(|folder| partitions::parse(&folder)));
        let class = name.subfolder.as_deref().and_then(partitions::parse);
        if found.is_empty() {
            continue;
        }
        if FileFormat::by_ending(path).is_some_and(|format| format.is_partitioned) {
            name.subfolder.take_if(|_| class.is_some());
            name.partitions = found;
        } else if let (Some(class), [_, .., last]) = (class, &found[..]) {
            note = Some(note!(
                "partitioned",
                "among the folders named key=value, only the key {} can give the classes; {} \
                 selects another key",
                quoted(&class.column),
                [names = format!("{}=(?P<label>[^/]+)/", last.column)]
            ));
        }
    }
    note
}

/// Refuses the subfolders `train` and `test`, which are no classes. `training` and `testing` are
/// marked, and are refused only if their files have no other labels.
fn mark_split(names: &mut [FileName]) -> Result<(), Error> {
    let has = |wanted: &str| {
        let mut subfolders = names.iter().filter_map(|name| name.subfolder.as_ref());
        subfolders.any(|subfolder| subfolder.eq_ignore_ascii_case(wanted))
    };
    if has("train") && has("test") {
        return Err(split_error("train", "test"));
    }
    if has("training") && has("testing") {
        names.iter_mut().for_each(|name| name.is_in_split = true);
    }
    Ok(())
}

pub(crate) fn split_error(train: &str, test: &str) -> Error {
    let problem = format!("the subfolders `{train}` and `{test}` would be read as classes");
    Error::ambiguous(problem, "give one of them")
}

//! Every file that a reading may take data or labels from, so that no output overwrites one.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::data_files::{is_data, is_hidden};
use super::label_file;
use super::listing::MAX_FILES;
use crate::SourceOptions;
use crate::formats::manifest::is_manifest;
use crate::formats::wfdb::header::{companions, header_of};

impl SourceOptions {
    /// The files that reading these `paths` may take data or labels from: the data files in folders, all
    /// the files of WFDB records, and the files of [`labels`](Self::labels).
    ///
    /// A program checks its outputs against them. So it never fails: what cannot be listed is left
    /// out, and is reported when it is read. Files that a folder's reading skips as no data, such as a
    /// report of an earlier run, are not among them.
    pub fn input_files(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Vec<PathBuf> {
        let mut data = BTreeSet::new();
        for path in paths {
            match path.as_ref() {
                folder if folder.is_dir() => data.extend(files_below(folder)),
                path => data.extend([path.to_owned()].into_iter().chain(header_of(path))),
            }
        }
        let headers = data.iter().filter(|path| crate::input::ending(path) == "hea");
        let records = Vec::from_iter(headers.flat_map(|header| companions(header)));
        let labels = self.labels.iter().flat_map(|labels| label_file::files(labels, &data));
        let labels = Vec::from_iter(labels);
        data.extend(records.into_iter().chain(labels));
        data.into_iter().filter(|path| path.is_file()).collect()
    }
}

/// Unlike a listing, this goes on after an error, since only some subfolders may be read.
fn files_below(folder: &Path) -> Vec<PathBuf> {
    let mut seen = HashSet::new();
    let entries = WalkDir::new(folder).follow_links(true).into_iter().filter_entry(|entry| {
        let is_visible = entry.depth() == 0 || !is_hidden(entry.path());
        is_visible && entry.path().canonicalize().is_ok_and(|canonical| seen.insert(canonical))
    });
    let files = entries.flatten().take(MAX_FILES).filter(|entry| entry.file_type().is_file());
    let paths = files.map(walkdir::DirEntry::into_path);
    paths.filter(|path| is_manifest(path) || is_data(path).unwrap_or(false)).collect()
}

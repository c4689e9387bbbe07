//! What is read, and what it is called.

use std::fmt;
use std::io::Read;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use ps2c_data::{Collection, Error, Format, Layout, Recording};

use crate::formats::Partition;

/// A file, a folder of files, a stream, or series in memory.
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) origin: Origin<'a>,
}

/// Where the bytes of a source or of one recording are.
pub(crate) enum Origin<'a> {
    Path(PathBuf),
    Stream(Box<dyn Read + 'a>),
    Memory(Box<Collection>),
    /// The files of one folder, which are the channels of one recording.
    Joined(Vec<PathBuf>),
}

impl Origin<'_> {
    pub(crate) fn paths(&self) -> &[PathBuf] {
        match self {
            Self::Path(path) => std::slice::from_ref(path),
            Self::Stream(_) | Self::Memory(_) => &[],
            Self::Joined(paths) => paths,
        }
    }
}

impl<'a> Source<'a> {
    /// A stream such as standard input, which messages and ids call `name`.
    pub fn stream(name: &str, input: impl Read + 'a) -> Self {
        Self { name: name.to_owned(), origin: Origin::Stream(Box::new(input)) }
    }

    /// Series or recordings that are already in memory, which messages and ids call `name`. They are
    /// labelled, checked and cut as a file's are. The settings for the contents of a file do not apply.
    pub fn memory(name: &str, series: Collection) -> Self {
        Self { name: name.to_owned(), origin: Origin::Memory(Box::new(series)) }
    }
}

impl<P: AsRef<Path>> From<P> for Source<'_> {
    fn from(path: P) -> Self {
        let path = path.as_ref();
        Self { name: path.display().to_string(), origin: Origin::Path(path.to_owned()) }
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// A path with `/` between its parts on every system.
pub(crate) fn slashed(path: &str) -> String {
    path.replace(MAIN_SEPARATOR, "/")
}

/// What a data file is called, and what its place in a folder says of it.
#[derive(Clone, Default)]
pub(crate) struct FileName {
    /// Its path, as messages show it.
    pub(crate) path: String,
    /// What its series' ids start with: its path from the folder, if only that folder was given.
    pub(crate) id: String,
    /// The folder that may name its class.
    pub(crate) subfolder: Option<String>,
    /// Whether that folder is one of `training` and `testing`, beside the other.
    pub(crate) is_in_split: bool,
    /// The label that an `info.labels` in its folder gives it.
    pub(crate) listed_label: Option<String>,
    /// The columns that its folders give it.
    pub(crate) partitions: Vec<Partition>,
}

/// What the ids of a batch depend on, beside the name of its file.
#[derive(Clone, Copy)]
pub(crate) struct BatchPlace<'l> {
    /// None unless the file is a table.
    pub(crate) layout: Option<&'l Layout>,
    /// The number of series that the file gave before this batch.
    pub(crate) series_before: usize,
    pub(crate) many_files: bool,
    pub(crate) segmented: bool,
}

impl FileName {
    /// The name of the folder that the file is in.
    pub(super) fn of_folder(&self) -> Self {
        let folder = Path::new(&self.path).parent().filter(|folder| *folder != Path::new(""));
        let path = folder.unwrap_or(Path::new(".")).display().to_string();
        let id = self.id.rsplit_once('/').map_or_else(|| slashed(&path), |parts| parts.0.into());
        Self { path, id, ..self.clone() }
    }

    /// What a file of labels may call each series of a batch: its id, or any ending of the file's
    /// path, with or without the extension. The rows of a lone file go only by their ids.
    pub(crate) fn aliases(&self, batch: &Collection, many_files: bool) -> Vec<Vec<String>> {
        let path = slashed(&self.path);
        let mut of_file = Vec::new();
        if many_files || batch.len() == 1 {
            let endings = path.match_indices('/').map(|(at, _)| &path[at + 1..]);
            of_file.extend([&*self.id, &path].into_iter().chain(endings));
            let stems = of_file.iter().filter_map(|p| p.trim_end_matches(".gz").rsplit_once('.'));
            of_file.extend(Vec::from_iter(stems.map(|parts| parts.0)));
        }
        let of_series = |row: usize| {
            let id = batch.ids().map(|ids| &*ids[row]);
            id.into_iter().chain(of_file.iter().copied()).map(String::from).collect()
        };
        (0..batch.len()).map(of_series).collect()
    }

    /// Gives each series an id that says where it is from, and tells its recording the file.
    pub(crate) fn give_ids(
        &self,
        mut batch: Collection,
        place: BatchPlace<'_>,
    ) -> Result<Collection, Error> {
        let BatchPlace { layout, series_before, many_files, segmented } = place;
        let is_one_series = layout.is_none_or(|layout| layout.format() == Format::Long)
            || series_before + batch.len() == 1;
        // Takes are numbered within each file, and the ids of a timeline must tell recordings apart.
        let has_takes =
            layout.is_some_and(|layout| layout.format() == Format::Long && layout.id().is_empty());
        let needs_prefix = many_files && (has_takes || segmented);
        let id = |row: usize| match batch.ids().map(|ids| &ids[row]).filter(|id| !id.is_empty()) {
            Some(id) if needs_prefix => format!("{}/{id}", self.id),
            Some(id) => id.clone(),
            None if is_one_series => self.id.clone(),
            None if many_files => format!("{}/{}", self.id, series_before + row + 1),
            None => (series_before + row + 1).to_string(),
        };
        let ids: Vec<_> = (0..batch.len()).map(id).collect();
        let mut recordings =
            batch.take_recordings().unwrap_or_else(|| vec![Recording::default(); ids.len()]);
        recordings.iter_mut().for_each(|recording| recording.file = Some(self.path.clone()));
        batch.with_ids(ids)?.with_recordings(recordings)
    }
}

//! From files and folders to a list of data files.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, io, mem};

use ps2c_data::{Error, find_pair, natural_order};
use walkdir::WalkDir;

use crate::Note;
use crate::data_files::{
    annotations_beside, are_sensors, is_data, is_hidden, is_metadata, is_unreadable, sensor,
};
use crate::file::advise;
use crate::formats::wfdb::header::{companions, header_of};
use crate::input::ending;
use crate::message::{listed, malformed};

const MAX_FILES: usize = 1_000_000;

/// A file, a folder of files, or a stream.
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) origin: Origin<'a>,
}

pub(crate) enum Origin<'a> {
    Path(PathBuf),
    Stream(Box<dyn Read + 'a>),
    /// The files of one folder, which are the channels of one recording.
    Joined(Vec<PathBuf>),
}

impl Origin<'_> {
    pub(crate) fn paths(&self) -> &[PathBuf] {
        match self {
            Self::Path(path) => std::slice::from_ref(path),
            Self::Stream(_) => &[],
            Self::Joined(paths) => paths,
        }
    }
}

impl<'a> Source<'a> {
    /// A stream such as standard input, which messages and ids call `name`.
    pub fn stream(name: &str, input: impl Read + 'a) -> Self {
        Self { name: name.to_owned(), origin: Origin::Stream(Box::new(input)) }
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

/// What a data file is called.
#[derive(Clone)]
pub(crate) struct Names {
    /// In messages: its path.
    pub(crate) shown: String,
    /// In ids: its path from the folder, if only that was given, with `/` between the parts.
    pub(crate) short: String,
    /// The folder that stands for its class.
    pub(crate) subfolder: Option<String>,
}

impl Names {
    /// Those of the folder that the file is in.
    fn of_folder(&self) -> Self {
        let folder = Path::new(&self.shown).parent().filter(|folder| *folder != Path::new(""));
        let shown = folder.unwrap_or(Path::new(".")).display().to_string();
        let short =
            self.short.rsplit_once('/').map_or_else(|| slashed(&shown), |parts| parts.0.into());
        Self { shown, short, subfolder: self.subfolder.clone() }
    }
}

#[derive(Default)]
pub(crate) struct Listing<'a> {
    pub(crate) files: Vec<(Names, Origin<'a>)>,
    /// Whether anything but one file was given.
    pub(crate) many: bool,
    pub(crate) notes: Vec<Note>,
    /// The other files of WFDB records, which are listed by their headers.
    pub(crate) companions: BTreeSet<PathBuf>,
}

/// The data files, in the order given and within a folder by name. `apart` is no data.
pub(crate) fn list<'a>(
    sources: Vec<Source<'a>>,
    apart: Option<&Path>,
    join: Option<bool>,
) -> Result<Listing<'a>, Error> {
    let mut listing = Listing::default();
    let sources = listing.count_records_once(sources);
    let several = sources.len() > 1;
    listing.many = several;
    let apart = apart.and_then(|path| path.canonicalize().ok());
    for Source { name, origin } in sources {
        match origin {
            Origin::Path(folder) if folder.is_dir() => {
                listing.many = true;
                let walked = listing.walk(&folder, several, apart.as_deref());
                walked.map_err(|error| error.in_file(&name))?;
            }
            origin => {
                let names = Names { short: slashed(&name), shown: name, subfolder: None };
                listing.files.push((names, origin));
            }
        }
    }
    if listing.many {
        listing.find_sessions(join);
    }
    Ok(listing)
}

impl<'a> Listing<'a> {
    /// Puts the header of a WFDB record in place of its name or of any of its files, once.
    fn count_records_once(&mut self, mut sources: Vec<Source<'a>>) -> Vec<Source<'a>> {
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

    /// Makes one recording of the files of each folder if they are to be joined, or else says that
    /// they could be. Where they are sensors, those that hold no signal are skipped.
    fn find_sessions(&mut self, join: Option<bool>) {
        let mut folders = HashMap::<_, Vec<_>>::new();
        for path in self.files.iter().flat_map(|file| file.1.paths()) {
            folders.entry(path.parent().map(Path::to_owned)).or_default().push(path.clone());
        }
        let joins = join == Some(true);
        folders.retain(|_, paths| joins || are_sensors(paths.iter()));
        let is_none = |path: &&PathBuf| (joins || sensor(path).is_none()) && is_metadata(path);
        let metadata = HashSet::<_>::from_iter(folders.values().flatten().filter(is_none).cloned());

        let (mut skipped, mut suggested) = (Vec::new(), None);
        for (names, origin) in mem::take(&mut self.files) {
            let Origin::Path(path) = &origin else {
                self.files.push((names, origin));
                continue;
            };
            if metadata.contains(path) {
                skipped.push(names);
                continue;
            }
            match folders.remove(&path.parent().map(Path::to_owned)) {
                Some(mut paths) if joins => {
                    paths.retain(|path| !metadata.contains(path));
                    self.files.push((names.of_folder(), Origin::Joined(paths)));
                }
                None if joins => {}
                session => {
                    suggested = suggested.or(session.map(|_| names.of_folder().shown));
                    self.files.push((names, origin));
                }
            }
        }
        if let Some(first) = skipped.first() {
            let names = listed(skipped.iter().map(|names| &names.short), 3);
            let text = format!("skipped as empty or no sensor: {names}");
            self.notes.push(Note { file: first.of_folder().shown, text });
        }
        let text = "its files seem to be sensors that ran together, and each is read as a \
                    recording; --join makes them the channels of one";
        let suggested = suggested.filter(|_| join.is_none());
        self.notes.extend(suggested.map(|file| Note { file, text: text.into() }));
    }

    fn walk(&mut self, folder: &Path, several: bool, apart: Option<&Path>) -> Result<(), Error> {
        let (mut found, mut skipped, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let by_name =
            |entry: &walkdir::DirEntry| natural_order(&entry.file_name().to_string_lossy());
        let mut entries =
            WalkDir::new(folder).follow_links(true).min_depth(1).sort_by_key(by_name).into_iter();
        while let Some(entry) = entries.next() {
            let entry = entry.map_err(walk_error)?;
            let (path, is_folder) = (entry.path(), entry.file_type().is_dir());
            let named = |error: io::Error| Error::from(error).in_file(path.display());
            let real = path.canonicalize().map_err(named)?;
            if apart == Some(&real) {
                if is_folder {
                    entries.skip_current_dir();
                }
                continue;
            }
            // What two links lead to is read once, or it would be on both sides of a split.
            let wanted = !is_hidden(path)
                && seen.insert(real)
                && (is_folder || (entry.file_type().is_file() && is_data(path).map_err(named)?));
            Error::check_limit(seen.len(), MAX_FILES, "files in a folder")?;
            match (wanted, is_folder) {
                (true, true) => {}
                (true, false) => found.push(path.to_owned()),
                (false, _) => skipped.push(path.to_owned()),
            }
            if is_folder && !wanted {
                entries.skip_current_dir();
            }
        }
        if apart
            .zip(folder.canonicalize().ok())
            .is_some_and(|(apart, real)| real.starts_with(apart))
        {
            self.companions.extend(annotations_beside(&[&found[..], &skipped].concat()));
        }
        let headers = found.iter().filter(|path| ending(path) == "hea");
        self.companions.extend(headers.flat_map(|header| companions(header)));
        for paths in [&mut found, &mut skipped] {
            paths.retain(|path| !self.companions.contains(path));
        }
        if found.is_empty() {
            skipped.iter().find(|path| is_unreadable(path)).map_or(Ok(()), |path| advise(path))?;
            return Err(malformed("the folder holds no data files, such as .csv, .wav or .xlsx"));
        }
        let first = self.files.len();
        self.files.extend(
            found.into_iter().map(|path| (names(folder, &path, several), Origin::Path(path))),
        );
        if !several {
            skip_shared_folders(&mut self.files[first..]);
        }
        let has = |wanted: &str| {
            let mut subfolders =
                self.files[first..].iter().filter_map(|file| file.0.subfolder.as_ref());
            subfolders.any(|name| name.eq_ignore_ascii_case(wanted))
        };
        if has("train") && has("test") {
            let problem = "its subfolders `train` and `test` would be taken for classes";
            return Err(Error::ambiguous(problem, "give one of them"));
        }
        let mut note = |text| self.notes.push(Note { file: folder.display().to_string(), text });
        if !skipped.is_empty() {
            let names = skipped.iter().map(|path| names(folder, path, false).short);
            note(format!("skipped as no data: {}", listed(names, 3)));
        }
        if find_pair(folder).is_ok() {
            note("it holds a training file and a test file, and both are read".into());
        }
        Ok(())
    }
}

/// In `raw/walk/1.csv` and `raw/run/1.csv`, the class is in the first folder that differs.
fn skip_shared_folders(files: &mut [(Names, Origin<'_>)]) {
    let folder = |names: &Names, depth: usize| {
        Some(names.short.rsplit_once('/')?.0.split('/').nth(depth)?.to_owned())
    };
    for depth in 0.. {
        let folders = files.iter().map(|file| folder(&file.0, depth));
        let Some(folders) = folders.collect::<Option<Vec<_>>>() else { return };
        let differ = folders.iter().any(|name| *name != folders[0]);
        files.iter_mut().zip(folders).for_each(|(file, name)| file.0.subfolder = Some(name));
        if differ {
            return;
        }
    }
}

fn walk_error(error: walkdir::Error) -> Error {
    let path = error.path().map(|path| path.display().to_string()).unwrap_or_default();
    let cycle = || malformed("this link leads back to a folder above it, which makes a cycle");
    error.into_io_error().map_or_else(cycle, Error::from).in_file(path)
}

fn slashed(path: &str) -> String {
    path.replace(std::path::MAIN_SEPARATOR, "/")
}

/// The class is the first folder below the one given or, if several were given, that one itself.
fn names(folder: &Path, path: &Path, several: bool) -> Names {
    let below = slashed(&path.strip_prefix(folder).unwrap_or(path).to_string_lossy());
    let own = || Some(folder.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned());
    let subfolder = below.split_once('/').map(|parts| parts.0.to_owned());
    let shown = path.display().to_string();
    Names {
        subfolder: subfolder.or_else(|| several.then(own).flatten()),
        short: if several { slashed(&shown) } else { below },
        shown,
    }
}

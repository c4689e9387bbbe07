//! From files and folders to a list of data files.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use ps2c_data::{Error, find_pair, natural_order};
use walkdir::WalkDir;

use crate::{Note, malformed};

const MAX_FILES: usize = 1_000_000;
const DATA: [&str; 10] = ["csv", "tsv", "tab", "ts", "arff", "dat", "data", "wav", "xlsx", "xlsm"];
/// Endings of files that may hold data or prose.
const EITHER: [&str; 3] = ["", "txt", "log"];
/// Endings of data that cannot be read, for which the reader has advice.
const UNREADABLE: [&str; 5] = ["parquet", "mat", "xls", "npy", "h5"];
const PROSE: [&str; 6] = ["readme", "licen", "copying", "changelog", "notice", "citation"];

/// A file, a folder of files, or a stream.
pub struct Source<'a> {
    pub(crate) name: String,
    pub(crate) origin: Origin<'a>,
}

pub(crate) enum Origin<'a> {
    Path(PathBuf),
    Stream(Box<dyn Read + 'a>),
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

pub(crate) struct Listing<'a> {
    pub(crate) files: Vec<(Names, Origin<'a>)>,
    /// Whether anything but one file was given.
    pub(crate) many: bool,
    pub(crate) notes: Vec<Note>,
}

/// The data files, in the order given and within a folder by name. `apart` is no data.
pub(crate) fn list<'a>(
    sources: Vec<Source<'a>>,
    apart: Option<&Path>,
) -> Result<Listing<'a>, Error> {
    let several = sources.len() > 1;
    let mut listing = Listing { files: Vec::new(), many: several, notes: Vec::new() };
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
    Ok(listing)
}

impl Listing<'_> {
    fn walk(&mut self, folder: &Path, several: bool, apart: Option<&Path>) -> Result<(), Error> {
        let (first, mut skipped, mut seen) = (self.files.len(), Vec::new(), HashSet::new());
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
                continue;
            }
            // What two links lead to is read once, or it would be on both sides of a split.
            let wanted = !is_hidden(path)
                && seen.insert(real)
                && (is_folder || (entry.file_type().is_file() && is_data(path).map_err(named)?));
            Error::check_limit(seen.len(), MAX_FILES, "files in a folder")?;
            match (wanted, is_folder) {
                (true, true) => {}
                (true, false) => {
                    self.files.push((names(folder, path, several), Origin::Path(path.into())))
                }
                (false, _) => skipped.push(path.to_owned()),
            }
            if is_folder && !wanted {
                entries.skip_current_dir();
            }
        }
        if self.files.len() == first {
            let unreadable = skipped.iter().find(|path| UNREADABLE.contains(&&*ending(path)));
            unreadable.map(ps2c_data::read).transpose()?;
            return Err(malformed("the folder holds no data files, such as .csv, .wav or .xlsx"));
        }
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
            let shown = skipped
                .iter()
                .take(3)
                .map(|path| format!("`{}`", names(folder, path, false).short));
            let more = (skipped.len() > 3).then(|| format!("{} more", skipped.len() - 3));
            note(format!("skipped as no data: {}", Vec::from_iter(shown.chain(more)).join(", ")));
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

fn lowercase_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// `csv` for `a.csv` and for `a.CSV.gz`.
fn ending(path: &Path) -> String {
    let name = lowercase_name(path);
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |parts| parts.1).to_owned()
}

/// With what macOS leaves in archives, and the lock files of Excel.
fn is_hidden(path: &Path) -> bool {
    let name = lowercase_name(path);
    name.starts_with('.') || name.starts_with("~$") || name == "__macosx"
}

fn is_data(path: &Path) -> io::Result<bool> {
    let (name, ending) = (lowercase_name(path), ending(path));
    if !EITHER.contains(&&*ending) {
        return Ok(DATA.contains(&&*ending));
    }
    if PROSE.iter().any(|start| name.starts_with(start)) {
        return Ok(false);
    }
    let mut start = Vec::new();
    File::open(path)?.take(64 << 10).read_to_end(&mut start)?;
    let digits = start.iter().filter(|byte| byte.is_ascii_digit()).count();
    Ok(name.ends_with(".gz") || digits * 10 >= start.len())
}

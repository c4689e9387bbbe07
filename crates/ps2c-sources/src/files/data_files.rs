//! Which of the files in a folder hold data.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use ps2c_data::Column;

use crate::formats::annotations::is_binary;
use crate::formats::table::FileFormat;
use crate::input::{self, ending, lowercase_name, next_bytes};

/// Endings of files that may hold data or prose.
const DATA_OR_PROSE: [&str; 3] = ["", "txt", "log"];
/// The endings of files of annotations. Of two files with one name, the earlier is the likelier to be one.
const ANNOTATION_ENDINGS: [&str; 11] =
    ["atr", "qrs", "ann", "txt", "json", "tsv", "csv", "xlsx", "parquet", "edf", "bdf"];
/// How the names of files about the data start.
const PROSE: [&str; 9] = [
    "readme",
    "licen",
    "copying",
    "changelog",
    "notice",
    "citation",
    "sha256sums",
    "md5sums",
    "annotators",
];
/// What phones and wristbands call the files and folders that they save beside those of sensors.
const METADATA: [&str; 9] = [
    "meta",
    "metadata",
    "studymetadata",
    "info",
    "device",
    "annotation",
    "annotations",
    "tags",
    "ibi",
];
/// How the words for sensors start.
const SENSORS: [&str; 15] = [
    "acc", "gyr", "magn", "grav", "orient", "rotation", "baro", "compass", "location", "bvp",
    "ppg", "eda", "gsr", "heart", "temp",
];
/// So much of the start of a text file is searched for signs of data.
const SNIFFED_BYTES: usize = 64 << 10;

/// Hidden files, the folder that macOS leaves in archives, the lock files of Excel, and what Spark and
/// fastparquet write beside the parts of a table.
pub(super) fn is_hidden(path: &Path) -> bool {
    let name = lowercase_name(path);
    name.starts_with('.')
        || name.starts_with("~$")
        || ["__macosx", "_success", "_metadata", "_common_metadata"].contains(&&*name)
}

/// The place of the file's ending in [`ANNOTATION_ENDINGS`]. None if it cannot hold annotations.
pub(super) fn annotation_rank(path: &Path) -> Option<usize> {
    let known = ANNOTATION_ENDINGS.iter().position(|known| *known == ending(path));
    known.or_else(|| is_binary(path).then_some(ANNOTATION_ENDINGS.len()))
}

fn has_digits(start: &[u8]) -> bool {
    start.iter().filter(|byte| byte.is_ascii_digit()).count() * 10 >= start.len()
}

pub(super) fn is_data(path: &Path) -> io::Result<bool> {
    let (name, ending) = (lowercase_name(path), ending(path));
    let start = || next_bytes(File::open(path)?, SNIFFED_BYTES);
    // PhysioNet lists a database's records in a file of this name.
    let is_prose =
        || PROSE.iter().any(|start| name.starts_with(start)) || path.ends_with("RECORDS");
    match FileFormat::by_ending(path) {
        Some(format) => format.holds_series(path),
        None if !DATA_OR_PROSE.contains(&&*ending) || is_prose() => Ok(false),
        None => Ok(name.ends_with(".gz") || has_digits(&start()?)),
    }
}

/// The name of a file without its endings.
pub(super) fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or(name, |parts| parts.0).to_owned()
}

/// Whether a file in a folder of sensors is metadata: by its name, or as text with hardly any rows or
/// hardly any digits, unless that text has a column of labels.
pub(super) fn is_metadata(path: &Path) -> bool {
    let is_called = |name: &str| METADATA.contains(&&*name.to_lowercase());
    let is_text =
        ["csv", "tsv", "txt"].contains(&&*ending(path)) && !lowercase_name(path).ends_with(".gz");
    let start = || {
        File::open(path).and_then(|file| next_bytes(file, SNIFFED_BYTES)).ok().filter(|_| is_text)
    };
    let is_bare = |start: Vec<u8>| {
        let text = input::text(&start);
        let lines = text.split(['\r', '\n']).filter(|line| !line.trim().is_empty());
        let header = lines.clone().next().unwrap_or_default();
        let is_labels =
            || header.split([',', ';', '\t', '"']).any(|name| Column::is_label_name(name.trim()));
        (start.len() < SNIFFED_BYTES && lines.clone().count() <= 2)
            || !(has_digits(text.as_bytes()) || is_labels())
    };
    is_called(&stem(path))
        || path.parent().is_some_and(|folder| folder.ends_with("meta"))
        || start().is_some_and(is_bare)
}

/// The kind of sensor that a file is named after, and the letters of its name.
pub(super) fn sensor(path: &Path) -> Option<(usize, String)> {
    let name = stem(path).to_lowercase();
    let mut words = name.split(|c: char| !c.is_alphabetic());
    let kind = words.find_map(|word| SENSORS.iter().position(|start| word.starts_with(start)))?;
    Some((kind, name.replace(|c: char| !c.is_alphabetic(), "")))
}

/// Whether the files of a folder are named after two sensors or more, and are no numbered takes.
pub(super) fn are_sensors<'p>(paths: impl Iterator<Item = &'p PathBuf>) -> bool {
    let sensors = Vec::from_iter(paths.filter_map(|path| sensor(path)));
    BTreeSet::from_iter(&sensors).len() == sensors.len()
        && sensors.iter().any(|other| other.0 != sensors[0].0)
}

/// Of files in one folder with one name, the one that holds the annotations of another.
pub(super) fn annotations_beside(files: &[PathBuf]) -> Vec<PathBuf> {
    let mut alike = BTreeMap::<_, Vec<_>>::new();
    files.iter().for_each(|path| alike.entry((path.parent(), stem(path))).or_default().push(path));
    let pairs = alike.into_values().filter(|paths| paths.len() > 1);
    pairs
        .filter_map(|paths| {
            Some(
                paths
                    .into_iter()
                    .filter_map(|path| Some((annotation_rank(path)?, path)))
                    .min()?
                    .1
                    .clone(),
            )
        })
        .collect()
}

//! Finds the training file and the test file in a folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::Error;

/// The endings of data files, in order of preference.
const EXTENSIONS: [&str; 6] = ["tsv", "ts", "csv", "txt", "arff", ""];

/// The training file and the test file in a folder, such as `Coffee_TRAIN.tsv` and
/// `Coffee_TEST.tsv`, or `train.csv.gz` and `test.csv.gz`, or the subfolders `train` and `test` or `training` and `testing`, in
/// any letter case.
///
/// Of several datasets, the one named like the folder is taken. Of several formats, the first of
/// `.tsv`, `.ts`, `.csv`, `.txt` and `.arff` is.
///
/// # Errors
///
/// If the folder cannot be listed, or holds no pair or several that are equally likely.
pub fn find_pair(folder: impl AsRef<Path>) -> Result<(PathBuf, PathBuf), Error> {
    let folder = folder.as_ref();
    search(folder).map_err(|error| error.in_file(folder.display()))
}

fn search(folder: &Path) -> Result<(PathBuf, PathBuf), Error> {
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<Result<Vec<_>, Error>>()?;
    paths.sort();
    let mut parts: BTreeMap<(String, usize), [Option<PathBuf>; 2]> = BTreeMap::new();
    let is_part = |path: &PathBuf| {
        matches!(&*lowercase_name(path), "train" | "test" | "training" | "testing")
    };
    for path in paths.into_iter().filter(|path| path.is_file() || is_part(path)) {
        if let Some((dataset, extension, part)) = describe(&lowercase_name(&path)) {
            parts.entry((dataset, extension)).or_default()[part].get_or_insert(path);
        }
    }
    let mut pairs = BTreeMap::new();
    for ((dataset, _), [train, test]) in parts {
        if let Some(pair) = train.zip(test) {
            pairs.entry(dataset).or_insert(pair);
        }
    }
    if let Some(pair) = pairs.remove(&lowercase_name(&folder.canonicalize()?)) {
        return Ok(pair);
    }
    if pairs.len() > 1 {
        let problem = format!("the folder holds {} pairs of training and test files", pairs.len());
        return Err(Error::ambiguous(problem, "name the two files"));
    }
    let missing = "the folder holds no pair of files named like Name_TRAIN.tsv and Name_TEST.tsv";
    pairs.into_values().next().ok_or_else(|| Error::malformed(missing))
}

fn lowercase_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The dataset's name, the extension's rank, and 0 for a training file or 1 for a test file.
fn describe(name: &str) -> Option<(String, usize, usize)> {
    const JOINS: [char; 4] = ['_', '-', '.', ' '];
    let name = match name {
        "training" => "train",
        "testing" => "test",
        name => name.strip_suffix(".gz").unwrap_or(name),
    };
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    let extension = EXTENSIONS.iter().position(|&known| known == extension)?;
    ["train", "test"].iter().enumerate().find_map(|(part, word)| {
        let dataset = stem.strip_suffix(word).or_else(|| stem.strip_prefix(word))?;
        (!name.starts_with('.')).then(|| (dataset.trim_matches(JOINS).to_owned(), extension, part))
    })
}

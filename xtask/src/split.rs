//! A dataset's training and test files on disk.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use ps2c_data::Collection;

use crate::files::{sha256, sha256_of_file};
use crate::manifest::{Archive, Dataset};

/// The forms that the archive comes in, in order of preference. That of 2015 has no extension.
const EXTENSIONS: [&str; 5] = [".tsv", ".ts", ".txt", ".arff", ""];

/// The names that a dataset's training and test files may have.
pub(crate) fn file_names(dataset: &Dataset) -> impl Iterator<Item = [String; 2]> {
    let name = &dataset.name;
    let pair = move |extension| ["TRAIN", "TEST"].map(|part| format!("{name}_{part}{extension}"));
    EXTENSIONS.into_iter().map(pair)
}

#[derive(Debug)]
pub(crate) struct Split {
    pub(crate) dataset: &'static Dataset,
    pub(crate) train: PathBuf,
    pub(crate) test: PathBuf,
}

impl Split {
    /// Looks in the dataset's own folder below `root`, and then in `root` itself.
    pub(crate) fn find(root: &Path, dataset: &'static Dataset) -> Option<Self> {
        [root.join(&dataset.name), root.to_owned()].into_iter().find_map(|folder| {
            let mut pairs = file_names(dataset).map(|names| names.map(|name| folder.join(name)));
            let [train, test] = pairs.find(|pair| pair.iter().all(|path| path.is_file()))?;
            Some(Self { dataset, train, test })
        })
    }

    /// Reads both parts, which must have the shape that the manifest gives.
    pub(crate) fn read(&self) -> Result<(Collection, Collection)> {
        let (train, test) = (ps2c_data::read(&self.train)?, ps2c_data::read(&self.test)?);
        let classes = train.labels().map_or(0, |labels| labels.classes().len());
        let shortest = train.min_length().min(test.min_length());
        let longest = train.max_length().max(test.max_length());
        for (what, found, expected) in [
            ("training series", train.len(), self.dataset.train),
            ("test series", test.len(), self.dataset.test),
            ("channels", train.channels(), self.dataset.channels),
            ("classes", classes, self.dataset.classes),
            ("points in its shortest series", shortest, self.dataset.min_length),
            ("points in its longest series", longest, self.dataset.max_length),
        ] {
            ensure!(
                found == expected || self.dataset.train == 0,
                "it has {found} {what}, not {expected}"
            );
        }
        match self.dataset.archive() {
            Archive::Regression => {
                ensure!(train.targets().and(test.targets()).is_some(), "it has no targets")
            }
            _ => ensure!(test.labels().is_some(), "its test series have no labels"),
        }
        Ok((train, test))
    }

    /// Tells this copy from others, which may be rounded or ordered differently.
    pub(crate) fn checksum(&self) -> Result<String> {
        Ok(sha256(sha256_of_file(&self.train)? + &sha256_of_file(&self.test)?)[..16].to_owned())
    }
}

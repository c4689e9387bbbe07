//! What is known of the archive and the published tables before anything is downloaded.

use std::sync::LazyLock;

use anyhow::{Result, bail};
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub(crate) static DATASETS: LazyLock<Vec<Dataset>> = LazyLock::new(|| {
    let files = [
        include_str!("../../datasets/archive.csv"),
        include_str!("../../datasets/uea.csv"),
        include_str!("../../datasets/tser.csv"),
    ];
    files.into_iter().flat_map(rows).collect()
});
pub(crate) static PACKAGES: LazyLock<Vec<Package>> =
    LazyLock::new(|| rows(include_str!("../../datasets/packages.csv")));
pub(crate) static TABLES: LazyLock<Vec<PublishedTable>> =
    LazyLock::new(|| rows(include_str!("../../datasets/published.csv")));

/// Spellings in older tables that differ by more than case and underscores.
const OLD_NAMES: [(&str, &str); 8] = [
    ("50words", "FiftyWords"),
    ("Lighting2", "Lightning2"),
    ("Lighting7", "Lightning7"),
    ("NonInvasiveFatalECGThorax1", "NonInvasiveFetalECGThorax1"),
    ("NonInvasiveFatalECGThorax2", "NonInvasiveFetalECGThorax2"),
    ("SonyAIBORobotSurface", "SonyAIBORobotSurface1"),
    ("SonyAIBORobotSurfaceII", "SonyAIBORobotSurface2"),
    ("WordsSynonyms", "WordSynonyms"),
];

/// The names of the tables for the UEA archive start with this.
pub(crate) const UEA_TABLES: &str = "uea/";
/// And those for the regression archive with this.
pub(crate) const TSER_TABLES: &str = "tser/";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Archive {
    Ucr,
    Uea,
    Regression,
}

/// A dataset of one of the archives. If `train` is 0, its shape is not known.
#[derive(Debug, Deserialize)]
pub(crate) struct Dataset {
    pub(crate) name: String,
    pub(crate) train: usize,
    pub(crate) test: usize,
    pub(crate) classes: usize,
    pub(crate) min_length: usize,
    pub(crate) max_length: usize,
    #[serde(default = "one")]
    pub(crate) channels: usize,
    /// The sets that it belongs to, such as `paper` and `tuning`, with spaces between.
    pub(crate) sets: String,
    /// The order in which the published resamples shuffle its classes, unless that is ascending.
    #[serde(default)]
    pub(crate) class_order: String,
    /// The PyPI package that carries it.
    pub(crate) package: Option<String>,
    /// The number of its own record at Zenodo.
    pub(crate) zenodo: Option<u64>,
}

/// A wheel that carries data. It is unzipped, never installed.
#[derive(Debug, Clone, Deserialize)]
pub(crate) struct Package {
    pub(crate) name: String,
    pub(crate) version: String,
    pub(crate) sha256: String,
}

/// A table of other people's results, at a fixed commit on GitHub and perhaps in a wheel.
#[derive(Debug, Deserialize)]
pub(crate) struct PublishedTable {
    pub(crate) file: String,
    pub(crate) sha256: String,
    pub(crate) repository: String,
    pub(crate) commit: String,
    pub(crate) path: String,
    pub(crate) package: Option<String>,
    /// Its path inside the package.
    pub(crate) member: String,
    /// Whether its resamples are the splits that we make. Resample 0 always is.
    pub(crate) our_splits: bool,
}

fn one() -> usize {
    1
}

fn rows<T: DeserializeOwned>(text: &str) -> Vec<T> {
    let rows = csv::Reader::from_reader(text.as_bytes()).into_deserialize();
    rows.collect::<Result<_, _>>().expect("the manifests are compiled in, and tested")
}

impl Dataset {
    /// The dataset that `name` stands for, in today's spelling or an older one.
    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        let name = name.trim().replace('_', "");
        let renamed = OLD_NAMES.iter().find(|(old, _)| old.eq_ignore_ascii_case(&name));
        let name = renamed.map_or(name.as_str(), |(_, new)| new);
        DATASETS.iter().find(|dataset| dataset.name.eq_ignore_ascii_case(name))
    }

    /// Its name, and any other that sites still use: some spell the two fetal ECGs `Fatal`.
    pub(crate) fn spellings(&self) -> Vec<String> {
        let mut spellings = vec![self.name.clone(), self.name.replace("Fetal", "Fatal")];
        spellings.dedup();
        spellings
    }

    /// Whether a site's file, in any spelling, is the one of this dataset that is `wanted`.
    pub(crate) fn is_file(&self, theirs: &str, wanted: &str) -> bool {
        self.spellings().iter().any(|spelling| wanted.replacen(&self.name, spelling, 1) == theirs)
    }

    pub(crate) fn is_in(&self, set: &str) -> bool {
        match set {
            "all" => self.archive() == Archive::Ucr,
            "untuned" => self.is_in("redux") && !self.is_in("tuning"),
            _ => self.sets.split_whitespace().any(|mark| mark == set),
        }
    }

    pub(crate) fn archive(&self) -> Archive {
        match self.channels {
            _ if self.classes == 0 => Archive::Regression,
            1 => Archive::Ucr,
            _ => Archive::Uea,
        }
    }

    pub(crate) fn class_order(&self) -> Vec<String> {
        self.class_order.split_whitespace().map(String::from).collect()
    }

    /// A rough measure of a run's work. Training series are searched as well as transformed.
    fn cost(&self) -> usize {
        (3 * self.train + self.test) * self.max_length * self.channels
    }
}

/// Whether the published table of this file name was made on the splits that we make.
pub(crate) fn has_our_splits(file: &str) -> bool {
    TABLES.iter().any(|table| table.file == file && table.our_splits)
}

/// The published tables for the archives that `datasets` are of.
pub(crate) fn tables_for(datasets: &[&Dataset]) -> Vec<&'static PublishedTable> {
    let is_wanted = |table: &&PublishedTable| {
        let archive = match &table.file {
            file if file.starts_with(UEA_TABLES) => Archive::Uea,
            file if file.starts_with(TSER_TABLES) => Archive::Regression,
            _ => Archive::Ucr,
        };
        datasets.iter().any(|dataset| dataset.archive() == archive)
    };
    TABLES.iter().filter(is_wanted).collect()
}

/// The datasets that `choices` name, singly or by set, each once and the cheapest first.
pub(crate) fn select(choices: &[impl AsRef<str>]) -> Result<Vec<&'static Dataset>> {
    let mut chosen = Vec::new();
    for choice in choices.iter().map(AsRef::as_ref) {
        let (set, before) = (choice.trim().to_lowercase(), chosen.len());
        chosen.extend(DATASETS.iter().filter(|dataset| dataset.is_in(&set)));
        chosen.extend(Dataset::named(choice));
        if chosen.len() == before {
            bail!(
                "`{choice}` is neither a set (paper, redux, tuning, untuned, all, uea, uea-compared, \
                 uea-tuning, tser, tser-tuning, tser-all) nor a dataset in the lists under datasets/"
            );
        }
    }
    chosen.sort_by_key(|dataset| (dataset.train == 0, dataset.cost(), &dataset.name));
    chosen.dedup_by_key(|dataset| &dataset.name);
    Ok(chosen)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_have_their_sizes() {
        for (set, size) in [("paper", 85), ("redux", 88), ("tuning", 40), ("untuned", 48)] {
            assert_eq!(select(&[set]).unwrap().len(), size, "{set}");
        }
        for (set, size) in [("all", 110), ("uea", 18), ("uea-compared", 15), ("uea-tuning", 8)] {
            assert_eq!(select(&[set]).unwrap().len(), size, "{set}");
        }
        assert_eq!(
            ["tser", "tser-tuning", "tser-all"].map(|set| select(&[set]).unwrap().len()),
            [9, 4, 51]
        );
        assert_eq!(select(&["tuning", "Untuned", "coffee"]).unwrap().len(), 88);
        assert!(select(&["Cofee"]).unwrap_err().to_string().contains("`Cofee`"));
    }

    #[test]
    fn old_spellings_are_known() {
        for (old, new) in OLD_NAMES.into_iter().chain([("synthetic_control", "SyntheticControl")]) {
            assert_eq!(Dataset::named(old).unwrap().name, new);
        }
    }

    #[test]
    fn every_dataset_has_a_record_of_its_own() {
        let records = DATASETS.iter().filter_map(|dataset| dataset.zenodo);
        assert_eq!(std::collections::BTreeSet::from_iter(records).len(), DATASETS.len());
    }

    #[test]
    fn every_package_that_is_named_is_pinned() {
        let named = DATASETS.iter().map(|d| &d.package).chain(TABLES.iter().map(|t| &t.package));
        for name in named.flatten() {
            assert!(PACKAGES.iter().any(|package| package.name == *name), "{name}");
        }
    }
}

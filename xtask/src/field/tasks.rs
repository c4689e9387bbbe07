//! The field tasks: which files each reads, and how.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use ps2c::Folds;
use ps2c_sources::Loader;

pub(super) struct Task {
    /// What `--tasks` calls it.
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    /// Below the user's folder. A last part may have one `*`.
    paths: &'static [&'static str],
    /// As the flags of `ps2c evaluate`. A file of labels is below the user's folder too.
    settings: &'static [(&'static str, &'static str)],
    folds: usize,
}

pub(super) const TASKS: &[Task] = &[
    Task {
        name: "pump",
        title: "Pump",
        paths: &["pump/valve1", "pump/valve2", "pump/other"],
        settings: &[("label", "anomaly"), ("ignore", "changepoint"), ("segment", "30s")],
        folds: 5,
    },
    Task {
        name: "emg-people",
        title: "EMG, new people",
        paths: &["emg/*-1"],
        settings: &[("rate", "200"), ("segment", "1s"), ("names", r"(?P<group>\d+)-\d/")],
        folds: 3,
    },
    Task {
        name: "emg-session",
        title: "EMG, a new session",
        paths: &["emg/12345-*"],
        settings: &[("rate", "200"), ("segment", "250ms"), ("names", r"\d-(?P<group>\d)/")],
        folds: 2,
    },
    Task {
        name: "shoulder",
        title: "Shoulder exercises",
        paths: &["shoulder"],
        settings: &[("segment", "4s"), ("names", r"(?P<group>s\d+)_")],
        folds: 5,
    },
    Task {
        name: "chest",
        title: "Chest accelerometer",
        paths: &["chest"],
        settings: &[("rate", "52"), ("segment", "4s"), ("unlabelled", "0")],
        folds: 5,
    },
    Task {
        name: "digits",
        title: "Spoken digits",
        paths: &["digits"],
        settings: &[("names", r"(?P<label>\d)_(?P<group>[a-z]+)_")],
        folds: 6,
    },
    Task {
        name: "sounds",
        title: "Everyday sounds",
        paths: &["sounds"],
        settings: &[("names", r"(?P<label>[^/]+)/(?P<group>\d)-")],
        folds: 5,
    },
    Task {
        name: "coffee",
        title: "Coffee spectra",
        paths: &["spectra/coffee_classification.csv"],
        settings: &[],
        folds: 5,
    },
    Task {
        name: "engines",
        title: "Remaining life of engines",
        paths: &["engines/engines.csv"],
        settings: &[
            ("target", "RUL"),
            ("target_at", "end"),
            ("id", "unit_number"),
            ("segment", "30"),
            ("hop", "6"),
        ],
        folds: 5,
    },
    Task {
        name: "falls",
        title: "Falls",
        paths: &["falls/recordings"],
        settings: &[
            ("labels", "falls/falls.csv"),
            ("events", "yes"),
            ("names", r"(?P<group>U\d+)"),
            ("segment", "5.2s"),
        ],
        folds: 4,
    },
    Task {
        name: "p300",
        title: "P300",
        paths: &["p300"],
        settings: &[
            ("label", "Marker"),
            ("unlabelled", "0"),
            ("ignore", "Right AUX"),
            ("anchor", "0s"),
            ("segment", "800ms"),
        ],
        folds: 5,
    },
];

impl Task {
    pub(super) fn parse(name: &str) -> Result<&'static Self> {
        let names = || Vec::from_iter(TASKS.iter().map(|task| task.name)).join(", ");
        let task = TASKS.iter().find(|task| task.name == name);
        task.with_context(|| format!("expected one of {}", names()))
    }

    /// Its files and folders below `folder`.
    pub(super) fn inputs(&self, folder: &Path) -> Result<Vec<PathBuf>> {
        let mut all = Vec::new();
        for pattern in self.paths {
            let (parent, last) = pattern.rsplit_once('/').unwrap_or(("", pattern));
            let matches = |name: &str| match last.split_once('*') {
                Some((start, end)) => name.starts_with(start) && name.ends_with(end),
                None => name == last,
            };
            let entries = folder.join(parent).read_dir().into_iter().flatten().flatten();
            let entries = entries.filter(|entry| matches(&entry.file_name().to_string_lossy()));
            let mut found = Vec::from_iter(entries.map(|entry| entry.path()));
            ensure!(!found.is_empty(), "{} has no {pattern}", folder.display());
            found.sort();
            all.append(&mut found);
        }
        Ok(all)
    }

    /// The folds that `ps2c evaluate` makes with this `seed`.
    pub(super) fn folds(&self, (folder, inputs): (&Path, &[PathBuf]), seed: u64) -> Result<Folds> {
        let mut loader = Loader::default().labelled(true);
        self.settings.iter().try_for_each(|&(name, value)| match name {
            "labels" => loader.set(name, folder.join(value)),
            _ => loader.set(name, value),
        })?;
        let recordings =
            loader.open(inputs.iter().map(PathBuf::as_path), &mut drop)?.recordings()?;
        Ok(Folds::new(recordings, &loader.cutting()?, self.folds, seed)?)
    }
}

//! Files in a temporary folder, and what reading them gives.

use std::fs;
use std::path::PathBuf;

use ps2c_sources::SourceOptions;
use ps2c_sources::data::Collection;
use ps2c_sources::data::message::{Mention, Message};
use tempfile::TempDir;

pub(crate) struct Scratch(TempDir);

/// A message or a note as the command shows it.
pub(crate) fn spelled(message: impl std::fmt::Display) -> String {
    Message::of(message).spell(Mention::flag)
}

pub(crate) fn plain() -> SourceOptions {
    SourceOptions::default()
}

impl Scratch {
    pub(crate) fn new(files: &[(&str, impl AsRef<[u8]>)]) -> Self {
        let scratch = Self(TempDir::new().unwrap());
        for (name, contents) in files {
            let path = scratch.path(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
        scratch
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// The series and the notes, or the message.
    pub(crate) fn read(
        &self,
        options: &SourceOptions,
        names: &[&str],
    ) -> Result<(Collection, String), String> {
        let mut reader = options.open(names.iter().map(|name| self.path(name))).map_err(spelled)?;
        let data = reader.read_all().map_err(spelled)?;
        Ok((
            data,
            Vec::from_iter(reader.notes().into_iter().map(|note| spelled(note.text))).join("\n"),
        ))
    }

    #[track_caller]
    pub(crate) fn labels(&self, options: &SourceOptions, names: &[&str]) -> String {
        Vec::from_iter(self.read(options, names).unwrap().0.labels().unwrap().iter()).join(" ")
    }

    #[track_caller]
    pub(crate) fn refuses(&self, options: &SourceOptions, names: &[&str], parts: &[&str]) {
        let message = self.read(options, names).unwrap_err();
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    }
}

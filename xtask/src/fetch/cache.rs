//! The downloads folder. Things get their final names only once they are whole and checked.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::files::create_folder;

pub(super) struct Cache {
    root: PathBuf,
    /// Held from the first write on, so that shards started together download each file once.
    lock: Option<File>,
}

impl Cache {
    pub(super) fn new(root: PathBuf) -> Self {
        Self { root, lock: None }
    }

    pub(super) fn datasets(&self) -> PathBuf {
        self.root.join("ucr")
    }

    pub(super) fn table(&self, file: &str) -> PathBuf {
        self.root.join("published").join(file)
    }

    /// A wheel or a whole archive, kept because it holds more than one request asks for.
    pub(super) fn zip(&self, name: &str) -> PathBuf {
        self.root.join("zips").join(format!("{name}.zip"))
    }

    /// Waits until no other process is downloading, and clears what a killed one left.
    pub(super) fn lock(&mut self) -> Result<()> {
        if self.lock.is_some() {
            return Ok(());
        }
        create_folder(&self.root)?;
        let path = self.root.join("lock");
        let file =
            File::create(&path).with_context(|| format!("cannot write {}", path.display()))?;
        let locked = match file.try_lock() {
            Err(fs::TryLockError::WouldBlock) => {
                eprintln!("waiting for another download into {}", self.root.display());
                file.lock().is_ok()
            }
            // Some cluster file systems have no locks. Renaming keeps the cache sound regardless.
            result => result.is_ok(),
        };
        if locked && self.partial().exists() {
            fs::remove_dir_all(self.partial())?;
        }
        self.lock = Some(file);
        Ok(())
    }

    /// Downloads that broke off, which a later command carries on with.
    pub(super) fn unfinished(&self) -> PathBuf {
        self.root.join("unfinished")
    }

    fn partial(&self) -> PathBuf {
        self.root.join("partial")
    }

    /// A folder for unchecked files, which is removed when dropped.
    pub(super) fn scratch(&self) -> Result<TempDir> {
        create_folder(&self.partial())?;
        Ok(tempfile::tempdir_in(self.partial())?)
    }
}

/// Gives a checked file or folder its final name.
pub(super) fn keep(checked: &Path, place: &Path) -> Result<()> {
    create_folder(place.parent().unwrap_or(place))?;
    if place.is_dir() {
        fs::remove_dir_all(place)?;
    }
    fs::rename(checked, place).with_context(|| format!("cannot write {}", place.display()))
}

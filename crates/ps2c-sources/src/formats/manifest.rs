//! The `info.labels` of an Edge Impulse export: JSON that lists the files with the label of each.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use ps2c_data::Error;

use crate::input::lowercase_name;

/// The labels of the files that some manifests list.
#[derive(Default)]
pub(crate) struct Manifest {
    /// By the files' canonical paths.
    labels: HashMap<PathBuf, String>,
    /// The number of files with several labels along them, which are not read.
    pub(crate) multi_label_files: usize,
}

pub(crate) fn is_manifest(path: &Path) -> bool {
    cfg!(feature = "edge-impulse") && lowercase_name(path) == "info.labels"
}

impl Manifest {
    /// The label of a data file, if it is listed with one.
    pub(crate) fn label(&self, file: &Path) -> Option<&str> {
        if self.labels.is_empty() {
            return None;
        }
        self.labels.get(&file.canonicalize().ok()?).map(String::as_str)
    }

    /// Adds the files that the manifest at `path` lists and that exist.
    #[cfg(feature = "edge-impulse")]
    pub(crate) fn add(&mut self, path: &Path) -> Result<(), Error> {
        use serde::Deserialize;

        use crate::input::{all_bytes, text};
        use crate::wording::malformed;

        #[derive(Deserialize)]
        struct Document {
            files: Vec<Entry>,
        }
        #[derive(Deserialize)]
        struct Entry {
            path: PathBuf,
            label: Option<Label>,
        }
        /// Its `type` follows from which of these it has.
        #[derive(Deserialize)]
        struct Label {
            label: Option<String>,
            labels: Option<serde::de::IgnoredAny>,
        }

        let bytes = all_bytes(std::fs::File::open(path)?, 128 << 20, "bytes of JSON")?;
        let document: Document = serde_json::from_str(&text(&bytes)).map_err(|error| {
            malformed(format!("this is not an Edge Impulse label file ({error})"))
        })?;
        let folder = path.parent().unwrap_or(Path::new(""));
        for Entry { path: listed, label } in document.files {
            // The manifest in `testing` may list its files as `testing/a.json`.
            let places = [folder.join(&listed), folder.join("..").join(&listed)];
            let file = places.iter().find_map(|place| place.canonicalize().ok());
            match (file, label) {
                (Some(file), Some(Label { label: Some(label), .. })) if !label.is_empty() => {
                    self.labels.insert(file, label);
                }
                (Some(_), Some(Label { labels: Some(_), .. })) => self.multi_label_files += 1,
                _ => {}
            }
        }
        Ok(())
    }

    #[cfg(not(feature = "edge-impulse"))]
    pub(crate) fn add(&mut self, _: &Path) -> Result<(), Error> {
        Err(super::table::needs_feature("edge-impulse"))
    }
}

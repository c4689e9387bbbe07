//! The files of the formats' own packages, and copies to change.

use std::fs;
use std::path::{Path, PathBuf};

use ps2c_sources::SourceOptions;
use ps2c_sources::data::{Clock, Collection};

use crate::scratch::Scratch;

pub(super) fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/files").join(name)
}

pub(super) fn bytes(name: &str) -> Vec<u8> {
    fs::read(path(name)).unwrap()
}

/// Copies of these files at these paths, which end in their names.
pub(super) fn copies(paths: &[&'static str]) -> Scratch {
    let copy = |&path: &&'static str| (path, bytes(path.rsplit('/').next().unwrap()));
    Scratch::new(&Vec::from_iter(paths.iter().map(copy)))
}

#[track_caller]
pub(super) fn read(options: &SourceOptions, name: &str) -> Collection {
    options.open([path(name)]).unwrap().read_all().unwrap_or_else(|error| panic!("{error}"))
}

pub(super) fn clock(data: &Collection) -> Option<&Clock> {
    data.recordings()?[0].clock.as_ref()
}

/// With the first `old` replaced.
#[track_caller]
pub(super) fn edited(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old).unwrap();
    bytes.splice(at..at + old.len(), new.iter().copied());
    bytes
}

pub(super) const IMPULSE: &str = r#"{"protected": {"ver": "v1", "alg": "none"}, "signature": "0",
 "payload": {"device_type": "board", "interval_ms": 16, "values": [[-9.81, 3], [null, 4], [1e-3, -5]],
  "sensors": [{"name": "accX", "units": "m/s²"}, {"name": "light", "units": "lx"}]}}"#;

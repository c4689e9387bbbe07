//! MiniROCKET and a random forest, which run in Python on the series of each fold.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ps2c::{Collection, Fold};
use serde_json::json;

use crate::bench::stdout_of;

pub(super) const SCRIPT: &str = include_str!("peers.py");

/// What the peer of this `name` predicts for each of a fold's test series: its value, or the place of
/// its class among those of training.
pub(super) fn predict(python: &Path, name: &str, fold: &Fold, seed: u64) -> Result<Vec<f64>> {
    let (Fold { train, test, .. }, folder) = (fold, tempfile::tempdir()?);
    let lengths = Vec::from_iter(train.iter().chain(test.iter()).map(|series| series.len()));
    let about = json!({
        "peer": name,
        "seed": seed,
        "channels": train.channels(),
        "lengths": lengths,
        "classes": train.labels().map(|labels| labels.indices()),
        "targets": train.targets(),
        "sound_rate": train.provenance().rate().filter(|_| train.provenance().sound),
    });
    std::fs::write(folder.path().join("fold.json"), about.to_string())?;
    write_values(&folder.path().join("values"), [train, test])?;

    let printed = stdout_of(Command::new(python).args(["-c", SCRIPT]).arg(folder.path()))
        .context("the peers need a --python with scikit-learn and aeon 1.6.0")?;
    let predicted: Vec<f64> = serde_json::from_str(&printed)?;
    ensure!(predicted.len() == test.len(), "{name} did not predict every series");
    Ok(predicted)
}

/// As little-endian doubles: series after series, and within one, channel after channel.
fn write_values(path: &Path, parts: [&Collection; 2]) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    for series in parts.into_iter().flat_map(Collection::iter) {
        for value in (0..series.channels()).flat_map(|channel| series.channel(channel)) {
            file.write_all(&value.to_le_bytes())?;
        }
    }
    Ok(file.flush()?)
}

//! Prints how a data file is understood and what it holds.
//!
//! `cargo run -p ps2c-data --example describe -- datasets/Coffee/Coffee_TRAIN.tsv`

use std::io::{self, Write};
use std::process::ExitCode;

use ps2c_data::ReadOptions;

fn describe(path: &str) -> Result<(), Box<dyn std::error::Error>> {
    let mut reader = ReadOptions::new().open(path)?;
    let data = reader.read_all()?;
    writeln!(io::stderr(), "{}", reader.layout())?;

    let mut out = io::stdout().lock();
    let (shortest, longest) = (data.min_length(), data.max_length());
    writeln!(out, "{} series of {shortest} to {longest} points", data.len())?;
    writeln!(out, "{} channels, {} gaps filled", data.channels(), data.missing())?;
    for (row, series) in data.iter().enumerate().take(10) {
        let id = data.ids().map_or("-", |ids| &ids[row]);
        let label = data.labels().map_or("-", |labels| labels.label(row));
        writeln!(out, "row {}: id {id}, label {label}", row + 1)?;
        for channel in 0..series.channels() {
            writeln!(out, "  {:?}", &series.channel(channel)[..series.len().min(8)])?;
        }
    }
    Ok(())
}

fn main() -> io::Result<ExitCode> {
    let path = std::env::args().nth(1).ok_or_else(|| "usage: describe FILE".into());
    match path.and_then(|path| describe(&path)) {
        Ok(()) => Ok(ExitCode::SUCCESS),
        Err(error) => writeln!(io::stderr(), "error: {error}").map(|()| ExitCode::FAILURE),
    }
}

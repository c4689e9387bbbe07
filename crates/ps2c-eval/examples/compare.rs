//! Ranks the classifiers in results tables, and draws the diagram and a plot of the best two.
//!
//! `cargo run -p ps2c-eval --example compare -- OUTPUT_FOLDER TABLE...`

#![allow(clippy::print_stderr)]

use std::error::Error;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use ps2c_eval::{CompareParams, Scores};

fn run() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1).map(PathBuf::from);
    let folder = paths.next().ok_or("usage: compare OUTPUT_FOLDER TABLE...")?;
    let scores = Scores::read(paths)?;
    for note in scores.notes() {
        eprintln!("{note}");
    }
    for out in scores.left_out() {
        eprintln!("left out {}: no score for {}", out.dataset, out.lacking.join(", "));
    }

    let comparison = CompareParams::new().compare(&scores)?;
    writeln!(std::io::stdout(), "{comparison}")?;

    std::fs::create_dir_all(&folder)?;
    std::fs::write(folder.join("diagram.svg"), comparison.diagram_svg(""))?;
    let [first, second] = [0, 1].map(|place| &comparison.standings()[place].classifier);
    if let Some(plot) = comparison.scatter_svg(first, second, "") {
        std::fs::write(folder.join("scatter.svg"), plot)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

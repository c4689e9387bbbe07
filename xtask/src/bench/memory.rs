//! Peak memory of `ps2c fit` on a large file, and of `ps2c predict` as the file grows.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ps2c::Model;
use ps2c_benches::{generate, write_tsv};
use serde_json::Value;

use super::process::{Launcher, stdout_of};
use super::report::{Measure, Section, figure, table};
use super::timing::time;
use crate::files::in_workspace;

const POINTS: usize = 128;
/// Series are generated so many at a time.
const CHUNK: usize = 1_000;
/// Memory counts as constant if 10× the rows take no more than this many times as much.
pub(super) const CONSTANT: f64 = 1.1;

pub(super) fn measure(launcher: &Launcher, quick: bool) -> Result<Section> {
    let series = if quick { 10 * CHUNK } else { 1_000 * CHUNK };
    let (ps2c, folder) = (build_command()?, tempfile::tempdir()?);
    let [model, all, tenth, output] =
        ["model", "all.tsv", "tenth.tsv", "out.csv"].map(|file| folder.path().join(file));
    let mut files = [File::create(&all)?, File::create(&tenth)?];
    for chunk in 0..series / CHUNK {
        let mut text = Vec::new();
        write_tsv(&generate(CHUNK, POINTS, chunk as u64)?, &mut text)?;
        let copies = if chunk < series / CHUNK / 10 { 2 } else { 1 };
        files[..copies].iter_mut().try_for_each(|file| file.write_all(&text))?;
    }
    let mut rows = Vec::new();
    let mut run = |task: &str, inputs: &[&PathBuf], output: &PathBuf, count: usize| {
        let mut command = Command::new(&ps2c);
        command.args(task.split(' ')).args(inputs).args(["-q", "--threads", "2", "-o"]).arg(output);
        let (seconds, (_, peak)) = time(|| launcher.watched(&command))?;
        let megabytes = inputs[inputs.len() - 1].metadata()?.len() / 1_000_000;
        let task = format!("`ps2c {task}`, {count} series, {megabytes} MB");
        rows.push(vec![task, figure(seconds), figure(peak)]);
        anyhow::Ok(peak)
    };

    let fit = run(if quick { "fit --parts yes" } else { "fit" }, &[&all], &model, series)?;
    let learned: usize = Model::load(&model)?.class_sizes().iter().sum();
    ensure!(learned == series, "ps2c fit learned from {learned} of {series} series");
    let mut peaks = Vec::new();
    for (input, count) in [(&tenth, series / 10), (&all, series)] {
        peaks.push(run("predict", &[&model, input], &output, count)?);
        let written = fs::read_to_string(&output)?.lines().skip(1).count();
        ensure!(written == count, "ps2c predict labelled {written} of {count} rows");
    }

    let fitting = format!("Fitting {series} series of {POINTS} points");
    let measures = vec![
        Measure::at_most(&fitting, fit / 1024.0, " GiB", 2.0, Some(1.0)),
        Measure::at_most(
            "Memory to predict 10× the rows",
            peaks[1] / peaks[0],
            "×",
            CONSTANT,
            None,
        ),
    ];
    let details = table(&["Task", "Seconds", "Peak, MiB"], rows);
    Ok(Section { title: "Memory".into(), measures, details })
}

/// Builds the `ps2c` command, and returns its path.
pub(super) fn build_command() -> Result<PathBuf> {
    build_command_in(&in_workspace(""))
}

/// The same for another copy of the `workspace`.
pub(super) fn build_command_in(workspace: &Path) -> Result<PathBuf> {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["build", "--release", "--package", "ps2c-cli"]).current_dir(workspace);
    let messages = stdout_of(cargo.arg("--message-format=json-render-diagnostics"))?;
    let executable =
        |line| Some(serde_json::from_str::<Value>(line).ok()?["executable"].as_str()?.into());
    messages.lines().rev().find_map(executable).context("cargo built no ps2c command")
}

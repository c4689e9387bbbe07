//! `cargo xtask bench against COMMIT`: times two builds of the command in turns, which shows what
//! instruction counts cannot: lost parallelism and cache misses.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use ps2c_benches::{generate, with_events, write_tsv};
use serde_json::Value;

use super::memory::{build_command, build_command_in};
use super::panel::{PANEL, splits};
use super::process::{Launcher, stdout_of};
use super::recording::write_log;
use super::report::{figure, table};
use super::timing::{geometric_mean, median, time};
use crate::fetch::Places;
use crate::files::{create_folder, in_workspace};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// The commit to compare with
    commit: String,
    /// The turns that each build gets at each job
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    turns: u32,
    /// Time the default and the fast preset on the panel of datasets, in place of generated data
    #[arg(long)]
    panel: bool,
    #[command(flatten)]
    places: Places,
}

/// A command line, and the `fit` that must come before it with each build.
struct Job {
    name: String,
    words: Vec<OsString>,
    fit: Option<Vec<OsString>>,
}

pub(super) fn run(args: &Args) -> Result<()> {
    let builds = [build_commit(&args.commit)?, build_command()?];
    let (launcher, folder) = (Launcher::new()?, tempfile::tempdir()?);
    let jobs = if args.panel { on_panel(&args.places)? } else { on_generated(folder.path())? };
    let (mut rows, mut gains) = (Vec::new(), Vec::new());
    for job in &jobs {
        eprintln!("timing {}", job.name);
        let [before, now] = job.in_turns(&launcher, &builds, folder.path(), args.turns)?;
        let gain = before.0 / now.0;
        let figures = [before.0, now.0, gain, before.1, now.1].map(figure);
        rows.push(Vec::from_iter([job.name.clone()].into_iter().chain(figures)));
        gains.push(gain);
    }
    let header = ["Job", "Before, s", "Now, s", "Times as fast", "Before, MiB", "Now, MiB"];
    println!("Against {}, as medians of {} turns:\n", args.commit, args.turns);
    println!("{}", table(&header, rows));
    for (preset, gains) in PRESETS.iter().zip(gains.chunks(PANEL.len())).take_while(|_| args.panel)
    {
        println!(
            "`{preset}` is {} times as fast, as a geometric mean.",
            figure(geometric_mean(gains))
        );
    }
    Ok(())
}

/// Builds the command from a copy of `commit` below `target/`, where later runs find it.
fn build_commit(commit: &str) -> Result<PathBuf> {
    let git =
        |words: &[&str]| stdout_of(Command::new("git").current_dir(in_workspace("")).args(words));
    let hash = git(&["rev-parse", "--verify", "--end-of-options", &format!("{commit}^{{commit}}")]);
    let hash = hash.with_context(|| format!("there is no commit {commit}"))?;
    let copy = in_workspace("target/bench/commits").join(hash.trim());
    let archive = copy.with_extension("tar");
    // The archive is removed last, so a copy that was cut short is made again.
    if !copy.is_dir() || archive.exists() {
        create_folder(&copy)?;
        git(&["archive", "--output", &archive.to_string_lossy(), hash.trim()])?;
        stdout_of(Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(&copy))?;
        fs::remove_file(&archive)?;
    }
    // With a shared `CARGO_TARGET_DIR`, the next build would replace the command.
    let kept = copy.join("ps2c-command");
    fs::copy(build_command_in(&copy)?, &kept)?;
    Ok(kept)
}

const PRESETS: [&str; 2] = ["default", "fast"];

fn on_panel(places: &Places) -> Result<Vec<Job>> {
    let (splits, mut jobs) = (splits(places, PANEL)?, Vec::new());
    for preset in PRESETS {
        for split in &splits {
            let mut words = words(&format!("evaluate --json --resamples 0-4 --preset {preset}"));
            words.extend([split.train.clone().into(), split.test.clone().into()]);
            jobs.push(Job { name: format!("{}, {preset}", split.dataset.name), words, fit: None });
        }
    }
    Ok(jobs)
}

/// Writes the inputs into `folder`, in which the jobs run.
fn on_generated(folder: &Path) -> Result<Vec<Job>> {
    for (name, series, points) in [("small", 150, 256), ("long", 100, 10_000), ("many", 8000, 128)]
    {
        for (seed, part) in [(0, "train"), (1, "test")] {
            let file = BufWriter::new(File::create(folder.join(format!("{name}_{part}.tsv")))?);
            write_tsv(&generate(series, points, seed)?, file)?;
        }
    }
    write_log(&folder.join("log.csv"), 60)?;
    let recording = with_events(400, 500, 0)?;
    let values = recording.series(0).channel(0).iter().enumerate();
    let mark = |point: usize| if point % 500 == 250 { "peak" } else { "" };
    let rows = values.map(|(point, value)| format!("{value:.3},{}\n", mark(point)));
    fs::write(folder.join("events.csv"), format!("x,label\n{}", String::from_iter(rows)))?;

    let pair = |name: &str, flags: &str| {
        format!("evaluate --json {name}_train.tsv {name}_test.tsv {flags}")
    };
    let jobs = [
        ("150 series", pair("small", "--resamples 0-8"), None),
        ("The same on one thread", pair("small", "--resamples 0-8 --threads 1"), None),
        ("Series of 10,000 points", pair("long", ""), None),
        ("8,000 series", pair("many", ""), None),
        ("A multivariate fit", "fit log.csv --segment 2s -o model".into(), None),
        (
            "A timeline",
            "predict model log.csv --hop 0.5s --smooth".into(),
            Some("log.csv --segment 2s"),
        ),
        (
            "A scan for events",
            "predict model events.csv".into(),
            Some("events.csv --events --segment 128"),
        ),
    ];
    let job = |(name, line, data): (&str, String, Option<&str>)| Job {
        name: name.into(),
        words: words(&line),
        fit: data.map(|data| words(&format!("fit {data} -o model"))),
    };
    Ok(jobs.map(job).into())
}

fn words(line: &str) -> Vec<OsString> {
    line.split_whitespace().map(OsString::from).collect()
}

impl Job {
    /// The median seconds and peak MiB of each build.
    fn in_turns(
        &self,
        launcher: &Launcher,
        builds: &[PathBuf; 2],
        folder: &Path,
        turns: u32,
    ) -> Result<[(f64, f64); 2]> {
        let mut taken = [(); 2].map(|()| (Vec::new(), Vec::new()));
        for turn in 0..turns {
            for (number, (build, (times, peaks))) in builds.iter().zip(&mut taken).enumerate() {
                // Each build has a model of its own, since an older one cannot read a newer format.
                let command = |words: &[OsString]| {
                    let mut command = Command::new(build);
                    let own = |word: &OsString| match word == "model" {
                        true => format!("model{number}").into(),
                        false => word.clone(),
                    };
                    command.current_dir(folder).args(words.iter().map(own)).arg("--quiet");
                    command
                };
                if let Some(fit) = self.fit.as_ref().filter(|_| turn == 0) {
                    stdout_of(&mut command(fit))?;
                }
                let (whole, (output, peak)) = time(|| launcher.watched(&command(&self.words)))?;
                times.push(seconds_of_runs(&output).unwrap_or(whole));
                peaks.push(peak);
            }
        }
        Ok(taken.map(|(times, peaks)| (median(&times), median(&peaks))))
    }
}

/// For the JSON of `evaluate`: the median time to fit and predict, which leaves out reading.
fn seconds_of_runs(output: &str) -> Option<f64> {
    let evaluation: Value = serde_json::from_str(output).ok()?;
    let seconds =
        |run: &Value| Some(run["fit_seconds"].as_f64()? + run["predict_seconds"].as_f64()?);
    Some(median(&evaluation["runs"].as_array()?.iter().map(seconds).collect::<Option<Vec<_>>>()?))
}

//! `cargo xtask bench`: measures speed and memory against the project's targets.

mod against;
mod gate;
mod kernels;
mod latency;
mod machine;
mod memory;
mod panel;
mod peak;
mod process;
mod python;
mod recording;
mod report;
mod scaling;
mod timing;
mod worker;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use self::process::Launcher;
pub(crate) use self::process::stdout_of;
use self::report::{Saved, Section};
use crate::fetch::Places;
use crate::files::{in_workspace, write_whole};

#[derive(Debug, clap::Args)]
#[command(args_conflicts_with_subcommands = true)]
pub(crate) struct Args {
    #[command(subcommand)]
    command: Option<Command>,
    /// What to measure. The report keeps the last result of the others [default: all]
    #[arg(value_name = "PART", value_delimiter = ',')]
    parts: Vec<Part>,
    /// Use small inputs, to check that the benchmark runs. The figures mean nothing
    #[arg(long)]
    quick: bool,
    /// Keep the report and its parts here [default: target/bench/full or target/bench/quick]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    places: Places,
}

#[derive(Debug, clap::Subcommand)]
enum Command {
    /// Compare instruction counts under valgrind with the committed baseline
    Gate {
        /// Write the counts as the new baseline
        #[arg(long)]
        update: bool,
    },
    /// Time this checkout and another commit in turns. It only reports, and never fails for a slowdown
    Against(against::Args),
    #[command(hide = true, subcommand)]
    Worker(worker::Task),
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Part {
    /// The presets against aeon's MiniROCKET, MultiROCKET, Hydra, QUANT and RDST
    Peers,
    /// The distance kernels against the processor's FMA peak
    Kernels,
    /// Two threads against one
    Threads,
    /// Ten times the series, the length and the channels
    Scaling,
    /// Peak memory of `ps2c fit` and `ps2c predict` on a million series
    Memory,
    /// The time and memory to label a long recording
    Recording,
    /// One series through a loaded model
    Latency,
}

impl Part {
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    fn measure(self, args: &Args, launcher: &Launcher) -> Result<Section> {
        match self {
            Self::Peers => panel::peers(launcher, &args.places, args.quick),
            Self::Kernels => kernels::measure(args.quick),
            Self::Threads => panel::threads(launcher, &args.places, args.quick),
            Self::Scaling => scaling::measure(launcher, args.quick),
            Self::Memory => memory::measure(launcher, args.quick),
            Self::Recording => recording::measure(launcher, args.quick),
            Self::Latency => latency::measure(args.quick),
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    match &args.command {
        Some(Command::Gate { update }) => gate::run(*update),
        Some(Command::Against(own)) => against::run(own),
        Some(Command::Worker(task)) => task.run(),
        None => measure(args),
    }
}

fn measure(args: &Args) -> Result<()> {
    ensure!(args.quick || !cfg!(debug_assertions), "run a release build: cargo xtask bench");
    let default = if args.quick { "target/bench/quick" } else { "target/bench/full" };
    let folder = args.out.clone().unwrap_or_else(|| in_workspace(default));
    let file = |part: &Part| folder.join(part.name()).with_extension("json");
    let (all, launcher, setting) = (Part::value_variants(), Launcher::new()?, machine::describe());

    let mut failed = Vec::new();
    for part in all.iter().filter(|part| args.parts.is_empty() || args.parts.contains(part)) {
        eprintln!("measuring {}", part.name());
        match part.measure(args, &launcher) {
            Ok(section) => {
                Saved { setting: setting.clone(), quick: args.quick, section }
                    .write(&file(part))?;
            }
            Err(error) => {
                eprintln!("error: {}: {}", part.name(), crate::error::describe(&error));
                failed.push(*part);
            }
        }
    }

    let files = all.iter().filter(|part| !failed.contains(part)).map(file);
    let saved = files.filter(|path| path.is_file()).map(|path| Saved::read(&path));
    let report = report::render(&setting, &saved.collect::<Result<Vec<_>>>()?);
    let path = folder.join("report.md");
    write_whole(&path, &report)?;
    print!("{report}");
    eprintln!("wrote {}", path.display());
    let failed: Vec<_> = failed.into_iter().map(Part::name).collect();
    ensure!(failed.is_empty(), "could not measure {}", failed.join(", "));
    Ok(())
}

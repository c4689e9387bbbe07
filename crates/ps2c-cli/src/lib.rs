//! The `ps2c` command: a thin front end over the `ps2c`, `ps2c-eval` and `ps2c-report` libraries.
//!
//! It is a library only so that the Python package can carry the command too.
//! `commands` has a module for each subcommand, `tasks` a presenter for each task, and `flags` the groups of flags that they share.

mod commands;
#[doc(hidden)]
pub mod comparison;
mod confusion;
mod csv_output;
mod data;
mod describe;
mod exit;
mod flags;
mod input;
mod interrupt;
mod output;
mod parts;
mod progress;
mod rows;
mod tasks;
mod terminal;

use std::ffi::OsString;
use std::io::Write;

use anyhow::{Context, Result, ensure};
use clap::{CommandFactory, Parser};
use ps2c::SimdLevel;

use crate::commands::Command;

const MAX_THREADS: usize = 1024;

/// Classifies time series with sampled patterns and shapelets
#[derive(Parser)]
#[command(name = "ps2c", bin_name = "ps2c", version, max_term_width = 100)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(after_help = "\
Examples:
  ps2c evaluate train.csv test.csv
  ps2c fit train.csv -o model.ps2c
  ps2c fit recordings/ --segment 2s -o model.ps2c
  ps2c predict model.ps2c new.csv
  ps2c explain model.ps2c new.csv -o report.html
  ps2c export model.ps2c -o model.h

A file named - is standard input, or standard output after -o.
The exit status is 0 on success, 1 for bad data or failed I/O, and 2 for bad usage.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// The number of threads, 1 to 1024. Results do not depend on it [default: one per core]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    #[arg(display_order = 900)]
    threads: Option<i128>,
    /// Show no notes and no progress bars
    #[arg(short, long, global = true, display_order = 901)]
    quiet: bool,
}

/// The numbers that `--resamples` takes this `list` for.
#[doc(hidden)]
pub fn resamples(list: &str) -> Result<Vec<u32>> {
    list.parse::<flags::Resamples>().map_err(anyhow::Error::msg)?.numbers()
}

/// Runs the command line that `arguments` make, the program's name first, and returns its exit status.
///
/// This must be all that a process does: it sets up rayon's global pool, and exits after bad usage
/// or `--help`.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments = flags::ARGUMENTS.get_or_init(|| arguments.into_iter().collect());
    let cli = Cli::parse_from(flags::attach_booleans(arguments.iter().cloned()));
    exit::status(run(cli).and_then(|()| Ok(std::io::stdout().flush()?)))
}

fn run(cli: Cli) -> Result<()> {
    terminal::set_quiet(cli.quiet);
    start_threads(cli.threads)?;
    note_unused_simd_level();
    cli.command.run(Cli::command)
}

/// The count is parsed as a wide, signed number so that `-1` is out of range and not bad usage.
fn start_threads(threads: Option<i128>) -> Result<()> {
    let mut pool = rayon::ThreadPoolBuilder::new();
    if let Some(threads) = threads {
        let valid = (1..=MAX_THREADS as i128).contains(&threads);
        ensure!(valid, "--threads must be from 1 to {MAX_THREADS}, got {threads}");
        pool = pool.num_threads(threads as usize);
    }
    pool.build_global().context("cannot start the threads; try a lower --threads")
}

fn note_unused_simd_level() {
    let wanted = std::env::var("PS2C_SIMD").unwrap_or_default();
    let used = SimdLevel::current().name();
    if !wanted.is_empty() && !wanted.eq_ignore_ascii_case(used) {
        let levels: Vec<_> = SimdLevel::available().into_iter().map(SimdLevel::name).collect();
        let levels = levels.join(", ");
        terminal::note(format!("PS2C_SIMD is {wanted}, but this CPU has {levels}; using {used}"));
    }
}

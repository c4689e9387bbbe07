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

use anyhow::{Context, Result, bail, ensure};
use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, Parser};
use ps2c::SimdLevel;

use crate::commands::Command;

const MAX_THREADS: usize = 1024;

/// Other tools' names for `--segment` and `--hop`. clap would suggest `--windows`, which is unrelated.
const WINDOW_FLAGS: [&str; 5] = ["--window", "--window-size", "--stride", "--step", "--overlap"];

/// Time series classification, regression and event detection with shapelets
#[derive(Parser)]
#[command(name = "ps2c", bin_name = "ps2c", version, max_term_width = 100)]
#[command(arg_required_else_help = true, args_override_self = true)]
#[command(mut_subcommands = commands::with_short_help)]
#[command(after_help = "\
Examples:
  ps2c evaluate train.csv test.csv
  ps2c fit train.csv -o model.ps2c
  ps2c fit recordings/ --segment 2s -o model.ps2c
  ps2c fit spectra.csv --target Brix -o model.ps2c
  ps2c fit recordings/ --labels events.csv --events --segment 500ms -o model.ps2c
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
    /// Hide notes and progress bars
    #[arg(short, long, global = true, display_order = 901)]
    quiet: bool,
}

/// Parses a `list` as `--resamples` does.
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
    let outcome = parse(arguments).and_then(run);
    exit::status(outcome.and_then(|()| Ok(std::io::stdout().flush()?)))
}

/// Exits after help or bad usage, except that one of the [`WINDOW_FLAGS`] returns its own error.
fn parse(arguments: &[OsString]) -> Result<Cli> {
    let error = match Cli::try_parse_from(flags::attach_booleans(arguments.iter().cloned())) {
        Ok(cli) => return Ok(cli),
        Err(error) => error,
    };
    let flag = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    if error.kind() == ErrorKind::UnknownArgument && WINDOW_FLAGS.contains(&flag.as_str()) {
        let whole = Cli::command();
        let command = arguments.iter().skip(1).find_map(|word| whole.find_subcommand(word));
        if command.is_some_and(|own| own.get_arguments().any(|arg| arg.get_id() == "segment")) {
            bail!(exit::Usage(format!(
                "there is no flag {flag}; use --segment for the window length and --hop for the \
                 stride, as in --segment 2s --hop 1s"
            )));
        }
    }
    error.exit()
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

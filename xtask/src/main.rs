//! Project automation, run as `cargo xtask`.

#![allow(clippy::print_stdout, clippy::print_stderr, reason = "this is a program")]

mod bench;
#[cfg(test)]
mod docs;
mod error;
mod fetch;
mod field;
mod files;
#[cfg(test)]
#[path = "../build/fingerprint.rs"]
mod fingerprint;
mod manifest;
mod reproduce;
mod split;

use std::process::ExitCode;

use clap::Parser;

/// Project automation
#[derive(Debug, Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure speed and memory, or check instruction counts for regressions
    Bench(bench::Args),
    /// Download UCR datasets and published results
    Fetch(fetch::Args),
    /// Cross-validate on raw recordings, beside MiniROCKET and a random forest
    Field(field::Args),
    /// Measure accuracy and runtime, and compare them with published results
    Reproduce(Box<reproduce::Args>),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(args) => bench::run(&args),
        Task::Fetch(args) => fetch::run(&args),
        Task::Field(args) => field::run(&args, &mut std::io::stdout()),
        Task::Reproduce(args) => reproduce::run(&args, &mut std::io::stdout()),
    };
    if let Err(error) = &outcome {
        eprintln!("error: {}", error::describe(error));
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_released_flag_is_still_there() {
        let list = crate::files::in_workspace("crates/ps2c-py/tests/released.txt");
        let (list, tasks) = (std::fs::read_to_string(list).unwrap(), super::Task::command());
        let released = Vec::from_iter(list.lines().filter_map(|line| line.strip_prefix("xtask ")));
        assert!(released.len() > 20);
        for (task, flag) in released.into_iter().map(|line| line.split_once(" --").unwrap()) {
            let task =
                task.split(' ').fold(&tasks, |task, name| task.find_subcommand(name).unwrap());
            assert!(task.get_arguments().any(|known| known.get_long() == Some(flag)), "{flag}");
        }
    }
}

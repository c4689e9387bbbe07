//! `cargo xtask reproduce`: runs the classifiers, and compares them with published results.

mod args;
mod classifier;
mod custom;
mod imported;
mod metric;
mod nearest;
mod plan;
mod report;
mod runner;
mod store;
#[cfg(test)]
mod tests;

use std::io::{ErrorKind, Write};
use std::time::Instant;

use anyhow::{Result, ensure};

pub(crate) use self::args::{Args, Resamples};
pub(crate) use self::classifier::{Classifier, Kind};
use self::plan::Plan;
use self::runner::Runner;
use self::store::Store;
use crate::fetch::by_reason;
use crate::files::create_folder;

pub(crate) fn run(args: &Args, terminal: &mut dyn Write) -> Result<()> {
    let start = Instant::now();
    let plan = Plan::new(args)?;
    create_folder(&plan.out)?;
    if let Some(threads) = args.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global()?;
    }

    // A slow connection must leave time for the runs.
    let downloads_end = plan.budget.map(|budget| start + budget / 2);
    let supply = match plan.runs_nothing() {
        true => args.places.supply_tables(&plan.datasets, downloads_end)?,
        false => args.places.supply(&plan.datasets, downloads_end)?,
    };
    for line in [&supply.missing_datasets, &supply.missing_tables].map(|m| by_reason(m)).concat() {
        eprintln!("unavailable: {line}");
    }
    ensure!(
        plan.runs_nothing() || !supply.splits.is_empty(),
        "none of the chosen datasets is available"
    );
    if supply.is_only_bundled() {
        eprintln!("{}", report::ONLY_BUNDLED);
    }

    let store = Store::new(&plan, &supply.splits)?;
    let failures = match plan.report_only {
        true => Vec::new(),
        false => {
            let deadline = plan.budget.map(|budget| start + budget);
            Runner { plan: &plan, store: &store, deadline }.run(&supply.splits)?
        }
    };
    let summary = match plan.shard {
        Some(_) => "Shard done. Run the command without --shard to merge and report.".to_owned(),
        None => report::write(&plan, &supply, &store, &failures)?,
    };
    match writeln!(terminal, "{summary}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(error.into()),
        _ => {}
    }
    ensure!(failures.is_empty(), "some runs failed:\n{}", by_reason(&failures).join("\n"));
    Ok(())
}

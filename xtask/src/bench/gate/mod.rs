//! `cargo xtask bench gate`: instruction counts against a committed baseline.

mod baseline;
mod callgrind;

use std::hint::black_box;

use anyhow::{Context, Result, ensure};
use ps2c::SimdLevel;
use ps2c_benches::{Job, Size, prepare, workloads};
use rayon::prelude::*;

use self::baseline::Baseline;
use super::machine;
use super::process::Launcher;
use super::timing::on_one_thread;
use crate::files::{in_workspace, write_whole};

const BASELINE: &str = "benches/baseline.json";
const CALIBRATION: &str = "calibration";
const SIZE: Size = Size { series: 60, points: 128 };

pub(super) fn run(update: bool) -> Result<()> {
    ensure!(!cfg!(debug_assertions), "run a release build: cargo xtask bench gate");
    let (path, now) = (in_workspace(BASELINE), measure()?);
    if update {
        write_whole(&path, serde_json::to_string_pretty(&now)? + "\n")?;
        println!("wrote {} counts to {BASELINE}", now.counts.len());
        return Ok(());
    }
    let read = || anyhow::Ok(serde_json::from_slice::<Baseline>(&std::fs::read(&path)?)?);
    let before = read().with_context(|| format!("cannot read {BASELINE}"))?;
    let (report, failed) = before.compare(&now);
    print!("{report}");
    ensure!(
        failed.is_empty(),
        "the gate failed on {}. For a gain, or a slowdown that is intended, run cargo xtask bench gate --update",
        failed.join(", ")
    );
    Ok(())
}

fn measure() -> Result<Baseline> {
    let launcher = Launcher::new()?;
    let count = |name: &str| {
        callgrind::count(launcher.worker("count").arg(name))
            .with_context(|| format!("cannot count {name} under valgrind"))
    };
    // Valgrind emulates a processor of its own, with no AVX-512, so it is asked for the levels.
    let (calibration, offered) = count(CALIBRATION)?;
    let mut levels = SimdLevel::available();
    levels.retain(|level| offered.split_whitespace().any(|name| name == level.name()));
    let counts = workloads(&levels).into_par_iter().map(|name| Ok((name.clone(), count(&name)?.0)));
    Ok(Baseline {
        toolchain: machine::toolchain(),
        architecture: format!("{} {}", std::env::consts::ARCH, offered.trim()),
        calibration: calibration.own,
        counts: counts.collect::<Result<_>>()?,
    })
}

/// Runs one workload, and prints the SIMD levels on offer.
pub(super) fn work(name: &str) -> Result<()> {
    on_one_thread(|| {
        let job = if name == CALIBRATION { Box::new(calibrate) } else { prepare(name, SIZE)? };
        counted_region(&job)
    })?;
    let levels: Vec<_> = SimdLevel::available().into_iter().map(SimdLevel::name).collect();
    println!("{}", levels.join(" "));
    Ok(())
}

/// Callgrind finds this function by its name. `black_box` keeps the call from becoming a jump.
#[inline(never)]
fn counted_region(job: &Job) -> Result<()> {
    black_box(job())
}

/// Indexing, branches and arithmetic that owe nothing to this project, as a yardstick for what
/// another compiler or architecture does to a count.
fn calibrate() -> Result<()> {
    let values: Vec<f32> = (0..1000_u32).map(|i| (i * 7919 % 1009) as f32).collect();
    let (values, mut bins) = (black_box(values), black_box(vec![0_u32; 61]));
    for probe in values.chunks_exact(20) {
        let mut least = f32::MAX;
        for window in values.windows(black_box(probe.len())) {
            let distance: f32 = window.iter().zip(probe).map(|(a, b)| (a - b) * (a - b)).sum();
            least = least.min(distance);
            bins[distance as usize % 61] += 1;
        }
        black_box(least);
    }
    black_box(bins);
    Ok(())
}

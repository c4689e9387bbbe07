//! Records what the classifiers are built from, so that saved runs of another build are not reused.

#![allow(clippy::print_stdout, reason = "Cargo reads a build script's output")]

mod fingerprint;

use std::env;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

/// Code outside the classifiers that decides what a run measures.
const HARNESS: [&str; 3] = [
    "xtask/src/reproduce/classifier.rs",
    "xtask/src/reproduce/nearest.rs",
    "crates/ps2c-eval/src/predictions.rs",
];

/// A researcher's own classifiers, and the code from elsewhere that they share.
const CUSTOM: &str = "xtask/src/reproduce/custom";
const ALGORITHM: &str = "crates/ps2c-sampler/examples/algorithm1/algorithm.rs";

fn main() -> Result<()> {
    let xtask = env::var("CARGO_MANIFEST_DIR")?;
    let root = Path::new(&xtask).parent().context("xtask is not in a workspace")?;
    let compiler = Command::new(env::var("RUSTC")?).arg("--version").output()?.stdout;
    let mut toolchain = String::from_utf8(compiler)?.trim().to_owned();
    println!("cargo::rustc-env=XTASK_COMPILER={toolchain}");
    for setting in ["TARGET", "OPT_LEVEL", "CARGO_ENCODED_RUSTFLAGS"] {
        toolchain += &env::var(setting).unwrap_or_default();
    }
    // A researcher's classifier may use any crate, so all of them count for it.
    let mut everything = std::fs::read_to_string(root.join("Cargo.lock"))?;
    for (variable, package) in [("PS2C", "ps2c"), ("BASELINES", "ps2c-baselines")] {
        let build = fingerprint::of(root, package, &HARNESS, &toolchain)?;
        println!("cargo::rustc-env=XTASK_BUILD_{variable}={build}");
        everything += &build;
    }
    everything += &fingerprint::of(root, "ps2c-sampler", &[ALGORITHM], &toolchain)?;
    for (name, build) in fingerprint::of_modules(&root.join(CUSTOM), &everything)? {
        println!("cargo::rustc-env=XTASK_BUILD_CUSTOM_{name}={build}");
    }
    for path in ["Cargo.toml", "Cargo.lock", "crates", CUSTOM].iter().chain(&HARNESS) {
        println!("cargo::rerun-if-changed={}", root.join(path).display());
    }
    Ok(())
}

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

fn main() -> Result<()> {
    let xtask = env::var("CARGO_MANIFEST_DIR")?;
    let root = Path::new(&xtask).parent().context("xtask is not in a workspace")?;
    let compiler = Command::new(env::var("RUSTC")?).arg("--version").output()?.stdout;
    let mut toolchain = String::from_utf8(compiler)?.trim().to_owned();
    println!("cargo::rustc-env=XTASK_COMPILER={toolchain}");
    for setting in ["TARGET", "OPT_LEVEL", "CARGO_ENCODED_RUSTFLAGS"] {
        toolchain += &env::var(setting).unwrap_or_default();
    }
    for (variable, package) in [("PS2C", "ps2c"), ("BASELINES", "ps2c-baselines")] {
        let build = fingerprint::of(root, package, &HARNESS, &toolchain)?;
        println!("cargo::rustc-env=XTASK_BUILD_{variable}={build}");
    }
    for path in ["Cargo.toml", "Cargo.lock", "crates"].iter().chain(&HARNESS) {
        println!("cargo::rerun-if-changed={}", root.join(path).display());
    }
    Ok(())
}

//! The peers' virtual environment.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use super::process::stdout_of;
use crate::files::in_workspace;

const AEON: &str = "aeon==1.1.0";

/// The Python of an environment with aeon in it, which is made if need be.
pub(super) fn python() -> Result<PathBuf> {
    let folder = in_workspace("target/bench/venv");
    let python = folder.join("bin/python");
    if !folder.join("bin/pip").is_file() || !python.is_file() {
        eprintln!("  installing {AEON} in {}", folder.display());
        stdout_of(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))
            .context("the peers need Python 3 with its venv module")?;
    }
    let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", AEON];
    stdout_of(Command::new(&python).args(install))
        .with_context(|| format!("cannot install {AEON}"))?;
    Ok(python)
}

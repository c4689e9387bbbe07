//! The Python process in which the peers and our package are timed.

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::process::{Launcher, Outcome, stdout_of};
use crate::files::in_workspace;
use crate::split::Split;

/// Hydra and QUANT need torch.
const PEERS: [&str; 2] = ["aeon==1.6.0", "torch"];

pub(super) struct Python(Child);

impl Python {
    pub(super) fn start(launcher: &Launcher) -> Result<Self> {
        let mut command = Command::new(environment()?);
        command.arg(in_workspace("xtask/src/bench/peer.py"));
        let mut pinned = launcher.around("pin", &command);
        Ok(Self(pinned.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?))
    }

    pub(super) fn outcome(&mut self, classifier: &str, split: &Split) -> Result<Outcome> {
        let request = serde_json::to_string(&(classifier, &split.train, &split.test))?;
        writeln!(self.0.stdin.as_mut().context("no input")?, "{request}")?;
        let mut line = String::new();
        BufReader::new(self.0.stdout.as_mut().context("no output")?).read_line(&mut line)?;
        ensure!(!line.is_empty(), "Python has stopped");
        Ok(serde_json::from_str(&line)?)
    }
}

impl Drop for Python {
    fn drop(&mut self) {
        // This closes its input first, which ends it.
        self.0.wait().ok();
    }
}

/// The Python of an environment with the peers and this checkout's package, made if need be.
fn environment() -> Result<PathBuf> {
    let folder = in_workspace("target/bench/venv");
    let python = folder.join("bin/python");
    if !folder.join("bin/pip").is_file() || !python.is_file() {
        stdout_of(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&folder))
            .context("the peers need Python 3.11 or later with its venv module")?;
    }
    eprintln!("  installing {} and ps2c in {}", PEERS.join(", "), folder.display());
    let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
    stdout_of(Command::new(&python).args(install).args(PEERS).arg(in_workspace("")))
        .context("cannot install them")?;
    Ok(python)
}

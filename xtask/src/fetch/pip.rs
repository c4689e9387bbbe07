//! Gets a wheel with `pip download`, which knows the user's index, mirror and proxy.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, anyhow};
use indicatif::{ProgressBar, ProgressFinish};

use super::sources::Failure;
use crate::manifest::Package;

/// Wheels only: building a source package would run its code. They are only unzipped, so the Python
/// that they ask for does not matter.
const OPTIONS: &str = "download --no-deps --only-binary :all: --ignore-requires-python --no-input \
                       --disable-pip-version-check --retries 1";

/// Downloads `package` into the empty `folder`, and returns the wheel's path.
pub(super) fn download(
    commands: &[Vec<String>],
    package: &Package,
    folder: &Path,
    deadline: Option<Instant>,
) -> Result<PathBuf, Failure> {
    let pip = commands.iter().find(|words| works(words));
    let pip = pip.ok_or_else(|| Failure::Dead(anyhow!("pip is not installed")))?;
    let requirement = format!("{}=={}", package.name, package.version);
    let log = folder.join("pip.log");
    eprintln!("downloading {requirement} with pip");
    let mut child = command(pip)
        .args(OPTIONS.split(' '))
        .args(["--timeout", "20", &requirement, "--dest"])
        .arg(folder)
        .stderr(File::create(&log)?)
        .spawn()?;

    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            child.kill().and_then(|()| child.wait())?;
            return Err(Failure::Dead(anyhow!("the time for downloads ran out")));
        }
        spinner.tick();
        std::thread::sleep(Duration::from_millis(50));
    };

    if !status.success() {
        let log = String::from_utf8_lossy(&fs::read(&log)?).into_owned();
        let last_words = log.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("it failed");
        // pip ends with the same error for a missing package and an index that is down, and
        // retries only in the second case.
        return Err(match log.contains("Retrying (") {
            true => Failure::Dead(anyhow!("pip cannot reach its index")),
            false => Failure::Faulty(anyhow!("pip: {last_words}")),
        });
    }
    let mut files = fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let wheel = files.find(|path| path.extension().is_some_and(|extension| extension == "whl"));
    Ok(wheel.context("pip saved no wheel")?)
}

fn command(words: &[String]) -> Command {
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn works(words: &[String]) -> bool {
    command(words).arg("--version").status().is_ok_and(|status| status.success())
}

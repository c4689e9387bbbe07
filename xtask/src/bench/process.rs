//! Runs each contender in a process of its own, on two CPUs, and finds its peak memory.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::timing::median;

/// Variables with these beginnings would change how many threads run, or which code.
const OVERRIDES: [&str; 7] = ["OPENBLAS_", "GOTO_", "OMP_", "MKL_", "NUMBA_", "RAYON_", "PS2C_"];

/// What a contender prints, as JSON.
#[derive(Debug, Default, Deserialize, Serialize)]
pub(super) struct Outcome {
    pub(super) times: Vec<f64>,
    pub(super) accuracy: f64,
    pub(super) versions: String,
    #[serde(skip)]
    pub(super) peak_mib: f64,
}

impl Outcome {
    pub(super) fn seconds(&self) -> f64 {
        median(&self.times)
    }
}

pub(super) struct Launcher {
    xtask: PathBuf,
}

impl Launcher {
    pub(super) fn new() -> Result<Self> {
        Ok(Self { xtask: std::env::current_exe()? })
    }

    /// The command for one of the [`worker`](super::worker)'s tasks.
    pub(super) fn worker(&self, task: &str) -> Command {
        let mut command = Command::new(&self.xtask);
        command.args(["bench", "worker", task]);
        command
    }

    /// The worker's `task` that runs `command`, with none of this process's overrides.
    pub(super) fn around(&self, task: &str, command: &Command) -> Command {
        let mut watcher = self.worker(task);
        watcher.arg("--").arg(command.get_program()).args(command.get_args());
        if let Some(folder) = command.get_current_dir() {
            watcher.current_dir(folder);
        }
        for (name, _) in std::env::vars_os() {
            if OVERRIDES.iter().any(|start| name.to_string_lossy().starts_with(start)) {
                watcher.env_remove(name);
            }
        }
        watcher.envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))));
        watcher
    }

    /// The output of `command` and its peak resident memory in MiB.
    ///
    /// A child's peak starts from its parent's, so a fresh, small process stands between.
    pub(super) fn watched(&self, command: &Command) -> Result<(String, f64)> {
        let text = stdout_of(&mut self.around("watch", command))?;
        let (output, peak) = text.trim_end().rsplit_once('\n').context("no peak was printed")?;
        Ok((output.to_owned(), peak.parse()?))
    }

    pub(super) fn outcome(&self, command: &Command) -> Result<Outcome> {
        let (output, peak_mib) = self.watched(command)?;
        let json = output.trim_end().lines().last().unwrap_or_default();
        Ok(Outcome { peak_mib, ..serde_json::from_str(json)? })
    }
}

pub(crate) fn stdout_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().to_string_lossy().into_owned();
    let child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn();
    let output = child.with_context(|| format!("cannot run {name}"))?.wait_with_output()?;
    ensure!(output.status.success(), "{name} failed with {}", output.status);
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// The program that `words` name, held to two CPUs.
fn pinned(words: &[OsString]) -> Result<Command> {
    let (program, args) = words.split_first().context("no program was given")?;
    #[cfg(target_os = "linux")]
    keep_two_cpus()?;
    let mut command = Command::new(program);
    command.args(args);
    Ok(command)
}

/// Runs a program with this process's input and output.
pub(super) fn pin(words: &[OsString]) -> Result<()> {
    let status = pinned(words)?.status()?;
    ensure!(status.success(), "the program failed with {status}");
    Ok(())
}

/// Runs a program, and then prints its peak in MiB on a line of its own.
pub(super) fn watch(words: &[OsString]) -> Result<()> {
    let output = stdout_of(&mut pinned(words)?)?;
    println!("{output}\n{}", peak_of_children()?);
    Ok(())
}

/// OpenBLAS and numba size their pools by the CPUs that they may use, so this holds the peers to
/// two threads with nothing set in their environment. Two cores are preferred to one core's two
/// hardware threads.
#[cfg(target_os = "linux")]
fn keep_two_cpus() -> Result<()> {
    use nix::sched::{CpuSet, sched_getaffinity, sched_setaffinity};

    let this = nix::unistd::Pid::from_raw(0);
    let allowed = sched_getaffinity(this)?;
    let cpus: Vec<_> =
        (0..CpuSet::count()).filter(|&cpu| allowed.is_set(cpu) == Ok(true)).collect();
    let [first, second, ..] = cpus[..] else { return Ok(()) };
    let core = |cpu: usize| {
        std::fs::read(format!("/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings")).ok()
    };
    let mut kept = CpuSet::new();
    kept.set(first)?;
    kept.set(cpus.into_iter().find(|&cpu| core(cpu) != core(first)).unwrap_or(second))?;
    Ok(sched_setaffinity(this, &kept)?)
}

#[cfg(unix)]
fn peak_of_children() -> Result<f64> {
    use nix::sys::resource::{UsageWho, getrusage};

    // macOS counts bytes, and the others KiB.
    let per_mib = if cfg!(target_os = "macos") { 1 << 20 } else { 1 << 10 };
    Ok(getrusage(UsageWho::RUSAGE_CHILDREN)?.max_rss() as f64 / f64::from(per_mib))
}

#[cfg(not(unix))]
fn peak_of_children() -> Result<f64> {
    anyhow::bail!("peak memory can be measured only on Unix")
}

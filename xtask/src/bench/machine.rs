//! The hardware and versions that figures belong to.

use std::process::Command;

use ps2c::SimdLevel;

use super::process::stdout_of;
use crate::files::in_workspace;

fn ask(program: &str, args: &[&str]) -> Option<String> {
    let mut command = Command::new(program);
    command.args(args).current_dir(in_workspace("")).stderr(std::process::Stdio::null());
    Some(stdout_of(&mut command).ok()?.trim().to_owned())
}

/// The value of the first `key: value` line of a file.
fn field(path: &str, key: &str) -> Option<String> {
    let text = std::fs::read_to_string(path).ok()?;
    let (_, value) = text.lines().find(|line| line.starts_with(key))?.split_once(':')?;
    Some(value.trim().to_owned())
}

pub(super) fn toolchain() -> String {
    ask("rustc", &["--version"]).unwrap_or_else(|| "an unknown rustc".into())
}

pub(super) fn describe() -> String {
    let cpu = |key| field("/proc/cpuinfo", key);
    let name = cpu("model name").or_else(|| ask("sysctl", &["-n", "machdep.cpu.brand_string"]));
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.trim_end_matches(" kB").parse::<f64>().ok());
    let facts = [
        name,
        cpu("cpu family").zip(cpu("model")).map(|(f, m)| format!("family {f} model {m}")),
        std::thread::available_parallelism().ok().map(|count| format!("{count} logical CPUs")),
        cpu("cpu cores").map(|cores| format!("cores per socket: {cores}")),
        memory.map(|kib| format!("{:.0} GiB", kib / f64::from(1 << 20))),
        Some(SimdLevel::current().to_string()),
        Some(format!("{} {}", std::env::consts::ARCH, std::env::consts::OS)),
    ];
    let hardware = facts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    let commit = ask("git", &["describe", "--always", "--dirty"]);
    let commit = commit.map(|commit| format!(" at {commit}")).unwrap_or_default();
    format!("{hardware}. ps2c {}{commit}, {}.", env!("CARGO_PKG_VERSION"), toolchain())
}

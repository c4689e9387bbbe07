//! Counts the instructions of one workload with valgrind's callgrind.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::bench::process::stdout_of;

/// Functions of the matrix library, which picks its code and block sizes by the processor.
const MATRIX: [&str; 4] = ["faer", "gemm", "pulp", "microkernel"];

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Serialize)]
pub(super) struct Count {
    /// Without the system's libraries and the matrix library.
    pub(super) own: u64,
    pub(super) total: u64,
}

/// The instructions that `worker` runs inside [`super::counted_region`], and what it prints.
pub(super) fn count(worker: &Command) -> Result<(Count, String)> {
    let file = tempfile::NamedTempFile::new()?;
    let mut valgrind = Command::new("valgrind");
    valgrind
        .args(["--quiet", "--tool=callgrind", "--compress-strings=no", "--compress-pos=no"])
        .args(["--collect-atstart=no", "--toggle-collect=*gate::counted_region"])
        .arg(format!("--callgrind-out-file={}", file.path().display()))
        .arg(worker.get_program())
        .args(worker.get_args())
        .env_remove("PS2C_SIMD");
    let output = stdout_of(&mut valgrind)?;
    let count = parse(&String::from_utf8_lossy(&std::fs::read(file.path())?))?;
    ensure!(count.own > 0, "callgrind counted nothing; the program must keep its symbols");
    Ok((count, output))
}

fn parse(profile: &str) -> Result<Count> {
    let (mut count, mut stated) = (Count::default(), None);
    let (mut in_system, mut in_matrix) = (false, false);
    let mut lines = profile.lines();
    while let Some(line) = lines.next() {
        if let Some(object) = line.strip_prefix("ob=") {
            in_system = object.rsplit('/').next().is_some_and(|name| name.contains(".so"));
        } else if let Some(function) = line.strip_prefix("fn=") {
            // The library's kernels are in assembly, and callgrind knows them only by address.
            in_matrix =
                function.starts_with("0x") || MATRIX.iter().any(|word| function.contains(word));
        } else if line.starts_with("calls=") {
            // The next line is the cost of the callee, which has lines of its own.
            lines.next();
        } else if let Some(total) = line.strip_prefix("totals:") {
            stated = Some(total.trim().parse()?);
        } else if line.starts_with(|first: char| first.is_ascii_digit()) {
            let cost: u64 = line.split_whitespace().nth(1).unwrap_or("0").parse()?;
            count.total += cost;
            count.own += if in_system || in_matrix { 0 } else { cost };
        }
    }
    let stated: u64 = stated.context("callgrind's output is cut short")?;
    ensure!(stated == count.total, "callgrind's lines add up to {}, not {stated}", count.total);
    Ok(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn calls_count_once_and_libraries_count_apart() {
        let profile = "ob=/a/xtask\nfn=ps2c::fit\n0 100\ncob=/lib/libc.so.6\ncfn=memcpy\n\
            calls=1 0\n0 20\n0 1\nfn=faer::matmul\n0 1000\nfn=0x00c2f2e0\n0 2000\n\
            ob=/lib/libc.so.6\nfn=memcpy\n7 20\n";
        let count = parse(&format!("{profile}totals: 3121\n")).unwrap();
        assert_eq!(count, Count { own: 101, total: 3121 });
        assert!(parse(profile).is_err());
    }
}

//! Recorded counts, and the rule that compares new ones with them.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::callgrind::Count;
use crate::bench::report::table;

/// How far the project's own instructions may grow.
const SAME_PLATFORM: f64 = 0.03;
const OTHER_TOOLCHAIN: f64 = 0.25;
const OTHER_ARCHITECTURE: f64 = 0.6;
/// A larger gain on the baseline's own platform asks for a new baseline, so that it cannot be lost unnoticed.
const GAIN: f64 = 0.05;
/// How much further the total may, which holds copying, allocation and the head's matrix work.
const WITH_LIBRARIES: f64 = 0.07;

#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Baseline {
    pub(super) toolchain: String,
    /// With the SIMD levels that valgrind offers.
    pub(super) architecture: String,
    pub(super) calibration: u64,
    pub(super) counts: BTreeMap<String, Count>,
}

impl Baseline {
    /// A report, and the workloads that fail.
    pub(super) fn compare(&self, now: &Self) -> (String, Vec<String>) {
        let same_architecture = self.architecture == now.architecture;
        let yardstick = now.calibration as f64 / self.calibration as f64;
        let (tolerance, scale) = match (same_architecture, self.toolchain == now.toolchain) {
            (true, true) => (SAME_PLATFORM, 1.0),
            (true, false) => (OTHER_TOOLCHAIN, yardstick),
            (false, _) => (OTHER_ARCHITECTURE, yardstick),
        };
        let growth = |before: u64, after: u64| after as f64 / (before as f64 * scale) - 1.0;

        let (mut rows, mut failed) = (Vec::new(), Vec::new());
        for name in self.counts.keys().chain(now.counts.keys()).collect::<BTreeSet<_>>() {
            let (before, after) = (self.counts.get(name), now.counts.get(name));
            let changes = before.zip(after).map(|(before, after)| {
                [growth(before.own, after.own), growth(before.total, after.total)]
            });
            let (passes, verdict) = match changes {
                Some([own, total]) if own > tolerance || total > tolerance + WITH_LIBRARIES => {
                    (false, "SLOWER")
                }
                Some([own, total])
                    if tolerance == SAME_PLATFORM
                        && (own < -GAIN || total < -GAIN - WITH_LIBRARIES) =>
                {
                    (false, "FASTER")
                }
                Some(_) => (true, "ok"),
                // Each architecture has kernels that another lacks.
                None if !same_architecture && name.starts_with("transform/") => (true, "skipped"),
                None => (false, "UNMATCHED"),
            };
            let counts = [before, after].map(|c| c.map_or(String::new(), |c| c.own.to_string()));
            let changes = changes.map(|both| both.map(|change| format!("{:+.1}%", 100.0 * change)));
            let cells =
                [&[name.clone()][..], &counts, &changes.unwrap_or_default(), &[verdict.into()]];
            rows.push(cells.concat());
            failed.extend((!passes).then(|| name.clone()));
        }

        let mut report = String::new();
        if tolerance > SAME_PLATFORM {
            report += &format!(
                "The baseline is from {} on {}, and this is {} on {}. Changes are relative to the \
                 calibration workload, which takes {yardstick:.2} times the instructions here.\n",
                self.toolchain, self.architecture, now.toolchain, now.architecture
            );
        }
        let [own, total] = [tolerance, tolerance + WITH_LIBRARIES].map(|share| 100.0 * share);
        report +=
            &format!("Instructions may grow by {own:.0}%, or {total:.0}% with libraries.\n\n");
        let header = ["Workload", "Baseline", "Now", "Change", "With libraries", "Verdict"];
        (report + &table(&header, rows), failed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn run(
        toolchain: &str,
        architecture: &str,
        calibration: u64,
        own: u64,
        total: u64,
    ) -> Baseline {
        let counts = [("sax/words".to_owned(), Count { own, total })].into();
        Baseline {
            toolchain: toolchain.into(),
            architecture: architecture.into(),
            calibration,
            counts,
        }
    }

    #[test]
    fn a_slowdown_fails_on_every_platform_and_a_gain_on_the_same_one() {
        let before = run("1", "x86", 100, 1000, 2000);
        for (now, passes) in [
            (run("1", "x86", 100, 1029, 2190), true),
            (run("1", "x86", 100, 951, 1800), true),
            (run("1", "x86", 100, 949, 1949), false),
            (run("1", "x86", 100, 1000, 1700), false),
            (run("2", "x86", 100, 500, 1000), true),
            (run("1", "x86", 200, 1031, 2031), false),
            (run("1", "x86", 100, 1000, 2210), false),
            (run("2", "x86", 200, 2400, 4000), true),
            (run("2", "x86", 100, 1300, 2300), false),
            (run("1", "arm", 100, 1500, 2500), true),
            (run("1", "arm", 100, 1700, 2700), false),
            (Baseline { counts: BTreeMap::new(), ..run("1", "arm", 100, 0, 0) }, false),
        ] {
            assert_eq!(before.compare(&now).1.is_empty(), passes, "{now:?}");
        }
    }
}

//! The time and peak memory of `ps2c predict` on a long log, and on one ten times as long.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use super::memory::{CONSTANT, build_command};
use super::process::{Launcher, stdout_of};
use super::report::{Measure, Section, figure, table};

const HERTZ: usize = 100;
const SEGMENT_SECONDS: usize = 2;

pub(super) fn measure(launcher: &Launcher, quick: bool) -> Result<Section> {
    let minutes = if quick { 3 } else { 600 };
    let (ps2c, folder) = (build_command()?, tempfile::tempdir()?);
    let [model, log, output] = ["model", "log.csv", "out.csv"].map(|f| folder.path().join(f));
    write_log(&log, minutes.min(30))?;
    let mut fit = Command::new(&ps2c);
    fit.args(["fit", "-q", "--segment", &format!("{SEGMENT_SECONDS}s")]);
    stdout_of(fit.arg(&log).arg("-o").arg(&model))?;

    let (mut rows, mut results) = (Vec::new(), Vec::new());
    for minutes in [minutes, 10 * minutes] {
        write_log(&log, minutes)?;
        let mut predict = Command::new(&ps2c);
        predict.arg("predict").args([&model, &log]).args(["-q", "--threads", "2", "-o"]);
        let start = Instant::now();
        let (_, peak) = launcher.watched(predict.arg(&output))?;
        let seconds = start.elapsed().as_secs_f64();
        let (written, all) =
            (fs::read_to_string(&output)?.lines().count() - 1, minutes * 60 / SEGMENT_SECONDS);
        ensure!(written == all, "ps2c predict labelled {written} of {all} segments");
        let log = format!(
            "{} h, {} MB",
            figure(minutes as f64 / 60.0),
            log.metadata()?.len() / 1_000_000
        );
        rows.push(vec![log, all.to_string(), figure(seconds), figure(peak)]);
        results.push((seconds, peak));
    }
    let ((seconds, peak), growth) = (results[0], results[1].1 / results[0].1);
    let measures = vec![
        Measure::at_most("Time to label a 10-hour log", seconds, " s", 10.0, None),
        Measure::at_most("Memory to label it", peak, " MiB", 100.0, None),
        Measure::at_most("Memory for 10× the log", growth, "×", CONSTANT, None),
    ];
    let details = table(&["Log", "Segments", "Seconds", "Peak, MiB"], rows);
    Ok(Section { title: "A long recording".into(), measures, details })
}

/// Three channels that swing at one of three paces, which changes each minute.
pub(super) fn write_log(path: &Path, minutes: usize) -> Result<()> {
    let (mut file, mut text) = (File::create(path)?, String::from("time,x,y,z,activity\n"));
    for minute in 0..minutes {
        let (label, pace) = [("rest", 0.03), ("walk", 0.12), ("run", 0.2)][minute % 3];
        for point in minute * 60 * HERTZ..(minute + 1) * 60 * HERTZ {
            let noise =
                |channel: usize| ((3 * point + channel) * 2_654_435_761 % 1000) as f64 / 2000.0;
            let [x, y, z] = [0, 1, 2].map(|c| (pace * point as f64 + c as f64).sin() + noise(c));
            writeln!(text, "{:.2},{x:.3},{y:.3},{z:.3},{label}", point as f64 / HERTZ as f64)?;
        }
        file.write_all(std::mem::take(&mut text).as_bytes())?;
    }
    Ok(())
}

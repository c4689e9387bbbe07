//! Fit plus predict on UCR datasets: against the peers, and on two threads against one.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use ps2c::{Preset, SimdLevel};
use ps2c_benches::write_tsv;

use super::process::{Launcher, Outcome};
use super::report::{Measure, Section, figure, table};
use super::timing::{REPEATS, geometric_mean};
use super::venv;
use crate::fetch::{Places, by_reason};
use crate::files::in_workspace;
use crate::manifest;

const PANEL: [&str; 7] =
    ["GunPoint", "SwedishLeaf", "OSULeaf", "CricketX", "Computers", "ECG5000", "Haptics"];
/// RDST would take too long on these.
const LARGE: [&str; 2] = ["FordA", "Crop"];
const MINIROCKET: &str = "MiniROCKET";
const RDST: &str = "RDST";

/// A dataset's default split, in files that every contender reads alike.
struct Pair {
    name: &'static str,
    files: [PathBuf; 2],
}

fn pairs(places: &Places, names: &[&'static str], folder: &Path) -> Result<Vec<Pair>> {
    let supply = places.supply(&manifest::select(names)?, None)?;
    let missing = by_reason(&supply.missing_datasets);
    ensure!(missing.is_empty(), "datasets are unavailable: {}", missing.join("; "));
    let pair = |&name: &&'static str| {
        let split = supply.splits.iter().find(|split| split.dataset.name == name);
        let (train, test) = split.context(name)?.read().context(name)?;
        let files = ["TRAIN", "TEST"].map(|part| folder.join(format!("{name}_{part}.tsv")));
        for (data, path) in [train, test].iter().zip(&files) {
            write_tsv(data, BufWriter::new(File::create(path)?))?;
        }
        Ok(Pair { name, files })
    };
    names.iter().map(pair).collect()
}

fn ours(launcher: &Launcher, preset: Preset, threads: usize, pair: &Pair) -> Command {
    let mut command = launcher.worker("files");
    command.arg(preset.name()).arg(threads.to_string()).args(&pair.files);
    command
}

struct Run {
    dataset: &'static str,
    contender: String,
    outcome: Outcome,
}

/// The geometric mean of the peer's time over the contender's, where both ran.
fn speedup(runs: &[Run], contender: &str, peer: &str, datasets: &[&str]) -> f64 {
    let seconds = |who: &str, dataset: &str| {
        let run = runs.iter().find(|run| run.contender == who && run.dataset == dataset)?;
        Some(run.outcome.seconds())
    };
    let ratio = |dataset: &&str| Some(seconds(peer, dataset)? / seconds(contender, dataset)?);
    geometric_mean(&datasets.iter().filter_map(ratio).collect::<Vec<_>>())
}

pub(super) fn peers(launcher: &Launcher, places: &Places, quick: bool) -> Result<Section> {
    let (all, folder) = ([&PANEL[..], &LARGE].concat(), tempfile::tempdir()?);
    let pairs = pairs(places, if quick { &all[..1] } else { &all }, folder.path())?;
    let python = venv::python()?;
    let peer = |name: &str, pair: &Pair| {
        let mut command = Command::new(&python);
        command.arg(in_workspace("xtask/src/bench/peer.py")).args([name, "2"]).args(&pair.files);
        command
    };
    if !quick {
        // With numba's cache filled, compiling adds less to the first dataset's peak memory.
        for name in [MINIROCKET, RDST] {
            launcher.outcome(&peer(name, &pairs[0]))?;
        }
    }

    let mut variants: Vec<_> = Preset::ALL.iter().map(|&p| (p.to_string(), p, None)).collect();
    if SimdLevel::available().contains(&SimdLevel::Avx512) {
        variants.push(("default, AVX2".into(), Preset::Default, Some(("PS2C_SIMD", "avx2"))));
    }
    let mut runs = Vec::new();
    for pair in &pairs {
        let mut commands = vec![(MINIROCKET, peer(MINIROCKET, pair))];
        commands.extend(PANEL.contains(&pair.name).then(|| (RDST, peer(RDST, pair))));
        for (name, preset, variable) in &variants {
            let mut command = ours(launcher, *preset, 2, pair);
            command.envs(*variable);
            commands.push((name, command));
        }
        for (contender, command) in commands {
            let what = format!("{}, {contender}", pair.name);
            let outcome = launcher.outcome(&command).context(what.clone())?;
            eprintln!("  {what}: {} s", figure(outcome.seconds()));
            runs.push(Run { dataset: pair.name, contender: contender.into(), outcome });
        }
    }

    let against = |contender: &str| {
        [(MINIROCKET, &PANEL[..]), (MINIROCKET, &all), (RDST, &PANEL)]
            .map(|(peer, datasets)| speedup(&runs, contender, peer, datasets))
    };
    let means = variants.iter().map(|(name, ..)| {
        [name.clone()].into_iter().chain(against(name).map(|ratio| figure(ratio) + "×")).collect()
    });
    let header = ["Preset", "MiniROCKET, panel", "MiniROCKET, all nine", "RDST, panel"];
    let details = format!(
        "How many times faster each preset is, as geometric means:\n\n{}\n{}\n{REPEATS} \
         The peers ran on {}.\n",
        table(&header, means),
        run_table(&runs),
        runs[0].outcome.versions,
    );
    let [panel, nine, rdst] = against(Preset::Default.name());
    let measures = vec![
        Measure::at_least("Default preset against MiniROCKET, panel", panel, "×", 2.0, 5.0),
        Measure::at_least("Default preset against MiniROCKET, all nine", nine, "×", 2.0, 5.0),
        Measure::at_least("Default preset against RDST, panel", rdst, "×", 50.0, 125.0),
    ];
    Ok(Section { title: "Peers".into(), measures, details })
}

/// A row for each dataset and a column for each contender.
fn run_table(runs: &[Run]) -> String {
    let datasets: Vec<_> = runs.chunk_by(|a, b| a.dataset == b.dataset).collect();
    let contenders: Vec<_> = datasets[0].iter().map(|run| run.contender.as_str()).collect();
    let rows = datasets.iter().map(|runs| {
        let cell = |contender: &&str| {
            let Run { outcome, .. } = runs.iter().find(|run| run.contender == *contender)?;
            let Outcome { accuracy, peak_mib, .. } = outcome;
            Some(format!("{} / {accuracy:.3} / {peak_mib:.0}", figure(outcome.seconds())))
        };
        let cells = contenders.iter().map(|contender| cell(contender).unwrap_or_default());
        [runs[0].dataset.to_owned()].into_iter().chain(cells).collect()
    });
    let table = table(&[&["Dataset"], &contenders[..]].concat(), rows);
    format!("Seconds / accuracy / peak memory in MiB:\n\n{table}")
}

pub(super) fn threads(launcher: &Launcher, places: &Places, quick: bool) -> Result<Section> {
    let folder = tempfile::tempdir()?;
    let (mut rows, mut ratios) = (Vec::new(), Vec::new());
    for pair in pairs(places, if quick { &PANEL[..1] } else { &PANEL }, folder.path())? {
        let run = |threads| launcher.outcome(&ours(launcher, Preset::Default, threads, &pair));
        let (one, two) = (run(1)?.seconds(), run(2)?.seconds());
        rows.push(vec![pair.name.into(), figure(one), figure(two), figure(one / two) + "×"]);
        ratios.push(one / two);
    }
    let mean = geometric_mean(&ratios);
    Ok(Section {
        title: "Threads".into(),
        measures: vec![Measure::at_least("Two threads against one", mean, "×", 1.7, 1.9)],
        details: table(&["Dataset", "One thread, s", "Two threads, s", "Gain"], rows),
    })
}

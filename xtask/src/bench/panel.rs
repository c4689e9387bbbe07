//! Fit plus predict on the archives' datasets: against the peers, and on two threads against one.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use ps2c::{Preset, SimdLevel};

use super::process::{Launcher, Outcome};
use super::python::Python;
use super::report::{Measure, Section, figure, table};
use super::timing::{REPEATS, geometric_mean};
use crate::fetch::{Places, by_reason};
use crate::manifest;
use crate::split::Split;

pub(super) const PANEL: &[&str] =
    &["GunPoint", "SwedishLeaf", "OSULeaf", "CricketX", "Computers", "ECG5000", "Haptics"];
/// Many classes, many channels, and long series.
const MULTICHANNEL: &[&str] = &["ArticularyWordRecognition", "NATOPS", "SelfRegulationSCP1"];
/// The other peers would take too long on these.
const LARGE: &[&str] = &["FordA", "Crop"];
const PEERS: [&str; 5] = [MINIROCKET, "MultiROCKET", "Hydra", "QUANT", "RDST"];
const MINIROCKET: &str = "MiniROCKET";
/// Our default preset through the Python package, and with its kernels held to AVX2.
const PYTHON: &str = "Python";
const AVX2: &str = "AVX2";

pub(super) fn splits(places: &Places, names: &[&str]) -> Result<Vec<Split>> {
    let mut supply = places.supply(&manifest::select(names)?, None)?;
    let missing = by_reason(&supply.missing_datasets);
    ensure!(missing.is_empty(), "datasets are unavailable: {}", missing.join("; "));
    supply.splits.sort_by_key(|split| names.iter().position(|name| *name == split.dataset.name));
    Ok(supply.splits)
}

fn ours(launcher: &Launcher, preset: Preset, threads: usize, split: &Split) -> Command {
    let mut command = launcher.worker("files");
    command.arg(preset.name()).arg(threads.to_string()).args([&split.train, &split.test]);
    command
}

struct Run {
    dataset: &'static str,
    contender: &'static str,
    outcome: Outcome,
}

/// The geometric mean of the peer's time over the contender's, if both ran on any of `datasets`.
fn speedup(runs: &[Run], contender: &str, peer: &str, datasets: &[&str]) -> Option<f64> {
    let seconds = |who: &str, dataset: &str| {
        let run = runs.iter().find(|run| run.contender == who && run.dataset == dataset)?;
        Some(run.outcome.seconds())
    };
    let ratio = |dataset: &&str| Some(seconds(peer, dataset)? / seconds(contender, dataset)?);
    let ratios = Vec::from_iter(datasets.iter().filter_map(ratio));
    (!ratios.is_empty()).then(|| geometric_mean(&ratios))
}

/// All contenders take their turns on one dataset before the next, so they meet the same machine.
fn race(launcher: &Launcher, splits: &[Split]) -> Result<Vec<Run>> {
    let (mut python, mut runs) = (Python::start(launcher)?, Vec::new());
    let has_avx512 = SimdLevel::available().contains(&SimdLevel::Avx512);
    for split in splits {
        let dataset = split.dataset.name.as_str();
        let peers = if LARGE.contains(&dataset) { &PEERS[..1] } else { &PEERS };
        let contenders = [MINIROCKET, Preset::Default.name(), PYTHON].into_iter();
        let contenders = contenders.chain(has_avx512.then_some(AVX2));
        let contenders =
            contenders.chain([Preset::Fast, Preset::Compact, Preset::Paper].map(Preset::name));
        for contender in contenders.chain(peers[1..].iter().copied()) {
            let outcome = match contender.parse() {
                Ok(preset) => launcher.outcome(&ours(launcher, preset, 2, split)),
                _ if contender == AVX2 => launcher
                    .outcome(ours(launcher, Preset::Default, 2, split).env("PS2C_SIMD", "avx2")),
                _ => python.outcome(contender, split),
            };
            let outcome = outcome.with_context(|| format!("{dataset}, {contender}"))?;
            eprintln!("  {dataset}, {contender}: {} s", figure(outcome.seconds()));
            runs.push(Run { dataset, contender, outcome });
        }
    }
    Ok(runs)
}

pub(super) fn peers(launcher: &Launcher, places: &Places, quick: bool) -> Result<Section> {
    let all = [PANEL, MULTICHANNEL, LARGE].concat();
    let runs = race(launcher, &splits(places, if quick { &all[..1] } else { &all })?)?;
    let default = Preset::Default.name();
    let mut targets = vec![
        (default, MINIROCKET, PANEL, "Against MiniROCKET".to_owned(), 6.8, 10.0),
        (Preset::Fast.name(), MINIROCKET, PANEL, "The same for fast".into(), 10.0, 15.0),
        (AVX2, MINIROCKET, PANEL, "The default on AVX2".into(), 5.4, 8.0),
        (PYTHON, MINIROCKET, PANEL, "The same through Python".into(), 5.0, 8.0),
        (default, MINIROCKET, MULTICHANNEL, "The same on multichannel data".into(), 5.0, 8.0),
    ];
    targets.extend(
        PEERS[1..].iter().map(|&peer| (default, peer, PANEL, format!("Against {peer}"), 1.0, 10.0)),
    );
    let measures = targets.into_iter().filter_map(|(ours, peer, datasets, name, must, aim)| {
        Some(Measure::at_least(&name, speedup(&runs, ours, peer, datasets)?, "×", must, aim))
    });
    let details = format!(
        "How many times faster ps2c is, as geometric means:\n\n{}\n{}\n{REPEATS} The peers ran on {}.\n",
        speedup_table(&runs),
        run_table(&runs),
        runs[0].outcome.versions,
    );
    Ok(Section { title: "Peers".into(), measures: measures.collect(), details })
}

fn contenders(runs: &[Run]) -> Vec<&'static str> {
    runs.iter().filter(|run| run.dataset == runs[0].dataset).map(|run| run.contender).collect()
}

/// A row for each peer and set of datasets, and a column for each way of running ps2c.
fn speedup_table(runs: &[Run]) -> String {
    let ours = Vec::from_iter(contenders(runs).into_iter().filter(|name| !PEERS.contains(name)));
    let sets = [("panel", PANEL), ("multichannel", MULTICHANNEL), ("large", LARGE)];
    let rows = PEERS.iter().flat_map(|peer| sets.map(|set| (peer, set)));
    let rows = rows.filter_map(|(peer, (name, datasets))| {
        let cells =
            ours.iter().map(|ours| Some(figure(speedup(runs, ours, peer, datasets)?) + "×"));
        [Some(format!("{peer}, {name}"))].into_iter().chain(cells).collect()
    });
    table(&[&["Against"], &ours[..]].concat(), rows)
}

/// A row for each dataset and a column for each contender.
fn run_table(runs: &[Run]) -> String {
    let contenders = contenders(runs);
    let rows = runs.chunk_by(|a, b| a.dataset == b.dataset).map(|runs| {
        let cell = |contender: &&str| {
            let Run { outcome, .. } = runs.iter().find(|run| run.contender == *contender)?;
            Some(format!("{} / {:.3}", figure(outcome.seconds()), outcome.accuracy))
        };
        let cells = contenders.iter().map(|contender| cell(contender).unwrap_or_default());
        [runs[0].dataset.to_owned()].into_iter().chain(cells).collect()
    });
    let table = table(&[&["Dataset"], &contenders[..]].concat(), rows);
    format!("Seconds / accuracy:\n\n{table}")
}

pub(super) fn threads(launcher: &Launcher, places: &Places, quick: bool) -> Result<Section> {
    let (mut rows, mut ratios) = (Vec::new(), Vec::new());
    for split in splits(places, if quick { &PANEL[..1] } else { PANEL })? {
        let run = |threads| launcher.outcome(&ours(launcher, Preset::Default, threads, &split));
        let (one, two) = (run(1)?.seconds(), run(2)?.seconds());
        rows.push(vec![
            split.dataset.name.clone(),
            figure(one),
            figure(two),
            figure(one / two) + "×",
        ]);
        ratios.push(one / two);
    }
    let mean = geometric_mean(&ratios);
    Ok(Section {
        title: "Threads".into(),
        measures: vec![Measure::at_least("Two threads against one", mean, "×", 1.7, 1.9)],
        details: table(&["Dataset", "One thread, s", "Two threads, s", "Gain"], rows),
    })
}

//! Known series, written by seeded generators and read as `ps2c fit` reads them.
//!
//! Each input must give the known series and rate, or a message that names a setting, and with that
//! setting the known series. `PS2C_LOGGERS=50000` tries so many of the usual loggers and as many of the
//! other kinds, and `PS2C_LOGGERS=71..72` one of each.

mod annotated;
mod case;
mod clocks;
mod known;
mod logger;
mod streams;
mod tables;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rand::SeedableRng;

use self::case::{Answer, Case, Setting};
use self::known::Random;
use self::logger::Logger;
use crate::sandbox::{SMALL, Sandbox};

type Generator = (&'static str, fn(&mut Random) -> Case);

const USUAL: Generator = ("logger", |random| Logger::new(random).case(random));

const OTHERS: [Generator; 7] = [
    ("short counter", |random| Logger::new(random).with_short_counter(random).case(random)),
    ("annotations", annotated::case),
    ("targets", tables::targets),
    ("wide channels", tables::wide_channels),
    ("packets", streams::packets),
    ("annotations", annotated::case),
    ("joined", streams::joined),
];

fn other(seed: u64) -> Generator {
    OTHERS[seed as usize % OTHERS.len()]
}

fn seeds() -> Range<u64> {
    let wanted = std::env::var("PS2C_LOGGERS").unwrap_or_else(|_| "280".into());
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    first.parse().unwrap()..end.parse().unwrap()
}

/// Reads an input for each seed, and counts them by their kind and the settings that they took.
fn solve_all(
    seeds: impl Iterator<Item = u64>,
    generator: impl Fn(u64) -> Generator,
) -> BTreeMap<String, usize> {
    let (mut counts, mut failures) = (BTreeMap::new(), Vec::new());
    for seed in seeds {
        let ((kind, generate), folder) = (generator(seed), tempfile::tempdir().unwrap());
        let case = generate(&mut Random::seed_from_u64(seed));
        case.write(folder.path());
        match case.solve(folder.path()) {
            Ok(settings) => {
                let names =
                    String::from_iter(settings.iter().map(|setting| format!(" +{}", setting.0)));
                *counts.entry(kind.to_owned() + &names).or_insert(0) += 1;
            }
            Err(failure) => {
                let (name, text) = case.files.last().unwrap();
                failures.push(format!(
                    "{kind}, seed {seed}, {:?} {failure}\n{name}:\n{text:.260}\n",
                    case.given
                ));
            }
        }
    }
    let shown = failures[..failures.len().min(100)].join("\n");
    assert!(failures.is_empty(), "{shown}\n{} failed; the others: {counts:?}", failures.len());
    // Passing tests show their output only with `--nocapture`.
    #[expect(clippy::print_stdout, reason = "the long run is made for these counts")]
    {
        println!("{counts:?}");
    }
    counts
}

#[test]
fn rare_loggers_with_titles_like_data_or_data_like_a_header_are_read() {
    let seeds = [13_732, 16_455, 24_156, 24_257, 32_249, 41_698, 42_264, 54_191, 71_728, 98_527];
    solve_all(seeds.into_iter(), |_| USUAL);
}

#[test]
fn rare_counters_that_are_named_like_ids_or_wrap_with_the_label_are_read() {
    solve_all([9849, 20_727, 24_101, 31_577].into_iter(), other);
}

#[test]
fn every_usual_logger_is_read_rightly_and_nearly_all_need_no_setting() {
    let counts = solve_all(seeds(), |_| USUAL);
    assert!(
        counts.get(USUAL.0).is_some_and(|plain| plain * 100 >= seeds().count() * 95),
        "{counts:?}"
    );
}

#[test]
fn every_other_kind_is_read_rightly_or_names_the_setting_that_does() {
    solve_all(seeds(), other);
}

#[test]
fn the_command_that_inspect_suggests_trains_on_the_known_channels_and_classes() {
    let mut suggested = 0;
    for (seed, (kind, generate)) in (0..14).flat_map(|seed| [(seed, USUAL), (seed, other(seed))]) {
        let (case, sandbox) = (generate(&mut Random::seed_from_u64(seed)), Sandbox::new());
        case.write(&sandbox.path(""));
        let needed = case.solve(&sandbox.path("")).unwrap();
        // `inspect` is to choose the segment, and the rate of packets.
        let settings = case
            .given
            .iter()
            .chain(&needed)
            .filter(|setting| !["segment", "rate"].contains(&setting.0));
        let flag = |(name, value): &Setting| match *name {
            "join" => "--join".into(),
            _ => format!("--{}={value}", name.replace('_', "-")),
        };
        let mut flags = Vec::from_iter(settings.map(flag));
        // The sandbox splits a command at its spaces.
        if flags.iter().any(|flag| flag.contains(' ')) {
            continue;
        }
        // Without a segment it knows less of the file, and may ask for one more flag.
        let first = sandbox.pipe(&format!("inspect data {}", flags.join(" ")), b"");
        let is_asked = |flag: &String| {
            first.stderr.contains(&format!("give {} ", flag.split('=').next().unwrap()))
        };
        flags.extend(
            case.known.iter().map(flag).filter(is_asked).take(usize::from(first.status != Some(0))),
        );
        let facts = sandbox.json(&format!("inspect data {}", flags.join(" ")));
        let Some(command) = facts["fit_command"].as_str() else { continue };
        sandbox.ok(&format!("{} {SMALL}", command.strip_prefix("ps2c ").unwrap()));
        let model = sandbox.json("inspect model.ps2c");
        assert_eq!(model["channels"], case.series[0].1.len(), "{kind} {seed}: {command}");
        if let Some(classes) = model["classes"].as_object().filter(|_| model["target"].is_null()) {
            let found = Vec::from_iter(classes.keys().map(|class| Answer::Label(class.clone())));
            let known = BTreeSet::from_iter(
                case.series.iter().map(|series| found.iter().position(|f| *f == series.0)),
            );
            assert!(
                !known.contains(&None) && known.len() == found.len(),
                "{kind} {seed}: {command}"
            );
        }
        suggested += 1;
    }
    assert!(suggested >= 20, "{suggested}");
}

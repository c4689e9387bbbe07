//! Known recordings, written by seeded loggers and read as `ps2c fit` reads them.
//!
//! Each must give the known series and rate, or a message that names a flag, and with that flag the
//! known series. `PS2C_LOGGERS=100000` tries more of them, and `PS2C_LOGGERS=71..72` one.

mod clocks;
mod known;
mod logger;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use ps2c::Collection;
use ps2c::data::message::{Mention, Message};
use ps2c_sources::{Loader, Note};
use rand::SeedableRng;

use self::known::{Random, Recording, SEGMENT, Series};
use self::logger::{Files, Labels, Logger};

/// A logger may have several quirks, each with its own flag.
const MOST_FLAGS: usize = 3;

/// Writes `data`, a file or a folder, and returns the series that it holds.
fn write(logger: &Logger, folder: &Path, random: &mut Random) -> Vec<Series> {
    let count = if logger.files == Files::One { 1 } else { 2 };
    let recordings =
        Vec::from_iter((0..count).map(|class| Recording::new(&logger.kind, class, random)));
    let mut order = Vec::from_iter(0..count);
    if matches!(logger.files, Files::One | Files::OneWithIds) {
        fs::write(folder.join("data"), logger.write(&recordings)).unwrap();
    } else {
        let mut labels = String::from("file,label\n");
        for (number, class) in logger.classes.into_iter().enumerate() {
            let within = folder.join("data").join(if logger.labels == Labels::Subfolders {
                class
            } else {
                ""
            });
            fs::create_dir_all(&within).unwrap();
            fs::write(
                within.join(format!("take{number}.csv")),
                logger.write(&recordings[number..=number]),
            )
            .unwrap();
            labels += &format!("C:\\data\\take{number}.csv,{class}\n");
        }
        if logger.labels == Labels::OwnFile {
            fs::write(folder.join("labels.csv"), labels).unwrap();
        }
        order.sort_by_key(|&number| {
            (logger.labels == Labels::Subfolders).then_some(logger.classes[number])
        });
    }
    let series = |&number: &usize| match logger.files {
        Files::ManyWhole => vec![recordings[number].whole()],
        _ => recordings[number].segments(),
    };
    order.iter().flat_map(series).collect()
}

/// The series and the notes, or the error's message.
fn read(
    logger: &Logger,
    folder: &Path,
    flags: &[(String, String)],
) -> Result<(Collection, String), String> {
    let (mut loader, mut notes) = (Loader::default().labelled(true), String::new());
    if logger.files != Files::ManyWhole {
        loader.set("segment", SEGMENT.to_string()).unwrap();
    }
    for (flag, value) in flags {
        loader.set(&flag.replace('-', "_"), value).unwrap();
    }
    let mut hear = |note: Note| notes += &(note.text + "\n");
    let series = loader.open([folder.join("data")], &mut hear).and_then(|mut feed| feed.series());
    Ok((
        series.map_err(|error| Message::of(error).spell(Mention::flag))?,
        Message::of(notes).spell(Mention::flag),
    ))
}

fn has_series(logger: &Logger, data: &Collection, known: &[Series]) -> bool {
    let is_near = |a: &[f64], b: &[f64]| {
        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-9)
    };
    data.len() == known.len()
        && data.channels() == logger.kind.channels
        && known.iter().enumerate().all(|(row, (class, channels))| {
            data.known_label(row) == Some(logger.classes[*class])
                && channels
                    .iter()
                    .enumerate()
                    .all(|(c, values)| is_near(data.series(row).channel(c), values))
        })
}

fn has_rate(logger: &Logger, data: &Collection) -> bool {
    match (data.provenance().rate(), &logger.clock) {
        (Some(rate), Some(clock)) => (rate / clock.rate - 1.0).abs() < 0.005,
        (rate, clock) => rate.is_none() && clock.is_none(),
    }
}

/// The flags that it took to get the known series and rate, or what went wrong.
fn try_logger(seed: u64) -> Result<Vec<String>, String> {
    let mut random = Random::seed_from_u64(seed);
    let (logger, folder) = (Logger::new(&mut random), tempfile::tempdir().unwrap());
    let known = write(&logger, folder.path(), &mut random);
    let mut flags: Vec<(String, String)> = Vec::new();
    loop {
        let fail = |what: String| Err(format!("seed {seed}, {flags:?}: {what}\n{logger:?}\n"));
        let message = match read(&logger, folder.path(), &flags) {
            Err(message) => message,
            Ok((data, notes)) => {
                match (has_series(&logger, &data, &known), has_rate(&logger, &data)) {
                    (true, true) => return Ok(flags.into_iter().map(|flag| flag.0).collect()),
                    // Numbers alone cannot always tell their unit, and then a note must say so.
                    (true, false) if notes.contains("--time-unit changes that") => {
                        "--time-unit".into()
                    }
                    _ => {
                        let (shape, rate) =
                            ((data.len(), data.channels()), data.provenance().rate());
                        return fail(format!(
                            "misread as {shape:?} for {}, at {rate:?}; {notes:?}",
                            known.len()
                        ));
                    }
                }
            }
        };
        let named = message
            .split("--")
            .skip(1)
            .filter_map(|rest| rest.split(|c: char| !c.is_ascii_lowercase() && c != '-').next());
        let answer = |flag: &str| match flag {
            _ if flags.iter().any(|given| given.0 == flag) => None,
            "labels" if logger.labels == Labels::OwnFile => {
                Some((flag.into(), folder.path().join("labels.csv").display().to_string()))
            }
            _ => Some((flag.into(), logger.answer(flag)?)),
        };
        match named.filter_map(answer).next().filter(|_| flags.len() < MOST_FLAGS) {
            Some(flag) => flags.push(flag),
            None => return fail(format!("no flag helps: {message}")),
        }
    }
}

#[test]
fn rare_loggers_with_titles_like_data_or_data_like_a_header_are_read() {
    for seed in [13_732, 16_455, 24_156, 24_257, 32_249, 41_698, 42_264, 54_191, 71_728, 98_527] {
        try_logger(seed).unwrap();
    }
}

#[test]
fn every_logger_is_read_rightly_or_names_the_flag_that_does() {
    let wanted = std::env::var("PS2C_LOGGERS").unwrap_or_else(|_| "400".into());
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    let seeds = first.parse::<u64>().unwrap()..end.parse().unwrap();
    let (mut needed, mut failures) = (BTreeMap::new(), Vec::new());
    for outcome in seeds.clone().map(try_logger) {
        match outcome {
            Ok(flags) => *needed.entry(flags.join(" ")).or_insert(0) += 1,
            Err(failure) => failures.push(failure),
        }
    }
    let summary =
        format!("{} failed; the others by the flags that they took: {needed:?}", failures.len());
    assert!(failures.is_empty(), "{}\n{summary}", failures[..failures.len().min(200)].join("\n"));
    assert!(needed.get("").is_some_and(|plain| plain * 100 >= seeds.count() * 95), "{summary}");
    // Passing tests show their output only with `--nocapture`.
    #[expect(clippy::print_stdout, reason = "the long run is made for these counts")]
    {
        println!("{summary}");
    }
}

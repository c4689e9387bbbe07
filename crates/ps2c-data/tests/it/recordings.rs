//! Tables whose rows are time points.

use std::io::Read;

use ps2c_data::{Clock, Collection, Format, ReadOptions, TimeUnit};

use crate::check::{column, notes, plain, reads, refuses, show};

/// 96 rows made by `row(point, label, x, y)`, whose label changes every 24.
pub(crate) fn log(row: impl Fn(usize, &str, f64, f64) -> String) -> String {
    let value =
        |point: usize, phase: f64| ((point as f64 / 3.0 + phase).sin() * 100.0).round() / 100.0;
    let line = |p: usize| row(p, ["walk", "run"][p / 24 % 2], value(p, 0.0), value(p, 1.0)) + "\n";
    (0..96).map(line).collect()
}

pub(crate) fn cut() -> ReadOptions {
    plain().segmented(true)
}

pub(crate) fn read(options: &ReadOptions, file: &str) -> Collection {
    options.read_from(file.as_bytes(), "f").unwrap_or_else(|error| panic!("{error}\n{file:.200}"))
}

fn runs(data: &Collection) -> Vec<(usize, String)> {
    let runs = data.recordings().unwrap().iter().flat_map(|recording| &recording.runs);
    runs.map(|run| (run.start, run.label.clone().unwrap_or_default())).collect()
}

/// The seconds from the first point to the second, or None for a counter.
fn step(options: &ReadOptions, file: &str) -> Option<f64> {
    match read(options, file).recordings().unwrap()[0].clock.as_ref().unwrap() {
        Clock::Seconds { times, .. } => Some((times[1] * 1e9).round() / 1e9),
        _ => None,
    }
}

#[test]
fn a_log_is_refused_as_series_and_read_as_a_recording() {
    let logs = [
        log(|p, label, x, y| format!("7,{label},{},{x},{y}", 7_000_000_000_000 + p * 50_000_000)),
        log(|p, label, x, y| format!("7,{label},{},{x},{y};", p * 20)),
        log(|p, label, x, y| format!("2024-01-01 10:{:02}:{:02},{x},{y},{label}", p / 60, p % 60)),
        log(|_, label, x, y| format!("{x}\t{y}\t{label}")),
        "x,y,label\n".to_owned() + &log(|_, label, x, y| format!("{x},{y},{label}")),
        "sample,x,y,label\n".to_owned() + &log(|p, label, x, y| format!("{p},{x},{y},{label}")),
        "time,x,y,label\n".to_owned() + &log(|p, label, x, y| format!("{p},{x},{y},{label}")),
        "user,activity,t,x,y\n".to_owned()
            + &log(|p, label, x, y| format!("7,{label},{p},{x},{y}")),
        "subject,activity,x,y\n".to_owned() + &log(|_, label, x, y| format!("7,{label},{x},{y}")),
    ];
    let first = read(&cut(), &logs[0]);
    for file in &logs {
        let error = plain().read_from(file.as_bytes(), "f").unwrap_err();
        assert!(
            error.is_recording() && crate::check::spelled(&error).contains("--segment"),
            "{error}"
        );
        let data = read(&cut(), file);
        assert_eq!((data.len(), data.series(0)), (1, first.series(0)), "{file:.80}");
        assert_eq!(runs(&data), [0, 24, 48, 72].map(|p| (p, ["walk", "run"][p / 24 % 2].into())));
    }
    assert_eq!(read(&plain().format(Format::Wide).label(column("2")), &logs[0]).len(), 96);
}

#[test]
fn a_counter_and_numbered_labels_are_no_channels() {
    let counts =
        |p: usize, label: &str, x: f64| format!("{p},{:.0},{}", 2000.0 + 90.0 * x, label.len() - 2);
    let data = read(&cut(), &log(|p, label, x, _| counts(p, label, x)));
    assert_eq!((data.channels(), runs(&data)[1].clone()), (1, (24, "1".into())));

    let rounded = log(|p, _, x, y| format!("{:.4e},{x},{y}", 99_920 + p));
    let data = read(&cut(), &rounded);
    let expected = Clock::Counts((0..96).map(f64::from).collect());
    assert_eq!(data.recordings().unwrap()[0].clock, Some(expected));
}

#[test]
fn short_series_are_not_taken_for_a_log() {
    let noise = |seed: usize| (seed * seed * 7919 % 1000) as f64 / 1000.0;
    let values =
        |p: usize| Vec::from_iter((0..8).map(|t| noise(8 * p + t + 50).to_string())).join(",");
    for file in [
        log(|p, _, _, _| format!("{},{}", p / 48 + 1, values(p))),
        log(|p, _, _, _| format!("{p},{},{}", values(p), p % 3)),
    ] {
        for options in [plain(), plain().recordings(true)] {
            let data = read(&options, &file);
            assert_eq!((data.len(), data.max_length()), (96, 8), "{file:.80}");
        }
    }
}

#[test]
fn the_unit_of_times_comes_from_their_name_or_their_size() {
    let file = |name: &str, first: u64, by: u64| {
        format!("{name},v\n{first},1\n{},2\n{},4\n", first + by, first + 2 * by)
    };
    for (name, first, by, expected) in [
        ("time_ms", 0, 5000, Some(5.0)),
        ("Time (min)", 0, 1, Some(60.0)),
        ("time", 0, 1, None),
        ("frame", 0, 2, None),
        ("timestamp", 0, 20, Some(0.02)),
        ("timestamp", 0, 20_000, Some(0.02)),
        ("timestamp", 1_500_000_000_000, 50_000_000, Some(0.05)),
        ("timestamp", 1_700_000_000, 1, Some(1.0)),
        ("timestamp", 1_700_000_000_000, 3_600_000, Some(3600.0)),
        ("timestamp", 1_700_000_000_000_000_000, 10_000_000, Some(0.01)),
    ] {
        assert_eq!(step(&cut(), &file(name, first, by)), expected, "{name} {first} {by}");
    }
    assert_eq!(step(&cut().time_unit(TimeUnit::Seconds), &file("time", 0, 20)), Some(20.0));
    assert_eq!(step(&cut().near_rate(0.5), &file("time", 0, 2000)), Some(2.0));
    assert_eq!(step(&cut(), "time,v\n23:59:59.5,1\n00:00:00,2\n"), Some(0.5));
    assert_eq!(step(&cut(), "time,v\n01/02/2024 23:59:59,1\n01/03/2024 00:00:01,2\n"), Some(2.0));
}

#[test]
fn a_second_clock_is_no_channel() {
    let rows = log(|p, _, x, _| format!("a,{},{},{x}", 1000 + 10 * p, p as f64 / 100.0));
    for (name, channels) in [("seconds_elapsed", 1), ("uptime", 1), ("voltage", 2)] {
        assert_eq!(
            read(&plain(), &format!("id,time,{name},x\n{rows}")).channels(),
            channels,
            "{name}"
        );
    }
}

#[test]
fn a_row_of_units_is_kept_apart() {
    let file = "'Elapsed time','x','y'\n'seconds','mV','mV'\n0.0,1,2\n0.004,3,4\n0.008,2,9\n";
    let data = read(&cut(), file);
    assert_eq!(
        (data.channel_names().unwrap().join(" "), data.provenance().units.join(" ")),
        ("x y".into(), "mV mV".into())
    );
    assert_eq!(step(&cut(), file), Some(0.004));
    assert_eq!(step(&cut(), "t,flow\n[min],[l/h]\n0,1\n2,3\n4,3\n"), Some(120.0));
}

#[test]
fn blank_lines_part_takes_unless_they_are_stray() {
    let long = plain().format(Format::Long);
    reads(
        &long,
        &[
            ("x\n1\n2\n\n3\n4\n\n", "1#1 2; 2#3 4"),
            ("x,y\n1,1\n2,2\n,\n3,3\n4,4\n", "1#1 2/1 2; 2#3 4/3 4"),
            ("x\n1\n\n2\n3\n\n4\n5\n6\n", "1#1 2 3; 2#4 5 6"),
            ("x\n\n1\n\n2\n\n3\n\n4\n", "1 2 3 4"),
            ("time,x\n0,1\n1,2\n\n2,3\n3,4\n", "1 2 3 4"),
            ("time,x\n0,1\n1,2\n\n0,3\n1,4\n", "1#1 2; 2#3 4"),
        ],
    );
    reads(&long.clone().id(column("none")), &[("x\n1\n2\n\n3\n4\n", "1 2 3 4")]);
    let takes = log(|p, _, x, y| format!("{}{x},{y}", if p % 24 == 0 { "\n" } else { "" }));
    let data = read(&plain(), &format!("x,y{takes}"));
    assert_eq!((data.len(), data.max_length(), data.channels()), (4, 24, 2));
    notes(&long, &[("x\n1\n2\n\n3\n4\n", "--id none joins")]);
}

#[test]
fn groups_and_weights_have_their_columns() {
    let options = plain().group(column("who")).sample_weight(column("w"));
    for file in [
        "who,w,t0,t1,label\nann,2,1,2,a\nbo,0.5,3,4,b\n",
        "id,who,w,v,label\np,ann,2,1,a\np,ann,2,2,a\nq,bo,0.5,3,b\nq,bo,0.5,4,b\n",
    ] {
        let data = read(&options, file);
        assert_eq!(
            (data.groups().unwrap().join(" "), data.weights()),
            ("ann bo".into(), Some(&[2.0, 0.5][..]))
        );
        assert_eq!(data.series(1).channel(0), [3.0, 4.0]);
    }
    refuses(
        &options,
        &[
            ("who,w,t0,t1\nann,-1,1,2\n", "the weight `-1`"),
            ("who,w,t0,t1\nann,1,1,2\n,1,1,2\n", "no group"),
            ("id,who,w,v\np,ann,1,1\np,bo,1,2\n", "more than one group"),
        ],
    );
}

/// Gives so many bytes at a time.
pub(crate) struct Trickle<'a>(pub(crate) &'a [u8], pub(crate) usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        self.0.by_ref().take(self.1 as u64).read(buffer)
    }
}

#[test]
fn where_a_piece_ends_changes_no_value_label_or_time() {
    let gap = |missing: bool, value: f64| if missing { String::new() } else { value.to_string() };
    let rows =
        log(|p, label, x, y| format!("{p},{},{},{label}", gap(p % 7 < 3, x), gap(p % 11 > 5, y)));
    let file = format!("time_s,x,y,label\n{rows}");
    let points = |pieces: &[Collection]| -> Vec<_> {
        let each = pieces.iter().flat_map(|piece| {
            let (series, recording) = (piece.series(0), &piece.recordings().unwrap()[0]);
            let Some(Clock::Seconds { times, .. }) = &recording.clock else { panic!() };
            let label =
                |p| recording.runs.iter().rfind(|run| run.start <= p).unwrap().label.clone();
            (0..series.len())
                .map(move |p| (times[p], series.channel(0)[p], series.channel(1)[p], label(p)))
        });
        each.collect()
    };
    let whole = [read(&cut(), &file)];
    for bytes in [1, 23, 200] {
        let reader = cut().live(8).open_from(Trickle(file.as_bytes(), bytes), "f").unwrap();
        let pieces: Vec<_> = reader.map(Result::unwrap).collect();
        assert!(pieces.len() > 4);
        assert_eq!(points(&pieces), points(&whole));
        assert_eq!(pieces.iter().map(Collection::missing).sum::<usize>(), whole[0].missing());
    }
}

#[test]
fn shuffled_rows_are_sorted_even_when_they_are_to_be_cut() {
    let rows = log(|p, label, x, _| format!("{p},{x},{label}"));
    let reversed = Vec::from_iter(rows.lines().rev()).join("\n");
    let [sorted, reversed] =
        [rows, reversed].map(|rows| read(&cut(), &format!("time,x,label\n{rows}")));
    assert_eq!((show(&sorted), runs(&sorted)), (show(&reversed), runs(&reversed)));
}

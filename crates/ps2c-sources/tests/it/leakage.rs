//! Channels that are copies of the labels or of the target.

use ps2c_sources::SourceOptions;
use ps2c_sources::data::{Column, ReadOptions, Role};

use crate::scratch::{Scratch, plain};

const POINTS: usize = 600;

fn noise(point: usize) -> f64 {
    ((point * point) as f64).sin()
}

/// 0, 1 and 2 in turn, 50 points each.
fn class(point: usize) -> f64 {
    (point / 50 % 3) as f64
}

fn table(header: &str, row: impl Fn(usize) -> Vec<f64>) -> String {
    let line = |point| Vec::from_iter(row(point).iter().map(f64::to_string)).join(",") + "\n";
    format!("{header}\n{}", String::from_iter((0..POINTS).map(line)))
}

fn with_target() -> SourceOptions {
    SourceOptions::new(ReadOptions::new().target(Column::Name("load".into()))).segmented(true)
}

/// The names of the channels, and whether a note speaks of a copy.
#[track_caller]
fn channels(scratch: &Scratch, options: &SourceOptions, name: &str) -> (String, bool) {
    let (data, notes) = scratch.read(options, &[name]).unwrap();
    (data.channel_names().unwrap().join(" "), notes.contains("a duplicate of the"))
}

#[test]
fn a_linear_function_of_the_target_is_left_out_and_a_sensor_that_measures_it_is_not() {
    let steps: fn(usize) -> f64 = |point| 3.5 + 10.0 * class(point);
    let drift: fn(usize) -> f64 = |point| 20.0 * (point as f64 / 70.0).sin();
    for (target, error, is_copy) in
        [(steps, 0.0, true), (drift, 0.0, true), (steps, 0.002, false), (drift, 0.5, false)]
    {
        let row = |point| {
            let fahrenheit = 1.8 * target(point) + 32.0 + error * noise(point + 7);
            vec![noise(point), (fahrenheit * 1e3).round() / 1e3, target(point)]
        };
        let scratch = Scratch::new(&[("a.csv", table("x,other,load", row))]);
        let expected = if is_copy { ("x".into(), true) } else { ("x other".into(), false) };
        assert_eq!(channels(&scratch, &with_target(), "a.csv"), expected, "{error}");
    }
}

#[test]
fn the_other_channels_and_the_targets_stay_and_the_copy_is_shown_as_left_out() {
    let text =
        table("twin,x,load", |point| vec![class(point) + 0.5, noise(point), class(point) + 0.5]);
    let scratch = Scratch::new(&[("a.csv", text)]);
    let mut reader = with_target().open([scratch.path("a.csv")]).unwrap();
    let data = reader.read_all().unwrap();
    assert_eq!(data.series(0).channel(0), Vec::from_iter((0..POINTS).map(noise)));
    assert_eq!(data.recordings().unwrap()[0].targets[49..51], [0.5, 1.5]);
    let roles = Vec::from_iter(reader.columns()[0].1.iter().map(|column| column.role));
    assert_eq!(roles, [Role::Ignored, Role::Value, Role::Target]);

    let read = ReadOptions::new().target(Column::Last).channels(["twin", "x"]);
    let named = SourceOptions::new(read).segmented(true);
    assert_eq!(channels(&scratch, &named, "a.csv"), ("twin x".into(), false));
}

#[test]
fn a_copy_of_the_labels_is_found_wherever_they_come_from() {
    let code = |point| 7.0 - 2.0 * class(point);
    let timed = |point| vec![point as f64 / 10.0, noise(point), code(point)];
    let intervals = (0..12).map(|run| format!("{},{},c{}\n", 5 * run, 5 * run + 5, run % 3));
    let constant = |code: f64| table("x,code", |point| vec![noise(point), code]);
    let scratch = Scratch::new(&[
        ("log.csv", table("time_s,x,code", timed)),
        ("marks.csv", format!("start,end,label\n{}", String::from_iter(intervals))),
        ("d/a/1.csv", constant(0.5)),
        ("d/a/2.csv", constant(0.5)),
        ("d/b/1.csv", constant(2.5)),
        // Here it tells the files apart, and not the classes.
        ("e/a/1.csv", constant(0.5)),
        ("e/a/2.csv", constant(1.5)),
        ("e/b/1.csv", constant(2.5)),
        ("j/acc.csv", table("time_s,x,code", timed)),
        ("j/y.csv", table("time_s,z,label", |p| vec![p as f64 / 10.0, noise(p + 1), class(p)])),
    ]);
    let annotated = plain().segmented(true).labels(scratch.path("marks.csv"));
    assert_eq!(channels(&scratch, &annotated, "log.csv"), ("x".into(), true));
    assert_eq!(channels(&scratch, &plain(), "d"), ("x".into(), true));
    assert_eq!(channels(&scratch, &plain(), "e"), ("x code".into(), false));
    let joined = plain().segmented(true).join(true);
    assert_eq!(channels(&scratch, &joined, "j"), ("acc_x y_z".into(), true));
}

#[cfg(feature = "wfdb")]
#[test]
fn a_copy_is_found_among_signals() {
    let frame = |p: usize| [noise(p) * 100.0, class(p), 9.0 - class(p), p as f64, 2.0 * p as f64];
    let samples = (0..POINTS).flat_map(frame).flat_map(|value| (value as i16).to_le_bytes());
    let signals =
        ["x", "state", "code", "count", "load"].map(|n| format!("r.dat 16 1 16 0 0 0 0 {n}\n"));
    let header = format!("r 5 50\n{}", signals.concat());
    let scratch = Scratch::new(&[("r.hea", header.into_bytes()), ("r.dat", samples.collect())]);
    let labelled = SourceOptions::new(ReadOptions::new().label(Column::Name("state".into())));
    assert_eq!(channels(&scratch, &labelled.segmented(true), "r"), ("x count load".into(), true));
    assert_eq!(channels(&scratch, &with_target(), "r"), ("x state code".into(), true));
}

#[test]
fn a_copy_that_cannot_be_left_out_gets_a_note() {
    let text = table("twin,load", |point| vec![class(point) + 0.5; 2]);
    let (data, notes) = Scratch::new(&[("a.csv", text)]).read(&with_target(), &["a.csv"]).unwrap();
    assert!(data.channels() == 1 && notes.contains("make the scores too high: `twin`"), "{notes}");
}

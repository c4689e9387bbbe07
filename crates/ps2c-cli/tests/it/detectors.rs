//! Hard negatives, the threshold, and what the commands say of an event detector.

use std::f64::consts::PI;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::sandbox::{SMALL, Sandbox, assert_has};

const READ: &str = "logs --labels marks.csv --events --rate 10 --segment 4s";

/// Twenty minutes at 10 Hz. Every two minutes there is a knock, if it `has_knocks`, and between them a
/// slower ripple that is no event. Returns the log and the points of the knocks.
fn log(seed: u64, has_knocks: bool) -> (String, Vec<usize>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut values = Vec::from_iter((0..12_000).map(|_| random.random_range(-0.3..0.3)));
    let mut knocks = Vec::new();
    for slot in 0..20 {
        let (point, is_knock) = (300 + 600 * slot + random.random_range(0..99), slot % 2 == 0);
        if is_knock && !has_knocks {
            continue;
        }
        for (t, value) in (0..24).zip(&mut values[point - 12..]) {
            let phase = PI * f64::from(t) / 24.0;
            *value += 2.0 * phase.sin() * (if is_knock { 5.0 } else { 4.0 } * phase).sin();
        }
        knocks.extend(is_knock.then_some(point));
    }
    (format!("x\n{}", String::from_iter(values.iter().map(|x| format!("{x:.3}\n")))), knocks)
}

/// Three logs with knocks and one without, and `new.csv` with ten more.
fn logs() -> Sandbox {
    let (sandbox, mut marks) = (Sandbox::new(), String::from("file,sample,label\n"));
    std::fs::create_dir(sandbox.path("logs")).unwrap();
    for seed in 0..4 {
        let (text, knocks) = log(seed, seed < 3);
        sandbox.write(&format!("logs/{seed}.csv"), text);
        marks.extend(knocks.iter().map(|point| format!("{seed}.csv,{point},knock\n")));
    }
    sandbox.write("marks.csv", marks);
    sandbox.write("new.csv", log(9, true).0);
    sandbox
}

#[test]
fn look_alikes_are_mined_and_the_saved_threshold_decides() {
    let sandbox = logs();
    let summary = sandbox.fit(READ).squeezed();
    assert_has(&summary, &["on held-out recordings, recall", "false alarms an hour"]);
    let model = sandbox.json("inspect model");
    assert!(model["hard_negatives"].as_u64().unwrap() >= 30, "{model}");
    // The log without a knock was held out too.
    let estimate = &model["event_estimate"];
    assert!(estimate["true"] == 30 && estimate["seconds"].as_f64().unwrap() > 4700.0, "{estimate}");

    let found = sandbox.ok("predict model new.csv");
    let (points, truth) = (found.column("point"), log(9, true).1);
    assert_eq!(points.len(), truth.len(), "{}", found.stdout);
    assert!(
        points.iter().zip(truth).all(|(own, at)| own.parse::<usize>().unwrap().abs_diff(at) < 9)
    );
    let stated = sandbox.ok(&format!("predict model new.csv --threshold {}", model["threshold"]));
    assert_eq!(stated.stdout, found.stdout);
    assert_has(&sandbox.ok("predict model logs --labels marks.csv").stderr, &["ps2c explain"]);

    let why = sandbox.json("explain model new.csv --matches 1");
    let detections = why["detections"].as_array().unwrap();
    assert_eq!(Vec::from_iter(detections.iter().map(|own| own["point"].to_string())), points);
    let (text, inspected) = (sandbox.ok("explain model new.csv"), sandbox.ok("inspect model"));
    assert_has(&text.stdout, &["detects 10 events", "Detections"]);
    assert!([summary, text.stdout, inspected.stdout].iter().all(|own| !own.contains("accuracy")));
}

#[test]
fn each_training_fold_chooses_its_own_threshold() {
    let scores = logs().json(&format!("evaluate {SMALL} {READ} --folds 4"));
    assert_eq!(scores["thresholds"].as_array().unwrap().len(), 4, "{scores}");
    assert!(scores["any_event"]["f1"].as_f64().unwrap() > 0.9, "{scores}");
}

#[test]
fn a_wanted_rate_of_false_alarms_is_kept_or_doubted() {
    let sandbox = logs();
    let notes = sandbox.fit(&format!("{READ} --false-alarms 0.5")).stderr;
    assert_has(&notes, &["too little background to support --false-alarms 0.5"]);
    let estimate = &sandbox.json("inspect model")["event_estimate"];
    assert_eq!(estimate["false_alarms"], 0, "{estimate}");
    let without_rate =
        "fit logs --labels marks.csv --events --segment 40 --false-alarms 1 -o other";
    sandbox.refuses(without_rate, 1, &["--false-alarms", "--rate"]);
    sandbox.refuses("fit train.tsv --false-alarms 1 -o other", 1, &["--false-alarms", "--events"]);
}

#[test]
fn faults_of_the_annotations_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", log(0, true).0);
    let run = |command: &str, rows: &str| {
        sandbox.write("spans.csv", format!("start_point,end_point,label\n{rows}"));
        let line = format!("{command} log.csv --labels spans.csv --events --segment 40");
        sandbox.pipe(&line, b"")
    };
    let few = run("evaluate --folds 2", "300,310,a\n900,910,a\n");
    assert_has(&few.stderr, &["too few events for 2 folds"]);
    let nested = run("inspect", "100,600,long\n200,210,short\n300,310,short\n");
    assert_has(&nested.squeezed(), &["long 1 500", "short 2 20"]);
    assert_has(&nested.stderr, &["two labels overlap 2 times"]);
    let rows = (0..10)
        .map(|k| k * 1000)
        .map(|at| format!("{at},{},long\n{},{},short\n", at + 300, at + 600, at + 610));
    assert_has(&run("inspect", &String::from_iter(rows)).stderr, &["fit two models"]);
}

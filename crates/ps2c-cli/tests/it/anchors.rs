//! `--anchor`: one segment at each annotation.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::sandbox::{SMALL, Sandbox, assert_has};

const READ: &str = "log.csv --labels marks.csv --rate 100 --segment 400ms";

/// Writes a log with a stimulus every 30 points from point 5, and returns their labels. A response that
/// goes up or down follows each.
fn write_log(sandbox: &Sandbox, seed: u64) -> Vec<&'static str> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut values = Vec::from_iter((0..3040).map(|_| random.random_range(-0.3..0.3)));
    let labels = Vec::from_iter((0..100).map(|_| ["down", "up"][random.random_range(0..2)]));
    let mut marks = String::from("sample,label\n");
    for (point, &label) in (5..).step_by(30).zip(&labels) {
        let response = if label == "up" { 2.0 } else { -2.0 };
        values[point + 8..point + 14].iter_mut().for_each(|value| *value += response);
        marks += &format!("{point},{label}\n");
    }
    let cells = String::from_iter(values.iter().map(|value| format!("{value:.3}\n")));
    sandbox.write("log.csv", format!("x\n{cells}"));
    sandbox.write("marks.csv", marks);
    labels
}

#[test]
fn each_mark_gets_a_segment_and_a_label() {
    let sandbox = Sandbox::new();
    write_log(&sandbox, 0);
    assert!(sandbox.accuracy(&format!("{READ} --anchor -100ms --folds 2")) > 0.95);
    let notes = sandbox.fit(&format!("{READ} --anchor -100ms")).stderr;
    assert_has(&notes, &["left out 1 annotation whose segment would cross an end"]);

    let truth = write_log(&sandbox, 1);
    let points = String::from_iter((0..100).map(|k| format!("{}\n", 5 + 30 * k)));
    sandbox.write("bare.csv", format!("sample\n{points}"));
    for marks in ["marks.csv", "bare.csv"] {
        let rows = sandbox.ok(&format!("predict model log.csv --labels {marks}"));
        assert_eq!(rows.column("label"), truth[1..]);
        assert_eq!([&rows.column("start")[0], &rows.column("end")[0]], ["25", "65"]);
    }
    let why = sandbox.json("explain model log.csv --labels marks.csv --matches 1");
    assert_eq!(why["rows"].as_array().unwrap().len(), 99);
    sandbox.ok("export model -o model.h");
    assert_has(&sandbox.text("model.h"), &["#define PS2C_ANCHOR (-10)", "PS2C_SEGMENT 40"]);

    let status = |line: &str| sandbox.pipe(line, b"").status;
    assert_eq!(status("predict model log.csv"), Some(1));
    for flag in ["--merge", "--smooth"] {
        assert_ne!(status(&format!("predict model log.csv --labels marks.csv {flag}")), Some(0));
    }
}

#[test]
fn flags_that_contradict_it_are_refused() {
    let sandbox = Sandbox::new();
    write_log(&sandbox, 0);
    for flag in ["--events", "--hop 10"] {
        sandbox.refuses(
            &format!("fit {SMALL} {READ} --anchor 0 {flag} -o model"),
            1,
            &["--anchor"],
        );
    }
    sandbox.refuses("fit log.csv --labels marks.csv --anchor 0 -o model", 1, &["--segment"]);
    sandbox.refuses("inspect log.csv --labels marks.csv", 1, &["--events or --anchor"]);
    let marks = (0..3000).map(|t| {
        format!("{},{}\n", t % 7, ["", "a", "b"][[0, 1 + t / 300 % 2][usize::from(t % 300 == 9)]])
    });
    sandbox.write("marked.csv", format!("x,label\n{}", String::from_iter(marks)));
    assert_has(&sandbox.ok("inspect marked.csv").stdout, &["--anchor 0 --segment"]);
}

#[test]
fn overlapping_intervals_merge_with_a_note_or_are_kept_apart() {
    let sandbox = Sandbox::new();
    write_log(&sandbox, 0);
    let rows = String::from_iter((0..10).map(|k| format!("{},{},a\n", 60 * k, 60 * k + 80)));
    sandbox.write("spans.csv", format!("start_point,end_point,label\n{rows}"));
    let line = "inspect log.csv --labels spans.csv --segment 80";
    assert_has(&sandbox.ok(line).stderr, &["merged into one run", "--anchor 0"]);
    assert_eq!(sandbox.json(&format!("{line} --anchor 0"))["series"], 10);
}

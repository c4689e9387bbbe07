//! Merging and choosing labels, and what is said of classes and of segments.

use serde_json::json;

use crate::logs::{HEADER, columns, rows};
use crate::sandbox::{SMALL, Sandbox, assert_has};
use crate::series::{bumps, ucr};

#[test]
fn labels_are_merged_and_then_chosen_and_the_model_remembers() {
    let sandbox = Sandbox::new();
    let log = rows(25.0, 0.0, &[("walk", 8.0), ("run", 3.0), ("jog", 3.0), ("sit", 4.0)]);
    sandbox.write("log.csv", HEADER.to_owned() + &log);
    let flags = "log.csv --segment 2s --relabel jog=run,hop=run --classes walk,run,swim";
    // The two runs of three seconds become one, which holds three segments.
    assert_eq!(sandbox.json(&format!("inspect {flags}"))["classes"], json!({"run": 3, "walk": 4}));
    let notes = ["100 points with no label", "--relabel names `hop`", "--classes names `swim`"];
    assert_has(&sandbox.fit(flags).stderr, &notes);
    let labels = sandbox.ok("transform model log.csv --with-labels").column("label");
    assert_eq!(labels, ["walk", "walk", "walk", "walk", "run", "run", "run"]);
    let predicted = sandbox.ok("predict model log.csv");
    assert_eq!(predicted.column("label").len(), 9);
    assert_has(&predicted.stderr, &[" of 7)"]);
    sandbox.refuses("fit log.csv --relabel jog -o out", 2, &["as in jog=run"]);
}

#[test]
fn whole_series_are_renamed_once() {
    let sandbox = Sandbox::new();
    sandbox.fit("train.tsv --relabel up=down,down=up");
    let predicted = sandbox.ok("predict model test.tsv");
    assert_eq!(predicted.column("label")[..2], ["down", "up"]);
    assert_has(&predicted.stderr, &["(20 of 20)"]);
    assert_eq!(sandbox.accuracy("train.tsv test.tsv --relabel up=down,down=up"), 1.0);
    assert_eq!(sandbox.accuracy("train.tsv --folds 2 --relabel up=1 --classes 1.0,down"), 1.0);
}

#[test]
fn a_rare_class_gets_a_note_unless_classes_are_weighted() {
    let sandbox = Sandbox::new();
    let rows = bumps(1, 80).into_iter().enumerate().filter(|(row, _)| row % 2 == 0 || *row < 8);
    sandbox.write("rare.tsv", ucr(&Vec::from_iter(rows.map(|row| row.1))));
    let parts = ["rare classes", "`down`", "--class-weight balanced"];
    assert_has(&sandbox.fit("rare.tsv").stderr, &parts);
    assert_has(&sandbox.ok(&format!("evaluate rare.tsv --folds 2 {SMALL}")).stderr, &parts);
    assert_eq!(sandbox.fit("rare.tsv --class-weight balanced").stderr, "");
}

#[test]
fn hops_skip_points_or_share_them() {
    let sandbox = Sandbox::new();
    sandbox
        .write("log.csv", HEADER.to_owned() + &rows(25.0, 0.0, &[("walk", 10.0), ("run", 10.0)]));
    sandbox.fit("log.csv --segment 50 --hop 10");
    // Segments start at 0, 120 and so on to 360, and the next would start 20 points before the end.
    let notes = sandbox.ok("predict model log.csv --hop 120").stderr;
    assert_has(&notes, &["skips 280 points", "too short for a segment: 20 points"]);
    let merged = sandbox.ok("predict model log.csv --merge");
    for (start, end) in [("start", "end"), ("start_time", "end_time")] {
        assert_eq!(merged.column(start)[1..], merged.column(end)[..1]);
    }
    let change: usize = merged.column("start")[1].parse().unwrap();
    assert!((235..=265).contains(&change), "{change}");
}

#[test]
fn a_pattern_of_names_may_start_with_a_hyphen() {
    let sandbox = Sandbox::new();
    sandbox.write("take-ann.csv", HEADER.to_owned() + &rows(25.0, 0.0, &[("walk", 4.0)]));
    let found = sandbox.json("inspect take-ann.csv --segment 2s --names -(?P<group>[a-z]+)");
    assert_eq!(found["groups"], 1);
}

#[test]
fn a_file_with_one_label_keeps_it_beside_one_whose_label_changes() {
    let sandbox = Sandbox::new();
    let log = HEADER.to_owned() + &rows(25.0, 0.0, &[("walk", 8.0), ("run", 4.0)]);
    for (changing, plain) in [("logs/a", "logs/sit"), ("more/z", "more/sit")] {
        for (folder, text) in [(changing, log.clone()), (plain, columns(&log, &[0, 1, 2]))] {
            std::fs::create_dir_all(sandbox.path(folder)).unwrap();
            sandbox.write(&format!("{folder}/1.csv"), text);
        }
    }
    for folder in ["logs", "more"] {
        for (flags, label) in [("", "sit"), ("--default-label rest", "rest")] {
            let facts = sandbox.json(&format!("inspect {folder} --segment 2s {flags}"));
            assert_eq!(
                facts["classes"],
                json!({"run": 2, "walk": 4, label: 6}),
                "{folder} {flags}"
            );
        }
    }
}

#[test]
fn marks_among_intervals_are_named() {
    let sandbox = Sandbox::new();
    let log = HEADER.to_owned() + &rows(25.0, 0.0, &[("walk", 8.0), ("run", 8.0)]);
    sandbox.write("log.csv", columns(&log, &[0, 1, 2]));
    sandbox.write("spans.csv", "start_s,end_s,label\n0,8,walk\n3,3,cough\n8,16,run\n");
    let notes = sandbox.fit("log.csv --labels spans.csv --segment 2s").stderr;
    assert_has(&notes, &["left out 1 point annotation", "`cough` at 3 s"]);
}

#[test]
fn inspect_shows_each_role_in_the_data_and_in_the_annotations() {
    let sandbox = Sandbox::new();
    let log = HEADER.to_owned() + &rows(25.0, 0.0, &[("walk", 8.0), ("run", 8.0)]);
    sandbox.write("log.csv", columns(&log, &[0, 1, 2]));
    sandbox.write("spans.csv", "site,gait,start_s,end_s\nfield,walk,0,8\nfield,run,8,16\n");
    let line = "inspect log.csv --labels spans.csv";
    sandbox.refuses(line, 1, &["--columns label=gait"]);
    let line = format!("{line} --columns label=gait");
    let shown = sandbox.ok(&line).stdout;
    assert_has(&shown, &["In spans.csv:", "site     ignored  guessed", "gait     label    stated"]);
    let facts = sandbox.json(&line);
    let roles = Vec::from_iter(facts["columns"].as_array().unwrap().iter().map(|c| &c["role"]));
    assert_eq!(roles, ["time", "value", "value", "ignored", "label", "start", "end"]);
    sandbox.refuses("inspect log.csv --columns label=2", 1, &["--columns", "--labels"]);
}

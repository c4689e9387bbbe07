//! Series and labels as people really have them.

use crate::sandbox::{SMALL, Sandbox, assert_has};
use crate::series::{LENGTH, Row, bumps, labels, long, relabel, ucr, wide};

/// The accuracy once `change` has been applied to each series, given with its row.
fn accuracy_after(change: impl Fn(usize, &mut Vec<f64>)) -> f64 {
    let sandbox = Sandbox::new();
    for (seed, name) in [(1, "train.tsv"), (2, "test.tsv")] {
        let mut rows = bumps(seed, 20);
        rows.iter_mut().enumerate().for_each(|(row, (_, values))| change(row, values));
        sandbox.write(name, ucr(&rows));
    }
    sandbox.accuracy(".")
}

fn assert_finite_predictions(sandbox: &Sandbox, file: &str, rows: usize) {
    let chances = sandbox.ok(&format!("predict model {file} --proba")).column("p_up");
    assert_eq!(chances.len(), rows);
    assert!(chances.iter().all(|p| (0.0..=1.0).contains(&p.parse::<f64>().unwrap())));
}

#[test]
fn unequal_lengths_work_ragged_or_padded() {
    assert!(accuracy_after(|row, values| values.truncate(LENGTH - row / 2)) >= 0.9);
    assert!(accuracy_after(|row, values| values[LENGTH - row / 2..].fill(f64::NAN)) >= 0.9);
}

#[test]
fn offsets_scales_and_flat_stretches_do_no_harm() {
    for (scale, offset) in [(1e-3, 1e6), (1e-12, 0.0), (1e25, 0.0)] {
        let change =
            |_, values: &mut Vec<f64>| values.iter_mut().for_each(|v| *v = *v * scale + offset);
        assert!(accuracy_after(change) >= 0.9, "{scale} on {offset}");
    }
    let jitter = |t: u32| 0.1 + f64::from(t % 3) * 1e-16;
    assert!(accuracy_after(|_, values| values.extend((0..30).map(jitter))) >= 0.9);
}

#[test]
fn any_length_gets_a_finite_prediction() {
    let sandbox = Sandbox::with_model();
    let row = |length: u32| ("up".to_owned(), (0..length).map(|t| f64::from(t).sin()).collect());
    sandbox.write("odd.tsv", ucr(&[48, 1, 2, 5, 900].map(row)));
    assert_finite_predictions(&sandbox, "odd.tsv", 5);
    assert_has(&sandbox.ok("predict model odd.tsv").stderr, &["(48 points): 4 of 5"]);
}

#[test]
fn hard_training_sets_still_give_a_model() {
    let (sandbox, mut rows) = (Sandbox::new(), bumps(1, 20));
    rows[0].1.fill(2.0);
    rows[1].0 = "lone".into();
    sandbox.write("hard.tsv", ucr(&rows));
    for flags in ["", "--s-min 1", "--windows 2,500", "--preset paper --trees 9 --windows 2,500"] {
        assert_has(&sandbox.fit(&format!("hard.tsv {flags}")).stderr, &["one series: `lone`"]);
        assert_finite_predictions(&sandbox, "hard.tsv", 20);
    }
}

#[test]
fn filled_gaps_are_counted_on_standard_error() {
    let (sandbox, mut rows) = (Sandbox::new(), bumps(1, 20));
    rows[..3].iter_mut().for_each(|row| row.1[7] = f64::NAN);
    sandbox.write("gaps.tsv", ucr(&rows));
    let note = ["gaps.tsv: filled 3 missing values"];
    assert_has(&sandbox.fit("gaps.tsv").stderr, &note);
    for command in ["predict", "transform", "explain"] {
        assert_has(&sandbox.ok(&format!("{command} model gaps.tsv")).stderr, &note);
    }
}

#[test]
fn channels_are_matched_by_name_or_refused() {
    let (sandbox, rows) = (Sandbox::new(), bumps(2, 10));
    sandbox.write("train.csv", long(&bumps(1, 20), &["idle", "signal"]));
    sandbox.write("same.csv", long(&rows, &["idle", "signal"]));
    sandbox.write("swapped.csv", long(&rows, &["signal", "idle"]));
    sandbox.write("renamed.csv", long(&rows, &["signal", "other"]));
    sandbox.fit("train.csv");

    let same = sandbox.ok("predict model same.csv --proba");
    assert_eq!(same.column("label"), labels(&rows));
    assert_eq!(sandbox.ok("predict model swapped.csv --proba").stdout, same.stdout);
    assert_eq!(sandbox.accuracy("train.csv swapped.csv"), 1.0);
    for file in ["renamed.csv", "test.tsv"] {
        for command in ["predict model", "transform model", "explain model", "evaluate train.csv"] {
            sandbox.refuses(&format!("{command} {file}"), 1, &[file, "channel"]);
        }
    }
}

#[test]
fn labels_come_back_as_typed_but_never_as_formulas() {
    let sandbox = Sandbox::new();
    let cases = [("Banana", "Café", "Café"), ("a,b", "-1", "-1"), ("say \"x\"", "=1+1", "'=1+1")];
    for (up, down, written) in cases {
        sandbox.write("named.csv", wide(&relabel(bumps(1, 20), up, down), "s"));
        sandbox.fit("named.csv");
        let outcome = sandbox.ok("predict model named.csv --proba");
        assert_eq!(outcome.column("label")[..2], [up, written]);
        assert!(outcome.column(&format!("p_{up}"))[0].parse::<f64>().unwrap() > 0.5);
        let features = sandbox.ok("transform model named.csv --with-labels");
        assert_eq!(features.column("label")[..2], [up, written]);
    }
}

#[test]
fn ids_are_written_on_request() {
    let sandbox = Sandbox::with_model();
    sandbox.write("ids.csv", wide(&bumps(2, 4), "@a,"));
    let plain = sandbox.ok("predict model ids.csv");
    assert_eq!(plain.cells()[0], ["row", "label"]);
    assert_has(&plain.stderr, &["--with-ids"]);
    let cells = sandbox.ok("predict model ids.csv --with-ids").cells();
    assert_eq!(cells[..2], [["row", "id", "label"], ["1", "'@a,0", "up"]]);
    assert_eq!(sandbox.ok("transform model ids.csv --with-ids").column("id")[3], "'@a,3");
    sandbox.refuses("predict model test.tsv --with-ids", 1, &["no ids", "--id"]);
}

#[test]
fn control_characters_do_not_reach_summaries() {
    let sandbox = Sandbox::new();
    sandbox
        .write("wild.csv", wide(&relabel(bumps(1, 20), "a\x1b[31mb", "c\u{9b}\u{202e}d"), "\x07"));
    sandbox.write("other.csv", wide(&relabel(bumps(1, 4), "x\x1b[2J", "y"), "s"));
    for line in [
        &format!("fit wild.csv -o model {SMALL}"),
        &format!("evaluate wild.csv other.csv {SMALL}"),
        "inspect wild.csv",
        "inspect model",
        "explain model wild.csv",
    ] {
        let outcome = sandbox.ok(line);
        let shown = outcome.stdout + &outcome.stderr;
        assert!(!shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{line}: {shown:?}");
    }
}

#[test]
fn an_unseen_label_counts_as_wrong_and_a_respelled_number_does_not() {
    let sandbox = Sandbox::new();
    let mut rows: Vec<Row> = relabel(bumps(2, 20), "1.0", "2.0e+00");
    rows[5].0 = "3".into();
    sandbox.write("train.tsv", ucr(&relabel(bumps(1, 20), "1", "2")));
    sandbox.write("test.tsv", ucr(&rows));
    assert_eq!(sandbox.accuracy("."), 0.95);
    let outcome = sandbox.ok(&format!("evaluate . {SMALL}"));
    assert_has(&outcome.stdout, &["(19 of 20)"]);
    assert_has(&outcome.stderr, &["test.tsv", "unseen in training count as wrong: `3`"]);
}

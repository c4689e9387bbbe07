//! Cross-validation, familiarity, weights and memory.

use std::collections::{BTreeMap, BTreeSet};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::logs::{HEADER, minute, rows};
use crate::sandbox::{Outcome, SMALL, Sandbox, assert_has};

/// Six noisy copies of each of 40 people's own curve. A person's label has nothing to do with it.
fn people() -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut file =
        format!("subject,label{}\n", String::from_iter((0..24).map(|t| format!(",t{t}"))));
    for person in 0..40 {
        let curve = [(); 24].map(|()| random.random_range(-1.0..1.0));
        for _ in 0..6 {
            let values =
                curve.map(|value: f64| format!("{:.3}", value + random.random_range(-0.05..0.05)));
            file += &format!("p{person},{},{}\n", ["a", "b"][person % 2], values.join(","));
        }
    }
    file
}

/// The folds in which each value of a column lies.
fn folds_of(written: &Outcome, column: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut folds: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (value, fold) in written.column(column).into_iter().zip(written.column("fold")) {
        folds.entry(value).or_default().insert(fold);
    }
    folds
}

#[test]
fn labels_that_are_random_by_person_score_near_chance_only_with_groups() {
    let sandbox = Sandbox::new();
    sandbox.write("people.csv", people());
    assert!(sandbox.accuracy("people.csv") > 0.95);
    assert!((0.25..0.7).contains(&sandbox.accuracy("people.csv --group subject")));
    assert_has(&sandbox.ok(&format!("evaluate {SMALL} people.csv")).stderr, &["--group subject"]);

    let written = sandbox.ok(&format!("evaluate {SMALL} people.csv --group subject -o -"));
    assert_has(&written.stderr, &["40 whole groups of `subject`", "worst groups", "precision"]);
    assert!(!written.stderr.contains("not used"));
    assert_eq!(written.column("row"), Vec::from_iter((1..=240).map(|row| row.to_string())));
    assert!(folds_of(&written, "group").values().all(|folds| folds.len() == 1));
    assert!(folds_of(&written, "actual").values().all(|folds| folds.len() == 5));

    let estimate = |flags: &str| {
        sandbox.fit(&format!("people.csv {flags}"));
        sandbox.json("inspect model")["estimate"]["accuracy"].as_f64().unwrap()
    };
    assert!(estimate("") > 0.95 && estimate("--group subject") < 0.8);
    let resampled = sandbox.ok(&format!("evaluate {SMALL} people.csv people.csv --resamples 0-1"));
    assert_has(&resampled.stderr, &["mix the groups in `subject`"]);
}

#[test]
fn the_scores_agree_with_the_predictions_that_are_written() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "people.csv",
        String::from_iter(people().lines().take(1 + 6 * 9).map(|line| format!("{line}\n"))),
    );
    let command = format!("evaluate {SMALL} people.csv --group subject --folds 3");
    let (scores, written) = (sandbox.json(&command), sandbox.ok(&format!("{command} -o -")));
    let pairs = Vec::from_iter(written.column("actual").into_iter().zip(written.column("label")));
    let count = |wanted: &dyn Fn(&str, &str) -> bool| {
        pairs.iter().filter(|(a, b)| wanted(a, b)).count() as f64
    };
    let (right, predicted) = (count(&|a, b| a == "a" && b == "a"), count(&|_, b| b == "a"));
    let expected = json!({"series": 30, "precision": right / predicted, "recall": right / 30.0, "f1": 2.0 * right / (30.0 + predicted)});
    assert!(right > 0.0 && right < 30.0);
    assert_eq!((&scores["classes"]["a"], &scores["chance"]), (&expected, &json!(30.0 / 54.0)));
    assert_eq!(scores["runs"][2]["fold"], 3);
}

#[test]
fn recordings_stay_together_and_a_lone_one_is_parted_by_time() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("logs")).unwrap();
    (0..3).for_each(|day| sandbox.write(&format!("logs/{day}.csv"), minute(20.0, f64::from(day))));
    let written = sandbox.ok(&format!("evaluate {SMALL} logs --segment 2s --folds 3 -o -"));
    assert!(folds_of(&written, "id").values().all(|folds| folds.len() == 1));
    sandbox.refuses(
        "evaluate logs --segment 2s",
        1,
        &["3 recordings", "--folds 3", "--group none"],
    );
    for data in ["logs/0.csv", "logs --group none"] {
        let lone = sandbox.ok(&format!("evaluate {SMALL} {data} --segment 2s --hop 1s"));
        assert_has(&lone.squeezed(), &["held out time blocks", "accuracy 1.0000"]);
    }
    sandbox.write("logs/3.csv", HEADER.to_owned() + &rows(20.0, 0.0, &[("sit", 20.0)]));
    sandbox.refuses(
        "evaluate logs --segment 2s --folds 3",
        1,
        &["`sit`", "only one recording, `3.csv`", "--unlabelled"],
    );
    sandbox.refuses("evaluate train.tsv --folds 1", 1, &["--folds must be from 2"]);
}

#[test]
fn predict_notes_what_is_unlike_training_and_why() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", minute(50.0, 0.0));
    sandbox.fit("log.csv --segment 2s --hop 200ms");
    let new = minute(50.0, 77.7);
    type Change = fn(f64) -> f64;
    let changes: [(Change, &str); 4] = [
        (|y| y, ""),
        (|_| 0.0, "`y` is flat"),
        (|y| 9.81 * y, "`y` has a larger scale"),
        (|y| y + 20.0, "`y` has a different mean"),
    ];
    for (change, cause) in changes {
        let line = |line: &str| {
            let cells: Vec<_> = line.split(',').collect();
            format!(
                "{},{},{}\n",
                cells[0],
                cells[1],
                cells[2].parse().map_or("y".into(), |y| change(y).to_string())
            )
        };
        sandbox.write("new.csv", String::from_iter(new.lines().map(line)));
        let notes = sandbox.ok("predict model new.csv --hop 2s").stderr;
        assert!(notes.contains(cause) && notes.contains("unlike") != cause.is_empty(), "{notes}");
        let values =
            sandbox.ok("predict model new.csv --hop 2s --familiarity").column("familiarity");
        let low = values.iter().filter(|value| value.parse::<f64>().unwrap() <= 0.05).count();
        assert!(if cause.is_empty() { low <= 5 } else { low == 30 }, "{cause}: {values:?}");
    }
}

#[test]
fn weights_decide_between_labels_that_contradict() {
    let sandbox = Sandbox::new();
    let mut file = String::from("label,w,t0,t1,t2,t3\n");
    for row in 0..8 {
        file += &format!("Up,1,1,2,3,{row}\nodd,5,1,2,3,{row}\ndown,1,9,{row},1,0\n");
    }
    sandbox.write("weighted.csv", file);
    for (flags, expected) in [
        ("--sample-weight w", "odd"),
        ("--sample-weight w --class-weight Up=30", "Up"),
        ("--sample-weight w --class-weight odd=0", "Up"),
        ("--sample-weight w --head tree", "odd"),
        ("--ignore w --class-weight odd=4,Up=1 --head extra-trees --trees 9", "odd"),
    ] {
        sandbox.fit(&format!("weighted.csv {flags}"));
        assert_eq!(
            sandbox.ok("predict model weighted.csv").column("label")[0],
            expected,
            "{flags}"
        );
    }
    sandbox.refuses(
        "fit weighted.csv -o out --ignore w --class-weight up=2",
        1,
        &["--class-weight", "\"up\""],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_fit_too_large_for_the_process_is_refused_beforehand() {
    let sandbox = Sandbox::new();
    sandbox.write("many.tsv", crate::series::ucr(&crate::series::bumps(1, 1200)));
    let limited = |flags: &str| -> Outcome {
        let line =
            format!("ulimit -v 1000000; exec \"$0\" fit many.tsv -o model --threads 2 {flags}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &line, env!("CARGO_BIN_EXE_ps2c")]).current_dir(sandbox.path("."));
        shell.output().unwrap().into()
    };
    let refused = limited("--shapelets 100000");
    assert_eq!((refused.status, sandbox.path("model").exists()), (Some(1), false), "{refused:?}");
    assert_has(&refused.stderr, &["memory", "--shapelets"]);
    assert_eq!(limited("--shapelets 32").status, Some(0));
}

#[test]
fn explain_and_evaluate_count_a_recordings_segments_alike() {
    let sandbox = Sandbox::new();
    for (folder, start) in [("train", 0.0), ("test", 500.0)] {
        std::fs::create_dir(sandbox.path(folder)).unwrap();
        for (take, label) in (0..).zip(["walk", "run", "walk", "run"]) {
            let log = rows(25.0, start + 50.0 * f64::from(take), &[(label, 20.0)]);
            sandbox.write(&format!("{folder}/{take}.csv"), HEADER.to_owned() + &log);
        }
    }
    sandbox.fit("train --segment 2s");
    let explained = sandbox.json("explain model test");
    let score = ["accuracy", "series", "cases", "beats_chance"].map(|key| &explained["score"][key]);
    assert_eq!(json!(score), json!([1.0, 40, 4, false]));
    assert_eq!(explained["beats_chance"], false);
    let scored = sandbox.json(&format!("evaluate train test --segment 2s {SMALL} --report page"));
    assert_eq!(scored["beats_chance"], false);
    assert_has(
        &sandbox.text("page"),
        &["not significantly better than chance", "4 independent cases"],
    );

    // In one recording, it is the runs of a label that count.
    sandbox.write(
        "log.csv",
        HEADER.to_owned() + &rows(25.0, 900.0, &[("walk", 8.0), ("run", 8.0)].repeat(4)),
    );
    let explained = sandbox.json("explain model log.csv");
    assert_eq!(
        (&explained["score"]["cases"], &explained["beats_chance"]),
        (&json!(8), &json!(true))
    );
    // The estimate from training counts them as a score does.
    sandbox.fit("log.csv --segment 2s");
    let estimate = &sandbox.json("explain model")["estimate"];
    assert_eq!(json!([&estimate["series"], &estimate["cases"]]), json!([32, 8]));
}

//! Smoothing, rejection and dates in timelines.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::logs::{HEADER, columns, minute, rows};
use crate::sandbox::{SMALL, Sandbox};

fn trained() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", minute(50.0, 0.0));
    sandbox.fit("log.csv --segment 1s");
    sandbox
}

/// Walking, then running, both in so much noise that some segments are mistaken.
fn noisy(start: f64, runs: &[(&str, f64)]) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let line = |line: &str| {
        let cells = Vec::from_iter(line.split(','));
        let [x, y] =
            [1, 2].map(|c| cells[c].parse::<f64>().unwrap() + random.random_range(-4.0..4.0));
        format!("{},{x:.3},{y:.3},{}\n", cells[0], cells[3])
    };
    rows(50.0, start, runs).lines().map(line).collect()
}

#[test]
fn smoothing_makes_fewer_runs_and_more_of_them_right() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "log.csv",
        HEADER.to_owned() + &noisy(0.0, &[("walk", 61.0), ("run", 43.0)].repeat(3)),
    );
    let [plain, smooth] = ["", "--smooth"].map(|flag| {
        sandbox.json(&format!("evaluate log.csv {SMALL} --segment 70 --folds 3 {flag}"))
    });
    let figures = |scores: &serde_json::Value| {
        (scores["accuracy"].as_f64().unwrap(), scores["label_runs"]["predicted"].as_u64().unwrap())
    };
    let (before, after) = (figures(&plain), figures(&smooth));
    assert!(after.0 > before.0 + 0.03 && 2 * after.1 < before.1, "{before:?} {after:?}");
    assert_eq!(smooth["label_runs"]["true"], 6);
}

#[test]
fn smoothing_does_not_cross_a_break_and_suits_a_model_of_whole_files() {
    let sandbox = Sandbox::new();
    for (label, take) in
        ["walk", "run"].into_iter().flat_map(|label| (0..4).map(move |take| (label, take)))
    {
        std::fs::create_dir_all(sandbox.path(&format!("takes/{label}"))).unwrap();
        let log = HEADER.to_owned() + &rows(50.0, f64::from(take) * 0.3, &[(label, 1.0)]);
        sandbox.write(&format!("takes/{label}/{take}.csv"), columns(&log, &[0, 1, 2]));
    }
    sandbox.fit("takes");
    let later = rows(50.0, 100.0, &[("run", 1.0)]);
    sandbox.write("later.csv", HEADER.to_owned() + &later);
    sandbox.write("both.csv", HEADER.to_owned() + &rows(50.0, 0.0, &[("walk", 5.0)]) + &later);
    let last = |file: &str| {
        sandbox
            .ok(&format!("predict model {file} --segment 1s --smooth --proba"))
            .column("p_run")
            .pop()
    };
    assert_eq!(last("both.csv"), last("later.csv"));
    sandbox.refuses("predict model later.csv --smooth", 2, &["--smooth needs --segment"]);
}

#[test]
fn a_dead_sensor_is_rejected() {
    let sandbox = trained();
    let dead = String::from_iter(
        (0..150).map(|point| format!("{},0.0,0.0,walk\n", 10.0 + f64::from(point) / 50.0)),
    );
    sandbox.write("new.csv", HEADER.to_owned() + &rows(50.0, 0.0, &[("walk", 10.0)]) + &dead);
    for flags in ["", "--smooth"] {
        let merged = sandbox.ok(&format!("predict model new.csv --reject unknown --merge {flags}"));
        assert_eq!(
            [merged.column("label").pop(), merged.column("start").pop()].map(Option::unwrap),
            ["unknown", "500"]
        );
        assert!(!merged.stderr.contains("unseen"), "{}", merged.stderr);
    }
    let doubtful = sandbox.ok("predict model new.csv --reject ? --threshold 1 --merge");
    assert_eq!(doubtful.column("label"), ["?"]);
    let scores = sandbox.json(&format!(
        "evaluate log.csv new.csv {SMALL} --segment 1s --reject unknown --report page.html"
    ));
    assert!(scores["confusion"]["walk"]["unknown"].as_u64().unwrap() >= 3);
    sandbox.refuses("predict model new.csv --threshold 0.5", 2, &["needs --reject"]);
}

#[test]
fn dated_input_gives_dates() {
    let sandbox = trained();
    let date = |line: &str| format!("2024-03-15 10:00:0{line}\n");
    let log = String::from_iter(rows(50.0, 0.5, &[("run", 2.0)]).lines().map(date));
    sandbox.write("dated.csv", HEADER.to_owned() + &log);
    let timeline = sandbox.ok("predict model dated.csv");
    assert_eq!(timeline.column("end_date"), ["2024-03-15T10:00:01.500", "2024-03-15T10:00:02.500"]);
    assert_eq!(sandbox.ok("predict model log.csv").cells()[0].len(), 7);
}

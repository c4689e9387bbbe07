//! The files of instruments. Their values are tested with the crate that reads them.

use std::fs;

use serde_json::json;

use crate::sandbox::{SMALL, Sandbox, assert_has};

#[test]
fn inspect_shows_what_a_file_says_of_itself() {
    let sandbox = Sandbox::new();
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/../ps2c-sources/tests/fixtures/files");
    for name in ["f212.hea", "f212.dat", "plus.bdf", "097.mat", "three.ogg", "range.parquet"] {
        sandbox.write(name, fs::read(format!("{fixtures}/{name}")).unwrap());
    }
    let facts = ["format wfdb", "channel names MLII, ABP, lead V5", "units mV, mmHg, mV", "360 Hz"];
    assert_has(&sandbox.ok("inspect f212").squeezed(), &facts);
    for (name, format, channels) in [
        ("plus.bdf", "bdf", 2),
        ("097.mat", "mat", 2),
        ("three.ogg", "vorbis", 3),
        ("range.parquet", "long", 1),
    ] {
        let facts = sandbox.json(&format!("inspect {name}"));
        assert_eq!(
            (&facts["layout"]["format"], &facts["channels"]),
            (&json!(format), &json!(channels))
        );
    }
}

#[test]
fn a_model_joins_sensors_as_its_training_did() {
    let sandbox = Sandbox::new();
    let session = |folder: &str, period: f64, phase: f64| {
        fs::create_dir_all(sandbox.path(folder)).unwrap();
        for (sensor, step) in [("acc", 20), ("gyro", 50)] {
            let row = |t: i32| format!("{t},{:.3}\n", (f64::from(t) / period + phase).sin());
            let rows = String::from_iter((0..2000).step_by(step).map(row));
            sandbox.write(&format!("{folder}/{sensor}.csv"), format!("time_ms,x\n{rows}"));
        }
    };
    for take in 0..3 {
        session(&format!("train/walk/{take}"), 200.0, take.into());
        session(&format!("train/run/{take}"), 60.0, take.into());
    }
    session("new/a", 60.0, 0.5);
    session("new/b", 200.0, 0.5);
    assert_has(&sandbox.ok("inspect train").stderr, &["--join"]);
    sandbox.fit("train --join");
    assert_eq!(sandbox.ok("predict model new").column("label"), ["run", "walk"]);
}

#[test]
fn a_copy_of_the_target_is_left_out_in_memory_and_in_parts_and_new_files_may_lack_it() {
    let sandbox = Sandbox::new();
    let noise = |n: usize| format!("{:.3}", ((n * n) as f64).sin());
    fs::create_dir(sandbox.path("logs")).unwrap();
    // Each file has one target, so no single file shows the copy.
    for load in 0..6_usize {
        let row = |n: usize| format!("{},{}.5,{load}.25\n", noise(200 * load + n), 2 * load);
        let rows = String::from_iter((0..200).map(row));
        sandbox.write(&format!("logs/{load}.csv"), format!("x,twin,load\n{rows}"));
    }
    sandbox
        .write("new.csv", format!("x\n{}", String::from_iter((0..200).map(|n| noise(n) + "\n"))));
    for parts in ["no", "yes"] {
        let fit = sandbox.fit(&format!("logs --target load --segment 20 --parts {parts}"));
        assert_has(&fit.stderr, &["left out as a duplicate of the target", "`twin`"]);
        let estimates = |file| sandbox.ok(&format!("predict model {file}")).column("value");
        assert_eq!(estimates("new.csv"), estimates("logs/0.csv"));
    }
    let scores =
        sandbox.json(&format!("evaluate {SMALL} logs --target load --segment 20 --folds 3"));
    assert!(scores["r2"].as_f64().unwrap() < 0.2, "{scores}");
}

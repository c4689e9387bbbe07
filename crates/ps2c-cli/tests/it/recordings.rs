//! From logs and folders to timelines.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::logs::{HEADER, columns, minute, rows};
use crate::sandbox::{SMALL, Sandbox, assert_has};

/// With `model`, fitted to segments of 2 s at 50 Hz.
fn with_log_model() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", minute(50.0, 0.0));
    sandbox.fit("log.csv --segment 2s");
    sandbox
}

#[test]
fn training_segments_lie_within_runs_and_span_no_break() {
    let sandbox = Sandbox::new();
    let before =
        rows(10.0, 0.0, &[("walk", 4.5), ("0", 3.0), ("sit", 1.0), ("", 2.0), ("run", 3.0)]);
    sandbox.write("log.csv", [HEADER, &before, &rows(10.0, 99.0, &[("run", 5.0)])].concat());
    sandbox.refuses("fit log.csv -o model", 1, &["--segment"]);
    let fitted = sandbox.fit("log.csv --segment 2s --unlabelled 0");
    assert_has(
        &fitted.stderr,
        &["1 break", "50 points with no label", "35 points, 1 whole run", "`sit`"],
    );
    let cut = sandbox.ok("transform model log.csv --with-ids --with-labels");
    assert_eq!(cut.column("start"), ["0", "20", "105", "135", "155"]);
    assert_eq!(cut.column("label"), ["walk", "walk", "run", "run", "run"]);

    for (flags, classes) in [
        ("--segment runs --unlabelled 0", json!({"run": 2, "sit": 1, "walk": 1})),
        ("--segment 30 --hop 500ms", json!({"0": 1, "run": 6, "walk": 4})),
    ] {
        assert_eq!(sandbox.json(&format!("inspect log.csv {flags}"))["classes"], classes);
    }
    sandbox.refuses("fit log.csv -o out --segment 9s", 1, &["shorter --segment"]);
    sandbox.refuses("fit log.csv -o out --segment 0", 1, &["--segment must be from 2"]);
    sandbox.refuses("fit log.csv -o out --segment runs --hop 3", 1, &["--hop needs"]);
    sandbox.refuses("fit log.csv -o out --segment 9 --rate -1", 1, &["--rate"]);
    sandbox.refuses("fit log.csv -o out --segment 9 --rate 1e6", 1, &["--rate"]);
    sandbox.refuses("fit train.tsv -o out --segment 1s", 1, &["needs a sampling rate"]);
}

#[test]
fn prediction_cuts_the_whole_recording_with_no_flag() {
    let sandbox = with_log_model();
    let new = HEADER.to_owned() + &rows(50.0, 100.0, &[("run", 4.0), ("walk", 6.5)]);
    sandbox.write("new.csv", &new);
    let timeline = sandbox.ok("predict model new.csv");
    assert!(timeline.stdout.starts_with(
        "row,id,start,end,label,start_time,end_time\n1,new.csv,0,100,run,100.0,102.0\n"
    ));
    assert_has(&timeline.stderr, &["25 points", "(5 of 5)"]);
    let merged = sandbox.ok("predict model new.csv --merge").cells();
    assert_eq!(
        merged[1..].concat().join(" "),
        "1 new.csv 0 200 run 100.0 104.0 2 new.csv 200 500 walk 104.0 110.0"
    );

    let bare = columns(&new, &[1, 2]);
    for file in [columns(&new, &[2, 0, 1]), bare.clone(), bare.split_once('\n').unwrap().1.into()] {
        sandbox.write("other.csv", file);
        assert_eq!(sandbox.ok("predict model other.csv").column("label"), timeline.column("label"));
    }
    assert_eq!(sandbox.json("explain model new.csv")["rows"].as_array().unwrap().len(), 5);
    assert_eq!(sandbox.accuracy("log.csv new.csv --segment 2s"), 1.0);
}

#[test]
fn each_id_has_its_own_timeline_however_the_rows_are_mixed() {
    let sandbox = with_log_model();
    let [a, b] = [("a", "walk"), ("b", "run")].map(|(id, label)| {
        Vec::from_iter(
            rows(50.0, 0.0, &[(label, 200.0)]).lines().map(|line| format!("{id},{line}\n")),
        )
    });
    let mixed: String = a.iter().zip(&b).map(|(a, b)| format!("{a}{b}")).collect();
    for rows in [a.concat() + &b.concat(), mixed] {
        sandbox.write("two.csv", format!("id,{HEADER}{rows}"));
        let merged = sandbox.ok("predict model two.csv --merge").cells();
        assert_eq!(
            merged[1..].concat().join(" "),
            "1 a 0 10000 walk 0.0 200.0 2 b 0 10000 run 0.0 200.0"
        );
    }
}

#[test]
fn another_rate_is_resampled_and_points_stay_the_files_own() {
    let sandbox = with_log_model();
    let expected = sandbox.ok("predict model log.csv");
    for (rate, end) in [(25.0, "50"), (200.0, "400")] {
        sandbox.write("timed.csv", minute(rate, 0.0));
        sandbox.write("bare.csv", columns(&minute(rate, 0.0), &[1, 2]));
        for data in ["timed.csv".into(), format!("bare.csv --rate {rate}")] {
            let timeline = sandbox.ok(&format!("predict model {data}"));
            assert_has(&timeline.stderr, &[&format!("from {rate} Hz to 50 Hz")]);
            assert_eq!(timeline.column("label"), expected.column("label"));
            assert_eq!(
                (&*timeline.column("end")[0], timeline.column("end_time")),
                (end, expected.column("end_time"))
            );
        }
    }
}

#[test]
fn a_model_of_whole_recordings_has_a_rate_and_takes_segments() {
    let sandbox = Sandbox::new();
    for (take, label) in ["walk", "run"].repeat(4).into_iter().enumerate() {
        std::fs::create_dir_all(sandbox.path(&format!("takes/{label}"))).unwrap();
        let take_rows =
            rows(if take == 0 { 100.0 } else { 50.0 }, take as f64 * 0.1, &[(label, 2.0)]);
        sandbox.write(
            &format!("takes/{label}/{take}.csv"),
            columns(&(HEADER.to_owned() + &take_rows), &[0, 1, 2]),
        );
    }
    assert_has(&sandbox.fit("takes").stderr, &["1 recording from 100 Hz to 50 Hz"]);
    let model = sandbox.json("inspect model");
    assert_eq!((&model["rate"], &model["max_length"]), (&json!(50.0), &json!(100)));

    sandbox.write("slow.csv", HEADER.to_owned() + &rows(25.0, 0.0, &[("walk", 2.0)]));
    assert_eq!(sandbox.ok("predict model slow.csv").stdout, "row,label\n1,walk\n");
    sandbox.write("log.csv", minute(50.0, 0.0));
    sandbox.refuses("predict model log.csv", 1, &["--segment"]);
    sandbox.refuses("predict model slow.csv --merge", 2, &["--segment"]);
    assert_has(&sandbox.ok("predict model log.csv --segment 2s").stderr, &["(30 of 30)"]);

    sandbox.refuses("predict model takes -o takes/run/1.csv", 1, &["also an input"]);
    sandbox.write("takes/run/9.csv", "time,x,y\n0,1,2\n1,oops,3\n2,1,1\n");
    sandbox.refuses("fit takes -o out", 1, &["9.csv", "oops"]);
    sandbox.refuses("predict model takes -o out", 1, &["9.csv", "oops"]);
}

#[test]
fn uneven_times_are_put_on_a_grid_only_when_asked() {
    let sandbox = Sandbox::new();
    let all = minute(50.0, 0.0);
    let kept = all.lines().enumerate().filter(|(line, _)| line % 5 != 3);
    sandbox.write("log.csv", String::from_iter(kept.map(|(_, line)| format!("{line}\n"))));
    let series = |flags: &str| sandbox.json(&format!("inspect log.csv {flags}"))["series"].clone();
    assert_eq!(
        (series("--segment 100"), series("--segment 100 --rate 50")),
        (json!(24), json!(30))
    );
}

#[test]
fn a_live_log_gets_each_row_once_its_segment_is_complete() {
    let sandbox = with_log_model();
    let mut child = sandbox.command("predict model - -q").spawn().unwrap();
    let (mut input, output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (sender, lines) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(output).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    // The limit only keeps a fault from hanging the tests.
    let next = || lines.recv_timeout(std::time::Duration::from_secs(60)).unwrap();
    input.write_all(HEADER.as_bytes()).unwrap();
    for (segment, label) in ["run", "walk", "walk"].into_iter().enumerate() {
        input.write_all(rows(50.0, 2.0 * segment as f64, &[(label, 2.0)]).as_bytes()).unwrap();
        if segment == 0 {
            assert!(next().starts_with("row,"));
        }
        assert_has(&next(), &[&format!(",{},{label},", 100 * (segment + 1))]);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn inspect_describes_a_recording_and_prints_a_fit_that_runs() {
    let sandbox = Sandbox::new();
    let log = minute(50.0, 0.0) + &rows(50.0, 500.0, &[("run", 30.0)]);
    sandbox.write("log.csv", &log);
    sandbox.write("headerless.csv", log.split_once('\n').unwrap().1);
    for file in ["log.csv", "headerless.csv"] {
        let facts = sandbox.json(&format!("inspect {file}"));
        let timing = ["rate", "duration", "breaks", "runs"].map(|key| facts[key].clone());
        assert_eq!(json!(timing), json!([50.0, 90.0, 1, {"run": 4, "walk": 3}]));
        let command = facts["fit_command"].as_str().unwrap();
        assert_eq!(command, format!("ps2c fit {file} --segment 4s -o model.ps2c"));
        assert_has(&sandbox.ok(&format!("{} {SMALL}", &command[5..])).stdout, &["19 series"]);
    }
    assert_has(
        &sandbox.pipe("inspect -", log.as_bytes()).squeezed(),
        &["sampling rate 50 Hz", "duration 90 s"],
    );
}

#[test]
fn the_bundled_exercises_train_as_they_are() {
    let fitted = Sandbox::new().fit(r"$DATASETS/Shoulder --segment 4s --names (?P<group>s\d+)_");
    assert_has(
        &fitted.stdout,
        &["200 points at 50 Hz, 6 channels, 7 classes", "on held-out groups"],
    );
}

#[test]
fn a_column_that_only_some_files_have_can_be_ignored() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("logs")).unwrap();
    let wider = |start| minute(25.0, start).replace('\n', ",7\n").replacen(",7", ",spare", 1);
    sandbox.write("logs/1.csv", minute(25.0, 0.0));
    sandbox.write("logs/2.csv", wider(100.0));
    sandbox.write("logs/3.csv", minute(25.0, 200.0));
    for (ignored, note) in [("spare", "`spare`"), ("sp*", "`sp*`")] {
        let fitted = sandbox.fit(&format!("logs --segment 2s --ignore {ignored}"));
        assert_has(&fitted.stdout, &["90 series", "2 channels"]);
        assert_has(&fitted.stderr, &[&format!("1.csv and 1 more: --ignore finds no {note}")]);
    }
    sandbox.refuses("inspect logs/1.csv --ignore spare", 1, &["names no column"]);
}

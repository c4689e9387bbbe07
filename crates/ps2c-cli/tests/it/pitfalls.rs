//! Columns, clocks, axes and folders that could mislead.

use serde_json::json;

use crate::logs::{HEADER, columns, minute, rows};
use crate::sandbox::{SMALL, Sandbox, assert_has};

/// A minute at 50 Hz under `header`, with rows made by `row(point, "x,y", label)`.
fn log(header: &str, row: impl Fn(usize, &str, &str) -> String) -> String {
    let line = |(point, line): (usize, &str)| {
        let (values, label) = line.split_once(',').unwrap().1.rsplit_once(',').unwrap();
        row(point, values, label) + "\n"
    };
    format!(
        "{header}\n{}",
        String::from_iter(minute(50.0, 0.0).lines().skip(1).enumerate().map(line))
    )
}

fn seconds(point: usize) -> f64 {
    point as f64 / 50.0
}

#[test]
fn copies_of_the_label_and_of_the_clock_are_no_channels() {
    let sandbox = Sandbox::new();
    for (file, rate) in [
        (
            log("time,x,y,activity,code", |p, xy, l| {
                format!("{},{xy},{l},{}", seconds(p), l.len())
            }),
            json!(50.0),
        ),
        (
            log("frame,time,x,y,activity", |p, xy, l| format!("{p},{},{xy},{l}", seconds(p))),
            json!(50.0),
        ),
        (
            log("sample,time,x,y,activity", |p, xy, l| format!("{p},{},{xy},{l}", seconds(p))),
            json!(50.0),
        ),
        (
            log("time,x,y,activity", |p, xy, l| {
                format!("{},{xy},{l}", 45000.5 + seconds(p) / 86400.0)
            }),
            json!(50.0),
        ),
        (
            log("x,y,activity,sec,nanosec", |p, xy, l| {
                format!("{xy},{l},{},{}", p / 50, p % 50 * 20)
            }),
            json!(null),
        ),
    ] {
        sandbox.write("log.csv", &file);
        let facts = sandbox.json("inspect log.csv --segment 100");
        assert_eq!(facts["channel_names"], json!(["x", "y"]), "{file:.80}");
        assert_eq!((&facts["rate"], &facts["series"]), (&rate, &json!(30)), "{file:.80}");
    }
    sandbox.write(
        "log.csv",
        log("time,x,y,cow,label", |p, xy, l| format!("{},{xy},{},{l}", seconds(p), p / 100)),
    );
    let notes = sandbox.ok("inspect log.csv --segment 100 --unlabelled nope").stderr;
    assert_has(&notes, &["seldom change: `cow`", "`nope`, which is not a label"]);
}

#[test]
fn times_that_repeat_or_come_in_bursts_get_a_command_that_works() {
    let sandbox = Sandbox::new();
    let clocks: [fn(usize) -> f64; 2] =
        [|p| seconds(p).floor(), |p| seconds(p / 20 * 20) + (p % 20) as f64 / 5000.0];
    for clock in clocks {
        sandbox.write(
            "log.csv",
            log("time_s,x,y,activity", |p, xy, l| format!("{},{xy},{l}", clock(p))),
        );
        let flags = "log.csv --segment 2s --time none --rate 50";
        assert_eq!(
            sandbox.json("inspect log.csv")["fit_command"],
            format!("ps2c fit {flags} -o model.ps2c")
        );
        sandbox.fit(flags);
    }
    sandbox.write("new.csv", minute(25.0, 0.0).replacen("time", "time_s", 1));
    assert_has(&sandbox.ok("predict model new.csv").stderr, &["`time_s` is left out"]);
    let notes = sandbox.ok("predict model new.csv --time time_s").stderr;
    assert_has(&notes, &["from 25 Hz to 50 Hz", "(30 of 30)"]);
}

#[test]
fn sensors_whose_rows_alternate_have_their_own_runs() {
    let sandbox = Sandbox::new();
    let both = |p, xy: &str, l: &str| format!("{0},{xy},{l},a\n{0},0,0,sit,b", seconds(p));
    sandbox.write("log.csv", log("time,x,y,activity,device", both));
    let facts = sandbox.json("inspect log.csv --segment 2s --id device");
    assert_eq!(facts["classes"], json!({"run": 15, "sit": 30, "walk": 15}));
}

#[test]
fn a_log_of_numbered_channels_is_refused_or_noted() {
    let sandbox = Sandbox::new();
    sandbox.write("smooth.csv", log("emg1,emg2,label", |_, xy, l| format!("{xy},{l}")));
    sandbox.refuses("fit smooth.csv -o model", 1, &["--segment"]);
    let noise = |p: usize, l: &str| format!("{}.5,{}.5,{l}", p * p % 17, p * 7 % 13);
    sandbox.write("noisy.csv", log("emg1,emg2,label", |p, _, l| noise(p, l)));
    assert_has(&sandbox.ok("inspect noisy.csv").stderr, &["if the rows are time points"]);
}

#[test]
fn spectra_on_a_finer_axis_are_read_at_the_models_positions() {
    let spectra = |step: f64| {
        let axis = Vec::from_iter((0..=(100.0 / step) as usize).map(|p| 400.1 + p as f64 * step));
        let cells = |value: &dyn Fn(f64) -> f64| {
            String::from_iter(axis.iter().map(|&at| format!(",{:.3}", value(at))))
        };
        let row = |n: usize| {
            let width = [3.0, 6.0][n % 2] + n as f64 / 20.0;
            format!(
                "{}{}\n",
                ["sharp", "broad"][n % 2],
                cells(&|at| (-((at - 450.0) / width).powi(2)).exp())
            )
        };
        format!("label{}\n{}", cells(&|at| at), String::from_iter((0..12).map(row)))
    };
    let sandbox = Sandbox::new();
    sandbox.write("coarse.csv", spectra(2.0));
    sandbox.write("fine.csv", spectra(0.8));
    sandbox.fit("coarse.csv");
    let notes = sandbox.ok("predict model fine.csv").stderr;
    assert_has(&notes, &["onto the axis", "(12 of 12)"]);
}

#[test]
fn cut_series_keep_their_length_whatever_the_unit_of_their_times() {
    let table = |step: f64| {
        let row = |p: usize, xy: &str, l: &str| {
            format!("{},{},{xy},{l}", p / 100, (p % 100) as f64 * step)
        };
        log("id,time,x,y,label", row)
    };
    let sandbox = Sandbox::new();
    sandbox.write("seconds.csv", table(0.25));
    sandbox.write("shares.csv", table(0.5));
    sandbox.fit("seconds.csv");
    let [same, other] =
        ["seconds", "shares"].map(|name| sandbox.ok(&format!("predict model {name}.csv --proba")));
    assert_eq!(same.stdout, other.stdout);
    assert_has(&other.stderr, &["did not resample 30 series", "--rate 4 "]);
    assert_has(&sandbox.ok("predict model shares.csv --rate 4").stderr, &["from 2 Hz to 4 Hz"]);
}

#[test]
fn labels_with_another_index_are_not_taken_in_order() {
    let sandbox = Sandbox::new();
    sandbox.write("x.csv", ",t0,t1\n0,1.5,2\n1,2.5,1\n2,3.5,1\n");
    sandbox.write("y.csv", ",label\n1,b\n0,a\n2,b\n");
    sandbox.refuses("inspect x.csv --labels y.csv", 1, &["y.csv, line 2", "--id 1", "--ignore 1"]);
    for (flag, first) in [("--id 1", "1 0 a "), ("--ignore 1", "1 b ")] {
        assert_has(
            &sandbox.ok(&format!("inspect x.csv --labels y.csv {flag}")).squeezed(),
            &[first],
        );
    }
    sandbox.write("short.csv", "species\na\nb\n");
    sandbox.refuses("inspect x.csv --labels short.csv", 1, &["2 labels for 3 series"]);
}

#[test]
fn subfolders_give_the_classes_or_a_note_says_why_not() {
    let sandbox = Sandbox::new();
    for (top, name, cell) in [("devices", "device", "phone"), ("states", "status", "0")] {
        for (number, class) in ["walk", "run", "walk", "run"].into_iter().enumerate() {
            let file = HEADER.to_owned() + &rows(50.0, number as f64, &[(class, 4.0)]);
            let file = columns(&file, &[0, 1, 2]).replace('\n', &format!(",{cell}\n"));
            std::fs::create_dir_all(sandbox.path(&format!("{top}/raw/{class}"))).unwrap();
            sandbox.write(&format!("{top}/raw/{class}/{number}.csv"), file.replacen(cell, name, 1));
        }
    }
    assert_eq!(sandbox.json("inspect devices")["classes"], json!({"run": 2, "walk": 2}));
    sandbox.refuses("fit states -o model", 1, &["`status`; --label none uses the subfolders"]);
    let two = format!("evaluate devices/raw/walk devices/raw/run --segment 1s {SMALL}");
    sandbox.refuses(&two, 1, &["to cross-validate them, add --folds 5"]);
    assert_has(&sandbox.ok(&format!("{two} --folds 2")).stdout, &["4 whole recordings"]);
}

#[test]
fn a_pause_does_not_lower_the_rate_of_times_that_repeat() {
    let sandbox = Sandbox::new();
    let row = |point: u32| {
        let second = 1_700_000_000 + point / 10 + 1000 * u32::from(point >= 1500);
        format!(
            "{second},{:.2},{}\n",
            f64::from(point).sin(),
            ["on", "off"][point as usize / 300 % 2]
        )
    };
    sandbox.write("log.csv", format!("time,x,label\n{}", String::from_iter((0..3000).map(row))));
    let command = sandbox.json("inspect log.csv")["fit_command"].to_string();
    assert!(command.contains("--time none --rate 10 "), "{command}");
}

#[test]
fn labels_that_start_late_are_refused_with_the_flag_that_reads_them() {
    let sandbox = Sandbox::new();
    let row = |point: usize| {
        let state = ["", "", "", "", "", "jam", "run", "jam"][point / 500];
        format!("{},{:.2},{state}\n", point as f64 / 10.0, (point as f64).sin())
    };
    sandbox.write("log.csv", format!("time,x,state\n{}", String::from_iter((0..4000).map(row))));
    sandbox.refuses("inspect log.csv", 1, &["`jam` in column 3", "--label"]);
    sandbox.ok("inspect log.csv --label state");
}

#[test]
fn a_column_of_markers_is_offered_as_events() {
    let sandbox = Sandbox::new();
    let marker = |point: usize| if point % 100 == 50 { 1 + point / 100 % 2 } else { 0 };
    sandbox.write(
        "run.csv",
        log("time,x,y,marker", |p, xy, _| format!("{},{xy},{}", seconds(p), marker(p))),
    );
    let printed = sandbox.ok("inspect run.csv --label marker").stdout;
    assert_has(&printed, &["--events --segment 1s --unlabelled 0"]);
}

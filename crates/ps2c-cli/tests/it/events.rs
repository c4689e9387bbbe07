//! Brief events in long recordings.

use std::io::{BufRead, BufReader, Write};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::sandbox::{SMALL, Sandbox, assert_has};

/// A minute at 100 Hz, with a knock or a ring of a third of a second about every 0.8 s. The log has a
/// column that marks their middles, and beside it are their points and labels.
fn knocks(seed: u64) -> (String, Vec<(usize, &'static str)>) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut values = Vec::from_iter((0..6000).map(|_| random.random_range(-0.2..0.2)));
    let (mut marks, mut point) = (Vec::new(), 18);
    while point < 5980 {
        let (label, turns) = [("knock", 1.0), ("ring", 5.0)][random.random_range(0..2)];
        for (t, value) in (0..32).zip(&mut values[point - 16..]) {
            let phase = std::f64::consts::PI * f64::from(t) / 32.0;
            *value += 2.0 * phase.sin() * (turns * phase).sin();
        }
        marks.push((point, label));
        point += random.random_range(55..105);
    }
    let row = |(point, value): (usize, &f64)| {
        let label = marks.iter().find(|mark| mark.0 == point).map_or("", |mark| mark.1);
        format!("{:.2},{value:.3},{label}\n", point as f64 / 100.0)
    };
    (format!("time,x,label\n{}", String::from_iter(values.iter().enumerate().map(row))), marks)
}

fn bare(log: &str) -> String {
    crate::logs::columns(log, &[0, 1])
}

fn trained() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("marked.csv", knocks(1).0);
    sandbox.write("new.csv", bare(&knocks(2).0));
    sandbox.fit("marked.csv --events --segment 500ms");
    sandbox
}

/// Three logs in `logs`, with Audacity's labels in `marks`.
fn folders() -> Sandbox {
    let sandbox = Sandbox::new();
    ["logs", "marks"].iter().for_each(|name| std::fs::create_dir(sandbox.path(name)).unwrap());
    for seed in 1..4 {
        let (log, marks) = knocks(seed);
        sandbox.write(&format!("logs/{seed}.csv"), bare(&log));
        let line = |&(point, label): &(usize, &str)| {
            format!("{0:.6}\t{0:.6}\t{label}\n", point as f64 / 100.0)
        };
        sandbox.write(&format!("marks/{seed}.txt"), String::from_iter(marks.iter().map(line)));
    }
    sandbox
}

#[test]
fn each_event_is_found_once_and_can_be_given_back() {
    let (sandbox, truth) = (trained(), knocks(2).1);
    let found = sandbox.ok("predict model new.csv");
    assert_eq!(found.cells()[0], ["row", "id", "point", "label", "time", "score"]);
    assert_eq!(found.column("label"), Vec::from_iter(truth.iter().map(|mark| mark.1)));
    for (point, (actual, _)) in found.column("point").iter().zip(&truth) {
        assert!(point.parse::<usize>().unwrap().abs_diff(*actual) <= 6, "{point} for {actual}");
    }
    sandbox.write("found.csv", found.stdout.replace("ring", "chime"));
    let again = sandbox.json("inspect new.csv --labels found.csv --events --segment 500ms");
    let rings = truth.iter().filter(|mark| mark.1 == "ring").count();
    assert_eq!(
        (again["runs"]["chime"].as_u64(), &again["events"]),
        (Some(rings as u64), &true.into())
    );

    sandbox.write(
        "quiet.csv",
        String::from_iter(
            bare(&knocks(2).0)
                .lines()
                .take(1)
                .map(|line| format!("{line}\n"))
                .chain((0..300).map(|t| format!("{},0.{}\n", f64::from(t) / 100.0, t * t % 3))),
        ),
    );
    assert_eq!(sandbox.ok("predict model quiet.csv").stdout, "row,id,point,label,time,score\n");
    assert!(sandbox.ok("predict model new.csv --threshold 1").cells().len() < 3);
    sandbox.refuses("predict model new.csv --smooth", 2, &["--smooth applies to lasting states"]);
    sandbox.refuses(
        "predict model new.csv --segment 2s",
        1,
        &["must use the --segment that it was fitted with"],
    );
    sandbox.refuses("fit marked.csv --events -o other", 1, &["--events needs --segment"]);
    sandbox.refuses("fit marked.csv --segment 1s -o other", 1, &["--events"]);
    sandbox.refuses("fit new.csv --events --segment 1s -o other", 1, &["found no events"]);
    assert_has(&sandbox.ok("inspect marked.csv").stdout, &["marked.csv --events --segment"]);
}

#[test]
fn on_a_pipe_an_event_comes_within_a_segment_of_its_middle() {
    let (sandbox, (log, truth)) = (trained(), knocks(2));
    let mut child = sandbox.command("predict model -").spawn().unwrap();
    let (mut stdin, log) = (child.stdin.take().unwrap(), bare(&log));
    let sent = log.lines().take(1 + truth[4].0 + 60).map(|line| format!("{line}\n"));
    stdin.write_all(String::from_iter(sent).as_bytes()).unwrap();
    let rows = BufReader::new(child.stdout.take().unwrap()).lines().take(6).map(Result::unwrap);
    let whole = sandbox.ok("predict model new.csv").stdout.replace("new.csv", "standard input");
    assert_eq!(Vec::from_iter(rows), Vec::from_iter(whole.lines().take(6)));
    drop(stdin);
    child.wait().unwrap();
}

#[test]
fn they_are_scored_on_recordings_or_stretches_held_out() {
    let (sandbox, all) = (folders(), (1..4).map(|seed| knocks(seed).1.len()).sum::<usize>());
    // The second segment holds three events.
    for segment in ["500ms", "2.4s"] {
        let flags =
            format!("{SMALL} --labels marks --events --segment {segment} --tolerance 100ms");
        let scores = sandbox
            .json(&format!("evaluate logs {flags} --folds 3 -o rows.csv --report page.html"));
        assert_eq!(
            (&scores["any_event"]["true"], &scores["held_out"]),
            (&all.into(), &"recordings".into())
        );
        assert!(scores["events"]["ring"]["f1"].as_f64().unwrap() > 0.95, "{scores}");
        let alarms = scores["any_event"]["found"].as_f64().unwrap()
            - scores["any_event"]["matched"].as_f64().unwrap();
        assert!(
            (scores["any_event"]["false_per_hour"].as_f64().unwrap() - 20.0 * alarms).abs() < 1e-6
        );
        assert_eq!(sandbox.text("rows.csv").lines().count(), 1 + all + alarms as usize);
    }
    // With no tolerance, a hop of three points misses most.
    let strict = "--labels marks --events --segment 500ms --tolerance 0 --report page.html";
    let pair = sandbox.json(&format!("evaluate logs/1.csv logs/2.csv {SMALL} {strict}"));
    assert!((0.05..0.6).contains(&pair["any_event"]["recall"].as_f64().unwrap()), "{pair}");
    assert_has(
        &sandbox.text("page.html"),
        &["Missed: ", "False alarm: ", "Precision–recall curve"],
    );

    sandbox.write("marked.csv", knocks(1).0);
    let lone =
        sandbox.json(&format!("evaluate marked.csv {SMALL} --events --segment 500ms --folds 2"));
    assert_eq!(
        (&lone["any_event"]["true"], &lone["held_out"]),
        (&knocks(1).1.len().into(), &"stretches".into())
    );
    assert!(lone["any_event"]["f1"].as_f64().unwrap() > 0.95, "{lone}");
    let summary =
        sandbox.ok(&format!("evaluate marked.csv {SMALL} --events --segment 500ms --folds 2"));
    let data = format!("data 1 recording with {} events, cut into ", knocks(1).1.len());
    assert_has(&summary.squeezed(), &[&data, " training windows of "]);
    assert!(!summary.stdout.contains(" classes"), "{}", summary.stdout);
    sandbox.refuses("evaluate train.tsv --tolerance 3", 1, &["--tolerance needs --events"]);
}

#[test]
fn annotations_may_lie_beside_their_recordings() {
    let sandbox = folders();
    let apart = sandbox.json("inspect logs --labels marks --events --segment 1s");
    (1..4).for_each(|n| {
        sandbox.write(&format!("logs/{n}.txt"), sandbox.read(&format!("marks/{n}.txt")))
    });
    let beside = sandbox.json("inspect logs --labels logs --events --segment 1s");
    assert_eq!((&beside["runs"], &beside["recordings"]), (&apart["runs"], &3.into()));
}

#[test]
fn intervals_label_segments_and_their_faults_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("log.csv", crate::logs::columns(&crate::logs::minute(50.0, 0.0), &[0, 1, 2]));
    sandbox
        .write("spans.csv", "start_s,end_s,label\n0,10,walk\n10,22,run\n20,30,walk\n70,80,run\n");
    let classes = |flags: &str| {
        sandbox.json(&format!("inspect log.csv --labels spans.csv --segment 2s {flags}"))["classes"]
            .to_string()
    };
    assert_eq!(classes(""), r#"{"run":5,"walk":9}"#);
    assert_eq!(classes("--default-label other"), r#"{"other":15,"run":5,"walk":9}"#);
    let notes = sandbox.fit("log.csv --labels spans.csv --segment 2s").stderr;
    assert_has(
        &notes,
        &["`run` from 70 to 80 s", "`run` from 10 to 22 s and `walk` from 20 to 30 s"],
    );
    sandbox.refuses("fit log.csv --labels spans.csv -o other", 1, &["--segment"]);

    sandbox.ok("predict model log.csv --merge -o timeline.csv");
    let back = sandbox.json("inspect log.csv --labels timeline.csv --segment 2s");
    assert_eq!(back["classes"].to_string(), r#"{"run":15,"walk":15}"#);
}

#[test]
fn a_table_of_marks_in_several_files_asks_for_events() {
    let sandbox = folders();
    let rows = (1..4).flat_map(|seed| {
        let row = move |(point, label)| format!("{seed}.csv,{},{label}\n", point as f64 / 100.0);
        knocks(seed).1.into_iter().map(row)
    });
    sandbox.write("marks.csv", format!("file,time,label\n{}", String::from_iter(rows)));
    sandbox.refuses("fit logs --labels marks.csv --segment 1s -o model", 1, &["--events"]);
    assert_has(&sandbox.ok("inspect logs --labels marks.csv").stdout, &["--events --segment"]);
}

#[test]
fn the_places_in_a_folded_window_are_told_in_its_own_time() {
    let sandbox = folders();
    let fitted = sandbox.fit("logs --labels marks --events --segment 1.5s");
    assert_has(
        &fitted.stdout,
        &["training windows of 150 points at 100 Hz, 1 channel", "middle third"],
    );
    let text = sandbox.ok("explain model").stdout;
    let starts = |channel: &str| {
        let places = text.split(channel).skip(1).filter_map(|rest| rest.split_once('–'));
        Vec::from_iter(places.filter_map(|place| place.0.parse::<f64>().ok()))
    };
    // An event takes up 0.59 to 0.91 s of its window.
    let (middle, whole) = (starts("channel x at "), starts("channel x (whole window) at "));
    assert!(middle.iter().all(|start| (0.5..1.0).contains(start)), "{text}");
    assert!(!middle.is_empty() && whole.iter().any(|start| (0.55..0.95).contains(start)), "{text}");
}

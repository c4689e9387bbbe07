use ps2c_sources::SourceOptions;
use ps2c_sources::data::{
    Clock, Collection, Column, Hints, Provenance, ReadOptions, Role, TimeUnit,
};

use crate::scratch::{Scratch, plain};

/// Straight lines that turn at 5, 25, 45 ms and so on.
fn zigzag(time: u32) -> f64 {
    f64::from(((time + 35) % 40).abs_diff(20)) + 0.5
}

/// A sensor whose `x` is the zigzag, and whose `y` is `level`.
fn sensor(times: impl Iterator<Item = u32>, level: f64) -> String {
    format!(
        "time_ms,x,y\n{}",
        String::from_iter(times.map(|t| format!("{t},{},{level}\n", zigzag(t))))
    )
}

fn sessions() -> Scratch {
    let mut files = Vec::new();
    for session in ["run/s0", "walk/s0", "walk/s1"] {
        let mut add = |name: &str, text: String| files.push((format!("d/{session}/{name}"), text));
        add("Accelerometer.csv", sensor((1005..1200).step_by(20), 0.25));
        add("Gyroscope.csv", sensor((1000..1300).step_by(10), 0.75));
        add("Annotation.csv", String::new());
        add("Phone.csv", "version,device,recording time\n3,P7,2024-03-01_09-00-00\n".into());
    }
    Scratch::new(&Vec::from_iter(files.iter().map(|(name, text)| (&**name, text))))
}

#[test]
fn the_sensors_of_a_folder_are_joined_at_the_times_of_the_fastest() {
    let (data, notes) = sessions().read(&plain().join(true), &["d"]).unwrap();
    assert_eq!(data.ids().unwrap(), ["run/s0", "walk/s0", "walk/s1"]);
    assert_eq!(Vec::from_iter(data.labels().unwrap().iter()), ["run", "walk", "walk"]);
    let names = ["Accelerometer_x", "Accelerometer_y", "Gyroscope_x", "Gyroscope_y"];
    assert_eq!(data.channel_names().unwrap(), names);
    let shared = Vec::from_iter((1010..=1180).step_by(10).map(zigzag));
    assert_eq!(data.series(2).channel(2), shared);
    let slower = data.series(2).channel(0).iter().zip(&shared);
    assert!(slower.into_iter().all(|(got, value)| (got - value).abs() < 1e-9));
    let clock = &data.recordings().unwrap()[0].clock;
    assert!(matches!(clock, Some(Clock::Seconds { origin, .. }) if (origin - 1.01).abs() < 1e-9));
    for part in ["`run/s0/Annotation.csv`, `run/s0/Phone.csv`", "times of `Gyroscope`", "left out"]
    {
        assert!(notes.contains(part), "{notes}");
    }
}

#[test]
fn a_note_names_the_flag_only_for_sensors() {
    let (data, notes) = sessions().read(&plain(), &["d"]).unwrap();
    assert!(data.len() == 6 && notes.contains("--join"), "{notes}");
    let take = sensor((0..90).step_by(10), 0.5);
    let takes =
        Scratch::new(&["d/acc_1.csv", "d/acc_2.csv", "d/gyro_1.csv"].map(|name| (name, &take)));
    assert!(!takes.read(&plain(), &["d"]).unwrap().1.contains("--join"));
}

#[test]
fn channels_are_chosen_by_sensor_or_by_column() {
    let names = |options: ReadOptions| {
        let data = sessions().read(&SourceOptions::new(options).join(true), &["d"]).unwrap().0;
        (data.channel_names().unwrap().join(" "), data.max_length())
    };
    let slower = ("Accelerometer_x Accelerometer_y".into(), 10);
    assert_eq!(names(ReadOptions::new().channels(["Accelerometer"])), slower);
    assert_eq!(names(ReadOptions::new().ignore(["gyro*"])), slower);
    assert_eq!(
        names(ReadOptions::new().channels(["y"])),
        ("Accelerometer_y Gyroscope_y".into(), 18)
    );
    assert_eq!(names(ReadOptions::new().ignore(["x"])).0, "Accelerometer_y Gyroscope_y");
}

#[test]
fn a_model_remembers_the_join_and_how_each_file_was_read() {
    let file = |step| sensor((0..400).step_by(step), 0.5).replace("time_ms", "time");
    let scratch = Scratch::new(&[
        ("old/a.csv", file(20)),
        ("old/b.csv", file(40)),
        ("new/a.csv", file(20)),
        ("new/b.csv", file(40)),
        ("new/c.csv", "1,2\n3,oops\n5,6\n".into()),
    ]);
    let stated = SourceOptions::new(ReadOptions::new().time_unit(TimeUnit::Microseconds));
    let train = scratch.read(&stated.join(true), &["old"]).unwrap().0;
    let provenance = Provenance::from_json(&train.provenance().to_json()).unwrap();
    let options = SourceOptions::new(ReadOptions::new().hints(Hints::of(&train)));
    let data = scratch.read(&options.trained(&[], &provenance), &["new"]).unwrap().0;
    assert_eq!(data.series(0), train.series(0));
    assert_eq!(data.recordings().unwrap()[0].clock, train.recordings().unwrap()[0].clock);
}

#[test]
fn labels_come_along_and_a_break_in_one_sensor_is_a_break_in_all() {
    let rows = (0..20).filter(|n| !(8..16).contains(n));
    let rows =
        rows.map(|n| format!("{},{}.5,{}\n", 20 * n, n % 3, if n < 4 { "walk" } else { "run" }));
    let labelled = format!("time_ms,z,label\n{}", String::from_iter(rows));
    let scratch =
        Scratch::new(&[("d/a.csv", sensor((0..400).step_by(10), 0.5)), ("d/b.csv", labelled)]);
    let data =
        scratch.read(&plain().join(true).segmented(true).require_labels(true), &["d"]).unwrap().0;
    assert_eq!(data.series(0).channel(0)[13..17], [130, 140, 320, 330].map(zigzag));
    let runs = data.recordings().unwrap()[0].runs.iter();
    let runs = Vec::from_iter(runs.map(|run| (run.start, run.label.as_deref().unwrap())));
    assert_eq!(runs, [(0, "walk"), (8, "run")]);
}

#[test]
fn files_that_cannot_be_aligned_are_refused() {
    for (other, cause) in [
        (sensor((900..990).step_by(10), 0.5), "do not overlap"),
        (
            "x,y\n0.5,1.5\n0.25,1.25\n0.75,1.5\n0.1,1.4\n0.9,1.1\n".into(),
            "`b` cannot be joined, because it has no increasing",
        ),
        (sensor((0..90).step_by(10), 0.5).replace("50,", "50,oops"), "b.csv"),
    ] {
        let scratch =
            Scratch::new(&[("d/a.csv", sensor((0..90).step_by(10), 0.5)), ("d/b.csv", other)]);
        scratch.refuses(&plain().join(true), &["d"], &[cause]);
    }
}

fn rows(header: &str, count: usize, row: impl Fn(usize) -> String) -> String {
    format!("{header}\n{}", String::from_iter((0..count).map(|n| row(n) + "\n")))
}

/// 4 s at 50 Hz, with these further cells in each row.
fn motion(header: &str, more: impl Fn(usize) -> String) -> String {
    rows(header, 200, |n| format!("{},{:.2}{}", n as f64 / 50.0, (n as f64).sin(), more(n)))
}

fn runs(data: &Collection) -> Vec<(usize, Option<&str>)> {
    data.recordings().unwrap()[0].runs.iter().map(|run| (run.start, run.label.as_deref())).collect()
}

fn joined(options: ReadOptions) -> SourceOptions {
    SourceOptions::new(options).join(true).segmented(true).require_labels(true)
}

#[test]
fn a_slow_file_takes_the_unit_of_time_in_which_it_matches_the_others() {
    let fast = rows("time,x", 1200, |n| format!("{},{:.2}", n as f64 / 10.0, (n as f64).sin()));
    for step in [10, 10_000] {
        let slow = rows("time,temp", 13, |n| format!("{},{}.5", step * n, n * n % 7));
        let scratch = Scratch::new(&[("d/acc.csv", &fast), ("d/temp.csv", &slow)]);
        let data = scratch.read(&plain().join(true), &["d"]).unwrap().0;
        assert_eq!((data.max_length(), data.series(0).channel(1)[250]), (1200, 3.5), "{step}");
    }
}

#[test]
fn labels_that_conflict_are_named_and_the_advice_settles_it() {
    let file = |first, change| {
        motion("time,x,label", move |n| format!(",{}", if n < change { first } else { "c" }))
    };
    let scratch = Scratch::new(&[
        ("d/acc.csv", file("a", 100)),
        ("d/gyr.csv", file("b", 100)),
        ("e/acc.csv", file("a", 100)),
        ("e/gyr.csv", file("a", 104)),
    ]);
    let parts = ["`acc` and `gyr` have different labels", "`a` and `b`", "--label acc_label"];
    scratch.refuses(&joined(ReadOptions::new()), &["d"], &parts);
    for (column, first) in [("acc_label", "a"), ("gyr_label", "b")] {
        let options = joined(ReadOptions::new().label(Column::Name(column.into())));
        let data = scratch.read(&options, &["d"]).unwrap().0;
        assert_eq!((runs(&data), data.channels()), (vec![(0, Some(first)), (100, Some("c"))], 2));
    }
    let notes = scratch.read(&joined(ReadOptions::new()), &["e"]).unwrap().1;
    assert!(notes.contains("different labels at a few points"), "{notes}");
    let absent = joined(ReadOptions::new().label(Column::Name("state".into())));
    scratch.refuses(&absent, &["d"], &["`state`"]);
}

#[test]
fn files_without_times_must_have_one_length() {
    let file = |count| rows("x", count, |n| format!("{:.2}", (n as f64).sin()));
    let scratch = Scratch::new(&[("d/acc.csv", file(120)), ("d/gyr.csv", file(119))]);
    scratch.refuses(&plain().join(true), &["d"], &["`acc` has 120 rows and `gyr` has 119"]);
}

#[test]
fn a_file_may_hold_only_the_labels() {
    let label = |time: f64| if time < 2.0 { "walk" } else { "run" };
    let at = |rate: f64| move |n: usize| format!("{},{}", n as f64 / rate, label(n as f64 / rate));
    let both = vec![(0, Some("walk")), (100, Some("run"))];
    for (labels, column, expected) in [
        (rows("time,label", 200, at(50.0)), None, both.clone()),
        (rows("time,gait", 8, at(2.0)), Some("gait"), both.clone()),
        (rows("time,label", 6, at(2.0)), None, [&both[..], &[(150, None)]].concat()),
        (
            "time_s,label\n0.5,sit\n0.7,walk\n2,run\n".into(),
            None,
            vec![(0, None), (25, Some("sit")), (35, Some("walk")), (100, Some("run"))],
        ),
    ] {
        let acc = motion("time,x", |_| String::new());
        let scratch = Scratch::new(&[("d/acc.csv", &acc), ("d/truth.csv", &labels)]);
        let options =
            joined(ReadOptions::new().label(column.map(|name| Column::Name(name.into()))));
        let data = scratch.read(&options, &["d"]).unwrap().0;
        assert_eq!(
            (runs(&data), data.channels(), data.max_length()),
            (expected, 1, 200),
            "{labels}"
        );
    }
}

#[test]
fn long_labels_do_not_make_their_file_metadata() {
    let label = "walking up the stairs with a heavy bag in each hand";
    let labels = rows("time_s,label", 4, |n| format!("{n},{label}"));
    let scratch =
        Scratch::new(&[("d/acc.csv", motion("time,x", |_| String::new())), ("d/y.csv", labels)]);
    assert_eq!(scratch.labels(&plain().join(true), &["d"]), label);
}

#[test]
fn a_file_may_hold_only_the_target_and_a_model_does_without_it() {
    let acc = motion("time,x", |_| String::new());
    let load = rows("time,load", 40, |n| format!("{},{}.25", n as f64 / 10.0, n / 20));
    let scratch =
        Scratch::new(&[("d/acc.csv", &acc), ("d/load.csv", &load), ("new/acc.csv", &acc)]);
    let options = joined(ReadOptions::new().target(Column::Name("load".into())));
    let mut reader = options.open([scratch.path("d")]).unwrap();
    let train = reader.read_all().unwrap();
    assert_eq!(train.recordings().unwrap()[0].targets[99..101], [0.25, 1.25]);
    let roles = Vec::from_iter(reader.columns().remove(0).1.into_iter().map(|c| (c.name, c.role)));
    for role in [("load_load".into(), Role::Target), ("acc_x".into(), Role::Value)] {
        assert!(roles.contains(&role), "{roles:?}");
    }
    let for_model = SourceOptions::new(ReadOptions::new().hints(Hints::of(&train)));
    let for_model = for_model.trained(&[], train.provenance()).segmented(true);
    for folder in ["d", "new"] {
        assert_eq!(scratch.read(&for_model, &[folder]).unwrap().0.series(0), train.series(0));
    }
}

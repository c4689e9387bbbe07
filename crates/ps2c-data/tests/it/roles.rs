//! Roles that the values must bear out, roles that are stated, and notations that are declared.

use ps2c_data::{
    Axis, Clock, Collection, ColumnRole, Error, Hints, LabelTable, Purpose, ReadOptions,
};

use crate::check::{notes, plain, reads, refuses, spelled};

/// Each column as `name role`, with `!` if the role was stated.
pub(crate) fn show(columns: &[ColumnRole]) -> String {
    let show = |c: &ColumnRole| format!("{} {}{}", c.name, c.role, if c.stated { "!" } else { "" });
    Vec::from_iter(columns.iter().map(show)).join(", ")
}

/// Options from text such as `target=rpm decimal=comma`.
fn with(settings: &str) -> ReadOptions {
    let mut options = plain();
    for (name, value) in settings.split_whitespace().filter_map(|pair| pair.split_once('=')) {
        options.set(name, value).unwrap();
    }
    options
}

fn table(header: &str, rows: usize, row: impl Fn(usize) -> String) -> String {
    header.to_owned() + &String::from_iter((0..rows).map(|number| row(number) + "\n"))
}

fn noise(seed: usize) -> String {
    format!("{}.25", seed * seed * 37 % 1009)
}

/// The data and the roles.
fn read(options: &ReadOptions, file: &str) -> (Collection, String) {
    let mut reader = options.open_from(file.as_bytes(), "f").unwrap();
    (reader.read_all().unwrap(), show(reader.layout().columns()))
}

#[test]
fn a_target_is_read_in_the_notation_of_its_file() {
    let wide = "rpm;t0;t1\n600;1,5;2\n2.160;3,5;4\n";
    let long = "id;time;x;rpm\na;0;1,5;600\na;1;2;600\nb;0;3,5;2.160\nb;1;4;2.160\n";
    let columns = "nm;a;b\nrpm;600;2.160\n400;1,5;3,5\n402;2;4\n404;2;4\n";
    for (file, format) in [(wide, ""), (long, ""), (columns, "format=columns")] {
        let stated = with(&format!("target=rpm decimal=comma {format}"));
        assert_eq!(read(&stated, file).0.targets().unwrap(), [600.0, 2160.0]);
        refuses(&with(&format!("target=rpm {format}")), &[(file, "--decimal comma")]);
    }
    let targets = |settings, file| read(&with(settings), file).0.targets().unwrap().to_vec();
    assert_eq!(targets("target=y", "y;t0;t1\n1.234,5;1,5;2\n2,160;3;4\n"), [1234.5, 2.16]);
    assert_eq!(
        targets("target=y decimal=point", "y,t0,t1\n\"2,160\",1.5,2\n7,3,4\n"),
        [2160.0, 7.0]
    );
    // Another program has added this column.
    assert_eq!(
        targets("target=y decimal=comma", "y;t0;t1\n0.512;1,5;2\n2.160;3;4\n"),
        [0.512, 2.16]
    );
    let unclear = "y;t0;t1\n1.200;1;2\n2.160;3;4\n";
    notes(
        &with("target=y"),
        &[(unclear, "--decimal comma"), (&unclear.replace(';', "\t"), "--decimal comma")],
    );
    // A prediction goes on without the targets that it cannot tell.
    let predicting = with("target=y").purpose(Purpose::Predict);
    let file = unclear.replace("1.200", "600");
    notes(&predicting, &[(&file, "some targets are left out")]);
    assert_eq!(format!("{:?}", read(&predicting, &file).0.targets().unwrap()), "[600.0, NaN]");
}

fn label_table(settings: &str, file: &str) -> Result<LabelTable, Error> {
    LabelTable::read(file.as_bytes(), "labels", &mut with(settings))
}

fn two_files() -> [Vec<String>; 2] {
    ["a.wav", "b b.wav"].map(|name| vec![name.to_owned()])
}

#[test]
fn a_file_of_targets_is_read_in_its_notation_too() {
    let file = "file;rpm\na.wav;600\nb b.wav;2.160\n";
    let targets =
        |settings| label_table(settings, file).unwrap().join_targets(&two_files()).unwrap();
    for settings in ["target=rpm decimal=comma", "columns=target=2 decimal=comma"] {
        assert_eq!(targets(settings).unwrap().1, [600.0, 2160.0]);
    }
    assert!(spelled(targets("target=rpm").unwrap_err()).contains("--decimal comma"));
    let unclear = label_table("target=rpm", &file.replace("600", "1.200")).unwrap();
    assert_eq!(unclear.notes(&two_files())[0].kind(), "decimal-mark");
}

#[test]
fn the_columns_of_a_file_of_labels_are_stated_or_clear() {
    let task = |name, choice| {
        format!(
            r#"{{"data": {{"audio": "/data/upload/1/1a2b3c4d-{name}"}}, "annotations": [{{"result": [{{"value": {{"choices": ["{choice}"]}}}}]}}]}}"#
        )
    };
    let studio = format!("[{}, {}]", task("b_b.wav", "cat"), task("a.wav", "dog"));
    let short = r#"[{"audio": "/x/a.wav", "id": 1, "label": "dog"}, {"audio": "/x/b%20b.wav", "id": 2, "label": "cat"}]"#;
    for (settings, file) in [
        ("label=3", "3,100,dog\n3,100,cat\n"),
        ("columns=label=1 columns=file=3", "cat,x,b b.wav\ndog,y,a.wav\n"),
        ("columns=label=pet columns=file=none", "file,pet\nb b.wav,dog\na.wav,cat\n"),
        (
            "",
            "id,audio,label\n1,/data/upload/1/1a2b3c4d-a.wav,dog\n2,/data/upload/1/00aa11bb-b_b.wav,cat\n",
        ),
        ("", &studio),
        ("", short),
    ] {
        let series = if settings == "label=3" { [Vec::new(), Vec::new()] } else { two_files() };
        assert_eq!(
            label_table(settings, file).unwrap().join(&series).expect(file).0,
            ["dog", "cat"]
        );
    }
    let unclear = "file,status,pet\na,ok,dog\nb,ok,cat\nc,ok,dog\n";
    let series = ["a", "b", "c"].map(|name| vec![name.to_owned()]);
    let error = spelled(label_table("", unclear).unwrap().join(&series).unwrap_err());
    assert!(error.contains("--columns label=pet"), "{error}");
    let table = label_table("columns=label=pet", unclear).unwrap();
    assert_eq!(show(&table.columns(&series)), "file file, status ignored, pet label!");
    assert!(label_table("columns=start=1", unclear).is_err());
}

#[test]
fn digits_in_the_name_of_a_channel_do_not_make_it_a_period() {
    let row = "\n1,2,3,4,5,6\n";
    let file = |header: &str| header.to_owned() + row;
    let options = with("label=none");
    reads(
        &options,
        &[
            (file("C3_0,C3_1,Cz_0,Cz_1,C4_0,C4_1"), "1 2/3 4/5 6"),
            (file("emg1_0,emg1_1,emg1_2,emg2_0,emg2_1,emg2_2"), "1 2 3/4 5 6"),
            (file("x_10,y_10,x_20,y_20,x_30,y_30"), "1 3 5/2 4 6"),
            (file("2020Q1,2020Q2,2020Q3,2021Q1,2021Q2,2021Q3"), "1 2 3 4 5 6"),
            (file("day1_h0,day1_h1,day1_h2,day2_h0,day2_h1,day2_h2"), "1 2 3 4 5 6"),
        ],
    );
    let one_channel = options.hints(Hints::new(["a"], 6..=6));
    reads(&one_channel, &[(file("C3_0,C3_1,Cz_0,Cz_1,C4_0,C4_1"), "1 2 3 4 5 6")]);
}

#[test]
fn a_counter_that_wraps_is_neither_a_label_nor_a_clock() {
    let log = |first, period| {
        table("", 700, |p| format!("{},{},{}", (first + p) % period, noise(p), noise(p + 7)))
    };
    let (data, roles) = read(&plain().recordings(true), &log(97, 256));
    assert_eq!((data.len(), &*roles), (1, "column 1 time, column 2 value, column 3 value"));
    for (first, period) in [(1, 16), (0, 16), (0, 4), (40, 100)] {
        let (data, roles) = read(&plain().segmented(true), &log(first, period));
        assert_eq!(roles, "column 1 ignored, column 2 value, column 3 value", "{period}");
        assert_eq!((data.max_length(), &data.recordings().unwrap()[0].clock), (700, &None));
    }
    let people = table("subject,n,x\n", 80, |p| format!("{},{},{}", p / 40, p % 4, noise(p)));
    assert_eq!(read(&plain().segmented(true), &people).1, "subject id, n ignored, x value");
    // Here the count starts again with each series, so it stays the clock.
    let takes = table("step,x,label\n", 128, |p| format!("{},{},{}", p % 16, noise(p), p / 32 % 2));
    assert_eq!(read(&plain().segmented(true), &takes).1, "step time, x value, label label");
}

#[test]
fn ids_that_leave_series_of_one_or_two_points_are_no_ids() {
    let scan = |value: &dyn Fn(usize) -> String| {
        table("Wave;Sample\n[nm];[counts]\n", 60, |p| format!("{}.2;{}", 400 + 2 * p, value(p)))
    };
    for distinct in [45, 1009] {
        let (data, roles) = read(
            &plain().recordings(true),
            &scan(&|p| format!("{}.00", p * 17 % distinct * 31 % 1009)),
        );
        assert_eq!((data.len(), data.max_length(), &*roles), (1, 60, "Wave axis, Sample value"));
    }
    let whole = scan(&|p| (p * 17 % 45).to_string());
    refuses(&plain().recordings(true), &[(&whole, "--channels Sample")]);
    assert_eq!(
        read(&with("channels=Sample").recordings(true), &whole).1,
        "Wave axis, Sample value!"
    );
}

#[test]
fn an_axis_without_a_name_is_stated_and_remembered() {
    let scan = |first| table("", 40, |p| format!("{}.5\t{}", first + 3 * p, noise(p)));
    notes(&plain().recordings(true), &[(&scan(500), "--axis 1")]);
    let positions = |data: &Collection| match &data.provenance().axis {
        Some(Axis::Positions { values, .. }) => values[0],
        other => panic!("{other:?}"),
    };
    let (train, roles) = read(&with("axis=1").recordings(true), &scan(500));
    assert_eq!((positions(&train), &*roles), (500.5, "column 1 axis!, column 2 value"));
    assert_eq!(positions(&read(&plain().hints(Hints::of(&train)), &scan(419)).0), 419.5);
    refuses(&with("axis=1 time=2"), &[(scan(500), "in place of --time")]);
}

#[test]
fn packets_are_spaced_at_the_rate_that_is_given_and_a_pause_stays() {
    let stamp = |p: usize| {
        (p / 4) as f64 / 10.0 + (p % 4) as f64 / 500.0 + if p < 200 { 0.0 } else { 60.0 }
    };
    let file = table("time,x\n", 400, |p| format!("{:.3},{}", stamp(p), noise(p)));
    notes(&plain().segmented(true), &[(&file, "--rate 40")]);
    let (data, _) = read(&plain().segmented(true).near_rate(40.0), &file);
    let Some(Clock::Seconds { times, .. }) = &data.recordings().unwrap()[0].clock else { panic!() };
    for (point, time) in times.iter().enumerate() {
        let expected = point as f64 / 40.0 + if point < 200 { 0.0 } else { 60.0 };
        assert!((time - expected).abs() < 1e-9, "{point} at {time}");
    }
}

#[test]
fn several_columns_may_name_a_channel_together() {
    let row = |p: usize| {
        format!(
            "{}.5,{},{},{}",
            p / 4,
            p % 4,
            ["acc", "gyro"][p / 2 % 2],
            ["ankle", "wrist"][p % 2]
        )
    };
    let file = table("time,x,type,place\n", 80, row);
    refuses(&plain().segmented(true), &[(&file, "--channel-key type,place")]);
    let (data, _) = read(&with("channel_key=type,place").segmented(true), &file);
    assert_eq!(
        data.channel_names().unwrap(),
        ["acc/ankle", "acc/wrist", "gyro/ankle", "gyro/wrist"]
    );
    assert_eq!(data.series(0).channel(2), [2.0; 20]);
    assert_eq!(read(&plain().segmented(true).hints(Hints::of(&data)), &file).0.channels(), 4);
    refuses(&with("group=type,place").segmented(true), &[(&file, "--group takes only one column")]);
}

#[test]
fn a_long_stretch_of_time_points_is_shown_as_one() {
    let points = |name: &dyn Fn(usize) -> String| String::from_iter((0..20).map(name));
    let file = format!(
        "id,site{},label\np,a{},b\n",
        points(&|t| format!(",t{t}")),
        points(&|t| format!(",{}", noise(t)))
    );
    assert_eq!(
        read(&with("ignore=site"), &file).1,
        "id id, site ignored!, t0 to t19 value, label label"
    );
}

#[test]
fn a_channel_that_the_model_was_not_given_is_left_out() {
    let file = "x_0,x_1,copy_0,copy_1,y_0,y_1,label\n1,2,0,0,3,4,a\n";
    let hints = Hints::of(&read(&plain(), file).0).channel_names(["x", "y"]);
    reads(&plain().hints(hints), &[(file, "a=1 2/3 4")]);
}

#[test]
fn a_lone_name_below_the_skipped_lines_is_a_header() {
    assert_eq!(
        read(&with("skip=1").recordings(true), &table("Title\nx\n", 20, noise)).1,
        "x value"
    );
}

#[test]
fn a_channel_of_a_key_that_the_model_lacks_is_left_out_too() {
    let rows = ["c", "x", "y"].map(|key| format!("p,0,{key},1\np,1,{key},2\n")).concat();
    let file = format!("id,time,channel,value\n{}", rows.replace("c,1", "c,7"));
    let options = plain().hints(Hints::new(["a"], 2..=2).channel_names(["x", "y"]));
    reads(&options, &[(&file, "p#1 2/1 2")]);
    notes(&options, &[(&file, "does not use them: `c`")]);
}

#[test]
fn a_dirty_first_row_with_the_class_run_is_no_header() {
    let file = table("time,label\nabout 0.0,run\n", 30, |p| format!("{p}.5,run"));
    refuses(&plain().segmented(true).values_optional(true), &[(&file, "line 2")]);
}

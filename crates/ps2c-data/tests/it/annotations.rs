//! Files of annotations, as tools and people write them.

use ps2c_data::{AnnotationTable, Error, Placer, ReadOptions, Role};

/// 24 seconds at 50 Hz, with each time as `time` writes it.
fn log(name: &str, time: impl Fn(usize) -> String) -> String {
    let rows = (0..1200).map(|point| format!("{},{}.5\n", time(point), point * point % 83));
    format!("{name},x\n{}", String::from_iter(rows))
}

fn seconds_from(start: f64) -> String {
    log("time", |point| format!("{:.2}", start + point as f64 / 50.0))
}

fn dated() -> String {
    log("time", |point| format!("2024-03-15 10:00:{:05.2}", point as f64 / 50.0))
}

/// Each annotation as `label start..end` in points, and the notes.
fn place(log: &str, file: &str, events: bool) -> Result<(String, Vec<String>), Error> {
    place_with("", log, file, events)
}

/// The same, with the setting `columns`.
fn place_with(
    columns: &str,
    log: &str,
    file: &str,
    events: bool,
) -> Result<(String, Vec<String>), Error> {
    let mut options = ReadOptions::new().segmented(true);
    columns.split_terminator(',').for_each(|choice| options.set("columns", choice).unwrap());
    let table = AnnotationTable::read(file.as_bytes(), "labels", events, &mut options)?;
    let data = options.read_from(log.as_bytes(), "log.csv")?;
    let names = [vec!["log.csv".into(), "log".into()]];
    let (data, notes) = table.expect(file).attach(data, &names, &options)?;
    let recording = &data.recordings().unwrap()[0];
    let placer = Placer::new(Some(recording), 1200, None);
    let placed = recording.annotations.iter().map(|annotation| {
        format!("{} {:?}", annotation.label, placer.place(annotation).unwrap_or_default().0)
    });
    Ok((Vec::from_iter(placed).join(", "), notes))
}

#[test]
fn intervals_in_every_spelling() {
    let range = |start, end, label| {
        format!(
            r#"{{"start": {start}, "end": {end}, "instant": false, "timeserieslabels": ["{label}"]}}"#
        )
    };
    let (walk, run) = (range("2", "8", "walk"), range("8", "20.0", "run"));
    let studio = format!(
        r#"[{{"id": 1, "file_upload": "1a2b3c4d-log.csv", "predictions": [{{"result": [{{"value": {run}}}]}}],
        "annotations": [{{"was_cancelled": true, "result": [{{"value": {run}}}]}},
        {{"result": [{{"value": {walk}}}, {{"value": {run}}}]}}]}},
        {{"data": {{"csv": "/data/upload/1/00aa11bb-other.csv"}}, "annotations": [{{"result": [{{"value": {run}}}]}}]}}]"#
    );
    let cell = format!("[{walk}, {run}]").replace('"', "\"\"");
    let millis = log("time_ms", |point| (20 * point).to_string());
    let files: [(String, &str); 19] = [
        (seconds_from(0.0), "start,end,label\n2,8,walk\n8,20,run\n"),
        (seconds_from(0.0), "start,end,label\n100,400,walk\n400,1000,run\n"),
        (seconds_from(0.0), "Label;Stop [ms];Start [ms]\nwalk;8000;2000\nrun;20000;8000\n"),
        (seconds_from(0.0), "onset\tduration\ttrial_type\n2\t6\twalk\n8\t12\trun\n"),
        (seconds_from(0.0), "2,8,walk\n8,20,run\n"),
        (seconds_from(0.0), "start,end,activity\n00:00:02,00:00:08,walk\n00:00:08,00:00:20,run\n"),
        (seconds_from(0.0), &studio),
        (
            seconds_from(0.0),
            &format!(r#"[{{"csv": "/data/local-files/?d=a/log.csv", "label": [{walk}, {run}]}}]"#),
        ),
        (
            seconds_from(0.0),
            &format!("csv,id,label\n/data/upload/1/1a2b3c4d-log.csv,1,\"{cell}\"\n"),
        ),
        (seconds_from(500.0), "start,end,label\n502,508,walk\n508,520,run\n"),
        (seconds_from(500.0), "start,end,label\n2,8,walk\n8,20,run\n"),
        (
            seconds_from(1.0),
            "2,000000\t8,000000\twalk\r\n\\\t10.0\t20.0\r\n8,000000\t20,000000\trun\r\n",
        ),
        (
            seconds_from(0.0),
            "file,start_sample,end_sample,class\nlog,100,400,walk\nb,0,9,x\nlog.csv,400,1000,run\n",
        ),
        (
            seconds_from(7.0),
            "row,id,start,end,label,start_time,end_time\n1,log.csv,100,400,walk,9,15\n2,log.csv,,,run,15,27\n",
        ),
        (millis, "start,end,label\n2000,8000,walk\n8000,20000,run\n"),
        (
            dated(),
            "from,to,label\n2024-03-15T10:00:02,2024-03-15T10:00:08,walk\n15 March 2024 10:00:08,2024-03-15T11:00:20+01:00,run\n",
        ),
        (dated(), "start,end,label\n10:00:02,10:00:08,walk\n10:00:08,10:00:20,run\n"),
        (
            dated(),
            "start,end,label\n1710496802000,1710496808000,walk\n1710496808000,1710496820000,run\n",
        ),
        (dated(), "start,end,label\n2,8,walk\n8,20,run\n"),
    ];
    for (log, file) in files {
        assert_eq!(
            place(&log, file, false).expect(file).0,
            "walk 100..400, run 400..1000",
            "{file}"
        );
    }
}

#[test]
fn marks_in_every_spelling() {
    for (file, label) in [
        ("time,label\n2,=a\n8.5,=a\n", "=a"),
        ("sample,symbol\n100,V\n425,V\n", "V"),
        ("index,time,event\n0,2,V\n1,8.5,V\n", "V"),
        ("row,id,point,label,time,score\n1,log.csv,100,'=a,2.0,0.9\n2,log.csv,,'=a,8.5,\n", "=a"),
        ("2.000000\t2.000000\t\n8.500000\t8.500000\t\n", "event"),
        ("2\n8.5\n", "event"),
    ] {
        let expected = format!("{label} 100..101, {label} 425..426");
        assert_eq!(place(&seconds_from(0.0), file, true).expect(file).0, expected, "{file}");
    }
    let ids =
        AnnotationTable::read(&b"sample,label\n1,a\n2,b\n"[..], "", false, &mut ReadOptions::new());
    assert!(ids.unwrap().is_none());
}

#[test]
fn a_guess_is_told_and_one_stray_does_not_change_it() {
    let file = "start,end,label\n0,4,a\n4,8,b\n8,12,a\n12,24,b\n30,34,a\n";
    let (placed, notes) = place(&seconds_from(0.0), file, false).unwrap();
    assert!(
        placed.ends_with("b 600..1200, a 0..0") && notes[0].contains("times in s"),
        "{placed} {notes:?}"
    );
    let (_, notes) = place(&seconds_from(0.0), "start,end,label\n100,400,a\n", false).unwrap();
    assert!(notes[0].contains("read as points"), "{notes:?}");
}

#[test]
fn what_cannot_be_placed_is_named() {
    let bare = String::from_iter((0..1200).map(|point| format!("{}.5,1.5\n", point * point % 83)));
    for (log, file, words) in [
        (
            seconds_from(0.0),
            "start,end,label\n5000.5,5009,a\n",
            "from 0 to 24 s, and the first annotation is `a` from 5000.5",
        ),
        (
            seconds_from(0.0),
            "start,end,label\n1,2,a\n4,3.5,b\n",
            "line 3: `b` from 4 to 3.5 s ends before",
        ),
        (
            seconds_from(0.0),
            "start,end,label\n1,soon,a\n",
            "line 2: `soon` is not a number, a time",
        ),
        (seconds_from(0.0), "start,end,label\n1,2,a\n2,3,\n", "line 3: the label is missing"),
        (seconds_from(0.0), "row,id,point,label,time\n1,log.csv,100,a,3.0\n", "not the same place"),
        (
            seconds_from(0.0),
            "file,start,end,label\na,1,2,a\nb,1,2,b\n",
            "none of the recordings; they name others, such as `a`",
        ),
        (seconds_from(0.0), r#"[{"timeserieslabels": "#, "not JSON"),
        (format!("x,y\n{bare}"), "start,end,label\n0.5,2,a\n", "--rate"),
    ] {
        let error = crate::check::spelled(place(&log, file, true).expect_err(file));
        assert!(error.contains(words), "{error}");
    }
}

const WALK_AND_RUN: &str = "walk 100..400, run 400..1000";

#[test]
fn a_standard_name_beats_a_loose_match_and_each_column_keeps_its_unit() {
    for file in [
        "onset\tduration\ttrial_type\tcue_offset\n2\t6\twalk\t2.5\n8\t12\trun\t8.5\n",
        "Begin File,Begin Time (s),End Time (s),File Offset (s),Gait\nlog.csv,2,8,1,walk\nlog.csv,8,20,1,run\n",
        "session_start,StartTime,EndTime,gender,label\n0,2,8,1,walk\n0,8,20,1,run\n",
        "call_start,call_end,label\n2.0,8,walk\n8,20,run\n",
        "callstart,callend,duration,label\n2.0,8,6,walk\n8,20,12,run\n",
        "cue_onset,duration,label\n2.0,6,walk\n8,12,run\n",
        "start_s,start_ms,end_s,end_ms,label\n2,2000,8,8000,walk\n8,8000,20,20000,run\n",
        "onset,duration_ms,label\n2,6000,walk\n8,12000,run\n",
        "start_ms,end_s,label\n2000,8,walk\n8000,20,run\n",
        "start,end,score,gait,comment\n2.0,8,0.9,walk,\n8,20,0.8,run,windy\n",
        "start,end,class,class_id\n2.0,8,walk,1\n8,20,run,2\n",
        "Scored by,Ann\nOn,Monday\nstart,end,gait\n2.0,8,walk\n8,20,run\n",
        "start_ms;end_ms;label\n2.000,0;8000;walk\n8000;20.000,0;run\n",
        "log.csv,2.0,8,walk\nlog.csv,8,20,run\n",
    ] {
        assert_eq!(place(&seconds_from(0.0), file, false).expect(file).0, WALK_AND_RUN, "{file}");
    }
}

#[test]
fn an_unclear_role_is_refused_with_the_setting_that_settles_it() {
    for (file, choice) in [
        (
            "Description,Behavior,Start (s),Stop (s)\nfield,walk,2,8\nfield,run,8,20\n",
            "label=Behavior",
        ),
        ("start,end,activity,status\n2.0,8,walk,ok\n8,20,run,ok\n", "label=activity"),
        ("onset,cue_offset,label\n2.0,8,walk\n8,20,run\n", "end=cue_offset"),
        ("cue_onset,go,duration,label\n2.0,3,6,walk\n8,9,12,run\n", "start=cue_onset"),
        ("cue_onset,cue_offset,stop,label\n2.0,3,8,walk\n8,9,20,run\n", "start=cue_onset"),
        ("start,onset,end,label\n1,2.0,8,walk\n7,8,20,run\n", "start=onset"),
        ("log.csv\troad\t2.0\t8\twalk\nlog.csv\troad\t8\t20\trun\n", "label=5"),
    ] {
        let error = crate::check::spelled(place(&seconds_from(0.0), file, false).expect_err(file));
        assert!(error.contains(&format!("--columns {choice}")), "{error}");
        assert_eq!(
            place_with(choice, &seconds_from(0.0), file, false).expect(file).0,
            WALK_AND_RUN
        );
    }
}

#[test]
fn any_layout_can_be_stated_by_name_or_by_position() {
    for (file, columns) in [
        ("Tabelle 1,x\nWas,Bis,Von\nwalk,8,2.0\nrun,20,8\n", "start=von,end=Bis,label=Was"),
        ("Was,Bis,Von\nwalk,8,2.0\nrun,20,8\n", "start=3,end=2,label=first"),
        ("walk,6,2.0,log\nrun,12,8,log\nrun,1,1,other\n", "start=3,duration=2,label=1,file=last"),
    ] {
        assert_eq!(
            place_with(columns, &seconds_from(0.0), file, false).expect(file).0,
            WALK_AND_RUN
        );
    }
    let file = "start,end,label\n2,8,walk\n";
    for (columns, words) in
        [("start=begin", "names no column"), ("start=1,end=1", "both the start and the end")]
    {
        let error = place_with(columns, &seconds_from(0.0), file, false).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn each_column_has_a_role() {
    let mut options = ReadOptions::new().columns([(Role::Label, "gait".parse().unwrap())]);
    let file = "file,onset,duration,gait,site\nlog.csv,2,6,walk,field\n";
    let table = AnnotationTable::read(file.as_bytes(), "", false, &mut options).unwrap().unwrap();
    assert_eq!(
        crate::roles::show(table.columns()),
        "file file, onset start, duration duration, gait label!, site ignored"
    );
}

#[test]
fn layouts_that_cannot_be_read_are_named() {
    for (file, words) in [
        ("Time,Behavior,Status\n2,walk,START\n8,walk,STOP\n", "under the header `start,end,label`"),
        (
            "start,end,label\n2.6,1.8,a\n4.6,3.8,a\n",
            "line 2: `a` from 2.6 to 1.8 s ends before it starts",
        ),
        ("start_ms;end_ms;label\n2.000;8.000;walk\n", "--decimal comma"),
    ] {
        let error = crate::check::spelled(place(&seconds_from(0.0), file, false).expect_err(file));
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_quote_in_audacitys_label_is_text() {
    let file = "2.0\t2.0\t\"a\n4.0\t4.0\t\"a\n";
    assert_eq!(place(&seconds_from(0.0), file, true).unwrap().0, "\"a 100..101, \"a 200..201");
}

#[test]
fn label_studio_gives_accepted_ranges_on_the_recordings_own_clock() {
    let range = |start, end, label| {
        format!(
            r#"{{"value": {{"start": {start}, "end": {end}, "timeserieslabels": ["{label}"]}}}}"#
        )
    };
    let (walk, rejected) = (range(200, 800, "walk"), range(0, 100, "jump"));
    let file = format!(
        r#"[{{"data": {{"csv": "/data/local-files/?d=a%2Fl%6Fg.csv"}},
        "annotations": [{{"result": [{walk}], "prediction": {{"result": [{rejected}]}}}}]}}]"#
    );
    let (placed, notes) =
        place(&log("time_s", |point| (2 * point).to_string()), &file, false).unwrap();
    assert_eq!(
        (&*placed, &notes[..]),
        ("walk 100..400", &["the annotations' positions are read as times in s".to_owned()][..])
    );
    // A project without a column of times numbers the points.
    assert_eq!(place(&seconds_from(0.0), &file, false).unwrap().0, "walk 200..800");
}

#[test]
fn a_name_that_fits_two_recordings_is_refused() {
    let mut options = ReadOptions::new().segmented(true);
    let file = "file,start,end,label\nrec.csv,0,1,a\n";
    let table = AnnotationTable::read(file.as_bytes(), "", false, &mut options).unwrap().unwrap();
    let data =
        options.read_from("id,time,x\na,0,1\na,0.5,2\nb,0,3\nb,0.5,4\n".as_bytes(), "").unwrap();
    let names = ["p1/rec.csv", "p2/rec.csv"].map(|path| vec![path.into(), "rec.csv".into()]);
    let error = table.attach(data, &names, &options).unwrap_err().to_string();
    assert!(error.contains("`rec.csv` matches both `p1/rec.csv` and `p2/rec.csv`"), "{error}");
}

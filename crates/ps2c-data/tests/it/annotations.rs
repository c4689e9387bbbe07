//! Files of annotations, as tools and people write them.

use ps2c_data::{AnnotationTable, Error, Placer, ReadOptions};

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
    let mut options = ReadOptions::new().segmented(true);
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
            "from 0 to 24 s, and the first is `a` from 5000.5",
        ),
        (
            seconds_from(0.0),
            "start,end,label\n1,2,a\n4,3.5,b\n",
            "line 3: `b` from 4 to 3.5 s ends before",
        ),
        (seconds_from(0.0), "start,end,label\n1,soon,a\n", "line 2: `soon` is no number"),
        (seconds_from(0.0), "start,end,label\n1,2,a\n2,3,\n", "line 3: the label is missing"),
        (seconds_from(0.0), "row,id,point,label,time\n1,log.csv,100,a,3.0\n", "not the same place"),
        (
            seconds_from(0.0),
            "file,start,end,label\na,1,2,a\nb,1,2,b\n",
            "none of the recordings, but `a`",
        ),
        (seconds_from(0.0), r#"[{"timeserieslabels": "#, "not JSON"),
        (format!("x,y\n{bare}"), "start,end,label\n0.5,2,a\n", "--rate"),
    ] {
        let error = crate::check::spelled(place(&log, file, true).expect_err(file));
        assert!(error.contains(words), "{error}");
    }
}

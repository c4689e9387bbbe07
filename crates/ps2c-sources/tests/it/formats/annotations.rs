//! The labels that come with EDF, BDF, WFDB and Edge Impulse.

use ps2c_sources::SourceOptions;
use ps2c_sources::data::{Collection, Column, ReadOptions, Role};

use super::fixtures::{IMPULSE, bytes, edited};
use crate::scratch::{Scratch, plain};

fn shown(data: &Collection) -> Vec<String> {
    data.recordings().unwrap()[0].annotations.iter().map(ToString::to_string).collect()
}

#[test]
fn onsets_count_from_the_start_of_their_own_edf_file() {
    for (start, first, note) in [
        ("02.01.2403.04.05", "from 0.25 to 1.75 s", ""),
        ("02.01.2403.04.06", "from 1.25 to 2.75 s", "starts 1 s after the recording, and"),
        ("02.01.2403.04.04", "from -0.75 to 0.75 s", "starts 1 s before the recording, and"),
        ("01.01.8500.00.00", "from 0.25 to 1.75 s", "the recording's start instead"),
    ] {
        let stages = edited(bytes("stages.edf"), b"02.01.2403.04.05", start.as_bytes());
        let scratch = Scratch::new(&[("a.edf", bytes("plain.edf")), ("marks/a.edf", stages)]);
        for labels in ["marks", "marks/a.edf"] {
            let options = plain().segmented(true).labels(scratch.path(labels));
            let (data, notes) = scratch.read(&options, &["a.edf"]).unwrap();
            assert_eq!(shown(&data)[0], format!("`Sleep stage 2` {first}"));
            assert!(notes.contains(note) && notes.is_empty() == note.is_empty(), "{notes}");
        }
    }
}

#[test]
fn an_edf_file_that_is_still_growing_gives_its_whole_records() {
    let whole = edited(bytes("plain.edf"), b"3       1       2", b"-1      1       2");
    let scratch = Scratch::new(&[("a.edf", &whole[..]), ("b.edf", &whole[..whole.len() - 5])]);
    let [(all, _), (part, notes)] =
        ["a.edf", "b.edf"].map(|n| scratch.read(&plain(), &[n]).unwrap());
    assert_eq!(part.series(0).channel(1), &all.series(0).channel(1)[..16]);
    assert!(notes.contains("last record is incomplete"), "{notes}");
}

/// One record with the signals `Cz` and `Status`, both scaled to microvolts.
fn biosemi(status: [i32; 4]) -> Vec<u8> {
    let fields = [
        (167, "BIOSEMI"),
        (16, "01.01.2410.00.00"),
        (8, "768"),
        (44, "24BIT"),
        (8, "1"),
        (8, "1"),
        (4, "2"),
        (16, "Cz"),
        (16 + 160, "Status"),
    ];
    let signals = [
        (8, "uV"),
        (8, "-187500"),
        (8, "187500"),
        (8, "-8388608"),
        (8, "8388607"),
        (80, ""),
        (8, "4"),
        (32, ""),
    ];
    let fields = fields.into_iter().chain(signals.into_iter().flat_map(|field| [field; 2]));
    let header = String::from_iter(fields.map(|(width, text)| format!("{text:width$}")));
    let samples =
        [5, -9, 30, 2].into_iter().chain(status).flat_map(|s| s.to_le_bytes().into_iter().take(3));
    [0xFF].into_iter().chain(header.bytes()).chain(samples).collect()
}

#[test]
fn the_status_of_bdf_is_its_low_16_bits_and_no_channel_unasked() {
    // The high bits are the state of the amplifier, and change within a trigger.
    let scratch = Scratch::new(&[("a.bdf", biosemi([0x98_0001, 0x99_0001, 0x18_0002, 0x98_8102]))]);
    let mut reader = plain().open([scratch.path("a.bdf")]).unwrap();
    assert_eq!(reader.read_all().unwrap().channel_names().unwrap(), ["Cz"]);
    let roles = Vec::from_iter(reader.columns().remove(0).1.into_iter().map(|c| (c.name, c.role)));
    assert_eq!(roles, [("Cz".into(), Role::Value), ("Status".into(), Role::Ignored)]);

    let options = SourceOptions::new(ReadOptions::new().label(Column::Name("Status".into())));
    let data = scratch.read(&options.segmented(true), &["a.bdf"]).unwrap().0;
    let runs = data.recordings().unwrap()[0].runs.iter();
    let runs = Vec::from_iter(runs.map(|run| (run.start, run.label.as_deref().unwrap())));
    assert_eq!(runs, [(0, "1"), (2, "2"), (3, "33026")]);
}

/// A record of 10 s at 10 Hz, and a file of marks: the code, the samples since the last, and the text.
fn record(marks_file: &str, marks: &[(u16, u16, &str)]) -> Scratch {
    let mut file = Vec::new();
    for (code, step, text) in marks {
        file.extend((code << 10 | step).to_le_bytes());
        if !text.is_empty() {
            file.extend((63 << 10 | text.len() as u16).to_le_bytes());
            file.extend(text.bytes().chain([0]).take(text.len().next_multiple_of(2)));
        }
    }
    file.extend([0, 0]);
    let header = b"r 1 10 100\nr.dat 16 1\n".to_vec();
    Scratch::new(&[("d/r.hea", header), ("d/r.dat", vec![0; 200]), (marks_file, file)])
}

#[test]
fn wfdb_comments_at_the_start_are_no_marks_and_rhythms_are_intervals() {
    const BEAT: u16 = 1;
    const COMMENT: u16 = 22;
    const RHYTHM: u16 = 28;
    let read = |marks| shown(&record("d/r.atr", marks).read(&plain(), &["d"]).unwrap().0);
    assert_eq!(read(&[(COMMENT, 0, "gqrs -r r"), (BEAT, 5, "")]), ["`N` at 0.5 s"]);
    assert_eq!(
        read(&[(RHYTHM, 0, "(N"), (RHYTHM, 40, "(AFIB")]),
        ["`(N` from 0 to 4 s", "`(AFIB` from 4 to 10 s"]
    );
    assert_eq!(read(&[(RHYTHM, 0, "(N"), (BEAT, 5, "")]), ["`+` at 0 s", "`N` at 0.5 s"]);
}

#[test]
fn a_wfdb_annotator_may_have_any_name() {
    let scratch = record("d/r.apn", &[(1, 0, ""), (8, 60, "")]);
    for (labels, data) in [("d/r.apn", "d/r.hea"), ("d", "d/r.hea"), ("d", "d")] {
        let options = plain().segmented(true).labels(scratch.path(labels));
        assert_eq!(
            shown(&scratch.read(&options, &[data]).unwrap().0),
            ["`N` at 0 s", "`A` at 6 s"]
        );
    }
}

#[test]
fn an_edge_impulse_export_has_the_labels_of_its_manifests() {
    let manifest = |files: &[(&str, &str)]| {
        let entry = |(path, label): &(&str, &str)| {
            format!(r#"{{"path": "{path}", "label": {{"type": "label", "label": "{label}"}}}}"#)
        };
        format!(
            r#"{{"version": 1, "files": [{}]}}"#,
            Vec::from_iter(files.iter().map(entry)).join(",")
        )
    };
    let all =
        [("training/a.json", "idle"), ("training/b.json", "wave"), ("testing/c.json", "wave")];
    let scratch = Scratch::new(&[
        ("d/info.labels", manifest(&all)),
        ("d/training/info.labels", manifest(&[("a.json", "idle"), ("b.json", "wave")])),
        ("d/testing/info.labels", manifest(&all[2..])),
        ("d/training/a.json", IMPULSE.into()),
        ("d/training/b.json", IMPULSE.into()),
        ("d/testing/c.json", IMPULSE.into()),
        ("bare/training/a.json", IMPULSE.into()),
        ("bare/testing/c.json", IMPULSE.into()),
    ]);
    let labelled = plain().require_labels(true);
    assert_eq!(scratch.labels(&labelled, &["d"]), "wave idle wave");
    assert_eq!(scratch.labels(&labelled, &["d/training"]), "idle wave");
    assert_eq!(scratch.labels(&labelled, &["d/testing"]), "wave");
    std::fs::write(scratch.path("d/testing/new.json"), IMPULSE).unwrap();
    let notes = scratch.read(&plain(), &["d/testing"]).unwrap().1;
    assert_eq!(notes, "`info.labels` gives no label to `new.json`");
    let stated = labelled.clone().labels(scratch.path("d/info.labels"));
    assert_eq!(scratch.labels(&stated, &["d/training/b.json", "d/training/a.json"]), "wave idle");
    scratch.refuses(&stated, &["bare/training"], &["a.json", "does not give this file one label"]);
    scratch.refuses(&labelled, &["bare"], &["`training` and `testing` would be read as classes"]);
    assert_eq!(scratch.labels(&labelled.names(r"(?P<label>\w)\.json"), &["bare"]), "c a");
}

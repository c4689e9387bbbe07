use ps2c_sources::SourceOptions;
use ps2c_sources::data::{Collection, Hints, Provenance, ReadOptions};

use super::fixtures::{bytes, copies, edited, read};
use crate::scratch::{Scratch, plain};

fn only(names: &[&str]) -> SourceOptions {
    SourceOptions::new(ReadOptions::new().channels(names.iter().copied()))
}

/// For a model of `train`, as it is after saving.
fn after(train: &Collection) -> SourceOptions {
    let provenance = Provenance::from_json(&train.provenance().to_json()).unwrap();
    SourceOptions::new(ReadOptions::new().hints(Hints::of(train))).trained(&[], &provenance)
}

#[test]
fn channels_are_chosen_by_name_pattern_or_matrix() {
    for (file, given, names) in [
        ("f16.hea", &["abp", "1"][..], &["ABP", "MLII"][..]),
        ("plus.edf", &["EEG*"], &["EEG Fpz-Cz"]),
        ("nested.mat", &["tall", "f4"], &["tall_1", "tall_2", "run.f4"]),
        ("nested.mat", &["z.imag", "z*a*"], &["z.imag", "z.real"]),
        ("nested.mat", &["cells{2}"], &["cells{2}"]),
    ] {
        assert_eq!(read(&only(given), file).channel_names().unwrap(), names);
    }
    let ignoring = read(&SourceOptions::new(ReadOptions::new().ignore(["ABP"])), "f16.hea");
    assert_eq!(ignoring.channel_names().unwrap(), ["MLII", "lead V5"]);

    let scratch = copies(&["plus.edf", "nested.mat"]);
    scratch.refuses(&only(&["ECG"]), &["plus.edf"], &["`EEG Fpz-Cz`, `Resp`", "got `ECG`"]);
    scratch.refuses(&only(&["cells*"]), &["nested.mat"], &["5 points", "`cells{2}` has 3"]);
    let notes = scratch.read(&plain(), &["nested.mat"]).unwrap().1;
    assert!(
        ["`cube`", "`cells{2}`", "`run.sr`"].iter().all(|name| notes.contains(name)),
        "{notes}"
    );
}

#[test]
fn a_model_remembers_its_channels() {
    let train = read(&only(&["*_FE_time"]), "097.mat");
    let (data, all) = (read(&after(&train), "098.mat"), read(&plain(), "098.mat"));
    assert_eq!((data.channels(), data.series(0).channel(0)), (1, all.series(0).channel(1)));

    let train = read(&SourceOptions::new(ReadOptions::new().ignore(["MLII"])), "f16.hea");
    assert_eq!(read(&after(&train), "f212.hea"), read(&only(&["2", "3"]), "f212.hea"));
}

#[test]
fn the_channels_of_a_folder_are_matched_by_name_and_then_in_order() {
    let header = edited(edited(bytes("f16.hea"), b"MLII", b"V1"), b"ABP", b"MLII");
    let scratch = Scratch::new(&[
        ("d/a/f212.hea", bytes("f212.hea")),
        ("d/a/f212.dat", bytes("f212.dat")),
        ("d/b/f16.hea", header),
        ("d/b/f16.dat", bytes("f16.dat")),
    ]);
    let (data, notes) = scratch.read(&plain(), &["d"]).unwrap();
    let swapped = read(&only(&["2", "1", "3"]), "f16.hea");
    assert_eq!(data.series(1), swapped.series(0));
    assert!(notes.contains("else by position") && notes.contains("are not converted"), "{notes}");

    let unlike = copies(&["d/a/097.mat", "d/b/timed.mat"]);
    unlike.refuses(&plain(), &["d"], &["timed.mat", "`X097_DE_time`", "--channels"]);
}

#[test]
fn a_record_counts_once() {
    let files = ["d/a/f212.atr", "d/a/f212.dat", "d/a/f212.hea"];
    let parts = [
        "d/b/parts.hea",
        "d/b/layout.hea",
        "d/b/part1.hea",
        "d/b/part1.dat",
        "d/b/part2.hea",
        "d/b/part2.dat",
    ];
    let scratch = copies(&[&files[..], &parts].concat());
    std::fs::write(scratch.path("d/RECORDS"), "100\n101\n").unwrap();
    let (data, notes) = scratch.read(&only(&["ABP"]), &["d"]).unwrap();
    assert_eq!(data.ids().unwrap(), ["a/f212.hea", "b/parts.hea"]);
    assert_eq!(notes, "skipped as not data files: `RECORDS`");
    for given in [&files[..], &files[..1], &files[1..2], &["d/a/f212"]] {
        assert_eq!(scratch.read(&plain(), given).unwrap().0, read(&plain(), "f212.hea"));
    }
    assert_eq!(scratch.read(&plain(), &parts).unwrap().0, read(&plain(), "parts.hea"));
    assert_eq!(plain().open([scratch.path("d/a")]).unwrap().paths().count(), 3);
}

#[test]
fn folders_take_every_format_and_skip_what_has_no_signal() {
    let scratch = copies(&[
        "d/a/24.flac",
        "d/b/mono.mp3",
        "d/c/long.ogg",
        "d/e/plus.bdf",
        "d/e/stages.edf",
        "d/f/097.mat",
        "d/g/elapsed.parquet",
    ]);
    let sound = r#"{"payload": {"interval_ms": 1, "values": [7, -2], "sensors": [{"name": "x"}]}}"#;
    std::fs::write(scratch.path("d/g/x.json"), sound).unwrap();
    std::fs::write(scratch.path("d/g/info.json"), r#"{"version": 1}"#).unwrap();
    let reader = plain().open([scratch.path("d")]).unwrap();
    assert_eq!(reader.paths().count(), 7);
    assert_eq!(reader.notes()[0].text, "skipped as not data files: `e/stages.edf`, `g/info.json`");
}

//! Parquet as Polars and fastparquet write it, and tables in partitions.

use ps2c_sources::SourceOptions;
use ps2c_sources::data::{Clock, Column, Hints, ReadOptions};

use super::fixtures::{bytes, clock, copies, read};
use crate::scratch::{Scratch, plain};

#[test]
fn a_duration_has_the_unit_that_its_file_declares() {
    for (name, step) in [
        ("polars_ms.parquet", 2.0),
        ("pyarrow_us.parquet", 1e-4),
        ("fastparquet_s.parquet", 1.0),
        ("fastparquet_ms.parquet", 0.02),
        ("fastparquet_ns.lz4.parquet", 0.02),
    ] {
        let data = read(&plain().segmented(true), name);
        let Some(Clock::Seconds { times, .. }) = clock(&data) else {
            panic!("{name} has no times")
        };
        assert!((times[11] - 11.0 * step).abs() < 1e-12, "{name}: {}", times[11]);
        assert_eq!(data.series(0).channel(0)[..3], [0.5, 1.5, 4.5], "{name}");
    }
}

#[test]
fn dates_in_another_unit_than_is_declared_are_refused() {
    let name = "fastparquet_dates.parquet";
    copies(&[name]).refuses(&plain().segmented(true), &[name], &["`time`", "pyarrow"]);
}

#[test]
fn a_list_of_text_is_refused_only_while_it_would_be_read() {
    copies(&["tags.parquet"]).refuses(
        &plain().segmented(true),
        &["tags.parquet"],
        &["--ignore tags"],
    );
    for options in [ReadOptions::new().ignore(["tags"]), ReadOptions::new().channels(["x"])] {
        let train = read(&SourceOptions::new(options).segmented(true), "tags.parquet");
        assert_eq!((train.channels(), &train.series(0).channel(0)[..3]), (1, &[0.5, 1.5, 4.5][..]));
        let for_model = SourceOptions::new(ReadOptions::new().hints(Hints::of(&train)));
        let for_model = for_model.trained(&[], train.provenance()).segmented(true);
        assert_eq!(read(&for_model, "tags.parquet").series(0), train.series(0));
    }
}

#[test]
fn folders_named_key_equals_value_are_columns() {
    let part = bytes("range.parquet");
    let scratch = Scratch::new(&[
        ("d/_SUCCESS", &Vec::new()),
        ("d/subject=1/activity=run/part-0.parquet", &part),
        ("d/subject=1/activity=walk%2C%20slow/part-0.parquet", &part),
        ("d/subject=2/activity=run/part-0.parquet", &part),
    ]);
    let by_subject = ReadOptions::new().group(Column::Name("subject".into()));
    let options = SourceOptions::new(by_subject).require_labels(true);
    for sources in [&["d"][..], &["d/subject=1", "d/subject=2"]] {
        let data = scratch.read(&options, sources).unwrap().0;
        assert_eq!(Vec::from_iter(data.labels().unwrap().iter()), ["run", "walk, slow", "run"]);
        assert_eq!(data.groups().unwrap(), ["1", "1", "2"]);
        assert_eq!(data.channel_names().unwrap(), ["x"]);
    }
}

#[test]
fn csv_in_such_folders_gets_advice_that_works() {
    let files = ["d/subject=1/activity=run/a.csv", "d/subject=2/activity=walk/a.csv"];
    let scratch = Scratch::new(&files.map(|name| (name, "x,y\n1,2\n3,4\n")));
    let notes = scratch.read(&plain(), &["d"]).unwrap().1;
    let pattern = notes.split('\'').nth(1).unwrap();
    assert_eq!(scratch.labels(&plain().names(pattern), &["d"]), "run walk");
}

use ps2c_sources::data::{Annotation, Clock, Collection, Column, DecimalMark, ReadOptions};
use ps2c_sources::{Source, SourceOptions, read_annotations};
use serde_json::{Value, json};

use super::fixtures::{IMPULSE, bytes, clock, edited, path, read};
use crate::scratch::{Scratch, plain};

fn expected() -> Value {
    serde_json::from_str(include_str!("../../fixtures/expected.json")).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|value| value.as_f64().unwrap_or(f64::NAN)).collect()
}

fn listed(annotations: &[Annotation]) -> Value {
    annotations.iter().map(|a| json!([a.start, a.end, a.label, a.detail])).collect()
}

#[test]
fn signals_have_the_values_names_units_and_rates_that_their_packages_read() {
    let (expected, mut compared) = (expected(), 0);
    for (name, facts) in expected.as_object().unwrap() {
        let Some(channels) = facts["channels"].as_array() else { continue };
        if channels.is_empty() || !path(name).exists() {
            continue;
        }
        let all = read(&plain(), name);
        assert_eq!(json!(all.channel_names()), facts["names"], "{name}");
        assert_eq!(json!(all.provenance().units), *facts.get("units").unwrap_or(&json!([])));
        let annotations = listed(&all.recordings().unwrap()[0].annotations);
        assert_eq!(annotations, *facts.get("annotations").unwrap_or(&json!([])), "{name}");
        assert_eq!(all.channels(), channels.len(), "{name}");
        // Alone, a channel has its own rate.
        for (index, values) in channels.iter().map(numbers).enumerate() {
            let chosen = ReadOptions::new().channels([(index + 1).to_string()]);
            let alone = read(&SourceOptions::new(chosen), name);
            assert_eq!(clock(&alone), facts["rates"][index].as_f64().map(Clock::Rate).as_ref());
            let values = Collection::from_rows([values]).unwrap();
            assert_eq!(
                (alone.max_length(), alone.missing()),
                (values.max_length(), values.missing()),
                "{name}"
            );
            let within = facts["within"].as_f64().unwrap_or(0.0);
            for (got, value) in alone.series(0).channel(0).iter().zip(values.series(0).channel(0)) {
                let within = within + 1e-14 * value.abs();
                assert!((got - value).abs() <= within, "{name}, {index}: {got} for {value}");
            }
        }
        compared += 1;
    }
    assert_eq!(compared, 22);
}

#[test]
fn annotations_are_read_from_files_of_their_own() {
    for name in ["f212.atr", "f212.qrs", "stages.edf", "plus.bdf"] {
        let annotations = read_annotations(path(name)).unwrap();
        assert_eq!(listed(&annotations), expected()[name]["annotations"], "{name}");
    }
    assert!(read_annotations(path("log.csv")).is_err());
}

#[test]
fn slower_channels_are_brought_to_the_fastest_by_straight_lines() {
    for (name, slow, fast, ratio) in [("plus.edf", 0, 1, 0.4), ("rates.hea", 1, 0, 1.0 / 3.0)] {
        let (data, facts) = (read(&plain(), name), &expected()[name]);
        assert_eq!(clock(&data), facts["rates"][fast].as_f64().map(Clock::Rate).as_ref());
        assert_eq!(data.max_length(), numbers(&facts["channels"][fast]).len());
        let own = numbers(&facts["channels"][slow]);
        for (point, got) in data.series(0).channel(slow).iter().enumerate() {
            let place = (point as f64 * ratio).min(own.len() as f64 - 1.0);
            let (before, after) = (own[place as usize], own[place.ceil() as usize]);
            assert!((got - (before + place.fract() * (after - before))).abs() < 1e-9, "{name}");
        }
    }
}

#[test]
fn the_time_between_segments_or_records_is_a_break() {
    let data = read(&plain(), "parts.hea");
    for (index, values) in expected()["gap"]["channels"].as_array().unwrap().iter().enumerate() {
        let values = numbers(values);
        let present = Collection::from_rows([[&values[..6], &values[46..]].concat()]).unwrap();
        assert_eq!(data.series(0).channel(index), present.series(0).channel(0));
    }
    let Some(Clock::Seconds { times, .. }) = clock(&data) else { panic!("no times") };
    assert_eq!(Vec::from_iter(times[5..8].iter().map(|t| (t * 360.0).round())), [5.0, 46.0, 47.0]);

    let file = edited(edited(bytes("plus.edf"), b"EDF+C", b"EDF+D"), b"+2\x14\x14", b"+7\x14\x14");
    let data = plain().open([Source::stream("-", &file[..])]).unwrap().read_all().unwrap();
    let Some(Clock::Seconds { times, .. }) = clock(&data) else { panic!("no times") };
    assert_eq!(times[19..22], [1.9, 7.0, 7.1]);
    // No line is drawn across the break.
    assert_eq!(data.series(0).channel(0)[18], data.series(0).channel(0)[19]);
}

#[test]
fn parquet_gives_what_its_csv_gives() {
    let logs = ["none", "snappy", "gzip", "zstd", "lz4"].map(|codec| format!("log.{codec}"));
    for name in
        logs.iter().map(|name| &**name).chain(["wide", "range", "elapsed", "types", "lists"])
    {
        let options = plain().segmented(!["wide", "lists"].contains(&name));
        let csv = read(&options, &format!("{}.csv", name.split('.').next().unwrap()));
        let (name, comma) =
            (format!("{name}.parquet"), ReadOptions::new().decimal(DecimalMark::Comma));
        let comma = SourceOptions::new(comma).segmented(csv.recordings().is_some());
        let streamed =
            options.open([Source::stream("-", &bytes(&name)[..])]).unwrap().read_all().unwrap();
        for data in [read(&options, &name), read(&comma, &name), streamed] {
            assert_eq!(data.iter().collect::<Vec<_>>(), csv.iter().collect::<Vec<_>>(), "{name}");
            assert_eq!((data.labels(), data.channel_names()), (csv.labels(), csv.channel_names()));
            let runs = |data: &Collection| data.recordings().map(|all| all[0].runs.clone());
            assert_eq!((clock(&data), runs(&data)), (clock(&csv), runs(&csv)), "{name}");
        }
    }
}

#[test]
fn a_mat_file_may_have_its_times_in_a_vector() {
    let data = read(&plain(), "timed.mat");
    assert_eq!((data.channels(), data.series(0).channel(0)), (1, &[1.0, 2.0, 3.0, 4.0][..]));
    assert_eq!(
        clock(&data),
        Some(&Clock::Seconds { origin: 5.0, times: vec![0.0, 0.5, 1.0, 2.0] })
    );
    let options = ReadOptions::new().time(Column::None);
    let untimed = read(&SourceOptions::new(options), "timed.mat");
    assert_eq!((untimed.channels(), clock(&untimed)), (2, None));
}

#[test]
fn edge_impulse_has_a_list_or_a_number_for_each_point() {
    let utf16 =
        Vec::from_iter(format!("\u{FEFF}{IMPULSE}").encode_utf16().flat_map(u16::to_le_bytes));
    let sound = r#"{"payload": {"interval_ms": 0.0625, "values": [7, -2],
        "sensors": [{"name": "audio", "units": "wav"}]}}"#;
    let scratch = Scratch::new(&[
        ("a.json", IMPULSE.as_bytes()),
        ("b", &utf16),
        ("c.json", sound.as_bytes()),
    ]);
    for name in ["a.json", "b"] {
        let data = scratch.read(&plain(), &[name]).unwrap().0;
        assert_eq!(data.series(0).channel(1), [3.0, 4.0, -5.0]);
        assert_eq!((data.series(0).channel(0)[2], data.missing()), (0.001, 1));
        assert_eq!(data.channel_names().unwrap(), ["accX", "light"]);
        assert_eq!(data.provenance().units, ["m/s²", "lx"]);
        assert_eq!((clock(&data), data.provenance().sound), (Some(&Clock::Rate(62.5)), false));
    }
    let legacy = Vec::from_iter(IMPULSE.chars().map(|character| character as u8));
    let (data, notes) = Scratch::new(&[("a", legacy)]).read(&plain(), &["a"]).unwrap();
    assert!(data.provenance().units[0] == "m/s²" && notes.contains("Windows-1252"), "{notes}");

    let data = scratch.read(&plain(), &["c.json"]).unwrap().0;
    assert_eq!((data.series(0).channel(0), data.provenance().sound), (&[7.0, -2.0][..], true));
}

#[test]
fn a_table_that_starts_like_another_format_is_a_table() {
    for start in [
        "{\"device\": 7}\nx y\n",
        "0       1.5\n",
        "ID3 PAR1\n",
        "PAR1 fLaC\n",
        "TIME_MS WAVEFORM\n",
    ] {
        let text = format!("{start}0 1.5\n3 0.5\n1 2.5\n2 0.25\n");
        let options = SourceOptions::new(ReadOptions::new().time(Column::None)).segmented(true);
        let mut reader = options.open([Source::stream("-", text.as_bytes())]).unwrap();
        let data = reader.read_all().unwrap();
        assert!(data.series(0).channel(data.channels() - 1).ends_with(&[2.5, 0.25]), "{start}");
    }
}

#[test]
fn the_manual_lists_every_format_that_is_no_text() {
    let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/formats.md");
    let manual = std::fs::read_to_string(manual).unwrap();
    let binary = ps2c_sources::file_formats().skip_while(|format| format.name() != "Parquet");
    let endings = Vec::from_iter(binary.flat_map(|format| format.endings()));
    assert!(endings.len() > 10);
    for ending in endings {
        assert!(manual.contains(&format!("`.{ending}`")), "{ending}");
    }
}

#[test]
fn a_tag_before_the_sound_is_passed_over() {
    for name in ["mono.mp3", "16.flac"] {
        let tagged = [b"ID3\x04\0\0\0\0\x01\x02", &[0xFF; 130][..], &bytes(name)].concat();
        let data = plain().open([Source::stream("-", &tagged[..])]).unwrap().read_all().unwrap();
        assert_eq!(data, read(&plain(), name));
    }
}

//! No bytes make a reader panic, and what is written is read back.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use ps2c_data::{Collection, Format, Hints, ReadOptions};

use crate::check::{column, gzip, plain};

const STARTS: [&str; 8] = [
    "",
    "label,t0,t1\n",
    ",0,1,2\n",
    "id,time,x,label\n",
    "id,time,kind,value\n",
    "@classLabel true a\n@data\n",
    "@relation r\n@attribute a real\n@attribute c {a}\n@data\n",
    "@relation r\n@attribute b relational\n@end b\n@attribute c {a}\n@data\n",
];

const PIECES: &str = ",~,~,~,~\n~\n~\r~\t~;~ ~:~\"~'~\\n~(~)~0~1~2~0.5~-~.~1e999~NaN~?~a~é~−~id~\
                      label~time~x_0~@data~#~2024-01-02~01/02/03~10:00~\u{FEFF}~\0";

fn options() -> impl Strategy<Value = ReadOptions> {
    select(vec![
        plain(),
        plain().require_labels(true),
        plain().hints(Hints::new(["0", "a"], 2..=2).channel_names(["x"])),
        plain().label(column("last")).header(false),
        plain().label(column("first")).header(true).skip(1),
        plain().format(Format::Long),
        plain().id(column("1")).time(column("2")),
    ])
}

/// Reads to the end, and checks whatever comes out.
fn survive(options: &ReadOptions, file: &[u8]) {
    let Ok(data) = options.read_from(file, "f") else { return };
    assert!(!data.is_empty());
    assert!(data.labels().is_none_or(|labels| labels.len() == data.len()));
    for series in data.iter() {
        assert!(
            (0..data.channels()).flat_map(|c| series.channel(c)).all(|value| value.is_finite())
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_bytes(options in options(), bytes in vec(any::<u8>(), 0..100)) {
        survive(&options, &bytes);
        survive(&options, &[&[0xFF, 0xFE], &bytes[..]].concat());
        survive(&options, &[&gzip(b"")[..10], &bytes[..]].concat());
    }

    #[test]
    fn any_mix_of_likely_pieces(
        options in options(),
        start in select(&STARTS[..]),
        pieces in vec(select(PIECES.split('~').collect::<Vec<_>>()), 0..40),
    ) {
        survive(&options, format!("{start}{}", pieces.concat()).as_bytes());
    }

    #[test]
    fn ragged_series_come_back_exactly(
        rows in vec((select(&["a", "b", "-1"][..]), vec(-1e6..1e6, 2..9)), 1..6),
        scale in select(&[1e-12, 1.0, 1e25][..]),
    ) {
        let values = || rows.iter().map(|row| row.1.iter().map(|v| v * scale).collect::<Vec<f64>>());
        let labels = || rows.iter().map(|row| row.0);
        let expected = Collection::from_rows(values()).unwrap().with_labels(labels()).unwrap();
        let (mut ucr, mut ts) = (String::new(), String::from("@classLabel true a b -1\n@data\n"));
        for (label, values) in labels().zip(values()) {
            let cells: Vec<_> = values.iter().map(|value| format!("{value:e}")).collect();
            ucr += &format!("{label}\t{}\n", cells.join("\t"));
            ts += &format!("{}:{label}\n", cells.join(","));
        }
        let stated = plain().format(Format::Ucr).skip(0);
        prop_assert_eq!(&stated.read_from(ucr.as_bytes(), "f").unwrap(), &expected);
        prop_assert_eq!(&plain().read_from(ts.as_bytes(), "f").unwrap(), &expected);
    }
}

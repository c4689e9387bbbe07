use std::fs;

use ps2c_sources::Source;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::fixtures::{IMPULSE, bytes, copies, edited};
use crate::scratch::{Scratch, plain};

fn message(name: &str, file: &[u8]) -> Option<String> {
    let mut reader = plain().segmented(true).open([Source::stream(name, file)]).unwrap();
    reader.read_all().err().map(|error| error.to_string())
}

#[track_caller]
fn refuses(name: &str, file: &[u8], cause: &str) {
    let message = message(name, file).unwrap_or_else(|| panic!("{name} was read"));
    assert!(message.contains(cause) && !message.contains("--delimiter"), "{message}");
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for name in
        ["plus.edf", "plus.bdf", "098.mat", "log.lz4.parquet", "16.flac", "long.ogg", "mono.mp3"]
    {
        let file = bytes(name);
        for length in (1..10).map(|tenth| file.len() * tenth / 10).chain([file.len() - 1]) {
            refuses(name, &file[..length], "cut short");
        }
    }
    refuses("a.json", &IMPULSE.as_bytes()[..150], "cut short");
    for (name, length) in [("f212.dat", 40), ("f212.hea", 20), ("f212.atr", 101)] {
        let scratch = copies(&["f212.hea", "f212.dat", "f212.atr"]);
        let file = bytes(name);
        let length = if name == "f212.hea" {
            file.iter().position(|&b| b == b'\n').unwrap()
        } else {
            length
        };
        fs::write(scratch.path(name), &file[..length]).unwrap();
        scratch.refuses(&plain(), &["f212"], &[name, "cut short"]);
    }
    copies(&["f212.hea"]).refuses(&plain(), &["f212.hea"], &["`f212.dat`", "not beside"]);
}

#[test]
fn sound_with_a_part_lost_or_added_is_refused() {
    for name in ["long.flac", "long.ogg"] {
        let mut file = bytes(name);
        let at = if name == "long.ogg" {
            file.windows(4).rposition(|w| w == b"OggS").unwrap() - 9
        } else {
            file.len() - 30
        };
        file[at] ^= 0x55;
        refuses(name, &file, "damaged");
    }
    for name in ["long.mp3", "three.ogg"] {
        refuses(name, &bytes(name).repeat(2), "several streams");
    }
}

#[test]
fn a_claim_past_a_limit_is_refused() {
    let edf = |new: &[u8]| edited(bytes("plain.edf"), b"3       1       2   ", new);
    refuses("a.edf", &edf(b"999999991       2   "), "limit of 10000000 points");
    refuses("a.edf", &edf(b"3       1       9999"), "cut short");
    refuses("a.edf", &edf(b"2       1       2   "), "more records");
    refuses("a.edf", &edf(b"3       0       2   "), "0 s");
    refuses("a.edf", &edited(bytes("plain.edf"), b"8       8 ", b"999999998 "), "limit of");

    // A stored block of zlib, with the tag of a matrix of 2 GiB.
    let packed = [0x78, 1, 0, 8, 0, !8, !0, 14, 0, 0, 0, 0, 0, 0, 0x80];
    refuses(
        "a.mat",
        &[&bytes("098.mat")[..128], &[15, 0, 0, 0, 15, 0, 0, 0], &packed].concat(),
        "limit of",
    );
    let huge = edited(bytes("097.mat"), &[9, 0, 0, 0, 1, 0, 0, 0], &[0xFF; 8]);
    refuses("a.mat", &huge, "damaged");

    for (header, cause) in [
        ("r 1 360 9999999999\nr.dat 16", "limit of"),
        ("r 1 360 9999\nr.dat 16", "2 of 9999"),
        ("r 99999 360\nr.dat 16", "limit of"),
        ("r 1 -1\nr.dat 16", "`-1` for the rate"),
        ("r 1\n../r.dat 16", "a file in its folder"),
        ("r 1\nr.dat 516", "format 516"),
        ("r/1 1 360\nr 9", "no signals"),
    ] {
        Scratch::new(&[("r.hea", header), ("r.dat", "1234")]).refuses(
            &plain(),
            &["r.hea"],
            &[cause],
        );
    }
}

#[test]
fn what_is_not_read_is_named() {
    refuses("old.mat", &bytes("old.mat"), "MATLAB 4");
    refuses("voice.ogg", &bytes("voice.ogg"), "Opus");
    refuses("stages.edf", &bytes("stages.edf"), "only annotations");
    refuses("a.parquet", &bytes("log.brotli.parquet"), "BROTLI");
    refuses("a.json", format!("// a note\n{IMPULSE}").as_bytes(), "JSON is not valid");
    refuses("a.json", b"[1, 2, 3]", "Edge Impulse");
    refuses("a.json", IMPULSE.replace("[null, 4]", "[4]").as_bytes(), "point 2");
    refuses(
        "a.json",
        IMPULSE.replace("-9.81", "null").replace("1e-3", "null").as_bytes(),
        "`accX` has no values",
    );
    refuses("f32.dat", &bytes("f32.dat"), "binary file");
    Scratch::new(&[("d/a.h5", b"\x89HDF\r\n")]).refuses(&plain(), &["d"], &["a.h5", "h5py"]);
}

#[test]
fn wrong_samples_of_a_record_are_noted() {
    let mut samples = bytes("f16.dat");
    samples[8] ^= 1;
    let scratch = Scratch::new(&[("f16.hea", bytes("f16.hea")), ("f16.dat", samples)]);
    assert_eq!(
        scratch.read(&plain(), &["f16"]).unwrap().1,
        "the samples of `ABP` do not match their checksum"
    );
}

/// Changes a few bytes, mostly to ones that make for extreme sizes and other numbers.
fn mutated(mut file: Vec<u8>, random: &mut Xoshiro256PlusPlus) -> Vec<u8> {
    for _ in 0..random.random_range(1..4) {
        let (at, any) = (random.random_range(0..file.len()), random.random());
        file[at] = [0, 0xFF, 0x7F, b'9', b'0', b'-', b' ', any, any][random.random_range(0..9)];
    }
    file
}

#[test]
fn no_change_of_bytes_causes_a_panic() {
    let rounds = std::env::var("PS2C_MUTATIONS").map_or(200, |rounds| rounds.parse().unwrap());
    let (mut random, mut refused) = (Xoshiro256PlusPlus::seed_from_u64(0), 0);
    let names = [
        "plus.edf",
        "plus.bdf",
        "097.mat",
        "timed.mat",
        "nested.mat",
        "16.flac",
        "mono.mp3",
        "log.none.parquet",
        "log.zstd.parquet",
        "lists.parquet",
        "types.parquet",
    ];
    for (name, file) in
        names.map(|name| (name, bytes(name))).into_iter().chain([("a.json", IMPULSE.into())])
    {
        for _ in 0..rounds {
            refused += usize::from(message(name, &mutated(file.clone(), &mut random)).is_some());
        }
    }
    let record = ["f212.hea", "f212.atr", "skew.hea", "parts.hea", "layout.hea", "part2.hea"];
    let scratch = copies(
        &[&record[..], &["f212.dat", "skew.dat", "part1.hea", "part1.dat", "part2.dat"]].concat(),
    );
    for (name, header) in
        record.into_iter().zip(["f212", "f212", "skew", "parts", "parts", "parts"])
    {
        for _ in 0..rounds {
            fs::write(scratch.path(name), mutated(bytes(name), &mut random)).unwrap();
            refused +=
                usize::from(scratch.read(&plain().segmented(random.random()), &[header]).is_err());
        }
        fs::write(scratch.path(name), bytes(name)).unwrap();
    }
    assert!((4 * rounds..16 * rounds).contains(&refused), "{refused}");
}

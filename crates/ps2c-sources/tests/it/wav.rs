use std::io::Cursor;

use hound::{SampleFormat, WavSpec, WavWriter};
use ps2c_sources::data::{Clock, Collection, Error, Provenance, ReadOptions};
use ps2c_sources::{Source, SourceOptions};

use crate::scratch::{Scratch, plain};

const LEFT: [f64; 4] = [0.0, 0.5, -1.0, -0.25];

/// Two channels at 8 kHz, the right one half of the left.
fn wav(bits: u16, sample_format: SampleFormat) -> Vec<u8> {
    let spec = WavSpec { channels: 2, sample_rate: 8000, bits_per_sample: bits, sample_format };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    for value in LEFT.into_iter().flat_map(|left| [left, left / 2.0]) {
        match sample_format {
            SampleFormat::Float => writer.write_sample(value as f32).unwrap(),
            SampleFormat::Int => {
                writer.write_sample((value * 2_f64.powi(i32::from(bits) - 1)) as i32).unwrap()
            }
        }
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn read(bytes: &[u8]) -> Result<Collection, Error> {
    plain().open([Source::stream("a.wav", bytes)])?.read_all()
}

#[test]
fn every_width_of_sample_gives_the_same_values() {
    let mut files = Vec::from([8, 16, 24, 32].map(|bits| wav(bits, SampleFormat::Int)));
    files.push(wav(32, SampleFormat::Float));
    let plain = wav(16, SampleFormat::Int);
    // A chunk of odd size, with its padding; and the size that a recorder gives in a pipe.
    files.push([&plain[..36], b"LIST\x03\0\0\0abc\0", &plain[36..]].concat());
    for size in [u32::MAX, 0x7FFF_0000, 0x7FFF_EFFC, 0x8000_0000] {
        files.push([&plain[..40], &size.to_le_bytes(), &plain[44..]].concat());
    }
    // 24 bits in 4 bytes: the low ones, without and with the sign above them, and the high ones.
    for place in [|s: i32| s & 0xFF_FFFF, |s| s, |s| s << 8] {
        let samples = LEFT.into_iter().flat_map(|left| [left, left / 2.0]);
        let samples = samples.flat_map(|value| place((value * 8_388_608.0) as i32).to_le_bytes());
        let format = [&plain[..32], &[8, 0, 24, 0], b"data\x20\0\0\0"].concat();
        files.push([format, samples.collect()].concat());
    }
    let doubles = LEFT.into_iter().flat_map(|left| [left, left / 2.0]).flat_map(f64::to_le_bytes);
    files.push(
        [
            &plain[..20],
            &[3, 0],
            &plain[22..32],
            &[16, 0, 64, 0],
            b"data\x40\0\0\0",
            &Vec::from_iter(doubles),
        ]
        .concat(),
    );
    for (case, file) in files.iter().enumerate() {
        let data = read(file).unwrap();
        assert_eq!(data.series(0).channel(0), LEFT, "{case}");
        assert_eq!(data.series(0).channel(1), LEFT.map(|left| left / 2.0), "{case}");
        assert_eq!(data.recordings().unwrap()[0].clock, Some(Clock::Rate(8000.0)));
    }
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    let file = wav(24, SampleFormat::Int);
    for length in 12..file.len() {
        let message = read(&file[..length]).unwrap_err().to_string();
        assert!(
            message.starts_with("a.wav") && message.contains("cut short"),
            "{length}: {message}"
        );
    }
}

#[test]
fn what_is_not_plain_sound_is_named() {
    let file = wav(16, SampleFormat::Int);
    let with = |at: usize, bytes: &[u8]| [&file[..at], bytes, &file[at + bytes.len()..]].concat();
    for (file, cause) in [
        (with(20, &[7, 0]), "compressed"),
        (with(22, &[0, 0]), "0 channels"),
        (with(24, &[0; 4]), "at 0 Hz"),
        (with(40, &[0; 4]), "no sound"),
        (with(0, b"RF64"), "RF64"),
        ([&file[..32], &[8, 0, 24, 0], b"data\x08\0\0\0", &[1; 8]].concat(), "some have more"),
    ] {
        let message = read(&file).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn channels_are_chosen_by_position() {
    let stereo = wav(16, SampleFormat::Int);
    let only = |channel: &str| {
        let options = ReadOptions::new().channels([channel]);
        SourceOptions::new(options).open([Source::stream("a.wav", &stereo[..])])?.read_all()
    };
    let right = only("2").unwrap();
    assert_eq!((right.channels(), right.series(0).channel(0)), (1, &LEFT.map(|v| v / 2.0)[..]));
    for wrong in ["0", "3", "left"] {
        assert!(only(wrong).unwrap_err().to_string().contains("from 1 to 2"));
    }
}

#[test]
fn the_channels_of_training_are_read_again() {
    let stereo = wav(16, SampleFormat::Int);
    let read = |options: SourceOptions, bytes: &[u8]| {
        let data = options.open([Source::stream("a.wav", bytes)]).unwrap().read_all().unwrap();
        (data.channels(), data.series(0).channel(0).to_vec(), data.provenance().clone())
    };
    let only = |channel: &str| SourceOptions::new(ReadOptions::new().channels([channel]));
    let right = read(only("2"), &stereo);
    let trained = Provenance::from_json(&right.2.to_json()).unwrap();
    assert_eq!(read(plain().trained(&[], &trained), &stereo), right);
    assert_eq!(read(only("1").trained(&[], &trained), &stereo).1, LEFT);

    // The same samples as one channel, which has no second.
    let mut mono = stereo.clone();
    (mono[22], mono[32]) = (1, 2);
    assert_eq!(read(plain().trained(&[], &trained), &mono), read(plain(), &mono));
}

#[test]
fn clips_that_are_decoded_together_keep_their_order_and_their_errors() {
    // More than one turn of them, each known by its first sample.
    let clip = |number: u8| {
        let mut bytes = wav(16, SampleFormat::Int);
        bytes[45] = number;
        (format!("clips/{}/{number:03}.wav", number / 50), bytes)
    };
    let mut clips = Vec::from_iter((0..100).map(clip));
    clips[7].1 = b"x,y\n0.0546875,0\n0.5,0.25\n-1,-0.5\n-0.25,-0.125\n".to_vec();
    let folder = |clips: &[(String, Vec<u8>)]| {
        Scratch::new(&Vec::from_iter(clips.iter().map(|(name, bytes)| (&**name, bytes))))
    };
    let (data, _) = folder(&clips).read(&plain(), &["clips"]).unwrap();
    let firsts = data.iter().map(|series| series.channel(0)[0] * 128.0);
    assert_eq!(Vec::from_iter(firsts), Vec::from_iter((0..100).map(f64::from)));
    assert_eq!([49, 50].map(|row| data.labels().unwrap().label(row)), ["0", "1"]);

    [40, 60].into_iter().for_each(|number| clips[number].1.truncate(50));
    folder(&clips).refuses(&plain(), &["clips"], &["040.wav", "cut short"]);
}

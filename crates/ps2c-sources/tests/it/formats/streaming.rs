use std::io::{self, Read};

use ps2c_sources::Source;
use ps2c_sources::data::{Clock, Collection};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::fixtures::{bytes, clock, edited, path, read};
use crate::scratch::{Scratch, plain};

/// The time and the values of each point, and the number that were filled.
fn points(pieces: &[Collection]) -> (Vec<(f64, Vec<f64>)>, usize) {
    let mut points = Vec::new();
    for piece in pieces {
        for point in 0..piece.max_length() {
            let time = match clock(piece) {
                Some(Clock::Seconds { times, .. }) => times[point],
                Some(Clock::Rate(rate)) => points.len() as f64 / rate,
                _ => points.len() as f64,
            };
            let values = (0..piece.channels()).map(|c| piece.series(0).channel(c)[point]);
            points.push((time, values.collect()));
        }
    }
    (points, pieces.iter().map(Collection::missing).sum())
}

fn pieces<'a>(source: impl Into<Source<'a>>) -> Vec<Collection> {
    plain().segmented(true).open([source]).unwrap().map(Result::unwrap).collect()
}

#[test]
fn pieces_are_the_whole() {
    for name in
        ["plus.edf", "plus.bdf", "parts.hea", "long.ogg", "long.mp3", "long.flac", "timed.mat"]
    {
        let (pieces, whole) = (pieces(path(name)), read(&plain(), name));
        assert!(pieces.len() > 1, "{name}");
        let notes = |data: &Collection| data.recordings().unwrap()[0].annotations.clone();
        assert_eq!(Vec::from_iter(pieces.iter().flat_map(notes)), notes(&whole));
        assert!(points(&pieces) == points(&[whole]), "{name}");
    }
}

#[test]
fn short_gaps_are_filled_and_long_ones_are_breaks_wherever_a_piece_ends() {
    const FRAMES: usize = 70_000;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let (mut samples, mut kept) = (Vec::new(), Vec::new());
    while samples.len() < FRAMES {
        // The frames that are missing in one channel or in both, and whether they are filled.
        let (missing, both, filled) =
            [(4, true, true), (5, true, false), (32, false, true), (33, false, false)]
                [random.random_range(0..4)];
        for step in 0..missing + random.random_range(2..4) {
            let (frame, is_gap) = (samples.len(), (1..=missing).contains(&step));
            let sample = |gone: bool| if gone { i32::MIN } else { frame as i32 };
            samples.push([sample(is_gap), sample(is_gap && both)]);
            kept.extend((filled || !is_gap).then_some(frame as f64));
        }
    }
    let data = Vec::from_iter(samples.iter().flatten().flat_map(|sample| sample.to_le_bytes()));
    let scratch =
        Scratch::new(&[("r.hea", "r 2 1\nr.dat 32 1\nr.dat 32 1\n".into()), ("r.dat", data)]);
    let (whole, notes) = scratch.read(&plain().segmented(true), &["r"]).unwrap();
    let streamed = points(&pieces(scratch.path("r.hea")));
    assert!(streamed == points(&[whole]) && notes.contains("as breaks"), "{notes}");
    assert!(streamed.0.iter().map(|point| point.0).eq(kept));
    assert!(streamed.0.iter().all(|(time, values)| values.iter().all(|v| (v - time).abs() < 1e-9)));
}

#[test]
fn an_endless_file_comes_in_small_pieces() {
    let header =
        edited(bytes("plain.edf")[..768].to_vec(), b"3       1       2", b"-1      1       2");
    let source = Source::stream("-", header.chain(io::repeat(1)));
    let reader = plain().segmented(true).open([source]).unwrap();
    assert!(
        reader.take(1000).filter(|piece| piece.as_ref().unwrap().max_length() <= 8).count() == 1000
    );
}

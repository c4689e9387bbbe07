//! Compressed sound as programs other than its encoder leave it.

use ps2c_sources::data::Collection;

use super::fixtures::{bytes, read};
use crate::scratch::{Scratch, plain};

#[track_caller]
fn read_bytes(name: &str, file: Vec<u8>) -> (Collection, String) {
    Scratch::new(&[(name, file)]).read(&plain(), &[name]).unwrap()
}

fn starts(file: &[u8], mark: &[u8]) -> Vec<usize> {
    (0..file.len()).filter(|&at| file[at..].starts_with(mark)).collect()
}

#[test]
fn surround_vorbis_has_the_values_of_libsndfile() {
    for channels in [3, 6] {
        let [got, expected] =
            ["ogg", "wav"].map(|e| read(&plain(), &format!("noise{channels}.{e}")));
        assert_eq!((got.channels(), got.max_length()), (channels, expected.max_length()));
        for channel in 0..channels {
            let pairs =
                got.series(0).channel(channel).iter().zip(expected.series(0).channel(channel));
            assert!(
                pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-4),
                "{channel} of {channels}"
            );
        }
    }
}

#[test]
fn padding_before_an_mp3_and_a_tag_after_a_flac_are_passed_over() {
    for (name, zeros) in [("a.mp3", 1), ("a.mp3", 417), ("a", 5000)] {
        let padded = [vec![0; zeros], bytes("mono.mp3")].concat();
        assert_eq!(read_bytes(name, padded), (read(&plain(), "mono.mp3"), String::new()));
    }
    for name in ["16.flac", "long.flac"] {
        let tagged = [&bytes(name)[..], b"TAG", &[b' '; 125]].concat();
        assert_eq!(read_bytes(name, tagged).0, read(&plain(), name));
    }
}

#[test]
fn an_ogg_file_without_an_end_marker_is_read_to_its_last_page() {
    let (file, whole) = (bytes("noise3.ogg"), read(&plain(), "noise3.ogg"));
    let last_page = *starts(&file, b"OggS").last().unwrap();
    let (part, notes) = read_bytes("a.ogg", file[..last_page].to_vec());
    assert!(notes.contains("no end marker"), "{notes}");
    assert!((1000..whole.max_length()).contains(&part.max_length()));
    assert!(whole.series(0).channel(0).starts_with(part.series(0).channel(0)));
}

#[test]
fn lost_frames_of_an_mp3_that_states_no_length_get_a_note() {
    let file = bytes("long.mp3");
    // Without its first frame, which holds the length.
    let frames = starts(&file, &file[..2]);
    let mut file = file[frames[1]..].to_vec();
    let (whole, notes) = read_bytes("a.mp3", file.clone());
    assert_eq!(notes, "");
    file[frames[20] - frames[1]..frames[23] - frames[1]].fill(0);
    let (holed, notes) = read_bytes("a.mp3", file);
    assert!(holed.max_length() < whole.max_length() && notes.contains("not MP3 frames"), "{notes}");
}

//! What a file is, by its first bytes or else by its name.

use std::io;

use ps2c_data::Error;

use crate::input::{self, Input};
use crate::message::malformed;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// Or a format that the readers of text know, and have advice for.
    Text,
    Workbook,
    Parquet,
    Wav,
    Flac,
    Vorbis,
    Mp3,
    Wfdb,
    Edf,
    Mat,
    Json,
}

/// The formats that have a feature: their kinds, their features, whether those are on, and the
/// endings of their files.
const OPTIONAL: [(Kind, &str, bool, &[&str]); 8] = [
    (Kind::Parquet, "parquet", cfg!(feature = "parquet"), &["parquet", "pq"]),
    (Kind::Flac, "flac", cfg!(feature = "flac"), &["flac"]),
    (Kind::Vorbis, "vorbis", cfg!(feature = "vorbis"), &["ogg", "oga"]),
    (Kind::Mp3, "mp3", cfg!(feature = "mp3"), &["mp3"]),
    (Kind::Wfdb, "wfdb", cfg!(feature = "wfdb"), &["hea"]),
    (Kind::Edf, "edf", cfg!(feature = "edf"), &["edf", "bdf"]),
    (Kind::Mat, "mat", cfg!(feature = "mat"), &["mat"]),
    (Kind::Json, "edge-impulse", cfg!(feature = "edge-impulse"), &["json"]),
];

/// Whether the start of some JSON has the keys that Edge Impulse writes first.
pub(crate) fn is_impulse(start: &str) -> bool {
    let has = |key: &str| start.contains(&format!("\"{key}\""));
    has("payload") || (has("protected") && has("alg"))
}

impl Kind {
    /// Looks at as few bytes as will do, since a log on a pipe may come slowly.
    pub(crate) fn of(input: &mut Input<'_>) -> Result<Self, Error> {
        let (start, ending) = (input.peek(12)?, input::ending(&input.name));
        Ok(match start[..] {
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'A', b'V', b'E'] => Self::Wav,
            [.., b'W', b'A', b'V', b'E'] => {
                return Err(malformed("this WAV is RF64 or big-endian; save it as plain WAV"));
            }
            [0x89, b'P', b'S', b'2', b'C', ..] => {
                return Err(malformed("expected data, but this is a model file"));
            }
            [b'P', b'K', 3, 4, ..] => Self::Workbook,
            [b'P', b'A', b'R', b'1', 0x15, ..] => Self::Parquet,
            [b'f', b'L', b'a', b'C', 0 | 0x80, ..] => Self::Flac,
            [b'O', b'g', b'g', b'S', 0, ..] => match input.peek(33)?.get(28..) {
                Some(b"\x7FFLAC") => Self::Flac,
                Some(b"OpusH") => Self::Text,
                _ => Self::Vorbis,
            },
            [b'I', b'D', b'3', 2..=4, _, flags, a, b, c, d, ..] => {
                // A tag for the title, whose size has 7 bits in each byte, and which may have a footer.
                let size = [a, b, c, d].iter().fold(0, |size, &b| size << 7 | u64::from(b & 0x7F));
                let size = size + if flags & 0x10 == 0 { 10 } else { 20 };
                io::copy(&mut io::Read::take(&mut input.stream, size), &mut io::sink())?;
                if input.peek(4)? == b"fLaC" { Self::Flac } else { Self::Mp3 }
            }
            // The start of a frame of layer III.
            [0xFF, second, ..] if second & 0xE6 == 0xE2 => Self::Mp3,
            [0x1F, 0x8B, ..] => Self::Text,
            _ if start.starts_with(b"MATLAB 5.0") => Self::Mat,
            [_, 0, 0, 0, ..] if ending == "mat" => {
                return Err(malformed(
                    "this is a MATLAB 4 file; load it and save it again, with `save -v7` or with \
                     scipy.io",
                ));
            }
            _ if start.starts_with(b"\xFFBIOSEMI") => Self::Edf,
            // A table with columns of fixed width can start so too, but it has lines.
            _ if start.starts_with(b"0       ")
                && (ending == "edf" || !input.peek(256)?.iter().any(|b| b"\r\n".contains(b))) =>
            {
                Self::Edf
            }
            _ if ending == "hea" => Self::Wfdb,
            _ if ending == "json" && input.peek(256)?.iter().any(|b| b"{[".contains(b)) => {
                Self::Json
            }
            // A table may have a line of JSON for its title.
            _ if input::text(&start).trim_start().starts_with('{')
                && is_impulse(&input::text(&input.peek(256)?)) =>
            {
                Self::Json
            }
            _ => Self::Text,
        })
    }

    /// The kind that files with this ending have, if its feature is on.
    pub(crate) fn by_ending(ending: &str) -> Option<Self> {
        OPTIONAL.iter().find(|row| row.2 && row.3.contains(&ending)).map(|row| row.0)
    }

    /// Refuses a kind whose feature is off.
    pub(crate) fn check(self) -> Result<(), Error> {
        OPTIONAL.iter().find(|row| row.0 == self && !row.2).map_or(Ok(()), |(_, feature, ..)| {
            Err(malformed(format!("this file needs the feature `{feature}` of ps2c-sources")))
        })
    }
}

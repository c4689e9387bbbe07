//! The one table of file formats: for each its name, its endings, how a file of it is recognised,
//! and its decoder. A new format needs a row here, its decoder, and a feature in `Cargo.toml`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use ps2c_data::Error;

use super::request::FileRequest;
use super::workbook::CellErrors;
use crate::input::{self, Input, Stream, next_bytes};
use crate::signal::decoder::Opened;
use crate::wording::malformed;

/// A file format that this crate knows. [`file_formats`] lists those that it can read.
pub struct FileFormat {
    name: &'static str,
    endings: &'static [&'static str],
    /// Whether a file is of this format.
    sniffer: fn(&mut FileStart<'_, '_>) -> io::Result<bool>,
    pub(super) decoder: Decoder,
    /// Whether a file in a folder that has one of the endings holds series.
    holds_series: fn(&Path) -> io::Result<bool>,
    /// Whether folders named `key=value` are columns of its files.
    pub(crate) is_partitioned: bool,
}

type OpenSignal = for<'a> fn(Input<'a>, &FileRequest<'_>) -> Result<Opened<'a>, Error>;

/// How the bytes of a format become series.
#[derive(Clone, Copy)]
pub(super) enum Decoder {
    /// The readers of `ps2c-data` take the bytes as they are, and tell the text formats apart.
    Text,
    /// A typed table, which is converted to CSV.
    Table(for<'a> fn(Input<'a>, &FileRequest<'_>) -> Result<Csv<'a>, Error>),
    /// A recording with named channels.
    Signal(OpenSignal),
    /// A recording of sound. Short files of it are decoded in parallel.
    Sound(OpenSignal),
    /// This feature of the crate is off.
    #[cfg_attr(feature = "all-formats", allow(dead_code))]
    NeedsFeature(&'static str),
}

/// A typed table as CSV.
pub(super) struct Csv<'a> {
    pub(super) text: Stream<'a>,
    /// Whether the first line is known to name the columns.
    pub(super) has_header: bool,
    pub(super) cell_errors: CellErrors,
}

/// The decoder if the feature is on.
macro_rules! feature {
    ($feature:literal, $decoder:expr) => {{
        #[cfg(feature = $feature)]
        let decoder = $decoder;
        #[cfg(not(feature = $feature))]
        let decoder = Decoder::NeedsFeature($feature);
        decoder
    }};
}

/// What a row of [`FORMATS`] has unless it says otherwise.
const TEXT: FileFormat = FileFormat {
    name: "CSV",
    endings: &["csv", "tsv", "tab", "dat", "data", "lvm"],
    sniffer: |_| Ok(false),
    decoder: Decoder::Text,
    holds_series: |_| Ok(true),
    is_partitioned: false,
};

/// The first row whose sniffer accepts a file gives its format, and [`TEXT`] is that of any other
/// file. So the formats with a magic number come before those that go by an ending.
static FORMATS: &[FileFormat] = &[
    TEXT,
    FileFormat { name: "UCR text", endings: &[], ..TEXT },
    FileFormat { name: ".ts", endings: &["ts"], ..TEXT },
    FileFormat { name: "ARFF", endings: &["arff"], ..TEXT },
    FileFormat {
        name: ".xlsx",
        endings: &["xlsx", "xlsm"],
        sniffer: |file| Ok(file.starts_with(b"PK\x03\x04")),
        decoder: Decoder::Table(|input, request| {
            let (text, cell_errors) = super::workbook::to_csv(input.stream, request)?;
            Ok(Csv { text: Box::new(io::Cursor::new(text)), has_header: false, cell_errors })
        }),
        ..TEXT
    },
    FileFormat {
        name: "Parquet",
        endings: &["parquet", "pq"],
        is_partitioned: true,
        sniffer: |file| Ok(file.starts_with(b"PAR1\x15")),
        decoder: feature!(
            "parquet",
            Decoder::Table(|input, request| {
                let text = super::parquet::rows::to_csv(input, request)?;
                Ok(Csv { text, has_header: true, cell_errors: CellErrors::default() })
            })
        ),
        ..TEXT
    },
    FileFormat {
        name: "WAV",
        endings: &["wav"],
        sniffer: |file| Ok(file.starts_with(b"RIFF") && file.bytes.get(8..) == Some(b"WAVE")),
        decoder: Decoder::Sound(|input, _| super::wav::open(input.stream)),
        ..TEXT
    },
    FileFormat {
        name: "FLAC",
        endings: &["flac"],
        sniffer: |file| {
            let is_native = matches!(file.bytes[..], [b'f', b'L', b'a', b'C', 0 | 0x80, ..]);
            Ok(is_native || file.ogg_codec()?.is_some_and(|codec| codec == b"\x7FFLAC"))
        },
        decoder: feature!(
            "flac",
            Decoder::Sound(|input, _| super::sound::open(input, super::sound::Codec::Flac))
        ),
        ..TEXT
    },
    FileFormat {
        name: "Ogg Vorbis",
        endings: &["ogg", "oga"],
        // Opus goes to the readers of text, which have advice for it.
        sniffer: |file| Ok(file.ogg_codec()?.is_some_and(|codec| codec != b"OpusH")),
        decoder: feature!(
            "vorbis",
            Decoder::Sound(|input, _| super::sound::open(input, super::sound::Codec::Vorbis))
        ),
        ..TEXT
    },
    FileFormat {
        name: "MP3",
        endings: &["mp3"],
        sniffer: is_mp3,
        decoder: feature!(
            "mp3",
            Decoder::Sound(|input, _| super::sound::open(input, super::sound::Codec::Mp3))
        ),
        ..TEXT
    },
    FileFormat {
        name: "MAT",
        endings: &["mat"],
        sniffer: |file| Ok(file.starts_with(b"MATLAB 5.0")),
        decoder: feature!(
            "mat",
            Decoder::Signal(|input, request| {
                super::mat::recording::open(input.stream, &request.options)
            })
        ),
        ..TEXT
    },
    FileFormat {
        name: "EDF, BDF",
        endings: &["edf", "bdf"],
        sniffer: is_edf,
        decoder: feature!("edf", Decoder::Signal(|input, _| super::edf::open(input.stream))),
        #[cfg(feature = "edf")]
        holds_series: |path| Ok(!super::edf::has_only_annotations(Box::new(File::open(path)?))),
        ..TEXT
    },
    FileFormat {
        name: "WFDB",
        endings: &["hea"],
        sniffer: |file| Ok(file.ending == "hea"),
        decoder: feature!("wfdb", Decoder::Signal(|input, _| super::wfdb::record::open(input))),
        ..TEXT
    },
    FileFormat {
        name: "Edge Impulse's JSON",
        endings: &["json"],
        // A table may have a line of JSON for its title, so without the ending the keys must fit.
        sniffer: |file| {
            Ok((file.ending == "json" && file.longer()?.iter().any(|byte| b"{[".contains(byte)))
                || (input::text(&file.bytes).trim_start().starts_with('{')
                    && has_edge_impulse_keys(&file.longer()?)))
        },
        decoder: feature!(
            "edge-impulse",
            Decoder::Signal(|input, _| super::edge_impulse::open(input.stream))
        ),
        holds_series: |path| Ok(has_edge_impulse_keys(&next_bytes(File::open(path)?, 64 << 10)?)),
        ..TEXT
    },
];

/// The endings of formats that are not read, but for which opening a file gives advice.
const ADVISED_ENDINGS: [&str; 19] = [
    "xls", "ods", "npy", "npz", "h5", "hdf5", "nc", "pkl", "feather", "tdms", "cbor", "m4a",
    "aiff", "opus", "webm", "zip", "tar", "tgz", "7z",
];

/// The formats that can be read with the features that are on.
///
/// ```
/// let wav = ps2c_sources::file_formats().find(|format| format.name() == "WAV").unwrap();
/// assert_eq!(wav.endings(), ["wav"]);
/// ```
pub fn file_formats() -> impl Iterator<Item = &'static FileFormat> {
    FORMATS.iter().filter(|format| !matches!(format.decoder, Decoder::NeedsFeature(_)))
}

impl FileFormat {
    /// What a user calls the format.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The endings by which its files are found in a folder, in lower case and without the dot.
    pub fn endings(&self) -> &'static [&'static str] {
        self.endings
    }

    /// The format of a file, by its first bytes or else by its name. An ID3 tag is skipped.
    pub(super) fn of(input: &mut Input<'_>) -> Result<&'static Self, Error> {
        let mut file = FileStart::read(input)?;
        file.check_supported()?;
        // A gzipped file is text, whatever its name has before `.gz`.
        if !file.starts_with(b"\x1F\x8B") {
            for format in FORMATS {
                if (format.sniffer)(&mut file)? {
                    return Ok(format);
                }
            }
        }
        Ok(&TEXT)
    }

    /// The readable format whose files have this path's ending.
    pub(crate) fn by_ending(path: &Path) -> Option<&'static Self> {
        let ending = input::ending(path);
        file_formats().find(|format| format.endings.contains(&&*ending))
    }

    pub(crate) fn holds_series(&self, path: &Path) -> io::Result<bool> {
        (self.holds_series)(path)
    }

    pub(crate) fn is_sound(&self) -> bool {
        matches!(self.decoder, Decoder::Sound(_))
    }
}

impl std::fmt::Debug for FileFormat {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("FileFormat").field("name", &self.name).finish_non_exhaustive()
    }
}

/// Whether the ending is that of a data format, so that opening the file says why it is not read.
pub(crate) fn has_advice(path: &Path) -> bool {
    let ending = input::ending(path);
    let mut known = FORMATS.iter().flat_map(|format| format.endings).chain(&ADVISED_ENDINGS);
    // Most JSON in a folder is about the data, and is no data itself.
    ending != "json" && known.any(|known| *known == ending)
}

pub(super) fn needs_feature(feature: &str) -> Error {
    malformed(format!("this file needs the feature `{feature}` of ps2c-sources"))
}

/// What a sniffer sees of a file. It should look at as few bytes as will do, since a log on a pipe
/// may arrive slowly.
pub(super) struct FileStart<'i, 'a> {
    input: &'i mut Input<'a>,
    /// The first 12 bytes, or fewer if the file is shorter.
    bytes: Vec<u8>,
    ending: String,
    had_id3_tag: bool,
}

impl<'i, 'a> FileStart<'i, 'a> {
    pub(super) fn read(input: &'i mut Input<'a>) -> io::Result<Self> {
        let (mut bytes, mut had_id3_tag) = (input.peek(12)?, false);
        if let [b'I', b'D', b'3', 2..=4, _, flags, a, b, c, d, ..] = bytes[..] {
            // The tag's size has 7 bits in each byte, and does not count its header or its footer.
            let size = [a, b, c, d].iter().fold(0, |size, &b| size << 7 | u64::from(b & 0x7F));
            let size = size + if flags & 0x10 == 0 { 10 } else { 20 };
            io::copy(&mut input.stream.by_ref().take(size), &mut io::sink())?;
            (bytes, had_id3_tag) = (input.peek(12)?, true);
        }
        Ok(Self { ending: input::ending(&input.name), input, bytes, had_id3_tag })
    }

    fn starts_with(&self, magic: &[u8]) -> bool {
        self.bytes.starts_with(magic)
    }

    /// The first 256 bytes.
    fn longer(&mut self) -> io::Result<Vec<u8>> {
        self.input.peek(256)
    }

    /// The first bytes of an Ogg file's first packet, which name the codec. None if it is no Ogg file.
    fn ogg_codec(&mut self) -> io::Result<Option<Vec<u8>>> {
        if !self.starts_with(b"OggS\0") {
            return Ok(None);
        }
        Ok(Some(self.input.peek(33)?.get(28..).unwrap_or_default().to_vec()))
    }

    /// Refuses the relatives of known formats that are not read.
    fn check_supported(&self) -> Result<(), Error> {
        let is_other_wav = [b"RF64", b"BW64", b"RIFX"].iter().any(|magic| self.starts_with(*magic))
            && self.bytes.get(8..) == Some(b"WAVE");
        let problem = match self.bytes[..] {
            _ if is_other_wav => "this WAV is RF64 or big-endian; save it as plain WAV",
            [0x89, b'P', b'S', b'2', b'C', ..] => {
                "expected data, but this is a model file; to score a saved model on labelled data, use `predict` or `explain`"
            }
            [_, 0, 0, 0, ..] if self.ending == "mat" => {
                "this is a MATLAB 4 file; load it and save it again, with `save -v7` or with scipy.io"
            }
            _ => return Ok(()),
        };
        Err(malformed(problem))
    }
}

/// Whether the file has an ID3 tag, or the header of a frame of layer III after any zeros of padding.
fn is_mp3(file: &mut FileStart<'_, '_>) -> io::Result<bool> {
    let is_padded = file.starts_with(&[0; 4]) || (file.ending == "mp3" && file.starts_with(&[0]));
    let start = if is_padded { file.input.peek(64 << 10)? } else { file.bytes.clone() };
    let first = start.iter().position(|&byte| byte != 0).unwrap_or(0);
    Ok(file.had_id3_tag || matches!(start[first..], [0xFF, second, ..] if second & 0xE6 == 0xE2))
}

/// A table with columns of fixed width can start as EDF does, but a table has line breaks.
pub(super) fn is_edf(file: &mut FileStart<'_, '_>) -> io::Result<bool> {
    Ok(file.starts_with(b"\xFFBIOSEMI")
        || (file.starts_with(b"0       ")
            && (file.ending == "edf" || !file.longer()?.iter().any(|b| b"\r\n".contains(b)))))
}

/// Whether the start of some JSON has the keys that Edge Impulse writes first.
fn has_edge_impulse_keys(start: &[u8]) -> bool {
    let start = input::text(start);
    let has = |key: &str| start.contains(&format!("\"{key}\""));
    has("payload") || (has("protected") && has("alg"))
}

//! From a stream to chunks of bytes: gunzipped, and recoded as UTF-8 if the encoding is known.

use std::io::{self, Chain, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use crate::error::{Cause, Error};
use crate::settings::Encoding;
use crate::{limits, message};

const CHUNK: usize = 64 << 10;
/// Enough of a stream that arrives slowly to tell what it is.
const SNIFFED: usize = 16;

/// Text has fewer control characters than one in so many bytes. Packed data has one in eleven.
const BYTES_PER_CONTROL: usize = 40;
/// So few prove nothing, since a serial port may begin with noise.
const STRAY_CONTROLS: usize = 8;

const SAVE_AS_TEXT: &str = "save it as CSV in UTF-8";
const UNPACK: &str = "unpack it, and give the files or their folder";
const TO_WAV: &str = "convert it, as with `ffmpeg -i FILE out.wav`";
const FROM_NUMPY: &str = "in Python, give numpy.load(path) to the classifier, or save it with \
                          numpy.savetxt";
const FROM_HDF5: &str = "in Python, load it with h5py, and give ps2c.read a pandas frame of it; or \
                         save it as CSV or Parquet";
const FROM_MATLAB: &str = "save it again in MATLAB with `save -v7`; or load it with h5py, and give \
                           ps2c.read a pandas frame of it";
const FROM_FRAME: &str = "load it in Python, and save it as CSV or Parquet";
const BY_SOURCES: &str = "if it is not gzipped, it can be read by the command, the Python package, or the crate \
     ps2c-sources with the matching feature";

/// What other kinds of file have and where, what they are, and what to do with them.
const OTHER_FORMATS: &[(&[u8], usize, &str, &str)] = &[
    (b"PK\x03\x04", 0, "a zip archive or a spreadsheet workbook", SAVE_AS_TEXT),
    (b"\xD0\xCF\x11\xE0", 0, "an old (.xls) or encrypted workbook", "save it as .xlsx or CSV"),
    (b"\x93NUMPY", 0, "a NumPy array", FROM_NUMPY),
    (b"\x89HDF", 0, "an HDF5 file", FROM_HDF5),
    (b"MATLAB 7.3 MAT", 0, "a MATLAB 7.3 file, which is HDF5", FROM_MATLAB),
    (b"ARROW1\0", 0, "an Arrow or Feather file", FROM_FRAME),
    (b"\x80\x04\x95", 0, "a Python pickle", FROM_FRAME),
    (b"\x80\x05\x95", 0, "a Python pickle", FROM_FRAME),
    (b"SQLite format 3\0", 0, "an SQLite database", FROM_FRAME),
    (b"TDSm\x0E", 0, "a TDMS file", FROM_FRAME),
    (b"CDF\x01", 0, "a NetCDF file", FROM_FRAME),
    (b"CDF\x02", 0, "a NetCDF file", FROM_FRAME),
    (b"\x69protected", 1, "Edge Impulse's CBOR", "export it as JSON"),
    (b"ftyp", 4, "an MP4 or M4A file", TO_WAV),
    (b"FORM\0", 0, "an AIFF file", TO_WAV),
    (b"\x1A\x45\xDF\xA3", 0, "a WebM or Matroska file", TO_WAV),
    (b"OpusHead", 28, "sound in Opus", TO_WAV),
    (b"OggS\0", 0, "an Ogg file", BY_SOURCES),
    (b"fLaC", 0, "a FLAC file", BY_SOURCES),
    (b"WAVEfmt ", 8, "a WAV file", BY_SOURCES),
    (b"PAR1\x15", 0, "a Parquet file", BY_SOURCES),
    (b"MATLAB 5.0 MAT", 0, "a MATLAB file", BY_SOURCES),
    (b"BZh91AY", 0, "a bzip2 archive", UNPACK),
    (b"\xFD7zXZ", 0, "an xz archive", UNPACK),
    (b"\x28\xB5\x2F\xFD", 0, "a Zstandard archive", UNPACK),
    (b"7z\xBC\xAF", 0, "a 7-Zip archive", UNPACK),
    (b"Rar!\x1A", 0, "a RAR archive", UNPACK),
    (b"\0ustar", 256, "a tar archive", UNPACK),
    (b"%PDF-", 0, "a PDF document", SAVE_AS_TEXT),
    (b"\xFF\xFE\0\0", 0, "UTF-32 text", SAVE_AS_TEXT),
    (b"<!DOCTYPE", 0, "a web page", SAVE_AS_TEXT),
    (b"<html", 0, "a web page", SAVE_AS_TEXT),
];

/// A stream with its first bytes put back. The limit of the `Take` counts the bytes read.
type Rewound<R> = io::Take<Chain<Cursor<Vec<u8>>, R>>;

enum Stream<R> {
    Plain(Rewound<R>),
    Gzip(Box<MultiGzDecoder<Rewound<R>>>),
}

pub(crate) struct Unpacker<R> {
    stream: Stream<R>,
    /// None when nothing declares the encoding, and the bytes are passed on as they are.
    decoder: Option<Decoder>,
    /// The first bytes, until they are handed on.
    start: Option<Vec<u8>>,
    /// Whether a chunk is whatever has arrived, and not as many bytes as fit.
    live: bool,
    ended: bool,
    unpacked: u64,
    /// Whether the decoder met bytes that are not valid, just after the last chunk.
    broken: bool,
}

impl<R: Read> Unpacker<R> {
    pub(crate) fn new(mut input: R, stated: Option<Encoding>, live: bool) -> Result<Self, Error> {
        let mut magic = Vec::new();
        input.by_ref().take(2).read_to_end(&mut magic)?;
        let gzip = magic == [0x1F, 0x8B];
        let input = Cursor::new(magic).chain(input).take(u64::MAX);
        let stream = if gzip {
            Stream::Gzip(Box::new(MultiGzDecoder::new(input)))
        } else {
            Stream::Plain(input)
        };
        let (decoder, start, ended, broken) = (None, None, false, false);
        let mut this = Self { stream, decoder, start, live, ended, unpacked: 0, broken };
        let start = this.read(SNIFFED)?;
        this.decoder = sniff(&start, stated)?.map(|e| e.new_decoder_with_bom_removal());
        this.start = Some(start);
        Ok(this)
    }

    pub(crate) fn gzip(&self) -> bool {
        matches!(self.stream, Stream::Gzip(_))
    }

    pub(crate) fn encoding(&self) -> Option<&'static str> {
        self.decoder.as_ref().map(|decoder| decoder.encoding().name())
    }

    /// The next chunk, or None at the end.
    pub(crate) fn next_chunk(&mut self) -> Result<Option<Vec<u8>>, Error> {
        if self.broken {
            let problem = format!("the text is not valid {}", self.encoding().unwrap_or_default());
            return Err(Error::ambiguous(
                problem,
                message!("save it again as UTF-8, or give {}", [encoding]),
            ));
        }
        let raw = match self.start.take() {
            Some(start) => start,
            None if self.ended => return Ok(None),
            None => self.read(1)?,
        };
        let Some(decoder) = &mut self.decoder else { return Ok(Some(raw)) };
        let room = decoder.max_utf8_buffer_length_without_replacement(raw.len());
        let mut text = vec![0; room.unwrap_or_default()];
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&raw, &mut text, self.ended);
        self.broken = result != DecoderResult::InputEmpty;
        text.truncate(written);
        Ok(Some(text))
    }

    /// Refuses a gzip stream that has unpacked to more than may be held in memory.
    pub(crate) fn check_size(&self) -> Result<(), Error> {
        let Stream::Gzip(stream) = &self.stream else { return Ok(()) };
        let packed = u64::MAX - stream.get_ref().limit();
        let (what, limit) = if self.unpacked > limits::MAX_UNPACKED_BYTES {
            ("unpacked bytes", limits::MAX_UNPACKED_BYTES)
        } else if self.unpacked > limits::MAX_LINE_BYTES as u64
            && self.unpacked / limits::MAX_PACKING_RATIO > packed
        {
            ("unpacked bytes for each packed byte", limits::MAX_PACKING_RATIO)
        } else {
            return Ok(());
        };
        Err(Cause::Limit { what, limit }.into())
    }

    /// A whole chunk, or of a live stream at least `least` bytes. Fewer only at the end.
    fn read(&mut self, least: usize) -> Result<Vec<u8>, Error> {
        let (mut bytes, mut filled) = (vec![0; CHUNK], 0);
        while !self.ended && filled < if self.live { least } else { CHUNK } {
            let read = match &mut self.stream {
                Stream::Plain(stream) => stream.read(&mut bytes[filled..]),
                Stream::Gzip(stream) => stream.read(&mut bytes[filled..]),
            };
            match read {
                Ok(count) => (filled, self.ended) = (filled + count, count == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if self.gzip() => {
                    let message = format!("the gzip data is damaged or cut short ({error})");
                    return Err(Error::malformed(message));
                }
                Err(error) => return Err(error.into()),
            }
        }
        bytes.truncate(filled);
        self.unpacked += filled as u64;
        Ok(bytes)
    }
}

/// The encoding, if the first bytes or the caller declare one.
fn sniff(
    start: &[u8],
    stated: Option<Encoding>,
) -> Result<Option<&'static encoding_rs::Encoding>, Error> {
    let refuse = |what, remedy| Error::malformed(format!("this is {what}; {remedy}"));
    let has = |magic, at| start.get(at..).is_some_and(|rest: &[u8]| rest.starts_with(magic));
    if let Some((.., what, remedy)) = OTHER_FORMATS.iter().find(|other| has(other.0, other.1)) {
        return Err(refuse(*what, *remedy));
    }
    // Digits in UTF-16 have a zero in every other byte.
    let first = &start[..start.len().min(4096)];
    let zeros = |from| first.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let most = |count| count * 4 > first.len();
    let encoding = match (encoding_rs::Encoding::for_bom(start), stated, (zeros(0), zeros(1))) {
        // Files that start as UTF-8 are often continued by a program that writes something else.
        (Some((marked, _)), None, _) if marked == UTF_8 => None,
        (Some((marked, _)), ..) => Some(marked),
        (None, Some(stated), _) => Some(stated.0),
        (.., (even, odd)) if most(odd) && even * 8 < odd => Some(UTF_16LE),
        (.., (even, odd)) if most(even) && odd * 8 < even => Some(UTF_16BE),
        (.., (even, odd)) if most(even + odd) => return Err(refuse("a binary file", SAVE_AS_TEXT)),
        _ => None,
    };
    let (text, _) = encoding.unwrap_or(UTF_8).decode_without_bom_handling(start);
    let is_control = |byte: &u8| matches!(byte, 1..=8 | 14..=25 | 28..=31);
    let controls = text.bytes().filter(is_control).count();
    if controls > STRAY_CONTROLS && controls * BYTES_PER_CONTROL > start.len() {
        return Err(refuse("a binary file", SAVE_AS_TEXT));
    }
    Ok(encoding)
}

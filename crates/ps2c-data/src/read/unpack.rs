//! From a stream to chunks of bytes: gunzipped, and recoded as UTF-8 if the encoding is known.

use std::io::{self, Chain, Cursor, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};
use flate2::read::MultiGzDecoder;

use super::Encoding;
use crate::{Cause, Error, limits};

const CHUNK: u64 = 64 << 10;

const OTHER_FORMATS: [(&[u8], &str); 12] = [
    (b"PK\x03\x04", "a zip archive or a spreadsheet workbook"),
    (b"\xD0\xCF\x11\xE0", "a spreadsheet workbook"),
    (b"\x93NUMPY", "a NumPy array"),
    (b"PAR1\x15", "a Parquet file"),
    (b"\x89HDF", "an HDF5 file"),
    (b"MATLAB 5", "a MATLAB file"),
    (b"BZh91AY", "a bzip2 archive"),
    (b"\xFD7zXZ", "an xz archive"),
    (b"\x28\xB5\x2F\xFD", "a Zstandard archive"),
    (b"\xFF\xFE\0\0", "UTF-32 text"),
    (b"<!DOCTYPE", "a web page"),
    (b"<html", "a web page"),
];

/// A stream with its first bytes put back. The limit of the `Take` counts the bytes read.
type Rewound<R> = io::Take<Chain<Cursor<Vec<u8>>, R>>;

enum Stream<R> {
    Plain(Rewound<R>),
    Gzip(Box<MultiGzDecoder<Rewound<R>>>),
}

pub(super) struct Unpacker<R> {
    stream: Stream<R>,
    /// None when nothing declares the encoding, and the bytes are passed on as they are.
    decoder: Option<Decoder>,
    /// The bytes to hand on next. Empty only at the end of the stream.
    ahead: Vec<u8>,
    unpacked: u64,
    /// Whether the decoder met bytes that are not valid, just after the last chunk.
    broken: bool,
}

impl<R: Read> Unpacker<R> {
    pub(super) fn new(mut input: R, stated: Option<Encoding>) -> Result<Self, Error> {
        let mut magic = Vec::new();
        input.by_ref().take(2).read_to_end(&mut magic)?;
        let gzip = magic == [0x1F, 0x8B];
        let input = Cursor::new(magic).chain(input).take(u64::MAX);
        let stream = if gzip {
            Stream::Gzip(Box::new(MultiGzDecoder::new(input)))
        } else {
            Stream::Plain(input)
        };
        let mut this =
            Self { stream, decoder: None, ahead: Vec::new(), unpacked: 0, broken: false };
        this.read_ahead()?;
        this.decoder = sniff(&this.ahead, stated)?.map(|e| e.new_decoder_with_bom_removal());
        Ok(this)
    }

    pub(super) fn gzip(&self) -> bool {
        matches!(self.stream, Stream::Gzip(_))
    }

    pub(super) fn encoding(&self) -> Option<&'static str> {
        self.decoder.as_ref().map(|decoder| decoder.encoding().name())
    }

    /// The next chunk, or None at the end.
    pub(super) fn next_chunk(&mut self) -> Result<Option<Vec<u8>>, Error> {
        if self.broken {
            let problem = format!("the text is not valid {}", self.encoding().unwrap_or_default());
            return Err(Error::ambiguous(problem, "save it again as UTF-8, or give --encoding"));
        }
        if self.ahead.is_empty() {
            return Ok(None);
        }
        let raw = std::mem::take(&mut self.ahead);
        self.read_ahead()?;
        let Some(decoder) = &mut self.decoder else { return Ok(Some(raw)) };
        let room = decoder.max_utf8_buffer_length_without_replacement(raw.len());
        let mut text = vec![0; room.unwrap_or_default()];
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&raw, &mut text, self.ahead.is_empty());
        self.broken = result != DecoderResult::InputEmpty;
        text.truncate(written);
        Ok(Some(text))
    }

    /// Refuses a gzip stream that has unpacked to more than may be held in memory.
    pub(super) fn check_size(&self) -> Result<(), Error> {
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

    fn read_ahead(&mut self) -> Result<(), Error> {
        self.ahead.reserve(CHUNK as usize);
        self.unpacked += match &mut self.stream {
            Stream::Plain(stream) => stream.take(CHUNK).read_to_end(&mut self.ahead)?,
            Stream::Gzip(stream) => {
                stream.take(CHUNK).read_to_end(&mut self.ahead).map_err(|e| {
                    Error::malformed(format!("the gzip data is damaged or cut short ({e})"))
                })?
            }
        } as u64;
        Ok(())
    }
}

/// The encoding, if the first bytes or the caller declare one.
fn sniff(
    start: &[u8],
    stated: Option<Encoding>,
) -> Result<Option<&'static encoding_rs::Encoding>, Error> {
    let refuse = |what| {
        Error::malformed(format!("this is {what}; save the series as CSV, .ts or ARFF in UTF-8"))
    };
    if let Some((_, what)) = OTHER_FORMATS.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(refuse(*what));
    }
    match (encoding_rs::Encoding::for_bom(start), stated) {
        // Files that start as UTF-8 are often continued by a program that writes something else.
        (Some((marked, _)), None) if marked == UTF_8 => return Ok(None),
        (Some((marked, _)), _) => return Ok(Some(marked)),
        (None, Some(stated)) => return Ok(Some(stated.0)),
        (None, None) => {}
    }
    // Digits in UTF-16 have a zero in every other byte.
    let start = &start[..start.len().min(4096)];
    let zeros = |from| start.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
    let most = |count| count * 4 > start.len();
    match (zeros(0), zeros(1)) {
        (even, odd) if most(odd) && even * 8 < odd => Ok(Some(UTF_16LE)),
        (even, odd) if most(even) && odd * 8 < even => Ok(Some(UTF_16BE)),
        (even, odd) if most(even + odd) => Err(refuse("a binary file")),
        _ => Ok(None),
    }
}

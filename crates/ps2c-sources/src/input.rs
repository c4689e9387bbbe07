//! The bytes of a file or a stream.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use ps2c_data::message::Note;
use ps2c_data::{Error, note};

pub(crate) type Stream<'a> = Box<dyn Read + 'a>;

/// Whether reading should go on, or the caller has cancelled it.
pub(crate) type KeepGoing<'a> = &'a (dyn Fn() -> bool + Sync);

pub(crate) struct Input<'a> {
    pub(crate) name: String,
    /// Set for a regular file, which can be opened again, and not for a pipe.
    pub(crate) path: Option<PathBuf>,
    pub(crate) stream: Stream<'a>,
    pub(crate) keep_going: KeepGoing<'a>,
}

impl<'a> Input<'a> {
    pub(crate) fn new(name: &str, stream: Stream<'a>, keep_going: KeepGoing<'a>) -> Self {
        Self {
            name: name.to_owned(),
            path: None,
            stream: stoppable(stream, keep_going),
            keep_going,
        }
    }

    pub(crate) fn open(path: &Path, keep_going: KeepGoing<'a>) -> io::Result<Self> {
        let input = Self::new(&path.display().to_string(), Box::new(File::open(path)?), keep_going);
        Ok(Self { path: path.is_file().then(|| path.to_owned()), ..input })
    }

    /// Its first bytes, which are read again with the rest.
    pub(crate) fn peek(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let start = next_bytes(&mut self.stream, count)?;
        let rest = std::mem::replace(&mut self.stream, Box::new(io::empty()));
        self.stream = Box::new(Cursor::new(start.clone()).chain(rest));
        Ok(start)
    }
}

/// A stream that fails once reading is cancelled.
pub(crate) fn stoppable<'a>(stream: impl Read + 'a, keep_going: KeepGoing<'a>) -> Stream<'a> {
    Box::new(Stoppable { stream, keep_going })
}

struct Stoppable<'a, R> {
    stream: R,
    keep_going: KeepGoing<'a>,
}

impl<R: Read> Read for Stoppable<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if (self.keep_going)() {
            self.stream.read(buffer)
        } else {
            Err(io::Error::other("cancelled"))
        }
    }
}

/// The next `count` bytes, or fewer at the end. Memory is allocated as they arrive, so `count` may
/// come from an untrusted header.
pub(crate) fn next_bytes(stream: impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count.min(1 << 16));
    stream.take(count as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// All the bytes, if there are no more than `limit`.
pub(crate) fn all_bytes(
    stream: impl Read,
    limit: usize,
    what: &'static str,
) -> Result<Vec<u8>, Error> {
    let bytes = next_bytes(stream, limit + 1)?;
    Error::check_limit(bytes.len(), limit, what).map(|()| bytes)
}

/// Text that is UTF-8 or UTF-16, or else is taken for Windows-1252.
pub(crate) fn text(bytes: &[u8]) -> Cow<'_, str> {
    encoding(bytes).decode(bytes).0
}

fn encoding(bytes: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, 1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// A note if the encoding of these `bytes` was guessed, and that matters to the `names` in them.
pub(crate) fn encoding_note<'n>(
    bytes: &[u8],
    mut names: impl Iterator<Item = &'n String>,
) -> Option<Note> {
    let matters = encoding(bytes) == WINDOWS_1252 && names.any(|name| !name.is_ascii());
    matters.then(|| {
        note!("encoding", "it is not UTF-8, so its names and units are read as Windows-1252")
    })
}

/// `csv` for `a.csv` and for `a.CSV.gz`.
pub(crate) fn ending(path: impl AsRef<Path>) -> String {
    let name = lowercase_name(path.as_ref());
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |parts| parts.1).to_owned()
}

pub(crate) fn lowercase_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

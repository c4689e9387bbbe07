//! One open file, of whichever kind its first bytes say.

use std::io::{self, BufReader, Cursor, Read};

use ps2c_data::{Collection, Error, Layout, ReadOptions, Reader};

use crate::malformed;
use crate::wav::Wav;
use crate::workbook::{self, Faults, Sheet};

type Stream<'a> = Box<dyn Read + 'a>;

pub(crate) enum DataFile<'a> {
    Table(Box<Reader<Stream<'a>>>, Faults),
    Wav(Wav<BufReader<Stream<'a>>>),
}

/// A file's first bytes, which are read again with the rest.
fn peek(mut input: Stream<'_>) -> io::Result<(Vec<u8>, Stream<'_>)> {
    let mut start = Vec::new();
    input.by_ref().take(12).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

/// The text of a file that may be a workbook, and the options for that text.
pub(crate) fn as_text<'a>(
    input: Stream<'a>,
    sheet: Sheet<'_>,
    options: ReadOptions,
) -> Result<(Stream<'a>, ReadOptions, Faults), Error> {
    let (start, input) = peek(input)?;
    if !start.starts_with(b"PK\x03\x04") {
        return Ok((input, options, Faults::default()));
    }
    let (text, faults) = workbook::to_csv(input, sheet, options.expected_decimal())?;
    Ok((Box::new(Cursor::new(text)), options.delimiter(None).encoding(None).live(None), faults))
}

impl<'a> DataFile<'a> {
    pub(crate) fn open(
        input: Stream<'a>,
        name: &str,
        sheet: Sheet<'_>,
        known_channels: &[usize],
        options: ReadOptions,
    ) -> Result<Self, Error> {
        let (start, input) = peek(input)?;
        match start.split_at_checked(8) {
            Some(([b'R', b'I', b'F', b'F', ..], b"WAVE")) => {
                let wav = Wav::open(BufReader::new(input))?;
                wav.choose(options.chosen_channels(), known_channels).map(Self::Wav)
            }
            Some((_, b"WAVE")) => {
                Err(malformed("this WAV is RF64 or big-endian; save it as plain WAV"))
            }
            Some(([0x89, b'P', b'S', b'2', b'C', ..], _)) => {
                Err(malformed("expected data, but this is a model file"))
            }
            _ => {
                let (text, options, faults) = as_text(input, sheet, options)?;
                Ok(Self::Table(Box::new(options.open_from(text, name)?), faults))
            }
        }
    }

    /// The next batch, or with `whole` all that is left. Sound comes in pieces if it is `segmented`.
    pub(crate) fn next(
        &mut self,
        whole: bool,
        segmented: bool,
    ) -> Result<Option<Collection>, Error> {
        match self {
            Self::Table(reader, faults) => {
                let batch = if whole { Some(reader.read_all()) } else { reader.next() };
                let batch = batch.transpose()?;
                batch.iter().try_for_each(|batch| faults.check_names(batch))?;
                Ok(batch)
            }
            Self::Wav(wav) => wav.read(segmented && !whole),
        }
    }

    pub(crate) fn layout(&self) -> Option<&Layout> {
        if let Self::Table(reader, _) = self { Some(reader.layout()) } else { None }
    }
}

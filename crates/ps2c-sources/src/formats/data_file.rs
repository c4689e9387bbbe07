//! One open file, of whichever format it is.

use std::path::Path;

use ps2c_data::message::Note;
use ps2c_data::{Collection, ColumnRole, Error, Layout, Reader};

use super::request::FileRequest;
use super::table::{Csv, Decoder, FileFormat, needs_feature};
use super::workbook::CellErrors;
use crate::input::{Input, Stream};
use crate::signal::reader::SignalReader;

pub(crate) enum DataFile<'a> {
    Table(Box<Reader<Stream<'a>>>, CellErrors),
    Signal(Box<SignalReader<'a>>),
    Decoded(Box<Decoded>),
}

/// A recording that is already in memory.
pub(crate) struct Decoded {
    /// None once it has been taken.
    pub(crate) recording: Option<Collection>,
    pub(crate) notes: Vec<Note>,
    pub(crate) columns: Vec<ColumnRole>,
}

impl<'a> DataFile<'a> {
    pub(crate) fn open(mut input: Input<'a>, request: &FileRequest<'_>) -> Result<Self, Error> {
        let (name, options) = (input.name.clone(), &request.options);
        let table = |reader, cell_errors| Self::Table(Box::new(reader), cell_errors);
        Ok(match FileFormat::of(&mut input)?.decoder {
            Decoder::Text => table(options.open_from(input.stream, &name)?, CellErrors::default()),
            Decoder::Table(to_csv) => {
                let Csv { text, has_header, cell_errors } = to_csv(input, request)?;
                let mut options = options.clone().delimiter(None).encoding(None).live(None);
                if has_header {
                    options = options.header(true).skip(None);
                }
                table(options.open_from(text, &name)?, cell_errors)
            }
            Decoder::Signal(open) | Decoder::Sound(open) => {
                let opened = open(input, request)?;
                let reader =
                    SignalReader::new(opened, options, request.channels(), request.segmented)?;
                Self::Signal(Box::new(reader))
            }
            Decoder::NeedsFeature(feature) => return Err(needs_feature(feature)),
        })
    }

    /// The next batch, or with `whole` all that is left.
    pub(crate) fn next(&mut self, whole: bool) -> Result<Option<Collection>, Error> {
        match self {
            Self::Table(reader, cell_errors) => {
                let batch = if whole { Some(reader.read_all()) } else { reader.next() };
                let batch = batch.transpose()?;
                batch.iter().try_for_each(|batch| cell_errors.check_names(batch))?;
                Ok(batch)
            }
            Self::Signal(signal) => signal.next(whole),
            Self::Decoded(decoded) => Ok(decoded.recording.take()),
        }
    }

    /// None unless the file is a table.
    pub(crate) fn layout(&self) -> Option<&Layout> {
        if let Self::Table(reader, _) = self { Some(reader.layout()) } else { None }
    }

    /// The role of each column or channel.
    pub(crate) fn columns(&self) -> &[ColumnRole] {
        match self {
            Self::Table(reader, _) => reader.layout().columns(),
            Self::Signal(signal) => &signal.columns,
            Self::Decoded(decoded) => &decoded.columns,
        }
    }

    /// The date and time of the first point in seconds since 1970, if a header gives it.
    pub(crate) fn start_time(&self) -> Option<f64> {
        if let Self::Signal(signal) = self { signal.start_time } else { None }
    }

    /// The notes on what has been read so far.
    pub(crate) fn notes(&self) -> Vec<Note> {
        match self {
            Self::Table(reader, _) => reader.layout().typed_notes().to_vec(),
            Self::Signal(signal) => signal.notes(),
            Self::Decoded(decoded) => decoded.notes.clone(),
        }
    }
}

/// The text of a table that holds no series, such as a table of labels.
pub(crate) fn table_text(path: &Path) -> Result<Stream<'static>, Error> {
    let mut input = Input::open(path, &|| true)?;
    match FileFormat::of(&mut input)?.decoder {
        Decoder::Table(to_csv) => {
            let csv = to_csv(input, &FileRequest::default())?;
            csv.cell_errors.check(|_| true).map(|()| csv.text)
        }
        _ => Ok(input.stream),
    }
}

/// The error, with its advice, of a file in a format that is not read.
pub(crate) fn check_readable(path: &Path) -> Result<(), Error> {
    let open = || DataFile::open(Input::open(path, &|| true)?, &FileRequest::default()).map(drop);
    open().map_err(|error| error.in_file(path.display()))
}

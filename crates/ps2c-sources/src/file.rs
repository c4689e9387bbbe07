//! One open file, of whichever kind it is.

use std::io::Cursor;
use std::path::Path;

use ps2c_data::{Annotation, Collection, Error, Layout, Provenance, ReadOptions, Reader};

use crate::formats;
use crate::formats::workbook::{self, Faults, Sheet};
use crate::input::{Input, Stream};
use crate::kind::Kind;
use crate::message::malformed;
use crate::signal::choose::Wish;
use crate::signal::recording::Signal;

pub(crate) enum DataFile<'a> {
    Table(Box<Reader<Stream<'a>>>, Faults),
    Signal(Box<Signal<'a>>),
    /// A recording that has been read already, until it is given, and the notes on it.
    Read(Option<Box<Collection>>, Vec<String>),
}

/// How a file is to be read.
#[derive(Clone)]
pub(crate) struct Request<'r> {
    pub(crate) options: ReadOptions,
    pub(crate) sheet: Option<&'r str>,
    pub(crate) segmented: bool,
    pub(crate) trained: Option<&'r Provenance>,
    /// The names of the channels in the first of several files.
    pub(crate) first_channels: &'r [String],
}

impl Request<'_> {
    pub(crate) fn wish(&self) -> Wish<'_> {
        Wish::new(&self.options, self.trained, self.first_channels)
    }
}

/// A table of any format as text, and the options for that text.
fn as_text<'a>(
    input: Input<'a>,
    kind: Kind,
    sheet: Sheet<'_>,
    options: ReadOptions,
) -> Result<(Stream<'a>, ReadOptions, Faults), Error> {
    let mark = options.expected_decimal();
    let typed = |options: ReadOptions| options.delimiter(None).encoding(None).live(None);
    match kind {
        Kind::Workbook => {
            let (text, faults) = workbook::to_csv(input.stream, sheet, mark)?;
            Ok((Box::new(Cursor::new(text)), typed(options), faults))
        }
        #[cfg(feature = "parquet")]
        Kind::Parquet => {
            let text = formats::parquet::rows::to_csv(input, mark)?;
            Ok((text, typed(options).header(true).skip(None), Faults::default()))
        }
        _ => Ok((input.stream, options, Faults::default())),
    }
}

/// The text of a table that holds no series, such as one of labels.
pub(crate) fn table_text(path: &Path) -> Result<Stream<'static>, Error> {
    let mut input = Input::open(path, &|| true)?;
    let kind = Kind::of(&mut input)?;
    let (text, _, faults) = as_text(input, kind, Sheet::default(), ReadOptions::new())?;
    faults.check(|_| true).map(|()| text)
}

/// The error, with its advice, of a file in a format that is not read.
pub(crate) fn advise(path: &Path) -> Result<(), Error> {
    let options = ReadOptions::new();
    let request =
        Request { options, sheet: None, segmented: false, trained: None, first_channels: &[] };
    let open = || DataFile::open(Input::open(path, &|| true)?, &request).map(drop);
    open().map_err(|error| error.in_file(path.display()))
}

/// The annotations in a file of its own: an EDF+ or BDF+ file, or a WFDB one such as `100.atr` or
/// `100.qrs`. Their times count from the start that the file or its record has.
///
/// A recording has the annotations of its own EDF+ file, or of its record's `.atr`, in
/// [`Recording::annotations`](ps2c_data::Recording::annotations).
///
/// # Errors
///
/// If the file is neither, or is damaged.
pub fn read_annotations(path: impl AsRef<Path>) -> Result<Vec<Annotation>, Error> {
    let path = path.as_ref();
    let read = || {
        let mut input = Input::open(path, &|| true)?;
        // WFDB's annotations start with any bytes at all.
        let kind =
            if matches!(Kind::of(&mut input), Ok(Kind::Edf)) { Kind::Edf } else { Kind::Wfdb };
        kind.check()?;
        match kind {
            #[cfg(feature = "edf")]
            Kind::Edf => formats::edf::annotations(input.stream),
            #[cfg(feature = "wfdb")]
            Kind::Wfdb if crate::input::ending(path) != "hea" => {
                formats::wfdb::annotations::read(path, None)
            }
            _ => Err(malformed("expected the annotations of EDF+ or WFDB")),
        }
    };
    read().map_err(|error: Error| error.in_file(path.display()))
}

impl<'a> DataFile<'a> {
    pub(crate) fn open(mut input: Input<'a>, request: &Request<'_>) -> Result<Self, Error> {
        let kind = Kind::of(&mut input)?;
        kind.check()?;
        let opened = match kind {
            Kind::Wav => formats::wav::open(input.stream)?,
            #[cfg(any(feature = "flac", feature = "mp3", feature = "vorbis"))]
            Kind::Flac | Kind::Vorbis | Kind::Mp3 => formats::sound::open(input, kind)?,
            #[cfg(feature = "wfdb")]
            Kind::Wfdb => formats::wfdb::record::open(input)?,
            #[cfg(feature = "edf")]
            Kind::Edf => formats::edf::open(input.stream)?,
            #[cfg(feature = "mat")]
            Kind::Mat => formats::mat::recording::open(input.stream, &request.options)?,
            #[cfg(feature = "edge-impulse")]
            Kind::Json => formats::edge_impulse::open(input.stream)?,
            _ => {
                let known = request.trained.and_then(|trained| trained.sheet.as_deref());
                let (sheet, name) = (Sheet { given: request.sheet, known }, input.name.clone());
                let (text, options, faults) = as_text(input, kind, sheet, request.options.clone())?;
                return Ok(Self::Table(Box::new(options.open_from(text, &name)?), faults));
            }
        };
        Ok(Self::Signal(Box::new(Signal::new(
            opened,
            &request.options,
            request.wish(),
            request.segmented,
        )?)))
    }

    /// The next batch, or with `whole` all that is left.
    pub(crate) fn next(&mut self, whole: bool) -> Result<Option<Collection>, Error> {
        match self {
            Self::Table(reader, faults) => {
                let batch = if whole { Some(reader.read_all()) } else { reader.next() };
                let batch = batch.transpose()?;
                batch.iter().try_for_each(|batch| faults.check_names(batch))?;
                Ok(batch)
            }
            Self::Signal(signal) => signal.next(whole),
            Self::Read(recording, _) => Ok(recording.take().map(|recording| *recording)),
        }
    }

    pub(crate) fn layout(&self) -> Option<&Layout> {
        if let Self::Table(reader, _) = self { Some(reader.layout()) } else { None }
    }

    /// The guesses so far.
    pub(crate) fn notes(&self) -> Vec<String> {
        match self {
            Self::Table(reader, _) => reader.layout().notes().to_vec(),
            Self::Signal(signal) => signal.notes(),
            Self::Read(_, notes) => notes.clone(),
        }
    }
}

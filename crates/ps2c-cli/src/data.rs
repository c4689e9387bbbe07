//! The files and folders of a command.

use std::fmt;

use anyhow::{Result, anyhow};
use ps2c::Collection;
use ps2c_sources::{Feed, Loader, Note, Source};

use crate::flags::{self, ReadFlags};
use crate::input::Input;
use crate::{progress, terminal};

/// Files and folders, with the flags that say how to read them.
#[derive(Clone, Copy)]
pub(crate) struct Data<'a> {
    pub(crate) inputs: &'a [Input],
    pub(crate) flags: &'a ReadFlags,
}

/// The help for an argument of training data, with the formats that are read.
pub(crate) fn training_help() -> String {
    let formats = Vec::from_iter(ps2c_sources::file_formats().map(|format| format.name()));
    let formats = formats.join(", ");
    format!(
        "Files or folders of labelled series or recordings; - is standard input. The formats are {formats}"
    )
}

/// Shows a note of the loader's.
pub(crate) fn show(note: Note) {
    terminal::note(format!("{}: {}", note.file, note.text));
}

impl fmt::Display for Data<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.inputs {
            [] => Ok(()),
            [only] => only.fmt(formatter),
            [first, rest @ ..] => write!(formatter, "{first} and {} more", rest.len()),
        }
    }
}

impl Data<'_> {
    pub(crate) fn loader(&self) -> Loader<'static> {
        self.flags.loader.clone()
    }

    /// Every file that will be read, so that no output overwrites one.
    pub(crate) fn files(&self) -> Vec<Input> {
        let files = self.flags.loader.input_files(self.inputs.iter().filter_map(Input::path));
        let standard_input = self.inputs.iter().filter(|input| input.path().is_none()).cloned();
        files.into_iter().map(Input::from).chain(standard_input).collect()
    }

    pub(crate) fn sources(&self) -> Vec<Source<'static>> {
        self.inputs.iter().map(Input::source).collect()
    }

    /// All the series.
    pub(crate) fn series(&self, loader: &Loader<'_>) -> Result<Collection> {
        self.read(loader, |feed| feed.series())
    }

    /// Whole recordings, for an event detector.
    pub(crate) fn recordings_to_scan(&self, loader: &Loader<'_>) -> Result<Collection> {
        self.read(loader, |feed| feed.recordings_to_scan())
    }

    fn read(
        &self,
        loader: &Loader<'_>,
        take: fn(&mut Feed<'_>) -> Result<Collection, ps2c::Error>,
    ) -> Result<Collection> {
        let _spinner = (!self.is_typed()).then(|| progress::spinner("reading".into()));
        let series = loader.open(self.sources(), &mut show).and_then(|mut feed| take(&mut feed));
        series.map_err(|error| self.blame(error))
    }

    /// Whether someone is typing it, so that nothing should be drawn over their text.
    pub(crate) fn is_typed(&self) -> bool {
        self.inputs.iter().any(Input::is_typed)
    }

    pub(crate) fn note(&self, message: impl fmt::Display) {
        terminal::note(format!("{self}: {message}"));
    }

    /// As [`blame`](Self::blame), for an error that may be of any kind.
    pub(crate) fn reword(&self, error: anyhow::Error) -> anyhow::Error {
        error.downcast().map_or_else(|other| other, |error| self.blame(error))
    }

    /// Names the flag that an error is about, or else these files.
    pub(crate) fn blame(&self, error: ps2c::Error) -> anyhow::Error {
        let remedy = match error {
            ps2c::Error::Data(error) if error.file().is_some() => return error.into(),
            ps2c::Error::ChannelCount { expected, got, .. } if got > expected => {
                "; choose the channels to read with --channels"
            }
            _ => "",
        };
        flags::in_terms_of_flags(&error).unwrap_or_else(|| anyhow!("{self}: {error}{remedy}"))
    }
}

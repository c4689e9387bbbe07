//! The file readers.

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::str::FromStr;

use ps2c::data::{ParseSettingError, ReadOptions};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::collection::Collection;
use crate::model::Model;
use crate::threads::{self, Wanted};

/// The keywords of `ps2c.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Options {
    format: Option<String>,
    label: Option<String>,
    id: Option<String>,
    time: Option<String>,
    channel_key: Option<String>,
    channels: Vec<String>,
    ignore: Vec<String>,
    delimiter: Option<String>,
    decimal: Option<String>,
    header: Option<bool>,
    skip: Option<usize>,
    encoding: Option<String>,
    date_order: Option<String>,
}

fn parse<T>(name: &str, text: Option<String>) -> PyResult<Option<T>>
where
    T: FromStr<Err = ParseSettingError>,
{
    let refuse = |error| PyValueError::new_err(format!("{name}: {error}"));
    text.map(|text| text.parse().map_err(refuse)).transpose()
}

/// The series, and the reader's notes.
#[pyfunction]
pub(crate) fn read(
    py: Python<'_>,
    path: PathBuf,
    options: Options,
    model: Option<&Model>,
) -> PyResult<(Collection, Vec<String>)> {
    let hints = model.map(|Model(model)| model.hints());
    let options = ReadOptions::new()
        .format(parse("format", options.format)?)
        .label(parse("label", options.label)?)
        .id(parse("id", options.id)?)
        .time(parse("time", options.time)?)
        .channel_key(parse("channel_key", options.channel_key)?)
        .channels(options.channels)
        .ignore(options.ignore)
        .delimiter(parse("delimiter", options.delimiter)?)
        .decimal(parse("decimal", options.decimal)?)
        .header(options.header)
        .skip(options.skip)
        .encoding(parse("encoding", options.encoding)?)
        .date_order(parse("date_order", options.date_order)?)
        .hints(hints);
    let name = path.display().to_string();
    threads::run(py, 1, |wanted| {
        let named = |error: io::Error| io::Error::new(error.kind(), format!("{name}: {error}"));
        let file = File::open(&path).map_err(named)?;
        let mut reader = options.open_from(Stoppable { file, wanted }, &name)?;
        Ok((Collection(reader.read_all()?), reader.layout().notes().to_vec()))
    })
}

/// A file whose reading Ctrl-C stops.
struct Stoppable<'a> {
    file: File,
    wanted: Wanted<'a>,
}

impl Read for Stoppable<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if (self.wanted)() { self.file.read(buffer) } else { Err(io::Error::other("cancelled")) }
    }
}

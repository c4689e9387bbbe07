//! From options to an open file.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::options::ReadOptions;
use super::reader::Reader;
use crate::error::Error;
use crate::series::Collection;

impl ReadOptions {
    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// As [`read()`](crate::read()).
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Collection, Error> {
        self.open(path)?.read_all()
    }

    /// Reads a whole stream, which errors call `name`.
    ///
    /// # Errors
    ///
    /// As [`read()`](crate::read()).
    pub fn read_from(&self, input: impl Read, name: &str) -> Result<Collection, Error> {
        self.open_from(input, name)?.read_all()
    }

    /// Opens a file and works out its layout from its first rows.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or its first rows are not valid or are ambiguous.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Reader<File>, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| Error::from(error).in_file(&name))?;
        self.open_from(file, &name)
    }

    /// As [`open`](Self::open), for a stream such as standard input, which errors call `name`.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    pub fn open_from<R: Read>(&self, input: R, name: &str) -> Result<Reader<R>, Error> {
        Reader::new(input, name, self.clone()).map_err(|error| error.in_file(name))
    }
}

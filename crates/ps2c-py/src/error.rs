//! The core's errors as Python exceptions, with keywords for flags.

use std::io::{self, ErrorKind};

use ps2c::Error;
use ps2c::data::Cause;
use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyValueError};

/// An `OSError` of the usual subclass if a file could not be reached, a `MemoryError` if the
/// process may not take what a fit needs, or else a `ValueError`.
pub(crate) fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = in_keywords(&error.to_string());
    if matches!(error, Error::Memory { .. }) {
        return PyMemoryError::new_err(message);
    }
    match io_kind(&error) {
        // These come from a file's content, such as a broken gzip stream.
        None
        | Some(ErrorKind::InvalidData | ErrorKind::InvalidInput | ErrorKind::UnexpectedEof) => {
            PyValueError::new_err(message)
        }
        Some(kind) => io::Error::new(kind, message).into(),
    }
}

/// The message with `header=False` for `--header no`, and so on.
pub(crate) fn in_keywords(message: &str) -> String {
    ps2c_sources::reword(message, |name, value| match value {
        None => format!("{name}="),
        Some("yes") => format!("{name}=True"),
        Some("no") => format!("{name}=False"),
        Some(number) if number.parse::<f64>().is_ok() => format!("{name}={number}"),
        Some(text) => format!("{name}='{text}'"),
    })
    .replace("= must be", " must be")
}

fn io_kind(error: &Error) -> Option<ErrorKind> {
    match error {
        Error::Io(error) => Some(error.kind()),
        Error::File { cause, .. } => io_kind(cause),
        Error::Data(error) => match error.cause() {
            Cause::Io(error) => Some(error.kind()),
            _ => None,
        },
        _ => None,
    }
}

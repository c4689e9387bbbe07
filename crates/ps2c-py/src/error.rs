//! The core's errors as Python exceptions, with keywords for flags.

use std::fmt::Display;
use std::io::{self, ErrorKind};

use ps2c::Error;
use ps2c::data::Cause;
use ps2c::data::message::{Mention, MentionValue, Message};
use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyValueError};

/// An `OSError` of the usual subclass if a file could not be reached, a `MemoryError` if the
/// process may not take what a fit needs, or else a `ValueError`.
pub(crate) fn raise(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = in_keywords(&error);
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

/// A library's error, note or message, with each setting spelled as a keyword argument.
pub(crate) fn in_keywords(message: impl Display) -> String {
    Message::of(message).spell(keyword)
}

/// Such as `header=False`, `skip=3` or `date_order='dmy'`.
fn keyword(Mention { name, value, .. }: &Mention) -> String {
    match value {
        MentionValue::NameOnly => name.clone(),
        MentionValue::Any => format!("{name}="),
        MentionValue::Is(text) => match text.as_str() {
            "yes" => format!("{name}=True"),
            "no" => format!("{name}=False"),
            _ if text.parse().is_ok_and(f64::is_finite) => format!("{name}={text}"),
            _ => format!("{name}='{}'", text.replace('\\', r"\\").replace('\'', r"\'")),
        },
    }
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

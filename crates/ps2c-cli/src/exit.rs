//! From the outcome of a command to its message and exit status.

use std::{fmt, io};

use crate::terminal;

/// Arguments that parse, but make no sense together.
#[derive(Debug)]
pub(crate) struct Usage(pub(crate) String);

impl fmt::Display for Usage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

pub(crate) fn status(outcome: anyhow::Result<()>) -> u8 {
    let Err(error) = outcome else { return 0 };
    // Whoever closed the pipe, such as `head`, has all that they wanted.
    if error.downcast_ref::<io::Error>().is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe) {
        return 0;
    }
    terminal::error(format!("{error:#}"));
    if error.is::<Usage>() { 2 } else { 1 }
}

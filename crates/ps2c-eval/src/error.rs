use std::path::PathBuf;

/// Why a table could not be read or a statistic could not be computed.
///
/// Each message is complete: it includes that of the error it wraps.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be opened or read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the operating system said.
        cause: std::io::Error,
    },
    /// A file's contents are at fault.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    InFile {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// The input is not a results table at all.
    #[error("not a results table: {0}")]
    NotATable(String),
    /// One line of a table is at fault.
    #[error("line {line}: {problem}")]
    #[non_exhaustive]
    Line {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong with it.
        problem: String,
    },
    /// A name that must be unique is not.
    #[error("the {kind} {name:?} appears twice")]
    #[non_exhaustive]
    Duplicate {
        /// What it names: a dataset, a column, a classifier or a class.
        kind: &'static str,
        /// The name.
        name: String,
    },
    /// A value is outside its valid range.
    #[error("{what} must be {valid}, got {got}")]
    #[non_exhaustive]
    OutOfRange {
        /// The quantity.
        what: &'static str,
        /// Its valid range.
        valid: String,
        /// The value it had.
        got: String,
    },
}

impl Error {
    pub(crate) fn range(what: &'static str, valid: impl ToString, got: impl ToString) -> Self {
        Self::OutOfRange { what, valid: valid.to_string(), got: got.to_string() }
    }
}

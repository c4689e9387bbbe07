//! Why data is refused.

use std::{fmt, io};

use crate::message::Message;

/// Why data was refused, and where.
///
/// The message gives the file and the line when there are any, then the [`Cause`]. It mentions settings
/// in a neutral form, which [`Message::of`] turns into parts that a front end can spell.
#[derive(Debug)]
pub struct Error {
    file: Option<String>,
    line: Option<u64>,
    cause: Box<Cause>,
    /// The cause without the advice that was added to its text, if any was.
    problem: Option<Box<str>>,
    recording: bool,
}

/// What is wrong with the data. Rows count series from 1; channels and positions count from 0.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The input could not be opened, read or unpacked.
    #[error("{0}")]
    Io(io::Error),
    /// The input holds no series.
    #[error("there are no series to read")]
    Empty,
    /// The input breaks the rules of its format.
    #[error("{0}")]
    Malformed(String),
    /// The input can be read in more than one way, or not without being told how.
    #[error("{problem}; {remedy}")]
    #[non_exhaustive]
    Ambiguous {
        /// What is unclear.
        problem: String,
        /// The settings that settle it, as a [`Message`] displays them. Each is the
        /// [`ReadOptions`](crate::ReadOptions) method of the same name.
        remedy: String,
    },
    /// The labels are quantities to be predicted, not classes.
    #[error("this looks like a regression file, with continuous targets instead of classes: {0}")]
    Regression(String),
    /// A series holds an infinity.
    #[error("row {row} holds an infinite value at position {position} of channel {channel}")]
    #[non_exhaustive]
    Infinite {
        /// The series.
        row: usize,
        /// The channel.
        channel: usize,
        /// The time point.
        position: usize,
    },
    /// A series, or one of its channels, has no values.
    #[error("row {row} has no values{}: every point is missing",
        .channel.map(|c| format!(" in channel {c}")).unwrap_or_default())]
    #[non_exhaustive]
    AllMissing {
        /// The series.
        row: usize,
        /// The channel, if there are several.
        channel: Option<usize>,
    },
    /// Parts that must agree do not, such as the numbers of labels and of series.
    #[error("{0}")]
    Mismatch(String),
    /// Labels are needed and there are none.
    #[error("{0}")]
    Unlabelled(String),
    /// The input is past one of the [`limits`](crate::limits).
    #[error("more than the limit of {limit} {what}")]
    #[non_exhaustive]
    Limit {
        /// What was counted.
        what: &'static str,
        /// The most that is accepted.
        limit: u64,
    },
}

impl Error {
    /// The file, if the data came from one.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, counted from 1, if one line is at fault.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// Whether the file was refused for being a continuous recording, which
    /// [`ReadOptions::segmented`](crate::ReadOptions::segmented) reads.
    #[doc(hidden)]
    pub fn is_recording(&self) -> bool {
        self.recording
    }

    /// Says that it [is about recordings](Self::is_recording) that need to be cut.
    #[must_use]
    pub fn of_recording(self) -> Self {
        Self { recording: true, ..self }
    }

    /// Names the file, unless one is named already.
    #[must_use]
    #[doc(hidden)]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at(mut self, line: u64) -> Self {
        self.line.get_or_insert(line);
        self
    }

    /// Adds a remedy to a message about the input's content.
    pub(crate) fn advise(mut self, remedy: impl Into<Message>) -> Self {
        self.problem = Some(self.problem().into());
        if let Cause::Malformed(text)
        | Cause::Mismatch(text)
        | Cause::Ambiguous { remedy: text, .. } = &mut *self.cause
        {
            *text = format!("{text}; {}", remedy.into());
        }
        self
    }

    /// What is wrong, without the place or any remedy.
    pub(crate) fn problem(&self) -> String {
        match (&self.problem, &*self.cause) {
            (Some(problem), _) => problem.to_string(),
            (None, Cause::Ambiguous { problem, .. }) => problem.clone(),
            (None, cause) => cause.to_string(),
        }
    }

    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Cause::Malformed(message.into()).into()
    }

    /// An error whose cause is [`Cause::Ambiguous`].
    #[doc(hidden)]
    pub fn ambiguous(problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        Cause::Ambiguous { problem: problem.into(), remedy: remedy.into() }.into()
    }

    pub(crate) fn mismatch(message: impl Into<String>) -> Self {
        Cause::Mismatch(message.into()).into()
    }

    /// Checks a count of `what` against its limit.
    ///
    /// # Errors
    ///
    /// With [`Cause::Limit`], if the count is above it.
    #[doc(hidden)]
    pub fn check_limit(count: usize, limit: usize, what: &'static str) -> Result<(), Self> {
        if count > limit { Err(Cause::Limit { what, limit: limit as u64 }.into()) } else { Ok(()) }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self { file: None, line: None, cause: Box::new(cause), problem: None, recording: false }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Cause::Io(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        self.cause.fmt(f)
    }
}

impl std::error::Error for Error {}

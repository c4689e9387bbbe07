use crate::MAX_ALPHABET;

/// A parameter that is out of range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The alphabet is too small or too large.
    #[error("an alphabet must have 2 to {MAX_ALPHABET} symbols, got {0}")]
    Alphabet(usize),
    /// The window has no points.
    #[error("a PAA window must have at least 1 point, got 0")]
    EmptyWindow,
}

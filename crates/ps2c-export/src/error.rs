/// Why a model cannot be exported as asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Never returned: models of frequency bands can be exported.
    #[error("a model of frequency bands cannot be exported to C; fit it with ⟦bands=0⟧")]
    Bands,
    /// The prefix is not valid at the start of a C identifier.
    #[error(
        "⟦prefix⟧ must be 1 to 40 letters, digits and single _, starting with a letter, got {0:?}"
    )]
    Prefix(String),
    /// The maximum series length is out of range.
    #[error("⟦max_length⟧ must be from {least} to {most}, got {got}")]
    #[non_exhaustive]
    MaxLength {
        /// The length of the longest training series, or of a segment.
        least: usize,
        /// The most that 32-bit sizes allow.
        most: usize,
        /// The requested length.
        got: usize,
    },
    /// A label or a name cannot be written as a C string.
    #[error("a C string cannot contain a zero byte or exceed 4,095 bytes; rename {0:?}")]
    Name(String),
    /// The header's file name is not valid in an `#include`.
    #[error("the example cannot include {0:?}; name the header without quotes, backslashes or ??")]
    HeaderName(String),
    /// The name is not valid for an Arduino library.
    #[error(
        "an Arduino library needs a name of 1 to 50 letters, digits and _ that starts with a letter and is not the name of a standard header, got {0:?}"
    )]
    LibraryName(String),
    /// A stream would be too large for 32-bit sizes.
    #[error("a stream would be too large for 32-bit sizes; give another ⟦segment=⟧ or ⟦hop=⟧")]
    Stream,
    /// An option for classification was given with a regression model.
    #[error(
        "⟦smooth⟧, ⟦threshold=⟧ and ⟦reject=⟧ do not apply to a regression model; leave them out"
    )]
    NoLabels,
    /// A prediction interval was requested from a classifier.
    #[error("⟦interval⟧ needs a regression model")]
    NoTarget,
    /// The model lacks what was asked for.
    #[error(transparent)]
    Model(#[from] ps2c::Error),
}

/// Why a model cannot be exported as asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No longer given, since such models are exported too.
    #[error("a model of frequency bands cannot be exported to C; fit it with ⟦bands=0⟧")]
    Bands,
    /// The prefix would not make C names.
    #[error(
        "⟦prefix⟧ must be 1 to 40 letters, digits and single _, starting with a letter, got {0:?}"
    )]
    Prefix(String),
    /// The longest series is out of range.
    #[error("⟦max_length⟧ must be from {least} to {most}, got {got}")]
    #[non_exhaustive]
    MaxLength {
        /// The model's own longest.
        least: usize,
        /// The most that 32-bit sizes allow.
        most: usize,
        /// What was asked for.
        got: usize,
    },
    /// C has no place for a label or a name.
    #[error("C cannot hold a name with a zero byte or of over 4,095 bytes; rename {0:?}")]
    Name(String),
    /// A file's name cannot stand in an `#include`.
    #[error("the example cannot include {0:?}; name the header without quotes, backslashes or ??")]
    HeaderName(String),
    /// Arduino has no place for a library of this name.
    #[error(
        "an Arduino library needs a name of 1 to 50 letters, digits and _ that starts with a letter and is no standard header's, got {0:?}"
    )]
    LibraryName(String),
    /// A stream would be too large for 32-bit sizes.
    #[error("a stream would be too large for 32-bit sizes; give another ⟦segment=⟧ or ⟦hop=⟧")]
    Stream,
    /// A regressor was asked to decide on labels.
    #[error(
        "⟦smooth⟧, ⟦threshold=⟧ and ⟦reject=⟧ are for labels, and this model estimates a number"
    )]
    NoLabels,
    /// A classifier was asked for a range.
    #[error("⟦interval⟧ needs a model of a number")]
    NoTarget,
    /// The model lacks what was asked for.
    #[error(transparent)]
    Model(#[from] ps2c::Error),
}

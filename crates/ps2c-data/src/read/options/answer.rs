//! What a series is labelled with: a class, or the target of a regression.
//!
//! Both are read from the same places, so the readers call either one a label. This file alone tells
//! them apart, and holds each rule in which they differ.

use crate::settings::Role;

/// The kind of answer that a read looks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Answer {
    #[default]
    Label,
    Target,
}

impl Answer {
    /// The name of the setting that chooses its column.
    pub(crate) fn setting(self) -> &'static str {
        match self {
            Self::Label => "label",
            Self::Target => "target",
        }
    }

    /// What messages call a file's answers.
    pub(crate) fn plural(self) -> &'static str {
        match self {
            Self::Label => "labels",
            Self::Target => "targets",
        }
    }

    /// The name of its line in a [summary](crate::Layout::summary).
    pub(crate) fn fact(self) -> &'static str {
        match self {
            Self::Label => "labels",
            Self::Target => "target",
        }
    }

    /// The role of its column.
    pub(crate) fn role(self) -> Role {
        match self {
            Self::Label => Role::Label,
            Self::Target => Role::Target,
        }
    }

    /// Whether its values are a few names that recur. Only such a column can be recognised by what it
    /// holds, and only such an answer cannot be averaged along a series.
    pub(crate) fn is_categorical(self) -> bool {
        self == Self::Label
    }
}

//! From the cell of a label to its text. A target is rewritten with a decimal point and no grouping,
//! while the notation of its column is still known.

use std::borrow::Cow;

use crate::error::Error;
use crate::message::Note;
use crate::note;
use crate::read::options::ReadOptions;
use crate::read::text::decimal_mark::parse_either;
use crate::read::text::number::{Missing, Notation, ambiguous_mark};
use crate::settings::DecimalMark;

pub(crate) enum LabelParser {
    Classes(Notation),
    Targets {
        notation: Notation,
        missing: Missing,
        /// What to do with a number such as `2.160`, whose mark may group thousands.
        ambiguous: Ambiguous,
    },
}

/// A prediction does not need its target, so an unclear one is then left out, and is no error.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ambiguous {
    /// It is an error unless the notation reads it.
    Refused,
    /// It is left out unless the notation reads it.
    Tolerated,
    /// It is left out, as the notation itself is not known.
    LeftOut,
}

impl LabelParser {
    /// For a table whose values are in the notation of `values`. `of_targets` finds the notation of
    /// the column if it holds targets, with a note if that is a guess.
    pub(crate) fn new(
        values: Notation,
        options: &ReadOptions,
        of_targets: impl FnOnce() -> Result<(Notation, Option<Note>), Error>,
    ) -> Result<(Self, Option<Note>), Error> {
        if options.answer.is_categorical() {
            return Ok((Self::Classes(values), None));
        }
        let ((notation, note), ambiguous) = match (of_targets(), options.predicting()) {
            (Err(error), true) => {
                let note = note!("decimal-mark", "some targets are left out: {}", error.cause());
                ((values, Some(note)), Ambiguous::LeftOut)
            }
            (found, true) => (found?, Ambiguous::Tolerated),
            (found, false) => (found?, Ambiguous::Refused),
        };
        Ok((Self::Targets { notation, missing: Missing::new(&options.missing), ambiguous }, note))
    }

    /// The label, if the cell has one. A target that is no number is left for `target::number` to refuse.
    pub(crate) fn parse<'c>(&self, cell: &'c str) -> Result<Option<Cow<'c, str>>, Error> {
        match self {
            Self::Classes(notation) => Ok(class(cell, *notation)),
            Self::Targets { notation, missing, .. } if missing.has(cell, *notation) => Ok(None),
            Self::Targets { ambiguous: Ambiguous::LeftOut, .. }
                if ambiguous_mark(cell).is_some() =>
            {
                Ok(None)
            }
            Self::Targets { notation, ambiguous, .. } => match parse_either(cell, *notation) {
                Ok(Some(target)) if target.is_nan() => Ok(None),
                Ok(Some(target)) if cell.parse() != Ok(target) => {
                    Ok(Some(target.to_string().into()))
                }
                Ok(_) => Ok(Some(cell.into())),
                Err(_) if *ambiguous != Ambiguous::Refused => Ok(None),
                Err(error) => Err(error),
            },
        }
    }
}

/// The class in a cell, if there is one. `NA` is kept: it is also a name.
pub(crate) fn class(cell: &str, notation: Notation) -> Option<Cow<'_, str>> {
    if matches!(cell, "" | "?") || cell.eq_ignore_ascii_case("nan") {
        return None;
    }
    let decimal_comma = notation.mark == DecimalMark::Comma && notation.parse(cell).is_some();
    Some(if decimal_comma { cell.replace(',', ".").into() } else { cell.into() })
}

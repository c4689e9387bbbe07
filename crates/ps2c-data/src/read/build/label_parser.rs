//! From the cell of a label to its text. A target is rewritten with a decimal point and no grouping,
//! while the notation of its column is still known.

use std::borrow::Cow;

use crate::error::Error;
use crate::read::options::ReadOptions;
use crate::read::text::decimal_mark::parse_either;
use crate::read::text::number::{Missing, Notation};
use crate::settings::DecimalMark;

pub(crate) enum LabelParser {
    Classes(Notation),
    Targets {
        notation: Notation,
        missing: Missing,
        /// Whether an ambiguous number is no target, and no error: a prediction does not need it.
        is_lenient: bool,
    },
}

impl LabelParser {
    /// For a table whose values are in the notation of `values`. `of_targets` finds the notation of
    /// the column if it holds targets.
    pub(crate) fn new(
        values: Notation,
        options: &ReadOptions,
        of_targets: impl FnOnce() -> Result<Notation, Error>,
    ) -> Result<Self, Error> {
        if options.answer.is_categorical() {
            return Ok(Self::Classes(values));
        }
        let is_lenient = options.predicting();
        let notation = match of_targets() {
            Err(_) if is_lenient => values,
            found => found?,
        };
        Ok(Self::Targets { notation, missing: Missing::new(&options.missing), is_lenient })
    }

    /// The label, if the cell has one. A target that is no number is left for `target::number` to refuse.
    pub(crate) fn parse<'c>(&self, cell: &'c str) -> Result<Option<Cow<'c, str>>, Error> {
        match self {
            Self::Classes(notation) => Ok(class(cell, *notation)),
            Self::Targets { notation, missing, .. } if missing.has(cell, *notation) => Ok(None),
            Self::Targets { notation, is_lenient, .. } => match parse_either(cell, *notation) {
                Ok(Some(target)) if target.is_nan() => Ok(None),
                Ok(Some(target)) if cell.parse() != Ok(target) => {
                    Ok(Some(target.to_string().into()))
                }
                Ok(_) => Ok(Some(cell.into())),
                Err(_) if *is_lenient => Ok(None),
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

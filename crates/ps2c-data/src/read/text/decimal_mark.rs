//! Which decimal mark some cells are written with. In `1.234` or `1,234` alone, the mark could also
//! group thousands.

use super::number::{Notation, ambiguous_mark};
use crate::error::Error;
use crate::message::{Note, quoted};
use crate::settings::{DecimalMark, Delimiter};
use crate::{message, note};

/// What the numbers seen so far show.
#[derive(Default)]
pub(crate) struct MarkEvidence {
    /// The cells whose point, or whose comma, can only be a decimal mark.
    pub(crate) points: usize,
    pub(crate) commas: usize,
    /// Whether some number has three digits and no mark. Beside 999, `1,001` may well be 1001.
    has_hundreds: bool,
    /// The first cell whose mark could be either, with that mark and its line.
    ambiguous: Option<(String, DecimalMark, u64)>,
}

impl MarkEvidence {
    /// The evidence of those `cells` that are numbers, each with its line.
    pub(crate) fn of<'c>(cells: impl IntoIterator<Item = (u64, &'c str)>) -> Self {
        let mut evidence = Self::default();
        for (line, cell) in cells {
            if Notation::parse_any(cell).is_some_and(f64::is_finite) {
                evidence.add(cell, line);
            }
        }
        evidence
    }

    /// Takes in a cell that holds a number.
    pub(crate) fn add(&mut self, cell: &str, line: u64) {
        match (cell.bytes().rfind(|byte| matches!(byte, b'.' | b',')), ambiguous_mark(cell)) {
            (None, _) => self.has_hundreds |= cell.trim_start_matches(['-', '+', '−']).len() == 3,
            (_, Some(mark)) => {
                self.ambiguous.get_or_insert_with(|| (cell.to_owned(), mark, line));
            }
            (Some(b'.'), _) => self.points += 1,
            _ => self.commas += 1,
        }
    }

    /// The mark that most of the unambiguous cells have, if there are any.
    pub(crate) fn proven(&self) -> Option<DecimalMark> {
        let mark = if self.commas > self.points { DecimalMark::Comma } else { DecimalMark::Point };
        (self.points + self.commas > 0).then_some(mark)
    }

    /// The likeliest notation in a table with this `delimiter`.
    ///
    /// # Errors
    ///
    /// If no mark is proven, and the marks are as likely to group thousands.
    pub(crate) fn notation(&self, delimiter: Delimiter) -> Result<Notation, Error> {
        let mark = match (self.proven(), &self.ambiguous) {
            (Some(mark), _) => mark,
            (None, None) => DecimalMark::Point,
            (None, &Some((ref cell, mark, line))) => {
                let is_comma = mark == DecimalMark::Comma;
                let is_unusual = is_comma || delimiter == Delimiter::Semicolon;
                if (is_unusual && self.has_hundreds) || (is_comma && delimiter == Delimiter::Comma)
                {
                    return Err(ambiguous_number(cell).at(line));
                }
                mark
            }
        };
        Ok(Notation { mark, stated: false })
    }

    /// The ambiguous cell, its mark and its line, if [`notation`](Self::notation) rests on it and the
    /// delimiter does not speak for that reading.
    fn doubtful(&self, delimiter: Delimiter) -> Option<&(String, DecimalMark, u64)> {
        let ambiguous = self.ambiguous.as_ref().filter(|_| self.proven().is_none())?;
        let is_usual = (ambiguous.1 == DecimalMark::Comma) == (delimiter == Delimiter::Semicolon);
        (!is_usual || (self.has_hundreds && delimiter != Delimiter::Comma)).then_some(ambiguous)
    }

    /// Whether that notation is only a guess.
    pub(crate) fn is_doubtful(&self, delimiter: Delimiter) -> bool {
        self.doubtful(delimiter).is_some()
    }

    /// Refuses that guess, for a column in which fractions are the less likely reading.
    pub(crate) fn check_beyond_doubt(&self, delimiter: Delimiter) -> Result<(), Error> {
        self.doubtful(delimiter)
            .map_or(Ok(()), |(cell, _, line)| Err(ambiguous_number(cell).at(*line)))
    }

    /// The notation of one column, such as the target, and a note if it is only a guess.
    ///
    /// The column's own unambiguous cells come first, since another program may have added it. Then
    /// comes the mark that is `declared`, and then the one that the table's `other` columns prove.
    pub(crate) fn column_notation(
        &self,
        declared: Option<DecimalMark>,
        other: impl FnOnce() -> Option<DecimalMark>,
        delimiter: Delimiter,
    ) -> Result<(Notation, Option<Note>), Error> {
        if let Some(mark) = self.proven().or(declared).or_else(other) {
            return Ok((Notation { mark, stated: declared == Some(mark) }, None));
        }
        // Tabs are used in every locale, so they speak for neither mark.
        let doubtful = self
            .doubtful(delimiter)
            .or(self.ambiguous.as_ref().filter(|_| delimiter == Delimiter::Tab));
        let note = doubtful.map(|(cell, mark, _)| {
            let other = if *mark == DecimalMark::Point { "comma" } else { "point" };
            note!(
                "decimal-mark",
                "{} is read as a decimal fraction; if the mark is a thousands separator, give {}",
                quoted(cell),
                [decimal = other]
            )
        });
        Ok((self.notation(delimiter)?, note))
    }
}

fn ambiguous_number(cell: &str) -> Error {
    Error::ambiguous(
        format!("{} may contain either a decimal mark or a thousands separator", quoted(cell)),
        message!("give {} or {}", [decimal = "point"], [decimal = "comma"]),
    )
}

/// The number in a cell, in the column's `notation` or else in the only one that can read it.
///
/// # Errors
///
/// If the cell has the other mark, and that may or may not group thousands.
pub(crate) fn parse_either(cell: &str, notation: Notation) -> Result<Option<f64>, Error> {
    match notation.parse(cell) {
        None if ambiguous_mark(cell).is_some() => Err(ambiguous_number(cell)),
        own => Ok(own.or_else(|| Notation::parse_any(cell))),
    }
}

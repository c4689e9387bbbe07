//! From a cell to a value.

use std::fmt;

use super::cells::trim;
use crate::error::Error;
use crate::message::quoted;
use crate::settings::DecimalMark;
use crate::{limits, message};

const MISSING: [&str; 9] = ["", "?", "na", "nan", "n/a", "#n/a", "<na>", "null", "\\n"];

/// Characters that can only group thousands.
const SEPARATORS: [char; 4] = ['\u{A0}', '\u{202F}', '\u{2009}', '\''];

pub(crate) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|missing| cell.eq_ignore_ascii_case(missing))
}

/// The words and numbers that `missing` names.
#[derive(Clone, Default)]
pub(crate) struct Missing(Vec<(String, Option<f64>)>);

impl Missing {
    pub(crate) fn new(words: &[String]) -> Self {
        Self(
            words.iter().map(|word| (trim(word).into(), Notation::parse_any(trim(word)))).collect(),
        )
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the cell is one of the words in any letter case, or one of the numbers however it
    /// is written.
    pub(crate) fn has(&self, cell: &str, notation: Notation) -> bool {
        self.0.iter().any(|(word, number)| {
            word.eq_ignore_ascii_case(cell) || (number.is_some() && *number == notation.parse(cell))
        })
    }

    /// As [`Notation::value`], but NaN for one of these.
    pub(crate) fn value(
        &self,
        cell: &str,
        notation: Notation,
        location: Location,
    ) -> Result<f64, Error> {
        if self.has(cell, notation) { Ok(f64::NAN) } else { notation.value(cell, location) }
    }
}

/// Where a cell is in its line, for an error to say. Both count from 0.
#[derive(Clone, Copy)]
pub(crate) enum Location {
    Column(usize),
    Point { channel: usize, position: usize },
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Column(column) => write!(f, "column {}", column + 1),
            Self::Point { channel, position } => {
                write!(f, "position {position} of channel {channel}")
            }
        }
    }
}

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Notation {
    pub(crate) mark: DecimalMark,
    /// Whether the mark is certain, so that the other one in `1,234` must group thousands.
    pub(crate) stated: bool,
}

impl Notation {
    pub(crate) const POINT: Self = Self { mark: DecimalMark::Point, stated: false };
    pub(crate) const COMMA: Self = Self { mark: DecimalMark::Comma, stated: false };

    /// The value under whichever notation fits, for looking at a file whose own is not yet known.
    pub(crate) fn parse_any(cell: &str) -> Option<f64> {
        let stated = [Self::POINT, Self::COMMA].map(|notation| Self { stated: true, ..notation });
        [Self::POINT, Self::COMMA].iter().chain(&stated).find_map(|notation| notation.parse(cell))
    }

    /// The value, which is NaN if it is missing.
    pub(crate) fn parse(self, cell: &str) -> Option<f64> {
        let plain = match self.mark {
            DecimalMark::Point => cell.parse().ok(),
            DecimalMark::Comma => parse_with_comma(cell),
        };
        plain.or_else(|| is_missing(cell).then_some(f64::NAN)).or_else(|| self.parse_typeset(cell))
    }

    /// As [`parse`](Self::parse), with an error that says where the cell is.
    pub(crate) fn value(self, cell: &str, location: Location) -> Result<f64, Error> {
        self.parse(cell).ok_or_else(|| self.not_a_number(cell, location))
    }

    #[cold]
    fn not_a_number(self, cell: &str, location: Location) -> Error {
        let problem = format!("{} in {location} is not a number", quoted(cell));
        // A column that is empty in the first rows is taken for values, whatever it holds later.
        let may_be_text =
            matches!(location, Location::Column(_)) && cell.starts_with(char::is_alphabetic);
        if may_be_text || !cell.contains(|c: char| c.is_ascii_digit()) {
            let error = Error::malformed(problem)
                .advise(message!("if it marks a missing value, give it to {}", [missing]));
            return match may_be_text {
                true => error.advise(message!(
                    "give a column of labels to {}, and any other text column to {}",
                    [label],
                    [ignore]
                )),
                false => error,
            };
        }
        if self.stated || Self::parse_any(cell).is_none() {
            return Error::malformed(problem);
        }
        let problem = format!("{problem} with a decimal {}", self.mark);
        Error::ambiguous(
            problem,
            message!("give {} or {}", [decimal = "point"], [decimal = "comma"]),
        )
    }

    /// A number with grouped thousands or a typographic minus.
    fn parse_typeset(self, cell: &str) -> Option<f64> {
        let (mark, other) = match self.mark {
            DecimalMark::Point => ('.', ','),
            DecimalMark::Comma => (',', '.'),
        };
        let digits = cell.strip_prefix(['-', '−']).unwrap_or(cell);
        if !digits.starts_with(|c: char| c.is_ascii_digit()) || digits.contains(':') {
            return None;
        }
        let sign = if digits.len() < cell.len() { "-" } else { "" };
        let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
        // A mark that comes twice, as in `7,010,000`, can only group.
        let certain = self.stated || !fraction.is_empty() || whole.matches(other).count() > 1;
        let groups = |c: char| SEPARATORS.contains(&c) || (certain && (c == other || c == ' '));
        if whole.contains(groups) && !is_grouped(whole, groups) || digits.ends_with(mark) {
            return None;
        }
        let whole = whole.replace(groups, "");
        if whole.contains(other) {
            return None;
        }
        let point = if fraction.is_empty() { "" } else { "." };
        format!("{sign}{whole}{point}{fraction}").replace('−', "-").parse().ok()
    }
}

/// The mark of a number such as `1,234` or `1.234`, in which it could also group thousands.
pub(crate) fn ambiguous_mark(cell: &str) -> Option<DecimalMark> {
    let digits = cell.trim_start_matches(['-', '+', '−']);
    let mark = char::from(*digits.as_bytes().get(digits.len().checked_sub(4)?)?);
    let found = match mark {
        '.' => DecimalMark::Point,
        ',' => DecimalMark::Comma,
        _ => return None,
    };
    is_grouped(digits, |character| character == mark).then_some(found)
}

/// Whether `digits` is like `12,345,678`, with `separator` between the groups.
fn is_grouped(digits: &str, separator: impl Fn(char) -> bool) -> bool {
    !digits.starts_with('0')
        && digits.split(separator).enumerate().all(|(index, group)| {
            let sizes = if index == 0 { 1..=3 } else { 3..=3 };
            sizes.contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
        })
}

fn parse_with_comma(cell: &str) -> Option<f64> {
    let mut buffer = [0; 48];
    let bytes = buffer.get_mut(..cell.len()).filter(|_| !cell.ends_with(','))?;
    for (to, from) in bytes.iter_mut().zip(cell.bytes()) {
        *to = match from {
            b'.' => return None,
            b',' => b'.',
            other => other,
        };
    }
    str::from_utf8(bytes).ok()?.parse().ok()
}

/// The comma-separated values of one channel, as `.ts` and relational ARFF write them.
pub(crate) fn parse_list(text: &str, channel: usize, missing: &Missing) -> Result<Vec<f64>, Error> {
    let notation = Notation { stated: true, ..Notation::POINT };
    // Done apart, so that the loop over the values of a file without such words stays as short.
    if !missing.is_empty() {
        let cell = |cell| if missing.has(trim(cell), notation) { "?" } else { cell };
        let cells = Vec::from_iter(text.splitn(limits::MAX_LENGTH + 1, ',').map(cell));
        return parse_list(&cells.join(","), channel, &Missing::default());
    }
    let mut values = Vec::new();
    for (position, cell) in text.split(',').enumerate() {
        Error::check_limit(position + 1, limits::MAX_LENGTH, "points in a series")?;
        values.push(notation.value(trim(cell), Location::Point { channel, position })?);
    }
    Ok(values)
}

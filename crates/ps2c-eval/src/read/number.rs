//! Scores as spreadsheets and papers write them.

use ps2c_data::{DecimalMark, text};

/// What a table of results writes for no score, beside the usual words for a missing value.
const NO_SCORE: [&str; 5] = ["none", "-", "--", "–", "—"];

pub(super) fn is_missing(cell: &str) -> bool {
    text::is_missing(cell) || NO_SCORE.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The finite number in `cell`. `85%` is 0.85.
pub(super) fn score(cell: &str, mark: DecimalMark) -> Option<f64> {
    let (cell, scale) = cell.strip_suffix('%').map_or((cell, 1.0), |n| (n.trim_end(), 100.0));
    Some(text::number(&cell.replace('−', "-").replace('’', "'"), mark)? / scale)
}

/// The decimal mark that `cell` proves, if only one can read it.
pub(super) fn proven_mark(cell: &str) -> Option<DecimalMark> {
    match (score(cell, DecimalMark::Point), score(cell, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    score(cell, DecimalMark::Point).or_else(|| score(cell, DecimalMark::Comma)).is_some()
}

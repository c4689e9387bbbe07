//! Typed values as the cells of CSV, for formats that are read by the rules of any other table.

use std::fmt::{Debug, Write};

use ps2c_data::DecimalMark;

/// Nanoseconds.
pub(crate) const DAY: u64 = 86_400_000_000_000;

pub(crate) fn text(cell: &mut String, text: &str) {
    if text.contains([',', '"', '\n', '\r', ';', '\t', '|']) {
        quoted(cell, text);
    } else {
        cell.push_str(text);
    }
}

/// In quotes, so that nothing in it starts a comment.
pub(crate) fn quoted(cell: &mut String, text: &str) {
    cell.extend(["\"", &text.replace('"', "\"\""), "\""]);
}

/// A number has no mark of its own, so it gets the one that the table's reader expects.
pub(crate) fn number(cell: &mut String, number: impl Debug, mark: Option<DecimalMark>) {
    let start = cell.len();
    let _ = write!(cell, "{number:?}");
    if mark == Some(DecimalMark::Comma) {
        let written = cell.split_off(start);
        text(cell, &written.replace('.', ","));
    }
}

/// A time of day or a duration, with 3, 6 or 9 decimals.
pub(crate) fn clock(cell: &mut String, nanoseconds: u128) {
    let (seconds, fraction) = ((nanoseconds / 1_000_000_000) as u64, nanoseconds % 1_000_000_000);
    let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
    let _ = write!(cell, "{hours:02}:{minutes:02}:{:02}.{:09}", seconds % 60, fraction as u32);
    let spare =
        [1_000, 1_000_000].into_iter().filter(|&unit| fraction.is_multiple_of(unit)).count();
    cell.truncate(cell.len() - 3 * spare);
}

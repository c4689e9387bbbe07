//! Keeps a spreadsheet from running the text of a cell as a formula.

use std::borrow::Cow;

use super::decimal::Decimal;

/// Makes a label or id safe to open in a spreadsheet.
///
/// Text that starts like a formula gets a leading apostrophe. Anything else, numbers such as `-1`
/// included, is returned as typed. Quoting is left to the CSV writer.
pub fn guard_formula(text: &str) -> Cow<'_, str> {
    let starts_formula = text.starts_with(['\t', '\r', '\n'])
        || text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let harmless = matches!(text, "+" | "-") || Decimal::parse(text).is_some();
    if starts_formula && !harmless { format!("'{text}").into() } else { text.into() }
}

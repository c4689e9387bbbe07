//! Folders named `key=value`, in which pandas, Polars and Spark save a table that is partitioned.

use crate::formats::Partition;

/// What those programs write for a missing value.
const MISSING: &str = "__HIVE_DEFAULT_PARTITION__";

/// The column and the value that a folder's name gives, if it has that form.
pub(super) fn parse(folder: &str) -> Option<Partition> {
    let (column, value) = folder.split_once('=').filter(|parts| !parts.0.is_empty())?;
    let value = if value == MISSING { String::new() } else { percent_decoded(value) };
    Some(Partition { column: percent_decoded(column), value })
}

fn percent_decoded(text: &str) -> String {
    let (mut decoded, mut rest) = (Vec::new(), text.as_bytes());
    while let [first, after @ ..] = rest {
        let digit = |at: usize| char::from(*after.get(at)?).to_digit(16);
        let (byte, next) = match (first, digit(0), digit(1)) {
            (b'%', Some(high), Some(low)) => ((16 * high + low) as u8, &after[2..]),
            _ => (*first, after),
        };
        decoded.push(byte);
        rest = next;
    }
    String::from_utf8(decoded).unwrap_or_else(|_| text.to_owned())
}

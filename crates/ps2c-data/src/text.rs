//! The text layer of the readers, for other crates that read tables of their own.

use crate::read::text::cells::Splitter;
use crate::read::text::lines::{Lines, Syntax};
use crate::read::text::number::{self, Notation};
use crate::read::text::unpack::Unpacker;
use crate::{DecimalMark, Delimiter, Error};

/// The decoded records of a text file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Text {
    /// Each record that is not blank, with the number of its first line. A quoted cell may span lines.
    pub records: Vec<(u64, String)>,
    /// Whether some line was not UTF-8, and was read as Windows-1252.
    pub is_windows_1252: bool,
}

/// Decodes UTF-8, UTF-16 or Windows-1252, gzipped or not.
///
/// # Errors
///
/// If the bytes are not text, or the text is longer than `max_bytes`.
pub fn decode(bytes: &[u8], max_bytes: usize) -> Result<Text, Error> {
    let mut lines = Lines::new(Unpacker::new(bytes, None, false)?, None);
    let (mut records, mut size) = (Vec::new(), 0);
    while let Some(line) = lines.next_record(Syntax::Table)? {
        size += line.text.len();
        Error::check_limit(size, max_bytes, "bytes of text")?;
        records.push((line.number, line.text));
    }
    Ok(Text { records, is_windows_1252: lines.first_legacy.is_some() })
}

/// The cells of a record, unquoted and trimmed. If its quotes are not those of CSV, they stay as text.
pub fn cells(record: &str, delimiter: Delimiter) -> Vec<String> {
    match Splitter::table(delimiter).split(record) {
        Ok(cells) => cells.into_iter().map(String::from).collect(),
        Err(_) if delimiter == Delimiter::Space => {
            record.split_whitespace().map(Into::into).collect()
        }
        Err(_) => record.split(delimiter.text()).map(|cell| cell.trim().into()).collect(),
    }
}

/// The finite number in a cell. The other mark may group thousands.
pub fn number(cell: &str, mark: DecimalMark) -> Option<f64> {
    Notation { mark, stated: true }.parse(cell).filter(|number| number.is_finite())
}

/// Whether a cell is empty, or is one of the usual words for no value, such as `NA`.
pub fn is_missing(cell: &str) -> bool {
    number::is_missing(cell)
}

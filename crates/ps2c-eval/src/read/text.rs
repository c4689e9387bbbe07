//! From bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

const NOT_TEXT: [(&[u8], &str); 5] = [
    (b"PK\x03\x04", "it is a workbook or a zip archive; save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "it is an Excel workbook; save the sheet as CSV"),
    (b"\x1F\x8B", "it is compressed with gzip; unpack it first"),
    (b"\xFF\xFE\0\0", "it is UTF-32 text; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "it is UTF-32 text; save it as UTF-8"),
];

/// Decodes a file, and ends every line with `\n`.
pub(super) fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<String, Error> {
    if let Some((_, cause)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Error::NotATable((*cause).to_owned()));
    }
    let encoding = Encoding::for_bom(bytes).map_or_else(|| unmarked(bytes), |(found, _)| found);
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    // DOS tools end a file with Ctrl-Z, and joining files leaves byte-order marks inside.
    let text = text.trim_end_matches(['\x1A', '\0']).replace(['\u{FEFF}', '\u{200B}'], "");
    if damaged || text.contains('\0') {
        return Err(Error::NotATable("it is not valid UTF-8 or UTF-16 text".to_owned()));
    }
    if encoding == WINDOWS_1252 {
        notes.push("not UTF-8, so names were read as Windows-1252".to_owned());
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A table is mostly digits, so in UTF-16 most of its odd or even bytes are zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&b| b == 0).count();
    if zeros(1) > bytes.len() / 4 {
        UTF_16LE
    } else if zeros(0) > bytes.len() / 4 {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

//! From text to rows of cells.

use ps2c_data::{Delimiter, text};

use super::number::{is_missing, is_number};

/// In order of preference. The comma comes after those that leave it free for decimals.
const DELIMITERS: [Delimiter; 4] =
    [Delimiter::Tab, Delimiter::Semicolon, Delimiter::Comma, Delimiter::Pipe];

/// How many rows decide the delimiter.
const SAMPLE_ROWS: usize = 200;

pub(super) struct Row {
    /// Counted from 1.
    pub(super) line: usize,
    /// Trimmed, and not all empty.
    pub(super) cells: Vec<String>,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// How many cells after the first hold numbers.
    pub(super) fn numbers(&self) -> usize {
        self.cells[1..].iter().filter(|cell| is_number(cell)).count()
    }

    /// Whether anything but missing scores follows the first cell.
    pub(super) fn has_values(&self) -> bool {
        self.cells[1..].iter().any(|cell| !is_missing(cell))
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

/// Splits `records` at the delimiter that yields the most numbers, dropping empty rows and margins.
pub(super) fn split(records: &[(u64, String)]) -> Vec<Row> {
    let numbers = |&delimiter: &Delimiter| -> usize {
        // A wrong split leaves pieces such as "5;0" among its numbers, so those count against it.
        let tally = |row: Row| {
            let mixed = |cell: &&String| !is_number(cell) && cell.contains(['\t', ';', ',']);
            row.numbers().saturating_sub(row.cells[1..].iter().filter(mixed).count())
        };
        rows(records, delimiter).take(SAMPLE_ROWS).map(tally).sum()
    };
    // Spaces also occur in names and between thousands, so they are the last resort.
    let best = DELIMITERS.iter().rev().max_by_key(|delimiter| numbers(delimiter));
    let delimiter =
        best.filter(|delimiter| numbers(delimiter) > 0).map_or(Delimiter::Space, |&found| found);

    let mut rows: Vec<Row> = rows(records, delimiter).collect();
    let indent = |row: &Row| row.cells.iter().take_while(|cell| cell.is_empty()).count();
    let margin = rows.iter().filter(|row| row.numbers() > 0).map(indent).min().unwrap_or(0);
    for row in &mut rows {
        row.cells.drain(..margin.min(indent(row)));
    }
    rows
}

fn rows(records: &[(u64, String)], delimiter: Delimiter) -> impl Iterator<Item = Row> {
    records.iter().filter_map(move |(line, record)| {
        let row = Row { line: *line as usize, cells: text::cells(record, delimiter) };
        let is_rule = |cell: &String| cell.bytes().all(|b| matches!(b, b'-' | b':' | b'='));
        let is_comment = row.cell(0).starts_with('#') && row.width() == 1;
        (!is_comment && !row.cells.iter().all(is_rule)).then_some(row)
    })
}

//! Finds the header, the names and the scores in a table as people save them.

mod number;
mod rows;

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use ps2c_data::DecimalMark;

use self::number::{is_missing, is_number, proven_mark, score};
use self::rows::Row;
use crate::table::FORMULA_SIGNS;
use crate::{Error, Table};

const MAX_BYTES: usize = 64 << 20;

/// Short rows are filled out, so a small file could otherwise ask for a huge table.
const MAX_CELLS: usize = MAX_BYTES / 2;

const DATASET_HEADINGS: [&str; 6] =
    ["dataset", "datasets", "data set", "dataset_name", "problem", "name"];
const SUMMARY_NAMES: [&str; 9] =
    ["mean", "average", "avg", "median", "total", "sum", "wins", "mean rank", "average rank"];

impl Table {
    /// Reads a file of up to 64 MiB as [`parse`](Self::parse) does.
    ///
    /// # Errors
    /// If the file cannot be read or parsed. The message names it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::Io { path: path.into(), cause })?;
        Self::parse(&bytes)
            .map_err(|cause| Error::InFile { path: path.into(), cause: cause.into() })
    }

    /// Parses a header and then a row for each dataset. A header that starts with `Resamples:`, or
    /// whose columns are 0, 1, 2 and so on, marks a table of one classifier.
    ///
    /// The text may be UTF-8 or UTF-16, and gzipped. Cells may be split by commas, semicolons, tabs, bars or
    /// spaces, and numbers may have decimal commas. An empty cell, `NA`, `NaN`, `?` or `-` is a
    /// missing score. Titles, columns of text and a last row of means are passed over, and
    /// listed in [`notes`](Self::notes).
    ///
    /// # Errors
    /// If the input is over 64 MiB, has no header or no scores, repeats a name, or has a row of the
    /// wrong width or a cell that is not a number.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        parse(bytes)
    }
}

fn parse(bytes: &[u8]) -> Result<Table, Error> {
    if bytes.len() > MAX_BYTES {
        return Err(Error::NotATable(format!("it is larger than {} MiB", MAX_BYTES >> 20)));
    }
    let mut notes = Vec::new();
    let mut rows = rows::split(&decode(bytes, &mut notes)?);
    let header_at = find_header(&rows)?;
    let mut body = rows.split_off(header_at + 1);
    let mut header = rows.remove(header_at);
    // Files joined end to end repeat their header.
    body.retain(|row| row.cells != header.cells);
    while let Some(footer) = body.pop_if(|row| is_footer(row)) {
        rows.insert(header_at, footer);
    }
    notes.extend(rows.iter().map(|row| format!("passed over line {} ({})", row.line, row.cell(0))));

    // R and some older tables leave out the heading of the names.
    if !is_corner(header.cell(0)) && body.iter().all(|row| row.width() != header.width()) {
        let one_wider = |row: &Row| row.width() == header.width() + 1;
        if body.iter().any(one_wider) {
            header.cells.insert(0, String::new());
        }
    }
    let mut table = fill(&header, &body, &mut notes)?;
    table.notes = notes;
    Ok(table)
}

/// The records of a file, each with its line.
fn decode(bytes: &[u8], notes: &mut Vec<String>) -> Result<Vec<(u64, String)>, Error> {
    let decoded = ps2c_data::text::decode(bytes, MAX_BYTES);
    let mut decoded = decoded.map_err(|error| Error::NotATable(error.to_string()))?;
    if decoded.is_windows_1252 {
        notes.push("not UTF-8, so names were read as Windows-1252".to_owned());
    }
    // DOS tools end a file with Ctrl-Z, and text copied from a page has invisible spaces.
    for (_, record) in &mut decoded.records {
        record.retain(|character| !matches!(character, '\x1A' | '\u{FEFF}' | '\u{200B}'));
    }
    Ok(decoded.records)
}

fn is_one_of(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.trim_end_matches(':').eq_ignore_ascii_case(word))
}

fn marks_resamples(cell: &str) -> bool {
    is_one_of(cell, &["resamples", "resample", "folds", "fold"])
}

/// Whether `cell` can only be the first cell of a header.
fn is_corner(cell: &str) -> bool {
    cell.is_empty() || marks_resamples(cell) || is_one_of(cell, &DATASET_HEADINGS)
}

fn is_footer(row: &Row) -> bool {
    row.cells.len() == 1 || is_one_of(row.cell(0), &SUMMARY_NAMES)
}

/// The header is the nearest row of names above the first typical row of scores.
fn find_header(rows: &[Row]) -> Result<usize, Error> {
    let numbers: Vec<usize> = rows.iter().map(Row::numbers).collect();
    let mut frequency = BTreeMap::new();
    for &count in numbers.iter().filter(|&&count| count > 0) {
        *frequency.entry(count).or_insert(0_usize) += 1;
    }
    let typical = frequency.iter().max_by_key(|&(_, rows)| rows).map(|(count, _)| count);
    let Some(first) = numbers.iter().position(|count| Some(count) == typical) else {
        let cause = if rows.is_empty() { "it is empty" } else { "no row has a name and scores" };
        return Err(Error::NotATable(cause.to_owned()));
    };
    let is_header = |&at: &usize| {
        let row = &rows[at];
        let counts_up =
            row.width() > 2 && (1..row.width()).all(|c| row.cell(c) == (c - 1).to_string());
        row.has_values() && (numbers[at] == 0 || is_corner(row.cell(0)) || counts_up)
    };
    (0..=first).rev().find(is_header).ok_or_else(|| Error::Line {
        line: rows[0].line,
        problem: "expected a header, such as `dataset,A,B` or `Resamples:,0,1`".to_owned(),
    })
}

/// The column of dataset names: the one headed so, or the first that is not a row counter.
fn name_column(header: &Row, body: &[Row]) -> usize {
    let counts_from = |start: usize| {
        body.iter().enumerate().all(|(at, row)| row.cell(0).parse() == Ok(start + at))
    };
    let indexed = (counts_from(0) || counts_from(1)) && !body.iter().any(|r| is_number(r.cell(1)));
    let headed = header.cells.iter().position(|cell| is_one_of(cell, &DATASET_HEADINGS));
    headed.unwrap_or(usize::from(indexed))
}

fn score_columns(
    header: &Row,
    body: &[Row],
    names: usize,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>, Error> {
    let mut columns = Vec::new();
    for column in (0..header.cells.len()).filter(|&column| column != names) {
        let heading = header.cell(column);
        let has_numbers = body.iter().any(|row| is_number(row.cell(column)));
        let has_text = !has_numbers && body.iter().any(|row| !is_missing(row.cell(column)));
        let is_counter = column == 0 && body.iter().all(|row| row.cell(0).parse::<u32>().is_ok());
        if has_text || is_counter {
            notes.push(format!("passed over column {} ({heading}): not scores", column + 1));
        } else if !heading.is_empty() {
            columns.push(column);
        } else if has_numbers {
            let problem = format!("column {} has scores but no heading", column + 1);
            return Err(Error::Line { line: header.line, problem });
        }
    }
    Ok(columns)
}

/// One convention serves the whole table, and most cells that can tell decide it.
fn decimal_mark(body: &[Row], columns: &[usize]) -> Result<DecimalMark, Error> {
    let cells = || body.iter().flat_map(|row| columns.iter().map(move |&c| (row, row.cell(c))));
    let votes = |mark| cells().filter(|(_, cell)| proven_mark(cell) == Some(mark)).count();
    let (points, commas) = (votes(DecimalMark::Point), votes(DecimalMark::Comma));
    let ambiguous = cells().find(|(_, cell)| cell.contains(',') && is_number(cell));
    match ambiguous {
        Some((row, cell)) if points + commas == 0 => Err(Error::Line {
            line: row.line,
            problem: format!("the comma in {cell:?} may mark decimals or thousands; use points"),
        }),
        _ => Ok(if commas > points { DecimalMark::Comma } else { DecimalMark::Point }),
    }
}

/// Spreadsheets may format the numbers of a header like the scores below: `3.0` or `3E+00`.
fn whole_number(cell: &str) -> Option<u32> {
    let value = score(cell, proven_mark(cell).unwrap_or(DecimalMark::Point))?;
    (f64::from(value as u32) == value).then_some(value as u32)
}

fn empty_table(header: &Row, columns: &[usize]) -> Result<Table, Error> {
    let headings = || columns.iter().map(|&column| name(header.cell(column)));
    let resamples: Option<Vec<u32>> = headings().map(whole_number).collect();
    let marked = marks_resamples(header.cell(0));
    let table = match resamples {
        Some(ids) if marked || ids.iter().copied().eq(0..ids.len() as u32) => {
            Table::of_resamples(ids)
        }
        None if marked => {
            let heading = headings().find(|heading| whole_number(heading).is_none());
            Err(Error::range("a resample", "a whole number", heading.unwrap_or_default()))
        }
        _ => Table::of_classifiers(headings()),
    };
    table.map_err(|error| Error::Line { line: header.line, problem: error.to_string() })
}

fn fill(header: &Row, body: &[Row], notes: &mut Vec<String>) -> Result<Table, Error> {
    if header.cells.len().saturating_mul(body.len()) > MAX_CELLS {
        return Err(Error::NotATable(format!("it has more than {MAX_CELLS} cells")));
    }
    let names = name_column(header, body);
    let columns = score_columns(header, body, names, notes)?;
    if body.is_empty() || columns.is_empty() {
        return Err(Error::NotATable("no scores follow its header".to_owned()));
    }
    let is_fraction =
        |row: &Row| is_number(row.cell(names)) && whole_number(row.cell(names)).is_none();
    if body.iter().all(|row| is_number(row.cell(names))) && body.iter().any(is_fraction) {
        return Err(Error::NotATable(
            "its first column holds scores, not dataset names".to_owned(),
        ));
    }
    let decimal = decimal_mark(body, &columns)?;
    let mut table = empty_table(header, &columns)?;
    for row in body {
        let fault = |problem: String| Error::Line { line: row.line, problem };
        if row.width() > header.cells.len() {
            let (found, expected) = (row.width(), header.cells.len());
            return Err(fault(format!("{found} cells, but the header has {expected}")));
        }
        if row.cell(names).is_empty() {
            return Err(fault("the dataset has no name".to_owned()));
        }
        let score_in = |&column: &usize| match row.cell(column) {
            cell if is_missing(cell) => Ok(None),
            cell => score(cell, decimal).map(Some).ok_or_else(|| {
                let why = match is_number(cell) {
                    true => "has another decimal mark than the other scores",
                    false => "is not a finite number",
                };
                fault(format!("{cell:?} in column {:?} {why}", header.cell(column)))
            }),
        };
        let scores = columns.iter().map(score_in).collect::<Result<Vec<_>, _>>()?;
        table.push(name(row.cell(names)), scores).map_err(|error| fault(error.to_string()))?;
    }
    Ok(table)
}

/// Removes the apostrophe that keeps a spreadsheet from running a name as a formula.
fn name(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_SIGNS)).unwrap_or(cell)
}

//! A sheet of an `.xlsx` workbook as CSV, so that it is read by the rules of any other table.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor, Read};

use calamine::{
    CellErrorType, DataRef, Dimensions, ExcelDateTime, ExcelDateTimeType, Reader, SheetVisible,
    Xlsx,
};
use ps2c_data::{Cause, Collection, DecimalMark, Error, message};
use zip::ZipArchive;

use super::cell;
use super::request::FileRequest;
use crate::input::all_bytes;
use crate::wording::{listed, malformed, mismatch, quoted};

/// The most that a workbook may hold, packed, unpacked or as text.
pub const MAX_WORKBOOK_BYTES: usize = 1 << 30;
/// Past this size, a workbook may unpack to at most [`MAX_RATIO`] times its own.
const ANY_RATIO_BYTES: usize = 32 << 20;
const MAX_RATIO: usize = 100;
const MAX_ROWS: usize = 1 << 20;
/// The first day of the year 10000.
const LAST_DAY: f64 = 2_958_466.0;
/// In a column that has times of day, up to so many days are the same clock after midnight.
const CLOCK_DAYS: f64 = 366.0;

/// A row and a column, from 0.
type CellPosition = (usize, usize);

fn damaged(error: impl std::fmt::Display) -> Error {
    malformed(format!(
        "this is a zip archive or a spreadsheet workbook, but not a valid .xlsx file ({error}); \
         unpack it, or save it again as .xlsx or CSV"
    ))
}

/// The first cell that shows each error, such as `#REF!`. `#N/A` is a missing value, and no error.
#[derive(Default)]
pub(crate) struct CellErrors(BTreeMap<String, CellPosition>);

impl CellErrors {
    /// Refuses a cell error that `matters`.
    pub(crate) fn check(&self, matters: impl Fn(&str) -> bool) -> Result<(), Error> {
        self.0.iter().find(|error| matters(error.0)).map_or(Ok(()), |(error, &place)| {
            let (cell, error) = (name(place), quoted(error));
            Err(malformed(format!("cell {cell} shows the error {error}; correct its formula")))
        })
    }

    /// Refuses a cell error that was read as a label, a group or an id. Among the values, the table's
    /// reader refuses it as no number.
    pub(crate) fn check_names(&self, series: &Collection) -> Result<(), Error> {
        let classes = series.labels().map(|labels| labels.classes());
        let names = || [classes, series.groups(), series.ids()].into_iter().flatten().flatten();
        let runs = || series.recordings().into_iter().flatten().flat_map(|of| &of.runs);
        self.check(|error| names().chain(runs().flat_map(|run| &run.label)).any(|n| n == error))
    }
}

/// Such as `B7`.
fn name((row, column): CellPosition) -> String {
    let digits = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters = Vec::from_iter(digits.map(|digit| char::from(b'A' + (digit % 26) as u8)));
    format!("{}{}", String::from_iter(letters.into_iter().rev()), row + 1)
}

pub(super) fn to_csv(
    input: impl Read,
    request: &FileRequest<'_>,
) -> Result<(Vec<u8>, CellErrors), Error> {
    let mark = request.options.expected_decimal();
    let packed = all_bytes(input, MAX_WORKBOOK_BYTES, "bytes in a workbook")?;
    let limit = packed.len().saturating_mul(MAX_RATIO).clamp(ANY_RATIO_BYTES, MAX_WORKBOOK_BYTES);
    check_archive(&packed, limit)?;
    let mut book = Xlsx::new(Cursor::new(&packed)).map_err(damaged)?;
    let sheet = choose_sheet(&mut book, request)?;
    let (from_1904, merged) = (book.has_1904_epoch(), book.merge_cells_by_sheet_name(&sheet));

    let (mut cells, mut times, mut errors) = (Vec::new(), Vec::new(), CellErrors::default());
    let (mut reader, mut bytes) = (book.worksheet_cells_reader(&sheet).map_err(damaged)?, 0);
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let (place, text) = ((cell.pos.0 as usize, cell.pos.1 as usize), text(&cell.value, mark));
        bytes += text.len();
        check_size(bytes, limit)?;
        Error::check_limit(place.0, MAX_ROWS, "rows in a sheet")?;
        match cell.value {
            DataRef::Empty if cell.formula.is_some() => {
                return Err(malformed(format!(
                    "cell {} has a formula with no saved value; open the workbook in a \
                     spreadsheet program and save it",
                    name(place)
                )));
            }
            DataRef::DateTime(time) if (0.0..LAST_DAY).contains(&time.as_f64()) => {
                times.push((place, time));
                continue;
            }
            DataRef::Error(error) if error != CellErrorType::NA => {
                errors.0.entry(text.clone()).or_insert(place);
            }
            _ => {}
        }
        cells.extend((!text.is_empty()).then_some((place, text)));
    }
    cells.extend(stamps(&times, from_1904));
    cells.sort_by_key(|cell| cell.0);
    fill_merged(&mut cells, &merged.map_err(damaged)?, limit)?;
    cells.dedup_by_key(|cell| cell.0);
    Ok((rows(&cells, limit)?, errors))
}

/// Puts the value of a merged cell in each of its rows. The cells are in order, before and after.
fn fill_merged(
    cells: &mut Vec<(CellPosition, String)>,
    merged: &[Dimensions],
    limit: usize,
) -> Result<(), Error> {
    let last = cells.last().map_or(0, |cell| cell.0.0);
    let (mut copies, mut bytes) = (Vec::new(), 0);
    for Dimensions { start, end } in merged {
        let (top, column) = (start.0 as usize, start.1 as usize);
        let Ok(at) = cells.binary_search_by_key(&(top, column), |cell| cell.0) else { continue };
        for row in top + 1..=last.min(end.0 as usize) {
            bytes += cells[at].1.len() + size_of::<(CellPosition, String)>();
            check_size(bytes, limit)?;
            copies.push(((row, column), cells[at].1.clone()));
        }
    }
    cells.append(&mut copies);
    cells.sort_by_key(|cell| cell.0);
    Ok(())
}

/// Empty rows stay as blank lines, so that a line in a message is the row in the sheet.
fn rows(cells: &[(CellPosition, String)], limit: usize) -> Result<Vec<u8>, Error> {
    let columns = || cells.iter().map(|cell| cell.0.1);
    let (first, last) = columns().min().zip(columns().max()).ok_or(Cause::Empty)?;
    let (mut csv, mut line) = (Vec::new(), 0);
    for row in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
        check_size(csv.len() + (last - first), limit)?;
        csv.resize(csv.len() + row[0].0.0 - line, b'\n');
        let mut at = first;
        for ((_, column), text) in row {
            csv.resize(csv.len() + column - at, b',');
            csv.extend(text.bytes());
            at = *column;
        }
        csv.resize(csv.len() + last - at, b',');
        line = row[0].0.0;
    }
    Ok(csv)
}

fn check_size(bytes: usize, limit: usize) -> Result<(), Error> {
    Error::check_limit(bytes, limit, "unpacked bytes for a workbook of this size")
}

/// Names an archive that is no workbook. The sizes that it declares refuse an honest one at once, and unpacking refuses the rest.
fn check_archive(packed: &[u8], limit: usize) -> Result<(), Error> {
    let mut archive = ZipArchive::new(Cursor::new(packed)).map_err(damaged)?;
    let has = |ending: &str| archive.file_names().flatten().any(|name| name.ends_with(ending));
    let other = match () {
        () if has("workbook.xml") => None,
        () if has(".npy") => {
            Some("a NumPy .npz archive; in Python, give its arrays to the classifier")
        }
        () if has("workbook.bin") || has("content.xml") => {
            Some("an .xlsb or .ods workbook; save it as .xlsx or CSV")
        }
        () if has(".rels") => None,
        () => Some("a zip archive; unpack it, and give the files or their folder"),
    };
    other.map_or(Ok(()), |other| Err(malformed(format!("this is {other}"))))?;
    let declared = archive.decompressed_size().unwrap_or(0);
    check_size(usize::try_from(declared).unwrap_or(usize::MAX), limit)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take((limit - total) as u64 + 1);
        total += io::copy(&mut part, &mut io::sink()).map_err(damaged)? as usize;
        check_size(total, limit)?;
    }
    Ok(())
}

/// The sheet that was named, or else the one that a model remembers, or else the only one with cells.
fn choose_sheet(
    book: &mut Xlsx<Cursor<&Vec<u8>>>,
    request: &FileRequest<'_>,
) -> Result<String, Error> {
    let remembered = request.trained.and_then(|trained| trained.sheet.as_deref());
    let all = book.sheets_metadata().to_vec();
    let find =
        |name: &str| all.iter().find(|sheet| sheet.name.to_lowercase() == name.to_lowercase());
    if let Some(found) = request.sheet.or(remembered).and_then(find) {
        return Ok(found.name.clone());
    }
    let mut has_cells = |name: &str| {
        let Ok(mut reader) = book.worksheet_cells_reader(name) else { return false };
        let mut cells = std::iter::from_fn(|| reader.next_cell().transpose());
        // An error is reported when the sheet is read.
        cells.any(|cell| cell.map_or(true, |cell| *cell.get_value() != DataRef::Empty))
    };
    let filled = all.iter().filter(|s| s.visible == SheetVisible::Visible && has_cells(&s.name));
    let filled: Vec<_> = filled.map(|sheet| sheet.name.clone()).collect();
    let names = listed(&filled, 9);
    match (request.sheet, &filled[..]) {
        (_, []) => Err(Cause::Empty.into()),
        (Some(given), _) => Err(mismatch(message!(
            "{} names no sheet: got {}, and there are {names}",
            [sheet.name],
            quoted(given)
        ))),
        (None, [only]) => Ok(only.clone()),
        (None, _) => Err(Error::ambiguous(
            format!("the workbook has the sheets {names}"),
            message!("give {} with the one to read", [sheet]),
        )),
    }
}

fn text(value: &DataRef<'_>, mark: Option<DecimalMark>) -> String {
    let mut cell = String::new();
    match value {
        DataRef::Empty => {}
        DataRef::Int(number) => cell = number.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e19 => {
            cell = number.to_string()
        }
        DataRef::Float(number) => cell::number(&mut cell, number, mark),
        DataRef::DateTime(time) => cell::number(&mut cell, time.as_f64(), mark),
        DataRef::Bool(truth) => cell.push_str(if *truth { "TRUE" } else { "FALSE" }),
        DataRef::SharedString(text) => cell::text(&mut cell, text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            cell::text(&mut cell, text)
        }
        DataRef::Error(error) => cell::text(&mut cell, &error.to_string()),
    }
    cell
}

/// Dates with their times, or else times of day and durations, which count days from 0.
fn stamps(times: &[(CellPosition, ExcelDateTime)], from_1904: bool) -> Vec<(CellPosition, String)> {
    let columns = |has: fn(f64) -> bool| {
        BTreeSet::from_iter(times.iter().filter(|at| has(at.1.as_f64())).map(|at| at.0.1))
    };
    let clocks = columns(|days| days < 1.0);
    // A workbook keeps 15 digits, so whole milliseconds are only nearly whole.
    let fine = columns(|days| {
        let milliseconds = days * 86_400_000.0;
        (milliseconds - milliseconds.round()).abs() > 1e-14 * milliseconds
    });
    let stamp = |&(place, time): &(CellPosition, ExcelDateTime)| {
        let (days, tick) = (time.as_f64(), if fine.contains(&place.1) { 1 } else { 1_000_000 });
        let of_day = (days.fract() * (cell::DAY / tick) as f64).round() as u64 * tick;
        let (day, of_day) = (days as u64 + of_day / cell::DAY, u128::from(of_day % cell::DAY));
        let mut text = String::new();
        if time.is_duration() || (days < CLOCK_DAYS && clocks.contains(&place.1)) {
            cell::clock(&mut text, u128::from(day) * u128::from(cell::DAY) + of_day);
        } else {
            let date = ExcelDateTime::new(day as f64, ExcelDateTimeType::DateTime, from_1904);
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            text = format!("{year}-{month:02}-{day:02} ");
            cell::clock(&mut text, of_day);
        }
        (place, text)
    };
    times.iter().map(stamp).collect()
}

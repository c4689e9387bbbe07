//! Delimited text. Its layout is worked out from a `sample` of the first rows, and where it is like a
//! known table, by `recall`: the `dialect`, the `header`, the `plan` of which column is what, its
//! `shape`, and then the details of a `wide` table, a `long` one, or one of `columns`.

mod apart;
mod columns;
mod dial;
mod dialect;
mod edges;
mod header;
mod log;
mod long;
mod numbering;
mod order;
mod pivot;
mod plan;
mod points;
mod recall;
mod roles;
mod sample;
mod shape;
mod timing;
mod track;
mod trend;
mod wide;

pub(super) use columns::ColumnTable;
pub(super) use dialect::delimiter;
pub(super) use log::Log;
pub(super) use pivot::Pivot;

use super::cells::Splitter;
use super::lines::Line;
use super::number::Missing;
use super::row::RowParser;
use super::{BadLines, Column, Description, Format, Layout, ReadOptions, names};
use crate::{Cause, Error, Provenance};
use plan::Plan;
use sample::{Cell, Record, Sample};

pub(super) const EMPTY_ROWS: &str = "rows whose cells are all empty were skipped";

pub(super) enum Shape {
    Wide(RowParser),
    Pivot(Box<Pivot>),
    Log(Box<Log>),
    Columns(Box<ColumnTable>),
}

/// The table that starts with `lines`, which are all of it if `complete`, and its first data line.
pub(super) fn understand(
    lines: &[Line],
    complete: bool,
    given: &ReadOptions,
    layout: &mut Layout,
    provenance: &mut Provenance,
) -> Result<(Shape, u64), Error> {
    let known = given.known();
    let delimiter = given.delimiter.or_else(|| recall::delimiter(known?, lines));
    let splitter = dialect::splitter(lines, delimiter);
    layout.delimiter = Some(splitter.delimiter);
    let mut records = records(lines, splitter, given)?;
    let in_columns = given.format.or(known.map(|known| known.format)) == Some(Format::Columns);
    let labels = in_columns.then(|| columns::take_labels(&mut records, given)).flatten();
    let mut options = given.clone();
    let skipped = known.map_or(0, |known| recall::start(known, lines, &records, &mut options));
    records.drain(..skipped);
    let (sample, lines_above, first_line) =
        sample(lines, records, complete, splitter, &options, layout)?;
    if let Some(known) = known {
        options = recall::columns(known, &sample, &options, layout);
    }

    if options.numeric && options.label.is_none() {
        let had_target = known.is_some_and(|known| known.label.is_some() && known.names.is_empty());
        if had_target && !sample.has_header() && !options.reads_recordings() {
            let remedy = "give --target first, --target last or --target none";
            return Err(Error::ambiguous("it is not clear whether the rows have targets", remedy));
        }
        // Any column of numbers could be a target, so none is guessed to be.
        let is_target =
            |name: &&str| sample.names.iter().any(|n| names::key(n) == names::key(name));
        let trained = given.trained_target().filter(is_target);
        options.label = Some(trained.map_or(Column::None, |name| Column::Name(name.into())));
    }

    let mut plan = Plan::new(&sample, &options)?;
    for name in &plan.absent {
        layout.note(format!("--ignore finds no {}", crate::error::quoted(name)));
    }
    layout.row_numbers = plan.row_numbers(&sample, &options);
    layout.format = shape::format(&sample, &plan, &options)?;
    let shape = match layout.format {
        Format::Long => match long::columns(&sample, &mut plan, &options, layout)? {
            (columns, Some(gaps)) => Shape::Log(Box::new(Log::new(columns, gaps))),
            (columns, None) => {
                Shape::Pivot(Box::new(Pivot::new(columns, options.segmented || options.numeric)))
            }
        },
        Format::Columns => {
            let table = ColumnTable::new(&sample, &mut plan, labels.as_ref(), &options, layout)?;
            Shape::Columns(Box::new(table))
        }
        _ => {
            let (parser, axis) = wide::parser(&sample, &mut plan, &options, layout)?;
            provenance.axis = axis;
            if given.format.is_none() {
                shape::check_series(&sample, &plan, &options, layout)?;
            }
            Shape::Wide(parser)
        }
    };
    let description = Description { lines_above, ..plan.describe(&sample, given, layout) };
    provenance.description = (!is_plain(layout, given)).then_some(description);
    let unasked: Vec<_> = plan.unasked.iter().map(|&column| sample.name(column)).collect();
    if !unasked.is_empty() {
        let doubt = layout.label_guessed && !options.numeric;
        let remedy = if doubt { "; --label or --target takes one as the answer" } else { "" };
        layout.note(format!("left out: {}{remedy}", names::list(&unasked)));
    }
    Ok((shape, first_line))
}

/// Whether there is nothing to remember: no option was needed and nothing was guessed or left out,
/// as with UCR text or `id,time,x,y,label` over times that only count. So the same series give the
/// same model file, from such a table or from an array.
fn is_plain(layout: &Layout, given: &ReadOptions) -> bool {
    let is_named = layout.format == Format::Long
        && layout.header_line.is_some()
        && !layout.id.is_empty()
        && layout.notes.is_empty()
        && layout.ignored.is_empty()
        && layout.time_unit.is_none()
        && !given.reads_recordings();
    (layout.format == Format::Ucr || is_named) && !given.states_layout()
}

/// The lines that have any cells.
fn records<'a>(
    lines: &'a [Line],
    splitter: Splitter,
    options: &ReadOptions,
) -> Result<Vec<Record<'a>>, Error> {
    let (mut records, mut after_empty) = (Vec::new(), false);
    let missing = Missing::new(&options.missing);
    for line in lines {
        let record = Record::new(line, splitter, options.decimal, &missing);
        let after_blank = std::mem::replace(&mut after_empty, record.is_none()) || line.after_blank;
        if let Some(mut record) = record {
            record.after_blank = after_blank;
            records.push(record);
        }
    }
    if records.is_empty() { Err(Cause::Empty.into()) } else { Ok(records) }
}

/// The rows of data under their names, the number of records above them, and their first line.
fn sample<'a>(
    lines: &[Line],
    mut records: Vec<Record<'a>>,
    complete: bool,
    splitter: Splitter,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(Sample<'a>, usize, u64), Error> {
    let start = header::find(&records, options)?;
    let mut rows = records.split_off(start.data);
    let first_line = rows.first().ok_or(Cause::Empty)?.line;
    let (titles, headers) = records.split_at_mut(start.header.unwrap_or(start.data));
    layout.header_line = headers.first().map(|header| header.line);
    layout.title_lines = titles.iter().map(|title| title.line).collect();
    note_titles(layout);
    if start.numbered {
        layout.note("the first row of numbers is read as a header; --header no makes it a series");
    }
    if options.reads_recordings() || options.bad_lines == Some(BadLines::Skip) {
        leave_out_odd_rows(&mut rows);
    }
    // Beside their units, instruments write settings in columns that the data does not reach.
    let span = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    if headers.get(1).is_some_and(|row| row.cells.iter().skip(span).any(Cell::is_value)) {
        headers.iter_mut().for_each(|row| row.cells.truncate(span));
    }
    let is_units = |row: &&Record<'_>| row.count(Cell::is_value) == 0 && header::units(row) > 0;
    let units = headers.iter().skip(1).find(is_units);
    for other in headers.iter().skip(1).filter(|row| units.is_none_or(|u| u.line != row.line)) {
        layout.note(format!("line {} is read as a second header, and left out", other.line));
    }
    // A row that cannot be split says nothing true of the layout, so its fault comes first.
    if let Some(broken) = rows.iter().find(|row| row.broken) {
        let line = lines.iter().find(|line| line.number == broken.line);
        line.map(|line| splitter.split(&line.text).map_err(|e| e.at(line.number))).transpose()?;
    }
    let mut sample = Sample::new(headers.first(), units, rows, complete, splitter);
    sample.pace = start.pace;
    Ok((sample, start.data, first_line))
}

/// Where three rows in four have one width, the others are broken, and say nothing of the layout.
/// They are judged when they are read.
fn leave_out_odd_rows(rows: &mut Vec<Record<'_>>) {
    let mut widths = Vec::from_iter(rows.iter().map(|row| row.width));
    let usual = *widths.select_nth_unstable(rows.len() / 2).1;
    let fits = |row: &Record<'_>| (row.cells.len()..=row.width).contains(&usual) && !row.broken;
    if rows.iter().filter(|row| fits(row)).count() * 4 >= rows.len() * 3 {
        rows.retain(fits);
    }
}

pub(super) fn note_titles(layout: &mut Layout) {
    let skipped = match layout.title_lines[..] {
        [] => return,
        [line] => format!("line {line} was"),
        [first, .., last] => format!("lines {first} to {last} were"),
    };
    layout.note(format!("{skipped} skipped as a title; --skip changes that"));
}

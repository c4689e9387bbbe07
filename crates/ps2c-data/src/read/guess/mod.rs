//! Works out the layout of a delimited table from a `sample` of its first rows.
//!
//! The steps are the `dialect` (delimiter and decimal mark), the `header`, the roles that a
//! `known_table` gives to the same columns, the `plan` of roles from options and standard names, and
//! the `shape`. Then `wide`, `long` or `series_columns` settles the remaining roles, and returns a
//! parser from `build`, which guesses nothing.

mod answers;
mod counters;
pub(crate) mod dialect;
mod end_columns;
mod header;
mod known_table;
mod long;
mod long_roles;
pub(crate) mod numbered;
mod numeric_header;
mod plan;
mod point_order;
mod sample;
pub(crate) mod serial;
mod series_columns;
mod shape;
mod time_column;
mod time_unit;
mod trend;
mod wide;
mod wide_roles;

use self::plan::ColumnPlan;
use self::sample::{Cell, Record, Sample};
use super::build::column_series::ColumnBuilder;
use super::build::log::LogBuilder;
use super::build::pivot::PivotBuilder;
use super::build::row::RowParser;
use super::layout::Layout;
use super::names;
use super::options::ReadOptions;
use super::text::cells::Splitter;
use super::text::lines::Line;
use super::text::number::Missing;
use crate::error::{Cause, Error};
use crate::message::{Message, quoted};
use crate::series::{Description, Provenance};
use crate::settings::{BadLines, Format};
use crate::{message, note};

pub(crate) enum TableBody {
    Wide(RowParser),
    Pivot(Box<PivotBuilder>),
    Log(Box<LogBuilder>),
    Columns(Box<ColumnBuilder>),
}

/// The table that starts with `lines`, which are all of it if `complete`, and its first data line.
pub(crate) fn understand(
    lines: &[Line],
    complete: bool,
    given: &ReadOptions,
    layout: &mut Layout,
    provenance: &mut Provenance,
) -> Result<(TableBody, u64), Error> {
    let known = given.known();
    let delimiter = given.delimiter.or_else(|| known_table::delimiter(known?, lines));
    let splitter = dialect::splitter(lines, delimiter);
    layout.delimiter = Some(splitter.delimiter);
    let mut records = records(lines, splitter, given)?;
    let in_columns = given.format.or(known.map(|known| known.format)) == Some(Format::Columns);
    let labels = in_columns.then(|| series_columns::take_labels(&mut records, given)).flatten();
    let mut options = given.clone();
    let skipped = known.map_or(0, |known| known_table::start(known, lines, &records, &mut options));
    records.drain(..skipped);
    let (sample, lines_above, first_line) =
        sample(lines, records, complete, splitter, &options, layout)?;
    if let Some(known) = known {
        options = known_table::columns(known, &sample, &options, layout);
    }

    answers::choose_target(&sample, &mut options)?;

    let mut plan = ColumnPlan::new(&sample, &options)?;
    for name in &plan.absent {
        layout.note(note!("ignored-absent", "{} finds no {}", [ignore], quoted(name)).about(name));
    }
    layout.row_numbers = plan.row_numbers(&sample, &options);
    layout.format = shape::format(&sample, &plan, &options)?;
    let shape = match layout.format {
        Format::Long => match long::columns(&sample, &mut plan, &options, layout)? {
            (columns, Some(gaps)) => TableBody::Log(Box::new(LogBuilder::new(columns, gaps))),
            (columns, None) => {
                TableBody::Pivot(Box::new(PivotBuilder::new(columns, options.labels_may_change())))
            }
        },
        Format::Columns => {
            let table =
                series_columns::builder(&sample, &mut plan, labels.as_ref(), &options, layout)?;
            TableBody::Columns(Box::new(table))
        }
        _ => {
            let (parser, axis) = wide::parser(&sample, &mut plan, &options, layout)?;
            provenance.axis = axis;
            if given.format.is_none() {
                shape::check_series(&sample, &plan, &options, layout)?;
            }
            TableBody::Wide(parser)
        }
    };
    let description = Description { lines_above, ..plan.describe(&sample, given, layout) };
    provenance.description = (!is_plain(layout, given)).then_some(description);
    let unasked: Vec<_> = plan.unasked.iter().map(|&column| sample.name(column)).collect();
    if !unasked.is_empty() {
        let remedy = if layout.label_guessed {
            message!("; {} or {} makes one of them the label or the target", [label], [target])
        } else {
            Message::default()
        };
        layout.note(note!("columns-left-out", "left out: {}{remedy}", names::list(&unasked)));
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
    layout.note_titles();
    if start.numbered {
        layout.note(note!(
            "numeric-header",
            "the first row of numbers is read as a header; {} makes it a series",
            [header = "no"]
        ));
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
        layout.note(
            note!("second-header", "line {} is read as a second header, and left out", other.line)
                .about(other.line),
        );
    }
    // A row that cannot be split says nothing true of the layout, so its fault comes first.
    if let Some(broken) = rows.iter().find(|row| row.broken) {
        let line = lines.iter().find(|line| line.number == broken.line);
        line.map(|line| splitter.split(&line.text).map_err(|e| e.at(line.number))).transpose()?;
    }
    let mut sample = Sample::new(headers.first(), units, rows, complete, splitter);
    sample.stated_rate = start.stated_rate;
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

//! Delimited text. Its layout is worked out from a `sample` of the first rows: the `dialect`, the
//! `header`, the `plan` of which column is what, and then the details of a `wide` or `long` table.

mod dialect;
mod edges;
mod header;
mod long;
mod pivot;
mod plan;
mod sample;
mod shape;
mod wide;

pub(super) use pivot::LongTable;

use super::cells::Splitter;
use super::lines::Line;
use super::row::RowParser;
use super::{Format, Layout, ReadOptions, names};
use crate::{Cause, Error};
use plan::Plan;
use sample::{Record, Sample};

pub(super) const EMPTY_ROWS: &str = "rows whose cells are all empty were skipped";

pub(super) enum Shape {
    Wide(RowParser),
    Long(Box<LongTable>),
}

/// The table that starts with `lines`, which are all of it if `complete`, and its first data line.
pub(super) fn understand(
    lines: &[Line],
    complete: bool,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(Shape, u64), Error> {
    let splitter = Splitter::table(options.delimiter.unwrap_or_else(|| dialect::delimiter(lines)));
    layout.delimiter = Some(splitter.delimiter);
    let mut records = Vec::new();
    for line in lines {
        records.extend(Record::new(line, splitter, options.decimal));
    }
    if records.is_empty() {
        return Err(Cause::Empty.into());
    }
    let start = header::find(&records, options)?;
    let rows = records.split_off(start.data);
    let header = start.has_header.then(|| records.pop()).flatten();
    layout.header_line = header.as_ref().map(|header| header.line);
    layout.title_lines = records.iter().map(|title| title.line).collect();
    note_titles(layout);
    if start.numbered {
        layout.note("the first row of numbers is read as a header; --header no makes it a series");
    }
    let first_line = rows.first().ok_or(Cause::Empty)?.line;
    // A row that cannot be split says nothing true of the layout, so its fault comes first.
    if let Some(broken) = rows.iter().find(|row| row.broken) {
        let line = lines.iter().find(|line| line.number == broken.line);
        line.map(|line| splitter.split(&line.text).map_err(|e| e.at(line.number))).transpose()?;
    }

    let sample = Sample::new(header.as_ref(), rows, complete, splitter);
    let mut plan = Plan::new(&sample, options)?;
    let shape = if shape::is_long(&sample, &plan, options)? {
        layout.format = Format::Long;
        Shape::Long(Box::new(long::table(&sample, &mut plan, options, layout)?))
    } else {
        Shape::Wide(wide::parser(&sample, &mut plan, options, layout)?)
    };
    plan.describe(&sample, layout);
    let unasked: Vec<_> = plan.unasked.iter().map(|&column| sample.name(column)).collect();
    if !unasked.is_empty() {
        layout.note(format!("left out: {}", names::list(&unasked)));
    }
    Ok((shape, first_line))
}

pub(super) fn note_titles(layout: &mut Layout) {
    let skipped = match layout.title_lines[..] {
        [] => return,
        [line] => format!("line {line} was"),
        [first, .., last] => format!("lines {first} to {last} were"),
    };
    layout.note(format!("{skipped} skipped as a title; --skip changes that"));
}

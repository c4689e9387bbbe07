//! The roles in a table with a series in each column, as spectrometers write them.

use super::numeric_header::is_steady;
use super::plan::ColumnPlan;
use super::sample::{Cell, CellPosition, Record, Sample, is_monotone};
use super::{dialect, time_unit};
use crate::error::Error;
use crate::read::build::column_series::ColumnBuilder;
use crate::read::build::row::Row;
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::read::text::number::Missing;
use crate::settings::Column;

/// Removes the row that holds a label for each column: the one that starts with `label`, or with
/// the name that `label` gives.
pub(super) fn take_labels<'a>(
    records: &mut Vec<Record<'a>>,
    options: &ReadOptions,
) -> Option<Record<'a>> {
    let is_labels = |row: &Record<'_>| match &options.label {
        Some(Column::Name(name)) => names::key(name) == names::key(row.text(0)),
        _ => row.cells[0].is_text() && names::meaning(row.text(0)) == Some(Meaning::Label),
    };
    let index = records.iter().position(is_labels)?;
    // At the top of a file that is only guessed to be of columns, it is the header of a wide table.
    if records.len() == 1 || (index == 0 && options.format.is_none()) {
        return None;
    }
    Some(records.remove(index))
}

/// Whether the column only rises or only falls: in steps that change slowly, unless it is named
/// like `wavelength`.
pub(super) fn could_be_axis(sample: &Sample<'_>, column: usize) -> bool {
    let numbers: Vec<_> =
        sample.cells(CellPosition::Column(column)).filter_map(Cell::number).collect();
    let named = sample.is_axis(column) && numbers.len() > 2 && is_monotone(&numbers);
    numbers.len() == sample.rows.len() && (named || is_steady(&numbers))
}

/// Settles the roles of the columns, and makes the builder for the rows.
pub(super) fn builder(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    labels: Option<&Record<'_>>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<ColumnBuilder, Error> {
    // Names such as `sample` or `class` are those of series here.
    plan.free.extend(plan.label_column());
    plan.free.append(&mut plan.id);
    plan.free.sort_unstable();
    plan.label = None;
    if plan.time.is_empty() && options.time.is_none() {
        let named = plan.free.iter().position(|&column| sample.is_axis(column));
        let first = || plan.free.first().filter(|&&c| could_be_axis(sample, c)).map(|_| 0);
        plan.time.extend(named.or_else(first).map(|place| plan.free.remove(place)));
    }
    plan.unasked.extend(plan.time.drain(plan.time.len().min(1)..));
    let columns = if plan.channels.is_empty() { &plan.free } else { &plan.channels };
    if columns.is_empty() {
        return Err(Error::mismatch("found no columns of values"));
    }
    let notation = dialect::notation(sample, |_| true, options)?;
    layout.decimal = notation.mark;
    plan.values = columns.clone();
    let kept = labels.filter(|_| options.label != Some(Column::None));
    layout.label = kept.map(|labels| format!("line {}", labels.line));
    let cells =
        kept.iter().flat_map(|row| columns.iter().map(|&column| (row.line, row.text(column))));
    let parser = dialect::label_parser(sample, cells, (|_| true, notation), options, layout)?;
    let series = |&column: &usize| {
        let label = kept
            .map_or(Ok(None), |row| parser.parse(row.text(column)).map_err(|e| e.at(row.line)))?;
        let (label, id) = (label.map(String::from), Some(sample.name(column)));
        Ok((column, Row { channels: vec![Vec::new()], label, id, ..Row::default() }))
    };
    let series = columns.iter().map(series).collect::<Result<_, Error>>()?;
    let axis = plan.time.first().map(|&column| {
        let name = sample.has_header().then(|| sample.name(column));
        (column, name, time_unit::stated_unit(sample, column, options))
    });
    plan.time_is_axis = axis.as_ref().is_some_and(|(_, _, unit)| unit.is_none());
    Ok(ColumnBuilder {
        splitter: sample.splitter,
        notation,
        missing: Missing::new(&options.missing),
        width: sample.width,
        axis,
        positions: Vec::new(),
        series,
        label_line: labels.map(|labels| labels.line),
    })
}

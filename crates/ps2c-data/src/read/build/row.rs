//! From the cells of one row to a series, in wide tables and ARFF.

use std::borrow::Cow;

use super::label_parser::LabelParser;
use crate::error::Error;
use crate::message::quoted;
use crate::read::text::cells::Splitter;
use crate::read::text::number::{Location, Missing, Notation, parse_list};
use crate::series::{Key, Recording, Run};
use crate::{limits, message};

/// A series as the file has it, with NaN for what is missing.
#[derive(Default)]
pub(crate) struct Row {
    pub(crate) channels: Vec<Vec<f64>>,
    pub(crate) label: Option<String>,
    pub(crate) id: Option<String>,
    pub(crate) group: Option<String>,
    pub(crate) weight: Option<f64>,
    /// The gaps that were filled already.
    pub(crate) filled: usize,
    /// Boxed, since most rows have none.
    pub(crate) recording: Option<Box<Recording>>,
}

impl Row {
    /// Gives `label` to the series, or to those of its runs that have none.
    pub(crate) fn label_the_rest(&mut self, label: &str) {
        let Some(recording) = self.recording.as_mut().filter(|of| !of.runs.is_empty()) else {
            self.label.get_or_insert_with(|| label.into());
            return;
        };
        for run in std::mem::take(&mut recording.runs) {
            extend_runs(&mut recording.runs, run.start, run.label.as_deref().or(Some(label)));
        }
        if let [run] = &recording.runs[..] {
            self.label.clone_from(&run.label);
        }
    }
}

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CellUse {
    /// The next point of the only channel.
    Value,
    /// A given point of a given channel. Each channel's positions are `0..n`, in some order.
    Point {
        channel: usize,
        position: usize,
    },
    /// Every channel, a line for each: ARFF's relational attribute.
    Bag,
    Label,
    Id,
    Ignored,
    /// Nothing, as far as the first rows show.
    Blank,
}

/// How many cells a row may have, given the number of roles.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Width {
    Exact,
    /// Fewer for a shorter series.
    AtMost,
    /// Any number: cells beyond the roles are values.
    Any,
    /// As `Any`, and the last cell is the label.
    AnyThenLabel,
}

pub(crate) struct RowParser {
    pub(crate) splitter: Splitter,
    pub(crate) notation: Notation,
    pub(crate) missing: Missing,
    pub(crate) labels: LabelParser,
    pub(crate) roles: Vec<CellUse>,
    pub(crate) width: Width,
    /// The columns of groups and of weights, whose roles are `Id` or `Ignored`.
    pub(crate) group: Option<usize>,
    pub(crate) weight: Option<usize>,
    /// Whether the labels were told from the values by having no fractions.
    pub(crate) whole_labels: bool,
    /// Whether the labels were told from the values by being text.
    pub(crate) text_labels: bool,
}

impl RowParser {
    /// The series, or None if every cell is empty.
    pub(crate) fn parse(&self, line: &str) -> Result<Option<Row>, Error> {
        self.parse_cells(self.splitter.split(line)?)
    }

    pub(crate) fn parse_cells(&self, mut cells: Vec<Cow<'_, str>>) -> Result<Option<Row>, Error> {
        let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { return Ok(None) };
        self.check_width(cells.len(), last + 1)?;
        let mut row = Row { channels: vec![Vec::new()], ..Row::default() };
        let cell = |column: usize| cells.get(column).map_or("", |cell| cell);
        row.group = self.group.map(|column| group(cell(column), column)).transpose()?;
        row.weight = self.weight.map(|c| weight(cell(c), c, self.notation)).transpose()?;
        if self.width == Width::AnyThenLabel {
            let cell = &cells[last];
            if self.text_labels && last + 1 < cells.len() && self.notation.parse(cell).is_some() {
                return Err(Error::malformed("the label at the end of the row is missing"));
            }
            row.label = self.label(cell)?;
            cells.truncate(last);
        } else if self.width != Width::Any {
            cells.truncate(self.roles.len());
        }
        if !self.missing.is_empty() {
            self.clear_missing(&mut cells);
        }
        row.channels[0].reserve(cells.len());
        for (column, cell) in cells.iter().enumerate() {
            let value = || self.notation.value(cell, Location::Column(column));
            match self.roles.get(column).copied().unwrap_or(CellUse::Value) {
                CellUse::Value => row.channels[0].push(value()?),
                CellUse::Point { channel, position } => {
                    row.channels.resize(row.channels.len().max(channel + 1), Vec::new());
                    let values = &mut row.channels[channel];
                    values.resize(values.len().max(position + 1), f64::NAN);
                    values[position] = value()?;
                }
                CellUse::Bag => row.channels = parse_bag(cell, &self.missing)?,
                CellUse::Label => row.label = self.label(cell)?,
                CellUse::Id => match &mut row.id {
                    Some(id) => id.extend(["/", cell]),
                    None => row.id = Some(cell.to_string()),
                },
                CellUse::Blank if !cell.is_empty() => return Err(stray_cell(cell, column)),
                CellUse::Blank | CellUse::Ignored => {}
            }
        }
        Ok(Some(row))
    }

    /// Empties the cells of values that `missing` names.
    fn clear_missing(&self, cells: &mut [Cow<'_, str>]) {
        for (column, cell) in cells.iter_mut().enumerate() {
            let is_value = matches!(
                self.roles.get(column),
                None | Some(CellUse::Value | CellUse::Point { .. })
            );
            if is_value && self.missing.has(cell, self.notation) {
                *cell = "".into();
            }
        }
    }

    fn check_width(&self, cells: usize, filled: usize) -> Result<(), Error> {
        match self.width {
            Width::Exact | Width::AtMost if filled > self.roles.len() => {
                Err(wrong_width(filled, self.roles.len()))
            }
            Width::Exact if cells < self.roles.len() => Err(wrong_width(cells, self.roles.len())),
            _ => Ok(()),
        }
    }

    fn label(&self, cell: &str) -> Result<Option<String>, Error> {
        if self.whole_labels && self.notation.parse(cell).is_some_and(|v| v.fract().abs() > 0.0) {
            return Err(Error::ambiguous(
                format!(
                    "{} looks like a value, where earlier rows seem to have labels",
                    quoted(cell)
                ),
                message!(
                    "give {}, {} or {}",
                    [label = "first"],
                    [label = "last"],
                    [label = "none"]
                ),
            ));
        }
        Ok(self.labels.parse(cell)?.map(Cow::into_owned))
    }
}

pub(crate) fn group(cell: &str, column: usize) -> Result<String, Error> {
    let missing =
        || Error::malformed(format!("column {} is empty, so the row has no group", column + 1));
    (!cell.is_empty()).then(|| cell.to_owned()).ok_or_else(missing)
}

pub(crate) fn weight(cell: &str, column: usize, notation: Notation) -> Result<f64, Error> {
    let weight = notation.parse(cell).filter(|weight| (0.0..f64::INFINITY).contains(weight));
    weight.ok_or_else(|| {
        let (cell, column) = (quoted(cell), column + 1);
        Error::malformed(format!(
            "the weight {cell} in column {column} is not a non-negative number"
        ))
    })
}

pub(crate) fn wrong_width(found: usize, expected: usize) -> Error {
    Error::malformed(format!("the file has {expected} columns, but this row has {found}"))
}

pub(crate) fn stray_cell(cell: &str, column: usize) -> Error {
    let column = column + 1;
    Error::ambiguous(
        format!("column {column} holds {} but is empty in the first rows", quoted(cell)),
        message!("name the column in a header, or give {}", [ignore = column]),
    )
}

fn parse_bag(cell: &str, missing: &Missing) -> Result<Vec<Vec<f64>>, Error> {
    let channels = cell.lines().take(limits::MAX_CHANNELS + 1).enumerate();
    channels.map(|(channel, text)| parse_list(text, channel, missing)).collect()
}

pub(crate) fn is_same_label(a: &str, b: &str) -> bool {
    a == b || Key::of(a) == Key::of(b)
}

/// Starts a run at `point` unless the last one has this label.
pub(crate) fn extend_runs(runs: &mut Vec<Run>, point: usize, label: Option<&str>) {
    let goes_on = runs.last().is_some_and(|run| match (run.label.as_deref(), label) {
        (Some(known), Some(label)) => is_same_label(known, label),
        (known, label) => known == label,
    });
    if !goes_on {
        runs.push(Run { start: point, label: label.map(String::from) });
    }
}

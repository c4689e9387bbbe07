//! Label Studio's exports: JSON, its shorter form, and CSV with JSON in a cell.

use std::collections::BTreeSet;

use serde_json::Value;

use super::name_index::file_names;
use super::raw::{Measure, Moment, Naming, RawAnnotation, RawAnnotations};
use super::rows::{CellRow, LabelRows};
use crate::error::Error;
use crate::message::quoted;
use crate::read::names;
use crate::read::options::ReadOptions;
use crate::read::text::lines::Line;
use crate::read::text::number::Notation;
use crate::settings::Delimiter;
use crate::{limits, message};

/// The keys under which a range of a time series, or of sound, has its labels.
const LABELS: [&str; 2] = ["timeserieslabels", "labels"];
/// What holds ranges that nobody has accepted.
const UNSETTLED: [&str; 3] = ["predictions", "prediction", "drafts"];

/// The tasks, if the lines are JSON.
pub(super) fn tasks(lines: &[Line]) -> Result<Option<Vec<Value>>, Error> {
    let first = lines.first().map_or("", |line| line.text.trim_start());
    if !first.starts_with(['[', '{']) {
        return Ok(None);
    }
    let text = Vec::from_iter(lines.iter().map(|line| &*line.text)).join("\n");
    match serde_json::from_str(&text) {
        Ok(Value::Array(tasks)) => Ok(Some(tasks)),
        Ok(task) => Ok(Some(vec![task])),
        Err(_) if !text.contains("labels\"") && !text.contains("choices\"") => Ok(None),
        Err(error) => Err(Error::malformed(format!("it is not JSON: {error}"))),
    }
}

/// The ranges of the tasks. None if they have a label for each whole file instead.
pub(super) fn ranges_in_json(
    tasks: &[Value],
    options: &ReadOptions,
) -> Result<Option<RawAnnotations>, Error> {
    let ranges = ranges_of(tasks)?;
    if ranges.is_some() && options.states_columns() {
        return Err(Error::mismatch(message!(
            "Label Studio's ranges have no columns for {}",
            [columns.name]
        )));
    }
    Ok(ranges)
}

/// The tasks as a table with a row for each file: its name and its choice or, in the shorter form of
/// the export, each field that is text or a number.
pub(super) fn label_rows(tasks: &[Value]) -> Result<LabelRows, Error> {
    let mut rows = Vec::new();
    let header = if tasks.iter().any(|task| task.get("annotations").is_some()) {
        for (number, task) in (1..).zip(tasks) {
            let mut found = Findings::default();
            found.gather(task);
            let Some(name) = found.paths.first() else { continue };
            match Vec::from_iter(found.choices)[..] {
                [] => {}
                [choice] => rows.push((number, vec![(*name).to_owned(), choice.to_owned()])),
                ref several => {
                    let (name, several) = (quoted(&file_names(name)[0]), names::list(several));
                    return Err(Error::ambiguous(
                        format!("{name} has the choices {several}"),
                        "keep one for each file",
                    ));
                }
            }
        }
        vec!["file".to_owned(), "label".to_owned()]
    } else {
        let is_cell = |value: &Value| value.is_string() || value.is_number();
        let fields = tasks.iter().filter_map(Value::as_object).flatten();
        let keys =
            BTreeSet::from_iter(fields.filter(|field| is_cell(field.1)).map(|field| field.0));
        Error::check_limit(keys.len().saturating_mul(tasks.len()), limits::MAX_SERIES, "cells")?;
        let cell = |task: &Value, key: &str| match &task[key] {
            Value::String(text) => text.clone(),
            Value::Number(number) => number.to_string(),
            _ => String::new(),
        };
        let row = |task| keys.iter().map(|key| cell(task, key)).collect();
        rows.extend((1..).zip(tasks.iter().filter(|_| keys.len() > 1).map(row)));
        keys.into_iter().cloned().collect()
    };
    if rows.is_empty() {
        let expected = "found no ranges with `start`, `end` and `timeserieslabels`, and no `choices`, as Label Studio writes";
        return Err(Error::malformed(expected));
    }
    rows.insert(0, (0, header));
    Ok(LabelRows { rows, delimiter: Delimiter::Comma })
}

/// The ranges in a table whose cells hold JSON, if it has any.
pub(super) fn ranges_in_cells(rows: &[CellRow]) -> Result<Option<RawAnnotations>, Error> {
    let has_ranges = |cell: &String| cell.starts_with("[{") && cell.contains("labels\"");
    if !rows.iter().any(|row| row.1.iter().any(has_ranges)) {
        return Ok(None);
    }
    let task = |(line, cells): &CellRow| {
        let value = |cell: &String| match has_ranges(cell) {
            true => serde_json::from_str(cell).map_err(|error| {
                Error::malformed(format!("a cell is not JSON: {error}")).at(*line)
            }),
            false => Ok(Value::String(cell.clone())),
        };
        cells.iter().map(value).collect::<Result<_, _>>().map(Value::Array)
    };
    ranges_of(&rows[1..].iter().map(task).collect::<Result<Vec<_>, _>>()?)
}

fn ranges_of(tasks: &[Value]) -> Result<Option<RawAnnotations>, Error> {
    let (mut entries, mut measure) = (Vec::new(), Measure::Elapsed);
    for task in tasks {
        let mut found = Findings::default();
        found.gather(task);
        let names = Vec::from_iter(found.paths.iter().flat_map(|path| file_names(path)));
        for (range, label) in found.ranges {
            let moment = |key: &str| match &range[key] {
                Value::String(text) => Moment::parse(text, Notation::POINT),
                other => Moment::parse(&other.to_string(), Notation::POINT),
            };
            // A range of sound is in seconds from its start.
            if range.get(LABELS[0]).is_some() {
                measure = Measure::TimeColumn;
            }
            let (times, label) = (Some([moment("start")?, moment("end")?]), Some(label.to_owned()));
            entries.push(RawAnnotation {
                names: names.clone(),
                times,
                label,
                ..RawAnnotation::default()
            });
        }
    }
    let has_ranges = !entries.is_empty();
    Ok(has_ranges.then(|| RawAnnotations {
        entries,
        measure,
        naming: Naming::Files,
        ..RawAnnotations::default()
    }))
}

/// What annotators have accepted in one task.
#[derive(Default)]
struct Findings<'a> {
    /// Each range, once for each of its labels.
    ranges: Vec<(&'a Value, &'a str)>,
    /// The labels of the whole file.
    choices: BTreeSet<&'a str>,
    /// The texts that may name its file.
    paths: Vec<&'a str>,
}

impl<'a> Findings<'a> {
    fn gather(&mut self, value: &'a Value) {
        const MOST_PATHS: usize = 6;
        match value {
            Value::Object(fields) if fields.contains_key("start") && fields.contains_key("end") => {
                let labels = LABELS.iter().filter_map(|&key| fields.get(key)?.as_array()).flatten();
                self.ranges.extend(labels.filter_map(|label| Some((value, label.as_str()?))));
            }
            Value::Object(fields) if fields.get("choices").is_some_and(Value::is_array) => {
                self.choices.extend(
                    value["choices"].as_array().into_iter().flatten().filter_map(Value::as_str),
                );
            }
            Value::Object(fields) if fields.get("was_cancelled") != Some(&Value::Bool(true)) => {
                let settled = fields.iter().filter(|field| !UNSETTLED.contains(&&**field.0));
                settled.for_each(|field| self.gather(field.1));
            }
            Value::Array(items) => items.iter().for_each(|item| self.gather(item)),
            Value::String(text)
                if self.paths.len() < MOST_PATHS && !file_names(text).is_empty() =>
            {
                self.paths.push(text)
            }
            _ => {}
        }
    }
}

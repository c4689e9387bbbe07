//! The rows of a long table: what each holds, and which series it belongs to.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use rayon::prelude::*;

use crate::error::quoted;
use crate::labels::Key;
use crate::read::DateOrder;
use crate::read::cells::Splitter;
use crate::read::clock::Scale;
use crate::read::lines::Line;
use crate::read::number::Notation;
use crate::read::row::{self, Row};
use crate::read::stamp::{ORDERS, Stamp, UNIT};
use crate::read::timeline::{Timeline, parse_stamp};
use crate::{Error, Recording, Run};

const ROWS_PER_TASK: usize = 256;

pub(super) struct Columns {
    pub(super) splitter: Splitter,
    pub(super) notation: Notation,
    pub(super) width: usize,
    pub(super) label: Option<usize>,
    pub(super) id: Vec<usize>,
    /// At most two.
    pub(super) time: Vec<usize>,
    pub(super) scale: Scale,
    pub(super) date_order: Option<DateOrder>,
    pub(super) channel_key: Option<usize>,
    /// Exactly one if there is a channel key.
    pub(super) channels: Vec<usize>,
    pub(super) group: Option<usize>,
    pub(super) weight: Option<usize>,
    pub(super) blank: Vec<usize>,
    pub(super) takes: Option<Takes>,
}

/// Blank lines part the series of a table with no ids.
#[derive(Clone, Copy)]
pub(super) struct Takes {
    /// Whether the first rows show more than one.
    pub(super) seen: bool,
    /// Where the time goes forward by no more than this, a blank line is only a stray one.
    pub(super) longest_step: f64,
}

/// One row of the table.
pub(super) struct Point<'a> {
    pub(super) cells: &'a [Cow<'a, str>],
    pub(super) stamps: &'a [Stamp],
    pub(super) values: &'a [f64],
}

/// Successive rows, end to end. Lists of its own for each row would cost more than parsing it.
#[derive(Default)]
pub(super) struct Points<'a> {
    lines: &'a [Line],
    cells: Vec<Cow<'a, str>>,
    stamps: Vec<Stamp>,
    values: Vec<f64>,
    /// Where each row ends in those three, up to the first row that is wrong.
    ends: Vec<[usize; 3]>,
    fault: Option<Error>,
}

impl Points<'_> {
    /// Gives `take` each row in order, or None for one whose cells are all empty.
    pub(super) fn each(
        self,
        mut take: impl FnMut(Option<Point<'_>>, &Line) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut start = [0; 3];
        for (&end, line) in self.ends.iter().zip(self.lines) {
            let point = (end[0] > start[0]).then(|| Point {
                cells: &self.cells[start[0]..end[0]],
                stamps: &self.stamps[start[1]..end[1]],
                values: &self.values[start[2]..end[2]],
            });
            take(point, line).map_err(|error| error.at(line.number))?;
            start = end;
        }
        self.fault.map_or(Ok(()), Err)
    }
}

impl Columns {
    pub(super) fn timeline(&self) -> Timeline {
        Timeline::new(self.time.len().max(1), self.date_order)
    }

    pub(super) fn parse_all<'a>(&self, lines: &'a [Line]) -> Vec<Points<'a>> {
        let parse = |lines| {
            let mut points = Points { lines, ..Points::default() };
            points.fault = lines.iter().find_map(|line| {
                self.parse(&line.text, &mut points).err().map(|error| error.at(line.number))
            });
            points
        };
        lines.par_chunks(ROWS_PER_TASK).map(parse).collect()
    }

    pub(super) fn label<'p>(&self, point: &'p Point<'_>) -> Option<Cow<'p, str>> {
        row::label(&point.cells[self.label?], self.notation)
    }

    fn parse<'a>(&self, line: &'a str, points: &mut Points<'a>) -> Result<(), Error> {
        let Points { cells, stamps, values, ends, .. } = points;
        let start = cells.len();
        self.splitter.append(line, cells)?;
        if let Some(last) = cells[start..].iter().rposition(|cell| !cell.is_empty()) {
            let cells = &cells[start..];
            self.check(cells, last)?;
            for &column in &self.time {
                stamps.push(parse_stamp(&cells[column], self.notation)?);
            }
            for &c in &self.channels {
                values.push(self.notation.value(&cells[c], || format!("column {}", c + 1))?);
            }
        } else {
            cells.truncate(start);
        }
        ends.push([cells.len(), stamps.len(), values.len()]);
        Ok(())
    }

    /// `last` is the last of the cells that is not empty.
    fn check(&self, cells: &[Cow<'_, str>], last: usize) -> Result<(), Error> {
        if last >= self.width || cells.len() < self.width {
            return Err(row::wrong_width(cells.len(), self.width));
        }
        if let Some(&column) = self.blank.iter().find(|&&column| !cells[column].is_empty()) {
            return Err(row::stray_cell(&cells[column], column));
        }
        if let Some(column) =
            self.id.iter().chain(&self.channel_key).find(|&&c| cells[c].is_empty())
        {
            let message = format!("column {} is empty, so the row has no place", column + 1);
            return Err(Error::malformed(message));
        }
        Ok(())
    }
}

/// Numbers the series in order of first appearance.
#[derive(Default)]
pub(super) struct Owners {
    by_id: HashMap<Vec<String>, usize>,
    /// The series of the last row, and its id's cells.
    current: Option<(usize, Vec<String>)>,
    /// Whether some series comes back after another has begun.
    pub(super) interleaved: bool,
    /// The takes that have ended.
    takes: usize,
    /// The rows of the one that has not.
    rows: usize,
    after_blank: bool,
    last_stamp: Option<Stamp>,
}

impl Owners {
    /// The row and its series, unless the row is empty.
    pub(super) fn find<'a>(
        &mut self,
        columns: &Columns,
        point: Option<Point<'a>>,
        line: &Line,
    ) -> Option<(Point<'a>, usize)> {
        self.after_blank |= line.after_blank || point.is_none();
        let point = point?;
        let index = match columns.takes {
            Some(takes) => self.take_of(takes, &point),
            None => self.series_of(columns, &point),
        };
        Some((point, index))
    }

    fn take_of(&mut self, takes: Takes, point: &Point<'_>) -> usize {
        let last = std::mem::replace(&mut self.last_stamp, point.stamps.last().copied());
        let carries_on = |order| {
            let step = point.stamps.last()?.at(order)? - last?.at(order)?;
            (0.0..=takes.longest_step).contains(&(step as f64 / UNIT as f64)).then_some(())
        };
        // One row is no take.
        let parts = std::mem::take(&mut self.after_blank) && self.rows > 1;
        if parts && ORDERS.into_iter().find_map(carries_on).is_none() {
            (self.takes, self.rows) = (self.takes + 1, 0);
        }
        self.rows += 1;
        self.takes
    }

    fn series_of(&mut self, columns: &Columns, point: &Point<'_>) -> usize {
        let cells = || columns.id.iter().map(|&column| &*point.cells[column]);
        if let Some((index, _)) = self.current.as_ref().filter(|(_, id)| cells().eq(id)) {
            return *index;
        }
        let (id, next) = (Vec::from_iter(cells().map(str::to_owned)), self.by_id.len());
        let index = *self.by_id.entry(id.clone()).or_insert(next);
        self.interleaved |= index != next;
        self.current = Some((index, id));
        index
    }

    /// The id of the last row's series. Takes are numbered from 1.
    pub(super) fn id(&self, columns: &Columns, point: &Point<'_>) -> String {
        match columns.takes {
            Some(takes) if takes.seen || self.takes > 0 => (self.takes + 1).to_string(),
            _ => Vec::from_iter(columns.id.iter().map(|&c| &*point.cells[c])).join("/"),
        }
    }

    /// Numbers the first take, if the second came too late for that.
    pub(super) fn name_first_take(&self, owner: &mut Owner) {
        if self.takes > 0 && owner.id.is_empty() {
            owner.id = "1".into();
        }
    }
}

/// What all the rows of a series share.
pub(super) struct Owner {
    /// Empty only if the table has no ids.
    pub(super) id: String,
    group: Option<String>,
    weight: Option<f64>,
}

/// As messages call it.
impl fmt::Display for Owner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.id {
            "" => f.write_str("the series"),
            id => write!(f, "series {}", quoted(id)),
        }
    }
}

impl Owner {
    pub(super) fn new(id: String) -> Self {
        Self { id, group: None, weight: None }
    }

    /// Takes in what a row says of its series.
    pub(super) fn observe(&mut self, columns: &Columns, point: &Point<'_>) -> Result<(), Error> {
        if point.values.iter().any(|value| value.is_infinite()) {
            return Err(Error::malformed(format!("{self} holds an infinite value")));
        }
        let differs = |what: &str, flag: &str| {
            Error::ambiguous(
                format!("{self} has more than one {what}"),
                format!("check --id and {flag}"),
            )
        };
        let (mut group, mut weight) = (None, None);
        if let Some(column) = columns.group {
            match &self.group {
                Some(known) if *known != point.cells[column] => {
                    return Err(differs("group", "--group"));
                }
                Some(_) => {}
                None => group = Some(row::group(&point.cells[column], column)?),
            }
        }
        if let Some(column) = columns.weight {
            weight = Some(row::weight(&point.cells[column], column, columns.notation)?);
            if self.weight.is_some_and(|known| Some(known) != weight) {
                return Err(differs("weight", "--sample-weight"));
            }
        }
        (self.group, self.weight) = (self.group.take().or(group), weight);
        Ok(())
    }

    /// Its series, which has a label if that is the same in all of its runs.
    pub(super) fn row(&self, channels: Vec<Vec<f64>>, recording: Recording) -> Row {
        Row {
            channels,
            label: if let [run] = &recording.runs[..] { run.label.clone() } else { None },
            id: Some(self.id.clone()),
            group: self.group.clone(),
            weight: self.weight,
            recording: Some(Box::new(recording)),
            filled: 0,
        }
    }
}

pub(super) fn is_same_label(a: &str, b: &str) -> bool {
    a == b || Key::of(a) == Key::of(b)
}

/// Starts a run at `point` unless the last one has this label.
pub(super) fn extend_runs(runs: &mut Vec<Run>, point: usize, label: Option<&str>) {
    let goes_on = runs.last().is_some_and(|run| match (run.label.as_deref(), label) {
        (Some(known), Some(label)) => is_same_label(known, label),
        (known, label) => known == label,
    });
    if !goes_on {
        runs.push(Run { start: point, label: label.map(String::from) });
    }
}

//! The rows of a long table: what each holds, and which series it belongs to.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use rayon::prelude::*;

use super::dial::Spelling;
use super::track::{GapRule, Track};
use crate::error::quoted;
use crate::read::Layout;
use crate::read::broken::{Broken, Fault};
use crate::read::cells::Splitter;
use crate::read::clock::Dial;
use crate::read::lines::Line;
use crate::read::number::{Missing, Notation};
use crate::read::row::{self, Row};
use crate::read::stamp::{Kind, ORDERS, Stamp, UNIT};
use crate::read::timeline::{Timeline, mixed_times, not_a_time};
use crate::{Error, Part, Recording};

const ROWS_PER_TASK: usize = 256;

pub(super) struct Columns {
    pub(super) splitter: Splitter,
    pub(super) notation: Notation,
    pub(super) missing: Missing,
    pub(super) width: usize,
    /// Rows may stop short of last columns that are never filled.
    pub(super) least_width: usize,
    pub(super) label: Option<usize>,
    pub(super) id: Vec<usize>,
    /// At most two.
    pub(super) time: Vec<usize>,
    /// What each of those holds, where a line that has something else there is broken.
    pub(super) kinds: Vec<Option<Kind>>,
    pub(super) dial: Dial,
    pub(super) spelling: Spelling,
    /// Whether broken lines are skipped.
    pub(super) is_noisy: bool,
    pub(super) channel_key: Option<usize>,
    /// Exactly one if there is a channel key.
    pub(super) channels: Vec<usize>,
    /// What messages call the channels.
    pub(super) names: Vec<String>,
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
    /// Where each row ends in those three.
    ends: Vec<Result<[usize; 3], Box<Fault>>>,
}

impl Points<'_> {
    /// Gives `take` each row that is not broken, in order, or None for one whose cells are all empty.
    pub(super) fn each(
        self,
        broken: &mut Broken,
        layout: &mut Layout,
        mut take: impl FnMut(Option<Point<'_>>, &Line, &mut Layout) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut start = [0; 3];
        for (end, line) in self.ends.into_iter().zip(self.lines) {
            match end {
                Err(fault) => broken.meet(*fault, line.number, layout)?,
                Ok(end) => {
                    let point = (end[0] > start[0]).then(|| Point {
                        cells: &self.cells[start[0]..end[0]],
                        stamps: &self.stamps[start[1]..end[1]],
                        values: &self.values[start[2]..end[2]],
                    });
                    take(point, line, layout).map_err(|error| error.at(line.number))?;
                    start = end;
                }
            }
        }
        Ok(())
    }

    fn end(&self) -> [usize; 3] {
        [self.cells.len(), self.stamps.len(), self.values.len()]
    }

    fn truncate(&mut self, [cells, stamps, values]: [usize; 3]) {
        self.cells.truncate(cells);
        self.stamps.truncate(stamps);
        self.values.truncate(values);
    }
}

impl Columns {
    pub(super) fn timeline(&self) -> Timeline {
        Timeline::new(self.time.len().max(1), self.spelling.date_order)
    }

    pub(super) fn parse_all<'a>(&self, lines: &'a [Line]) -> Vec<Points<'a>> {
        let parse = |lines| {
            let mut points = Points { lines, ..Points::default() };
            for line in lines {
                let start = points.end();
                let parsed =
                    self.parse(&line.text, &mut points).inspect_err(|_| points.truncate(start));
                points.ends.push(parsed.map(|()| points.end()).map_err(Box::new));
            }
            points
        };
        lines.par_chunks(ROWS_PER_TASK).map(parse).collect()
    }

    pub(super) fn label<'p>(&self, point: &'p Point<'_>) -> Option<Cow<'p, str>> {
        row::label(&point.cells[self.label?], self.notation)
    }

    fn parse<'a>(&self, line: &'a str, points: &mut Points<'a>) -> Result<(), Fault> {
        let Points { cells, stamps, values, .. } = points;
        let start = cells.len();
        self.splitter.append(line, cells).map_err(|error| Fault { error, cut: [true; 2] })?;
        let Some(last) = cells[start..].iter().rposition(|cell| !cell.is_empty()) else {
            cells.truncate(start);
            return Ok(());
        };
        let cells = &cells[start..];
        if last >= self.width || cells.len() < self.least_width {
            let error = row::wrong_width(cells.len(), self.width);
            return Err(Fault { error, cut: [last < self.width; 2] });
        }
        self.check(cells)?;
        // What is left of a number or a time at either end of a line has no word in it.
        let in_cell = |error: Error, column: usize| {
            let is_piece =
                !cells[column].contains(|c: char| c.is_alphabetic() && !"eETZ".contains(c));
            Fault {
                error,
                cut: [column == 0, column + 1 == cells.len()].map(|end| end && is_piece),
            }
        };
        for (&column, kind) in self.time.iter().zip(&self.kinds) {
            match self.spelling.parse(&cells[column], self.notation) {
                Some(stamp) if kind.is_none_or(|kind| kind == stamp.kind) => stamps.push(stamp),
                Some(_) => return Err(in_cell(mixed_times(), column)),
                None => return Err(in_cell(not_a_time(&cells[column]), column)),
            }
        }
        for &column in &self.channels {
            let place = || format!("column {}", column + 1);
            match self.missing.value(&cells[column], self.notation, place) {
                Ok(value) if self.is_noisy && value.is_infinite() => {
                    return Err(Error::malformed(format!("{} is infinite", place())).into());
                }
                Ok(value) => values.push(value),
                Err(error) => return Err(in_cell(error, column)),
            }
        }
        Ok(())
    }

    fn check(&self, cells: &[Cow<'_, str>]) -> Result<(), Error> {
        let is_filled = |&&column: &&usize| cells.get(column).is_some_and(|cell| !cell.is_empty());
        if let Some(&column) = self.blank.iter().find(is_filled) {
            return Err(row::stray_cell(&cells[column], column));
        }
        if self.is_noisy
            && let Some(label) = self.label.filter(|&c| cells[c].contains(char::is_control))
        {
            return Err(Error::malformed(format!(
                "the label {} is garbled",
                quoted(&cells[label])
            )));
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
            return Err(Error::malformed(format!(
                "{self} holds an infinite value; if it means no value, give it to --missing"
            )));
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

    /// What its `track` can give now, as a `part` of the recording.
    pub(super) fn take(
        &self,
        track: &mut Track,
        rule: &GapRule,
        part: Part,
        goes_on: bool,
    ) -> Result<Option<Row>, Error> {
        if !goes_on && track.lacks_a_channel(rule) {
            return Err(Error::malformed(format!(
                "{self} has a channel with no values; --ignore leaves a column out"
            )));
        }
        Ok(track.take(goes_on)?.map(|piece| {
            let recording = Recording { part, ..piece.recording };
            Row { filled: piece.filled, ..self.row(piece.channels, recording) }
        }))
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

//! The rows of a long table: what each holds, and which series it belongs to.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use rayon::prelude::*;

use super::bad_lines::{BadLine, BadLinePolicy};
use super::gap_filler::{GapFiller, GapRule};
use super::label_parser::LabelParser;
use super::row;
use super::row::Row;
use crate::error::Error;
use crate::message::{Mention, quoted};
use crate::read::layout::Layout;
use crate::read::text::cells::Splitter;
use crate::read::text::lines::Line;
use crate::read::text::number::{Location, Missing, Notation};
use crate::read::time::clock::ClockSpec;
use crate::read::time::stamp::{ORDERS, Stamp, StampFormat, StampKind, TICKS_PER_UNIT};
use crate::read::time::timestamps::{Timestamps, mixed_times, not_a_time};
use crate::series::{Part, Recording};
use crate::{mention, message};

const ROWS_PER_TASK: usize = 256;

pub(crate) struct LongParser {
    pub(crate) splitter: Splitter,
    pub(crate) notation: Notation,
    pub(crate) missing: Missing,
    pub(crate) width: usize,
    /// Rows may stop short of last columns that are never filled.
    pub(crate) least_width: usize,
    pub(crate) label: Option<usize>,
    pub(crate) labels: LabelParser,
    pub(crate) id: Vec<usize>,
    /// At most two.
    pub(crate) time: Vec<usize>,
    /// What each of those holds, where a line that has something else there is broken.
    pub(crate) kinds: Vec<Option<StampKind>>,
    pub(crate) clock_spec: ClockSpec,
    /// If the times are positions such as wavelengths, the name of their column if it has one.
    pub(crate) axis: Option<Option<String>>,
    pub(crate) stamp_format: StampFormat,
    /// Whether broken lines are skipped.
    pub(crate) is_noisy: bool,
    pub(crate) channel_key: Vec<usize>,
    /// Exactly one if there is a channel key. With none, each row has the one value 0.
    pub(crate) channels: Vec<usize>,
    /// What messages call the channels.
    pub(crate) names: Vec<String>,
    pub(crate) group: Option<usize>,
    pub(crate) weight: Option<usize>,
    pub(crate) blank: Vec<usize>,
    pub(crate) blocks: Option<Blocks>,
}

/// Blank lines part the series of a table with no ids.
#[derive(Clone, Copy)]
pub(crate) struct Blocks {
    /// Whether the first rows show more than one.
    pub(crate) seen: bool,
    /// Where the time goes forward by no more than this, a blank line is only a stray one.
    pub(crate) longest_step: f64,
}

/// One row of the table.
pub(crate) struct LongRow<'a> {
    pub(crate) cells: &'a [Cow<'a, str>],
    pub(crate) stamps: &'a [Stamp],
    pub(crate) values: &'a [f64],
}

/// Successive rows, end to end. Lists of its own for each row would cost more than parsing it.
#[derive(Default)]
pub(crate) struct ParsedRows<'a> {
    lines: &'a [Line],
    cells: Vec<Cow<'a, str>>,
    stamps: Vec<Stamp>,
    values: Vec<f64>,
    /// Where each row ends in those three.
    ends: Vec<Result<[usize; 3], Box<BadLine>>>,
}

impl ParsedRows<'_> {
    /// Gives `take` each row that is not broken, in order, or None for one whose cells are all empty.
    pub(crate) fn each(
        self,
        broken: &mut BadLinePolicy,
        layout: &mut Layout,
        mut take: impl FnMut(Option<LongRow<'_>>, &Line, &mut Layout) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut start = [0; 3];
        for (end, line) in self.ends.into_iter().zip(self.lines) {
            match end {
                Err(fault) => broken.meet(*fault, line.number, layout)?,
                Ok(end) => {
                    let point = (end[0] > start[0]).then(|| LongRow {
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

impl LongParser {
    pub(crate) fn timestamps(&self) -> Timestamps {
        Timestamps::new(self.time.len().max(1), self.stamp_format.date_order)
    }

    pub(crate) fn parse_all<'a>(&self, lines: &'a [Line]) -> Vec<ParsedRows<'a>> {
        let parse = |lines| {
            let mut points = ParsedRows { lines, ..ParsedRows::default() };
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

    pub(crate) fn label<'p>(&self, point: &'p LongRow<'_>) -> Result<Option<Cow<'p, str>>, Error> {
        self.label.map_or(Ok(None), |column| self.labels.parse(&point.cells[column]))
    }

    /// The name of the row's channel, from the cells of the channel key.
    pub(crate) fn channel_name(&self, point: &LongRow<'_>) -> String {
        Vec::from_iter(self.channel_key.iter().map(|&column| &*point.cells[column])).join("/")
    }

    fn parse<'a>(&self, line: &'a str, points: &mut ParsedRows<'a>) -> Result<(), BadLine> {
        let ParsedRows { cells, stamps, values, .. } = points;
        let start = cells.len();
        self.splitter.append(line, cells).map_err(|error| BadLine { error, cut: [true; 2] })?;
        let Some(last) = cells[start..].iter().rposition(|cell| !cell.is_empty()) else {
            cells.truncate(start);
            return Ok(());
        };
        let cells = &cells[start..];
        if last >= self.width || cells.len() < self.least_width {
            let error = row::wrong_width(cells.len(), self.width);
            return Err(BadLine { error, cut: [last < self.width; 2] });
        }
        self.check(cells)?;
        // What is left of a number or a time at either end of a line has no word in it.
        let in_cell = |error: Error, column: usize| {
            let is_piece =
                !cells[column].contains(|c: char| c.is_alphabetic() && !"eETZ".contains(c));
            BadLine {
                error,
                cut: [column == 0, column + 1 == cells.len()].map(|end| end && is_piece),
            }
        };
        for (&column, kind) in self.time.iter().zip(&self.kinds) {
            match self.stamp_format.parse(&cells[column], self.notation) {
                Some(stamp) if kind.is_none_or(|kind| kind == stamp.kind) => stamps.push(stamp),
                Some(_) => return Err(in_cell(mixed_times(), column)),
                None => return Err(in_cell(not_a_time(&cells[column]), column)),
            }
        }
        for &column in &self.channels {
            let place = Location::Column(column);
            match self.missing.value(&cells[column], self.notation, place) {
                Ok(value) if self.is_noisy && value.is_infinite() => {
                    return Err(Error::malformed(format!("{place} is infinite")).into());
                }
                Ok(value) => values.push(value),
                Err(error) => return Err(in_cell(error, column)),
            }
        }
        if self.channels.is_empty() {
            values.push(0.0);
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
            let message = format!(
                "column {} is empty, so the row cannot be assigned to a series or channel",
                column + 1
            );
            return Err(Error::malformed(message));
        }
        Ok(())
    }
}

/// Numbers the series in order of first appearance.
#[derive(Default)]
pub(crate) struct SeriesIndex {
    by_id: HashMap<Vec<String>, usize>,
    /// The series of the last row, and its id's cells.
    current: Option<(usize, Vec<String>)>,
    /// Whether some series comes back after another has begun.
    pub(crate) interleaved: bool,
    /// The blocks that have ended.
    blocks: usize,
    /// The rows of the one that has not.
    rows: usize,
    after_blank: bool,
    last_stamp: Option<Stamp>,
}

impl SeriesIndex {
    /// The row and its series, unless the row is empty.
    pub(crate) fn find<'a>(
        &mut self,
        columns: &LongParser,
        point: Option<LongRow<'a>>,
        line: &Line,
    ) -> Option<(LongRow<'a>, usize)> {
        self.after_blank |= line.after_blank || point.is_none();
        let point = point?;
        let index = match columns.blocks {
            Some(blocks) => self.block_of(blocks, &point),
            None => self.series_of(columns, &point),
        };
        Some((point, index))
    }

    fn block_of(&mut self, blocks: Blocks, point: &LongRow<'_>) -> usize {
        let last = std::mem::replace(&mut self.last_stamp, point.stamps.last().copied());
        let carries_on = |order| {
            let step = point.stamps.last()?.at(order)? - last?.at(order)?;
            (0.0..=blocks.longest_step)
                .contains(&(step as f64 / TICKS_PER_UNIT as f64))
                .then_some(())
        };
        // One row is no block.
        let parts = std::mem::take(&mut self.after_blank) && self.rows > 1;
        if parts && ORDERS.into_iter().find_map(carries_on).is_none() {
            (self.blocks, self.rows) = (self.blocks + 1, 0);
        }
        self.rows += 1;
        self.blocks
    }

    fn series_of(&mut self, columns: &LongParser, point: &LongRow<'_>) -> usize {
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

    /// The id of the last row's series. Blocks are numbered from 1.
    pub(crate) fn id(&self, columns: &LongParser, point: &LongRow<'_>) -> String {
        match columns.blocks {
            Some(blocks) if blocks.seen || self.blocks > 0 => (self.blocks + 1).to_string(),
            _ => Vec::from_iter(columns.id.iter().map(|&c| &*point.cells[c])).join("/"),
        }
    }

    /// Numbers the first block, if the second came too late for that.
    pub(crate) fn name_first_block(&self, info: &mut SeriesInfo) {
        if self.blocks > 0 && info.id.is_empty() {
            info.id = "1".into();
        }
    }
}

/// What all the rows of a series share.
pub(crate) struct SeriesInfo {
    /// Empty only if the table has no ids.
    pub(crate) id: String,
    group: Option<String>,
    weight: Option<f64>,
}

/// As messages call it.
impl fmt::Display for SeriesInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.id {
            "" => f.write_str("the series"),
            id => write!(f, "series {}", quoted(id)),
        }
    }
}

impl SeriesInfo {
    pub(crate) fn new(id: String) -> Self {
        Self { id, group: None, weight: None }
    }

    /// Takes in what a row says of its series.
    pub(crate) fn observe(
        &mut self,
        columns: &LongParser,
        point: &LongRow<'_>,
    ) -> Result<(), Error> {
        if point.values.iter().any(|value| value.is_infinite()) {
            return Err(Error::malformed(message!(
                "{self} holds an infinite value; if it marks a missing value, give it to {}",
                [missing]
            )));
        }
        let differs = |what: &str, setting: Mention| {
            Error::ambiguous(
                format!("{self} has more than one {what}"),
                message!("check {} and {setting}", [id]),
            )
        };
        let (mut group, mut weight) = (None, None);
        if let Some(column) = columns.group {
            match &self.group {
                Some(known) if *known != point.cells[column] => {
                    return Err(differs("group", mention!(group)));
                }
                Some(_) => {}
                None => group = Some(row::group(&point.cells[column], column)?),
            }
        }
        if let Some(column) = columns.weight {
            weight = Some(row::weight(&point.cells[column], column, columns.notation)?);
            if self.weight.is_some_and(|known| Some(known) != weight) {
                return Err(differs("weight", mention!(sample_weight)));
            }
        }
        (self.group, self.weight) = (self.group.take().or(group), weight);
        Ok(())
    }

    /// What its `filler` can give now, as a `part` of the recording.
    pub(crate) fn take(
        &self,
        filler: &mut GapFiller,
        rule: &GapRule,
        part: Part,
        goes_on: bool,
    ) -> Result<Option<Row>, Error> {
        if !goes_on && filler.lacks_a_channel(rule) {
            return Err(Error::malformed(message!(
                "{self} has a channel with no values; {} leaves a column out",
                [ignore]
            )));
        }
        Ok(filler.take(goes_on)?.map(|piece| {
            let recording = Recording { part, ..piece.recording };
            Row { filled: piece.filled, ..self.row(piece.channels, recording) }
        }))
    }

    /// Its series, which has a label if that is the same in all of its runs.
    pub(crate) fn row(&self, channels: Vec<Vec<f64>>, recording: Recording) -> Row {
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

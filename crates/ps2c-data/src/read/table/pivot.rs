//! From the rows of a long table, in any order, to series.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use rayon::prelude::*;

use crate::error::quoted;
use crate::labels::Key;
use crate::read::batch::Batcher;
use crate::read::cells::Splitter;
use crate::read::lines::Line;
use crate::read::number::Notation;
use crate::read::row::{self, Row};
use crate::read::stamp::Stamp;
use crate::read::timeline::{Timeline, parse_stamp};
use crate::read::{DateOrder, Layout, ReadOptions};
use crate::{Error, limits};

/// The most points that a series may have for each one that the file gives, when channels are
/// named row by row. It keeps the result's size linear in the file's.
const MAX_SPARSITY: usize = 100;

pub(super) struct Columns {
    pub(super) splitter: Splitter,
    pub(super) notation: Notation,
    pub(super) width: usize,
    pub(super) label: Option<usize>,
    pub(super) id: Vec<usize>,
    /// At most two.
    pub(super) time: Vec<usize>,
    pub(super) channel_key: Option<usize>,
    /// Exactly one if there is a channel key.
    pub(super) channels: Vec<usize>,
    pub(super) blank: Vec<usize>,
}

/// One row of the table.
struct Point<'a> {
    cells: Vec<Cow<'a, str>>,
    stamps: Vec<Stamp>,
    values: Vec<f64>,
}

impl Columns {
    /// None if every cell is empty.
    fn parse<'a>(&self, line: &'a str) -> Result<Option<Point<'a>>, Error> {
        let cells = self.splitter.split(line)?;
        let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { return Ok(None) };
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
        let stamps = self.time.iter().map(|&column| parse_stamp(&cells[column], self.notation));
        let value = |&c: &usize| self.notation.value(&cells[c], || format!("column {}", c + 1));
        let stamps = stamps.collect::<Result<_, _>>()?;
        let values = self.channels.iter().map(value).collect::<Result<_, _>>()?;
        Ok(Some(Point { cells, stamps, values }))
    }
}

struct Series {
    id: String,
    label: Option<String>,
    /// Its rows, as indices into the table's.
    points: Vec<usize>,
}

/// As messages call it. Its id is empty only if the table has no id column.
impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.id {
            "" => f.write_str("the series"),
            id => write!(f, "series {}", quoted(id)),
        }
    }
}

pub(in crate::read) struct LongTable {
    columns: Columns,
    /// In order of first appearance.
    series: Vec<Series>,
    series_by_id: HashMap<Vec<String>, usize>,
    /// The series of the last row, and its id's cells.
    current: Option<(usize, Vec<String>)>,
    /// Whether some series comes back after another has begun.
    interleaved: bool,
    /// The names under the channel key, each with its rank by first appearance.
    channel_names: HashMap<String, usize>,
    // For each row: its line, its time, its channel if there is a key, and its values.
    lines: Vec<u64>,
    timeline: Timeline,
    keys: Vec<usize>,
    values: Vec<f64>,
}

impl LongTable {
    pub(super) fn new(columns: Columns, date_order: Option<DateOrder>) -> Self {
        Self {
            timeline: Timeline::new(columns.time.len().max(1), date_order),
            columns,
            series: Vec::new(),
            series_by_id: HashMap::new(),
            current: None,
            interleaved: false,
            channel_names: HashMap::new(),
            lines: Vec::new(),
            keys: Vec::new(),
            values: Vec::new(),
        }
    }

    pub(in crate::read) fn extend(&mut self, records: &[Line]) -> Result<(), Error> {
        let points: Vec<_> =
            records.par_iter().map(|line| self.columns.parse(&line.text)).collect();
        for (point, line) in points.into_iter().zip(records) {
            let pushed =
                point.and_then(|point| point.map_or(Ok(()), |p| self.push(&p, line.number)));
            pushed.map_err(|error| error.at(line.number))?;
        }
        Error::check_limit(self.lines.len(), limits::MAX_LONG_ROWS, "rows in a long table")?;
        Error::check_limit(self.series.len(), limits::MAX_SERIES, "series")?;
        Error::check_limit(self.values.len(), limits::MAX_VALUES, "values")
    }

    fn push(&mut self, point: &Point<'_>, line: u64) -> Result<(), Error> {
        let index = self.series_of(point);
        let series = &mut self.series[index];
        let label =
            self.columns.label.and_then(|c| row::label(&point.cells[c], self.columns.notation));
        match (&series.label, label) {
            (Some(known), Some(label)) if *known != label && Key::of(known) != Key::of(&label) => {
                let (known, label) = (quoted(known), quoted(&label));
                return Err(Error::ambiguous(
                    format!("{series} has both the labels {known} and {label}"),
                    "a series has one label, so check --id and --label",
                ));
            }
            (None, Some(label)) => series.label = Some(label.into_owned()),
            _ => {}
        }
        series.points.push(self.lines.len());
        if let Some(column) = self.columns.channel_key {
            let next = self.channel_names.len();
            self.keys
                .push(*self.channel_names.entry(point.cells[column].to_string()).or_insert(next));
            Error::check_limit(self.channel_names.len(), limits::MAX_CHANNELS, "channels")?;
        } else {
            Error::check_limit(series.points.len(), limits::MAX_LENGTH, "points in a series")?;
        }
        self.lines.push(line);
        self.values.extend(&point.values);
        point.stamps.iter().try_for_each(|&stamp| self.timeline.push(stamp))
    }

    fn series_of(&mut self, point: &Point<'_>) -> usize {
        let cells = || self.columns.id.iter().map(|&column| &*point.cells[column]);
        if let Some((index, _)) = self.current.as_ref().filter(|(_, id)| cells().eq(id)) {
            return *index;
        }
        let id: Vec<_> = cells().map(str::to_owned).collect();
        let index = if let Some(&index) = self.series_by_id.get(&id) {
            self.interleaved = true;
            index
        } else {
            self.series_by_id.insert(id.clone(), self.series.len());
            self.series.push(Series { id: id.join("/"), label: None, points: Vec::new() });
            self.series.len() - 1
        };
        self.current = Some((index, id));
        index
    }

    /// Gives all the series to `batcher`, which is empty.
    pub(in crate::read) fn finish(
        mut self,
        batcher: &mut Batcher,
        options: &ReadOptions,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        if options.format.is_none()
            && self.series.len() > 1
            && self.series.len() == self.lines.len()
        {
            let problem = "the table has a time column, but each id has only one row";
            return Err(Error::ambiguous(
                problem,
                "give --id, or --format wide for a series per row",
            ));
        }
        // Shuffling the rows must not change the result, so order of appearance will not do.
        let mut all = std::mem::take(&mut self.series);
        if self.interleaved {
            all.sort_by_cached_key(|series| natural_order(&series.id));
        }
        if self.columns.channel_key.is_some() {
            let mut names: Vec<_> = self.channel_names.iter().collect();
            names.sort_by_cached_key(|(name, _)| natural_order(name));
            let mut rank = vec![0; names.len()];
            names.iter().enumerate().for_each(|(sorted, (_, seen))| rank[**seen] = sorted);
            self.keys.iter_mut().for_each(|key| *key = rank[*key]);
            layout.channels = names.into_iter().map(|(name, _)| name.clone()).collect();
            // Only now are the channels known, to be matched with the model's.
            *batcher = Batcher::new(layout, options)?;
        }
        for mut series in all {
            let line = self.lines[series.points[0]];
            if !self.columns.time.is_empty() {
                self.timeline.sort(&mut series.points).map_err(|error| error.at(line))?;
                if self.timeline.is_uneven(&series.points) {
                    layout.note(
                        "some times are unevenly spaced; points are used in order as they are",
                    );
                }
            }
            let channels = self.channels(&series).map_err(|error| error.at(line))?;
            let id = (!self.columns.id.is_empty()).then_some(series.id);
            let row = Row { channels, label: series.label, id };
            batcher.push(row, line, options).map_err(|error| error.at(line))?;
        }
        Ok(())
    }

    /// The values of a series whose points are in order.
    fn channels(&self, series: &Series) -> Result<Vec<Vec<f64>>, Error> {
        let timed = !self.columns.time.is_empty();
        let width = self.columns.channels.len();
        let mut channels = vec![Vec::new(); width.max(self.channel_names.len())];
        let same_time =
            |&a: &usize, &b: &usize| timed && self.timeline.time(a) == self.timeline.time(b);
        let length = series.points.chunk_by(same_time).count();
        let size = if timed { length * channels.len() } else { 0 };
        if size / width > series.points.len() * MAX_SPARSITY {
            let problem = format!("the channels of {series} share few times");
            return Err(Error::ambiguous(problem, "check --channel-key, or give --time none"));
        }
        Error::check_limit(size, limits::MAX_VALUES, "values")?;
        for (position, points) in series.points.chunk_by(same_time).enumerate() {
            for &point in points {
                let first = self.keys.get(point).copied().unwrap_or(0);
                if channels[first].len() > position {
                    return Err(self.repeated_time(series, point));
                }
                let values = &self.values[point * width..][..width];
                for (channel, &value) in channels[first..].iter_mut().zip(values) {
                    if timed {
                        channel.resize(position, f64::NAN);
                    }
                    channel.push(value);
                    if value.is_infinite() {
                        let message = format!("{series} holds an infinite value");
                        return Err(Error::malformed(message).at(self.lines[point]));
                    }
                }
            }
        }
        if timed {
            channels.iter_mut().for_each(|channel| channel.resize(length, f64::NAN));
        }
        Ok(channels)
    }

    fn repeated_time(&self, series: &Series, point: usize) -> Error {
        let remedy = "check --id and --channel-key, or give --time none to keep the file's order";
        Error::ambiguous(format!("{series} has two rows with this time"), remedy)
            .at(self.lines[point])
    }
}

/// A sort key that puts `s2` before `s10`.
fn natural_order(text: &str) -> (Vec<Key>, String) {
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    (runs.map(|run| Key::of(&String::from_utf8_lossy(run))).collect(), text.to_owned())
}

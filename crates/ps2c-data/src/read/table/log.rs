//! From the rows of a long table, in the file's order, to recordings or to pieces of them.

use std::collections::BTreeMap;

use super::points::{Columns, Owner, Owners, Point, extend_runs};
use crate::read::ReadOptions;
use crate::read::batch::Batcher;
use crate::read::clock::Watch;
use crate::read::lines::Line;
use crate::read::row::Row;
use crate::read::timeline::Timeline;
use crate::{Error, Part, Recording, Run, gaps, limits};

pub(in crate::read) struct Log {
    columns: Columns,
    owners: Owners,
    timeline: Timeline,
    /// The recordings that may go on, by order of appearance.
    open: BTreeMap<usize, Piece>,
    /// The recording of the last row.
    current: usize,
    held: usize,
}

/// The points of a recording that have not been given yet.
struct Piece {
    owner: Owner,
    line: u64,
    watch: Watch,
    channels: Vec<Vec<f64>>,
    times: Vec<f64>,
    runs: Vec<Run>,
    /// The last values given, from which a gap at the start of this piece is filled.
    before: Option<Vec<f64>>,
}

impl Log {
    pub(super) fn new(columns: Columns) -> Self {
        let (timeline, open) = (columns.timeline(), BTreeMap::new());
        Self { columns, owners: Owners::default(), timeline, open, current: 0, held: 0 }
    }

    pub(in crate::read) fn extend(&mut self, lines: &[Line]) -> Result<(), Error> {
        for points in self.columns.parse_all(lines) {
            points.each(|point, line| self.push(point, line))?;
        }
        Error::check_limit(self.open.len(), limits::MAX_SERIES, "series")?;
        Error::check_limit(self.held, limits::MAX_VALUES, "values")
    }

    fn push(&mut self, point: Option<Point<'_>>, line: &Line) -> Result<(), Error> {
        let Some((point, index)) = self.owners.find(&self.columns, point, line) else {
            return Ok(());
        };
        let (columns, owners) = (&self.columns, &self.owners);
        let piece = self.open.entry(index).or_insert_with(|| Piece {
            owner: Owner::new(owners.id(columns, &point)),
            line: line.number,
            watch: Watch::new(columns.scale, true),
            channels: vec![Vec::new(); point.values.len()],
            times: Vec::new(),
            runs: Vec::new(),
            before: None,
        });
        piece.owner.observe(columns, &point)?;
        let length = piece.channels[0].len();
        Error::check_limit(length + 1, limits::MAX_LENGTH, "points in a series")?;
        if columns.label.is_some() {
            extend_runs(&mut piece.runs, length, columns.label(&point).as_deref());
        }
        if !point.stamps.is_empty() {
            self.timeline.clear();
            point.stamps.iter().try_for_each(|&stamp| self.timeline.push(stamp))?;
            piece.times.push(piece.watch.read(&self.timeline, 0));
        }
        piece.channels.iter_mut().zip(point.values).for_each(|(channel, &v)| channel.push(v));
        (self.current, self.held) = (index, self.held + point.values.len());
        Ok(())
    }

    /// Gives `batcher` what later rows cannot change: all of it, if the file has `ended`.
    pub(in crate::read) fn give_pieces(
        &mut self,
        batcher: &mut Batcher,
        options: &ReadOptions,
        ended: bool,
    ) -> Result<(), Error> {
        let part = if self.owners.interleaved { Part::Interleaved } else { Part::InTurn };
        let goes_on = |index: usize| !ended && (part == Part::Interleaved || index == self.current);
        for (&index, piece) in &mut self.open {
            let line = piece.line;
            let row = piece.take(part, goes_on(index)).map_err(|error| error.at(line))?;
            row.map(|row| batcher.push(row, line, options)).transpose().map_err(|e| e.at(line))?;
        }
        self.open.retain(|&index, _| goes_on(index));
        self.held =
            self.open.values().map(|piece| piece.channels.len() * piece.channels[0].len()).sum();
        Ok(())
    }

    /// Gives `batcher` each recording whole, unless it has been given in pieces.
    pub(in crate::read) fn finish(
        self,
        batcher: &mut Batcher,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        for (_, mut piece) in self.open {
            self.owners.name_first_take(&mut piece.owner);
            let line = piece.line;
            let row = piece.take(Part::Whole, false).map_err(|error| error.at(line))?;
            row.map(|row| batcher.push(row, line, options)).transpose().map_err(|e| e.at(line))?;
        }
        Ok(())
    }
}

impl Piece {
    /// Its points with their gaps filled. If the recording `goes_on`, a gap that is still open is
    /// kept back, so that where a piece ends changes no value.
    fn take(&mut self, part: Part, goes_on: bool) -> Result<Option<Row>, Error> {
        let ends = || self.channels.iter().map(|channel| gaps::unpadded_len(channel));
        let length = if goes_on { ends().min() } else { ends().max() }.unwrap_or(0);
        let waiting = if goes_on { self.channels[0].len() - length } else { 0 };
        Error::check_limit(waiting, limits::MAX_STREAMED_GAP, "rows in one gap")?;
        if !goes_on && self.before.is_none() && ends().any(|end| end == 0) {
            return Err(Error::malformed(format!("{} has a channel with no values", self.owner)));
        }
        if length == 0 {
            return Ok(None);
        }
        let (mut channels, mut filled) = (Vec::new(), 0);
        for (index, channel) in self.channels.iter_mut().enumerate() {
            let before = self.before.as_ref().map(|before| before[index]);
            let (end, skip) =
                (gaps::unpadded_len(channel).max(length), usize::from(before.is_some()));
            channel.splice(..0, before);
            filled += gaps::fill(&mut channel[..skip + end]);
            channels.push(Vec::from_iter(channel.drain(..skip + length).skip(skip)));
        }
        self.before = Some(channels.iter().map(|channel: &Vec<f64>| channel[length - 1]).collect());

        let runs = self.runs.clone();
        self.runs.drain(..runs.partition_point(|run| run.start <= length).saturating_sub(1));
        self.runs.iter_mut().for_each(|run| run.start = run.start.saturating_sub(length));
        self.runs.retain(|_| !self.channels[0].is_empty());
        let times = Vec::from_iter(self.times.drain(..length.min(self.times.len())));
        let clock = self.watch.clock(times);
        let recording = Recording { clock, runs, part, ..Recording::default() };
        Ok(Some(Row { filled, ..self.owner.row(channels, recording) }))
    }
}

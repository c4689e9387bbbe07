//! From the rows of a long table, in the file's order, to recordings or to pieces of them.

use std::collections::BTreeMap;

use super::points::{Columns, Owner, Owners, Point};
use super::track::{Entry, GapRule, Track};
use crate::read::batch::Batcher;
use crate::read::broken::Broken;
use crate::read::clock::Watch;
use crate::read::lines::Line;
use crate::read::timeline::Timeline;
use crate::read::{Layout, ReadOptions};
use crate::{Error, Part, limits};

pub(in crate::read) struct Log {
    columns: Columns,
    gaps: GapRule,
    owners: Owners,
    timeline: Timeline,
    /// The recordings that may go on, by order of appearance.
    open: BTreeMap<usize, Open>,
    /// The recording of the last row, and its line.
    current: (usize, u64),
    held: usize,
}

struct Open {
    owner: Owner,
    /// That of its first row.
    line: u64,
    track: Track,
}

impl Log {
    pub(super) fn new(columns: Columns, gaps: GapRule) -> Self {
        let (timeline, open) = (columns.timeline(), BTreeMap::new());
        Self { columns, gaps, owners: Owners::default(), timeline, open, current: (0, 0), held: 0 }
    }

    pub(in crate::read) fn extend(
        &mut self,
        lines: &[Line],
        broken: &mut Broken,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        for points in self.columns.parse_all(lines) {
            points.each(broken, layout, |point, line, layout| self.push(point, line, layout))?;
        }
        Error::check_limit(self.open.len(), limits::MAX_SERIES, "series")?;
        Error::check_limit(self.held, limits::MAX_VALUES, "values")
    }

    fn push(
        &mut self,
        point: Option<Point<'_>>,
        line: &Line,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        let Some((point, index)) = self.owners.find(&self.columns, point, line) else {
            return Ok(());
        };
        let (columns, line) = (&self.columns, line.number);
        let Open { owner, track, .. } = self.open.entry(index).or_insert_with(|| Open {
            owner: Owner::new(self.owners.id(columns, &point)),
            line,
            track: Track::new(Watch::new(columns.dial), &self.gaps),
        });
        owner.observe(columns, &point)?;
        let mut time = None;
        if !point.stamps.is_empty() {
            self.timeline.clear();
            point.stamps.iter().try_for_each(|&stamp| self.timeline.push(stamp))?;
            time = track.watch.read(&self.timeline, 0, line, layout);
        } else if columns.is_noisy {
            track.pass_over(line.saturating_sub(self.current.1 + 1) as usize);
        }
        let label = columns.label(&point);
        let label = columns.label.map(|_| label.as_deref());
        (self.current, self.held) = ((index, line), self.held + point.values.len());
        track.push(&Entry { values: point.values, time, label, line }, &self.gaps, layout)
    }

    /// Gives `batcher` what later rows cannot change: all of it, if the file has `ended`.
    pub(in crate::read) fn give_pieces(
        &mut self,
        batcher: &mut Batcher,
        options: &ReadOptions,
        ended: bool,
    ) -> Result<(), Error> {
        let part = if self.owners.interleaved { Part::Interleaved } else { Part::InTurn };
        let goes_on =
            |index: usize| !ended && (part == Part::Interleaved || index == self.current.0);
        for (&index, open) in &mut self.open {
            open.give(&self.gaps, part, goes_on(index), batcher, options)?;
        }
        self.open.retain(|&index, _| goes_on(index));
        self.held = self.open.values().map(|open| open.track.held()).sum();
        Ok(())
    }

    /// Gives `batcher` each recording whole, unless it has been given in pieces.
    pub(in crate::read) fn finish(
        self,
        batcher: &mut Batcher,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        self.open.into_values().try_for_each(|mut open| {
            self.owners.name_first_take(&mut open.owner);
            open.give(&self.gaps, Part::Whole, false, batcher, options)
        })
    }
}

impl Open {
    fn give(
        &mut self,
        gaps: &GapRule,
        part: Part,
        goes_on: bool,
        batcher: &mut Batcher,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        let row = self.owner.take(&mut self.track, gaps, part, goes_on);
        let given =
            row.and_then(|row| row.map_or(Ok(()), |row| batcher.push(row, self.line, options)));
        given.map_err(|error| error.at(self.line))
    }
}

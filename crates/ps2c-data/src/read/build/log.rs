//! From the rows of a long table, in the file's order, to recordings or to pieces of them.

use std::collections::BTreeMap;

use super::bad_lines::BadLinePolicy;
use super::batch::Batcher;
use super::gap_filler::{GapFiller, GapRule, TimedRow};
use super::long_rows::{LongParser, LongRow, SeriesIndex, SeriesInfo};
use crate::error::Error;
use crate::limits;
use crate::read::layout::Layout;
use crate::read::options::ReadOptions;
use crate::read::text::lines::Line;
use crate::read::time::clock::ClockReader;
use crate::read::time::timestamps::Timestamps;
use crate::series::Part;

pub(crate) struct LogBuilder {
    columns: LongParser,
    gaps: GapRule,
    series_index: SeriesIndex,
    timestamps: Timestamps,
    /// The recordings that may go on, by order of appearance.
    open: BTreeMap<usize, OpenRecording>,
    /// The recording of the last row, and its line.
    current: (usize, u64),
    held: usize,
}

struct OpenRecording {
    info: SeriesInfo,
    /// That of its first row.
    line: u64,
    filler: GapFiller,
}

impl LogBuilder {
    pub(crate) fn new(columns: LongParser, gaps: GapRule) -> Self {
        let (timestamps, open) = (columns.timestamps(), BTreeMap::new());
        Self {
            columns,
            gaps,
            series_index: SeriesIndex::default(),
            timestamps,
            open,
            current: (0, 0),
            held: 0,
        }
    }

    pub(crate) fn extend(
        &mut self,
        lines: &[Line],
        broken: &mut BadLinePolicy,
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
        point: Option<LongRow<'_>>,
        line: &Line,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        let Some((point, index)) = self.series_index.find(&self.columns, point, line) else {
            return Ok(());
        };
        let (columns, line) = (&self.columns, line.number);
        let OpenRecording { info, filler, .. } =
            self.open.entry(index).or_insert_with(|| OpenRecording {
                info: SeriesInfo::new(self.series_index.id(columns, &point)),
                line,
                filler: GapFiller::new(ClockReader::new(columns.clock_spec), &self.gaps),
            });
        info.observe(columns, &point)?;
        let mut time = None;
        if !point.stamps.is_empty() {
            self.timestamps.clear();
            point.stamps.iter().try_for_each(|&stamp| self.timestamps.push(stamp))?;
            time = filler.clock_reader.read(&self.timestamps, 0, line, layout);
        } else if columns.is_noisy {
            filler.pass_over(line.saturating_sub(self.current.1 + 1) as usize);
        }
        let label = columns.label(&point)?;
        let label = columns.label.map(|_| label.as_deref());
        (self.current, self.held) = ((index, line), self.held + point.values.len());
        filler.push(&TimedRow { values: point.values, time, label, line }, &self.gaps, layout)
    }

    /// Gives `batcher` what later rows cannot change: all of it, if the file has `ended`.
    pub(crate) fn give_pieces(
        &mut self,
        batcher: &mut Batcher,
        options: &ReadOptions,
        ended: bool,
    ) -> Result<(), Error> {
        let part = if self.series_index.interleaved { Part::Interleaved } else { Part::InTurn };
        let goes_on =
            |index: usize| !ended && (part == Part::Interleaved || index == self.current.0);
        for (&index, open) in &mut self.open {
            open.give(&self.gaps, part, goes_on(index), batcher, options)?;
        }
        self.open.retain(|&index, _| goes_on(index));
        self.held = self.open.values().map(|open| open.filler.held()).sum();
        Ok(())
    }

    /// Gives `batcher` each recording whole, unless it has been given in pieces.
    pub(crate) fn finish(self, batcher: &mut Batcher, options: &ReadOptions) -> Result<(), Error> {
        self.open.into_values().try_for_each(|mut open| {
            self.series_index.name_first_block(&mut open.info);
            open.give(&self.gaps, Part::Whole, false, batcher, options)
        })
    }
}

impl OpenRecording {
    fn give(
        &mut self,
        gaps: &GapRule,
        part: Part,
        goes_on: bool,
        batcher: &mut Batcher,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        let row = self.info.take(&mut self.filler, gaps, part, goes_on);
        let given =
            row.and_then(|row| row.map_or(Ok(()), |row| batcher.push(row, self.line, options)));
        given.map_err(|error| error.at(self.line))
    }
}

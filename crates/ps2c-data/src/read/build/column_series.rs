//! Builds the series of a table that has one in each column.

use super::bad_lines::BadLinePolicy;
use super::batch::Batcher;
use super::row;
use super::row::Row;
use crate::error::Error;
use crate::limits;
use crate::read::layout::Layout;
use crate::read::options::ReadOptions;
use crate::read::text::cells::Splitter;
use crate::read::text::lines::Line;
use crate::read::text::number::{Location, Missing, Notation};
use crate::read::time::clock::restart_note;
use crate::read::time::timestamps::restarts;
use crate::series::{Axis, Clock, Recording};
use crate::settings::TimeUnit;

pub(crate) struct ColumnBuilder {
    pub(crate) splitter: Splitter,
    pub(crate) notation: Notation,
    pub(crate) missing: Missing,
    pub(crate) width: usize,
    /// The column of positions, its name, and its unit if it is a time.
    pub(crate) axis: Option<(usize, Option<String>, Option<TimeUnit>)>,
    pub(crate) positions: Vec<f64>,
    pub(crate) series: Vec<(usize, Row)>,
    /// The line of the labels, which is no point.
    pub(crate) label_line: Option<u64>,
}

impl ColumnBuilder {
    pub(crate) fn extend(
        &mut self,
        lines: &[Line],
        broken: &mut BadLinePolicy,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        for line in lines {
            if Some(line.number) != self.label_line
                && let Err(error) = self.push(&line.text)
            {
                broken.meet(error.into(), line.number, layout)?;
            }
        }
        Ok(())
    }

    fn push(&mut self, line: &str) -> Result<(), Error> {
        let cells = self.splitter.split(line)?;
        let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { return Ok(()) };
        if last >= self.width || cells.len() < self.width {
            return Err(row::wrong_width(cells.len(), self.width));
        }
        let place = Location::Column;
        let value = |&(c, _): &(usize, Row)| self.missing.value(&cells[c], self.notation, place(c));
        let values = self.series.iter().map(value).collect::<Result<Vec<_>, _>>()?;
        if let Some((column, ..)) = self.axis {
            let position = Some(self.notation.value(&cells[column], place(column))?)
                .filter(|at| at.is_finite());
            self.positions
                .push(position.ok_or_else(|| Error::malformed("the position is missing"))?);
        }
        self.series
            .iter_mut()
            .zip(values)
            .for_each(|((_, row), value)| row.channels[0].push(value));
        let points = self.series[0].1.channels[0].len();
        Error::check_limit(points, limits::MAX_LENGTH, "points in a series")?;
        Error::check_limit(points * self.series.len(), limits::MAX_VALUES, "values")
    }

    /// Gives all the series to `batcher`, with their points in rising order of position, unless
    /// that is a clock that restarts.
    pub(crate) fn finish(
        self,
        batcher: &mut Batcher,
        options: &ReadOptions,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        let mut order = Vec::from_iter(0..self.positions.len());
        if matches!(self.axis, Some((_, _, Some(_)))) && restarts(&self.positions) {
            layout.note(restart_note());
        } else {
            order.sort_by(|&a, &b| self.positions[a].total_cmp(&self.positions[b]));
        }
        let sorted = |values: &[f64]| Vec::from_iter(order.iter().map(|&point| values[point]));
        let positions = sorted(&self.positions);
        let mut recording = None;
        match self.axis {
            Some((_, _, Some(unit))) => {
                let origin = positions.first().copied().unwrap_or(0.0);
                let times = positions.iter().map(|time| unit.to_seconds(time - origin)).collect();
                let clock = Some(Clock::Seconds { origin: unit.to_seconds(origin), times });
                recording = Some(Box::new(Recording { clock, ..Recording::default() }));
            }
            Some((_, name, _)) => batcher.set_axis(Axis::Positions { name, values: positions }),
            None => {}
        }
        for (_, mut row) in self.series {
            if !order.is_empty() {
                row.channels[0] = sorted(&row.channels[0]);
            }
            row.recording = recording.clone();
            batcher.push(row, 0, options)?;
        }
        Ok(())
    }
}

//! A table with a series in each column, as spectrometers write them.

use super::numbering::is_steady;
use super::plan::Plan;
use super::sample::{Cell, Place, Record, Sample, is_monotone};
use super::{dial, dialect};
use crate::read::batch::Batcher;
use crate::read::broken::Broken;
use crate::read::cells::Splitter;
use crate::read::clock::GOES_BACK;
use crate::read::lines::Line;
use crate::read::names::{self, Meaning};
use crate::read::number::{Missing, Notation};
use crate::read::row::{self, Row};
use crate::read::timeline::restarts;
use crate::read::{Column, Layout, ReadOptions, TimeUnit};
use crate::{Axis, Clock, Error, Recording, limits};

pub(in crate::read) struct ColumnTable {
    splitter: Splitter,
    notation: Notation,
    missing: Missing,
    width: usize,
    /// The column of positions, its name, and its unit if it is a time.
    axis: Option<(usize, Option<String>, Option<TimeUnit>)>,
    positions: Vec<f64>,
    series: Vec<(usize, Row)>,
    /// The line of the labels, which is no point.
    label_line: Option<u64>,
}

/// Removes the row that holds a label for each column: the one that starts with `label`, or with
/// the name that `--label` gives.
pub(super) fn take_labels<'a>(
    records: &mut Vec<Record<'a>>,
    options: &ReadOptions,
) -> Option<Record<'a>> {
    let is_labels = |row: &Record<'_>| match &options.label {
        Some(Column::Name(name)) => names::key(name) == names::key(row.text(0)),
        _ => row.cells[0].is_text() && names::meaning(row.text(0)) == Some(Meaning::Label),
    };
    let index = records.iter().position(is_labels)?;
    // At the top of a file that is only guessed to be of columns, it is the header of a wide table.
    if records.len() == 1 || (index == 0 && options.format.is_none()) {
        return None;
    }
    Some(records.remove(index))
}

/// Whether the column only rises or only falls: in steps that change slowly, unless it is named
/// like `wavelength`.
pub(super) fn could_be_axis(sample: &Sample<'_>, column: usize) -> bool {
    let numbers: Vec<_> = sample.cells(Place::Column(column)).filter_map(Cell::number).collect();
    let named = names::is_axis(&sample.name(column)) && numbers.len() > 2 && is_monotone(&numbers);
    numbers.len() == sample.rows.len() && (named || is_steady(&numbers))
}

impl ColumnTable {
    pub(super) fn new(
        sample: &Sample<'_>,
        plan: &mut Plan,
        labels: Option<&Record<'_>>,
        options: &ReadOptions,
        layout: &mut Layout,
    ) -> Result<Self, Error> {
        // Names such as `sample` or `class` are those of series here.
        plan.free.extend(plan.label_column());
        plan.free.append(&mut plan.id);
        plan.free.sort_unstable();
        plan.label = None;
        if plan.time.is_empty() && options.time.is_none() {
            let named = plan.free.iter().position(|&column| names::is_axis(&sample.name(column)));
            let first = || plan.free.first().filter(|&&c| could_be_axis(sample, c)).map(|_| 0);
            plan.time.extend(named.or_else(first).map(|place| plan.free.remove(place)));
        }
        plan.unasked.extend(plan.time.drain(plan.time.len().min(1)..));
        let columns = if plan.channels.is_empty() { &plan.free } else { &plan.channels };
        if columns.is_empty() {
            return Err(Error::mismatch("found no columns of values"));
        }
        let notation = dialect::notation(sample, |_| true, options)?;
        layout.decimal = notation.mark;
        let kept = labels.filter(|_| options.label != Some(Column::None));
        layout.label = kept.map(|labels| format!("line {}", labels.line));
        let series = columns.iter().map(|&column| {
            let label = kept.and_then(|labels| row::label(labels.text(column), notation));
            let (label, id) = (label.map(String::from), Some(sample.name(column)));
            (column, Row { channels: vec![Vec::new()], label, id, ..Row::default() })
        });
        let axis = plan.time.first().map(|&column| {
            let name = sample.has_header().then(|| sample.name(column));
            (column, name, dial::stated_unit(sample, column, options))
        });
        Ok(Self {
            splitter: sample.splitter,
            notation,
            missing: Missing::new(&options.missing),
            width: sample.width,
            axis,
            positions: Vec::new(),
            series: series.collect(),
            label_line: labels.map(|labels| labels.line),
        })
    }

    pub(in crate::read) fn extend(
        &mut self,
        lines: &[Line],
        broken: &mut Broken,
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
        let place = |column: usize| move || format!("column {}", column + 1);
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
    pub(in crate::read) fn finish(
        self,
        batcher: &mut Batcher,
        options: &ReadOptions,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        let mut order = Vec::from_iter(0..self.positions.len());
        if matches!(self.axis, Some((_, _, Some(_)))) && restarts(&self.positions) {
            layout.note(GOES_BACK);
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

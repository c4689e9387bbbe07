//! The rows of `predict`, for series, segments or events. The first row settles the columns.

use anyhow::{Result, ensure};
use ps2c::{Collection, Event, Interval, Predictions, is_date};

use super::PredictFlags;
use crate::csv_output::{Cells, CsvOutput};
use crate::exit::Usage;
use crate::rows::Rows;

const EVENT: [&str; 5] = ["id", "point", "label", "time", "score"];

pub(super) struct Writer<'a> {
    rows: &'a Rows<'a>,
    reject: &'a str,
    proba: bool,
    familiarity: bool,
    written: usize,
    /// Whether the rows have times, and whether those are dates.
    timed: bool,
    dated: bool,
}

impl<'a> Writer<'a> {
    /// Refuses the flags that no model of labels can follow.
    pub(super) fn new(rows: &'a Rows<'a>, flags: &'a PredictFlags) -> Result<Self> {
        let PredictFlags { proba, familiarity, interval, ref deciding, .. } = *flags;
        ensure!(interval.is_none(), Usage("--interval needs a regression model".into()));
        deciding.check(&rows.cutting).map_err(|error| Usage(error.to_string()))?;
        let reject = deciding.reject.as_deref().unwrap_or_default();
        Ok(Self { rows, reject, proba, familiarity, written: 0, timed: false, dated: false })
    }

    fn label(&self, class: usize, rejected: bool) -> &str {
        if rejected { self.reject } else { &self.rows.model.classes()[class] }
    }

    fn settle(&mut self, time: Option<f64>) {
        if self.written == 0 {
            (self.timed, self.dated) = (time.is_some(), time.is_some_and(is_date));
        }
    }

    pub(super) fn series(
        &mut self,
        csv: &mut CsvOutput,
        part: &Collection,
        found: &Predictions,
    ) -> Result<()> {
        let ids = self.rows.ids(part)?;
        let names = if ids.is_some() { &["id", "label"][..] } else { &["label"] };
        self.write(csv, [names, &[]], part.len(), |this, row, cells| {
            ids.map(|ids| cells.text(&ids[row])).transpose()?;
            cells.text(this.label(found.indices()[row], found.rejected(row).is_some()))?;
            this.tail(cells, found.probabilities().row(row), found.familiarity(row), [])
        })
    }

    pub(super) fn intervals(&mut self, csv: &mut CsvOutput, intervals: &[Interval]) -> Result<()> {
        let Some(first) = intervals.first() else { return Ok(()) };
        self.settle(first.times.as_ref().map(|times| times.start));
        let names = ["id", "start", "end", "label", "start_time", "end_time"];
        let names = [&names[..if self.timed { 6 } else { 4 }], &["start_date", "end_date"]];
        self.write(csv, names, intervals.len(), |this, row, cells| {
            let Interval { id, points, times, class, probabilities, familiarity, rejected, .. } =
                &intervals[row];
            cells.text(id)?;
            [points.start, points.end].iter().try_for_each(|point| cells.number(point))?;
            cells.text(this.label(*class, *rejected))?;
            let times =
                times.as_ref().map_or([None; 2], |times| [times.start, times.end].map(Some));
            times.iter().filter(|_| this.timed).try_for_each(|&time| cells.maybe(time))?;
            this.tail(cells, probabilities, *familiarity, times)
        })
    }

    pub(super) fn events(&mut self, csv: &mut CsvOutput, events: &[Event]) -> Result<()> {
        if events.is_empty() { Ok(()) } else { self.last_events(csv, events) }
    }

    /// It writes the header even if there have been no events.
    pub(super) fn last_events(&mut self, csv: &mut CsvOutput, events: &[Event]) -> Result<()> {
        self.settle(events.first().and_then(|first| first.time));
        self.write(csv, [&EVENT, &["date"]], events.len(), |this, row, cells| {
            let Event {
                id, point, time, class, score, probabilities, familiarity, rejected, ..
            } = &events[row];
            cells.text(id)?;
            cells.number(point)?;
            cells.text(this.label(*class, *rejected))?;
            cells.maybe(*time)?;
            cells.number(score)?;
            this.tail(cells, probabilities, *familiarity, [*time])
        })
    }

    /// Writes `count` rows, each its number and then what `fill` gives: `names`, and the tail with its `dates`.
    fn write(
        &mut self,
        csv: &mut CsvOutput,
        [names, dates]: [&[&str]; 2],
        count: usize,
        fill: impl Fn(&Self, usize, &mut Cells) -> Result<()> + Sync,
    ) -> Result<()> {
        let first = self.written + 1;
        if first == 1 {
            let mut header =
                Vec::from_iter(["row"].iter().chain(names).map(|name| name.to_string()));
            let classes = self.rows.model.classes().iter().filter(|_| self.proba);
            header.extend(classes.map(|class| format!("p_{class}")));
            header.extend(self.familiarity.then(|| "familiarity".into()));
            header.extend(dates.iter().filter(|_| self.dated).map(|name| name.to_string()));
            csv.set_header(&header)?;
        }
        self.written += count;
        csv.write(count, |row, cells| {
            cells.number(first + row).and_then(|()| fill(self, row, cells))
        })
    }

    /// The columns that flags add, and the dates.
    fn tail<'p>(
        &self,
        cells: &mut Cells,
        probabilities: impl IntoIterator<Item = &'p f64>,
        familiarity: Option<f64>,
        times: impl IntoIterator<Item = Option<f64>>,
    ) -> Result<()> {
        probabilities.into_iter().filter(|_| self.proba).try_for_each(|p| cells.number(p))?;
        familiarity.into_iter().filter(|_| self.familiarity).try_for_each(|f| cells.number(f))?;
        times.into_iter().filter(|_| self.dated).try_for_each(|time| cells.date(time))
    }
}

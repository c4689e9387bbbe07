//! `predict` with a model of regression.

use anyhow::{Result, bail};
use ps2c::{Collection, Estimates, Model, PredictionIntervals, Regressor, Residuals, words};

use crate::csv_output::CsvOutput;
use crate::exit::Usage;
use crate::rows::Rows;
use crate::tasks::PredictFlags;
use crate::tasks::monitor::Monitor;

struct Writer<'a> {
    rows: &'a Rows<'a>,
    intervals: Option<&'a PredictionIntervals>,
    familiarity: bool,
    written: usize,
    /// Whether the segments have times, which the first one settles.
    timed: bool,
    dated: bool,
}

pub(super) fn write(
    regressor: Regressor<&Model>,
    flags: &PredictFlags,
    rows: &Rows<'_>,
    mut csv: CsvOutput,
) -> Result<()> {
    let for_labels = [
        ("--proba", flags.proba),
        ("--merge", flags.merge),
        ("--smooth", flags.deciding.smooth),
        ("--threshold", flags.deciding.threshold.is_some()),
        ("--reject", flags.deciding.reject.is_some()),
    ];
    if let Some((flag, _)) = for_labels.iter().find(|flag| flag.1) {
        bail!(Usage(format!("{flag} does not apply to a regression model")));
    }
    let intervals = flags.interval.map(|share| regressor.intervals(share)).transpose();
    let intervals = intervals.map_err(|error| rows.data.blame(error))?;
    let (mut residuals, mut monitor) = (Residuals::default(), Monitor::new(flags, rows)?);
    let familiarity = flags.familiarity;
    let mut writer = Writer {
        rows,
        intervals: intervals.as_ref(),
        familiarity,
        written: 0,
        timed: false,
        dated: false,
    };
    rows.stream(false, &mut csv, 8, |csv, part| {
        let predictions = regressor.assess(part)?;
        monitor.add(&predictions);
        residuals.add_with_intervals(&regressor, part, &predictions, intervals.as_ref());
        residuals.forget_rows();
        writer.write(csv, part, &predictions)
    })?;
    csv.finish()?;
    monitor.finish([
        residuals
            .errors()
            .map(|all| format!("errors against the true targets: {}", words::errors(&all))),
        residuals.coverage().map(|share| {
            format!("the prediction intervals cover {:.1}% of the targets", 1e2 * share)
        }),
    ]);
    Ok(())
}

impl Writer<'_> {
    fn write(&mut self, csv: &mut CsvOutput, part: &Collection, found: &Estimates) -> Result<()> {
        let spans = part.spans().filter(|_| self.rows.is_cut);
        let ids = if spans.is_some() { part.ids() } else { self.rows.ids(part)? };
        if self.written == 0 {
            let start = spans.and_then(|spans| Some(spans[0].times.as_ref()?.start));
            (self.timed, self.dated) = (start.is_some(), start.is_some_and(ps2c::is_date));
            let columns = [
                ("row", true),
                ("id", ids.is_some()),
                ("start,end", spans.is_some()),
                ("value", true),
                ("low,high", self.intervals.is_some()),
                ("start_time,end_time", self.timed),
                ("familiarity", self.familiarity),
                ("start_date,end_date", self.dated),
            ];
            let names = columns.iter().filter(|column| column.1).flat_map(|c| c.0.split(','));
            csv.set_header(&Vec::from_iter(names.map(String::from)))?;
        }
        let Self { intervals, familiarity, written, timed, dated, .. } = *self;
        self.written += part.len();
        csv.write(part.len(), |row, cells| {
            let (span, value) = (spans.map(|spans| &spans[row]), found.values()[row]);
            cells.number(written + row + 1)?;
            ids.map(|ids| cells.text(&ids[row])).transpose()?;
            let mut ends = span.iter().flat_map(|span| [span.points.start, span.points.end]);
            ends.try_for_each(|point| cells.number(point))?;
            cells.estimate(value, intervals.map(|own| own.margin(value)))?;
            let times = span.and_then(|span| span.times.as_ref());
            let times = times.map_or([None; 2], |times| [times.start, times.end].map(Some));
            times.iter().filter(|_| timed).try_for_each(|&time| cells.maybe(time))?;
            found.familiarity(row).filter(|_| familiarity).map(|f| cells.number(f)).transpose()?;
            times.iter().filter(|_| dated).try_for_each(|&time| cells.date(time))
        })
    }
}

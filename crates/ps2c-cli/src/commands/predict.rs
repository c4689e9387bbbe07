use anyhow::{Result, ensure};
use clap::Args;
use ps2c::{Collection, Interval, Outcomes, Predictions, Timeline, Unfamiliar, Watch, words};

use super::estimate;
use crate::confusion;
use crate::csv_output::{Cells, CsvOutput};
use crate::exit::Usage;
use crate::flags::ReadFlags;
use crate::rows::{RowArgs, Rows};

/// Label series, or the segments of recordings, with a saved model, as CSV
#[derive(Args)]
#[command(after_help = "\
The header is `row,label`, and rows count series from 1. Where recordings are cut, it is \
`row,id,start,end,label`, with `start_time,end_time` if the rate is known, and each row is written \
as soon as its segment is complete. If the data has labels of its own, a note gives the accuracy. A \
model of a number writes `value` in place of `label`.

Examples:
  ps2c predict model.ps2c new.csv
  ps2c predict model.ps2c new.csv.gz --proba --with-ids -o labels.csv
  ps2c predict model.ps2c day.csv --merge
  tail -n +1 -f live.csv | ps2c predict model.ps2c -")]
pub(crate) struct Predict {
    #[command(flatten)]
    rows: RowArgs,
    /// Add a column `p_<class>` for each class, with its probability
    #[arg(long)]
    proba: bool,
    /// Add a column `familiarity`, from 0 for a series unlike anything in training to 1
    #[arg(long)]
    familiarity: bool,
    /// Join neighbouring segments that have one label
    #[arg(long)]
    merge: bool,
    /// For a model of a number: add the columns `low,high`, a range that should hold this share of
    /// the true values, such as 0.9
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    interval: Option<f64>,
    #[command(flatten)]
    read: ReadFlags,
}

/// Writes the rows, whose columns are settled by the first.
struct Writer<'a> {
    command: &'a Predict,
    rows: &'a Rows<'a>,
    written: usize,
    /// Whether a timeline has times.
    timed: bool,
}

impl Predict {
    pub(super) fn run(&self) -> Result<()> {
        let (rows, mut csv) = self.rows.open(&self.read)?;
        if let Some(regressor) = rows.model.regressor() {
            let for_labels = [("--proba", self.proba), ("--merge", self.merge)];
            let columns =
                estimate::Columns { interval: self.interval, familiarity: self.familiarity };
            return columns.write(regressor, &for_labels, &rows, csv);
        }
        ensure!(self.interval.is_none(), Usage("--interval needs a model of a number".into()));
        let (classes, is_cut) = (rows.model.classes(), rows.is_cut);
        ensure!(
            is_cut || !self.merge,
            Usage("--merge joins segments, so it needs --segment".into())
        );
        if self.familiarity && !rows.model.has_familiarity() {
            return Err(self.rows.model.blame(ps2c::Error::NoFamiliarity));
        }
        let (mut outcomes, mut unfamiliar) = (Outcomes::new(classes), Unfamiliar::new());
        let mut watch = rows.is_live().then(Watch::default);
        let mut timeline = Timeline::new().merge(self.merge);
        let mut writer = Writer { command: self, rows: &rows, written: 0, timed: false };
        rows.stream(false, &mut csv, classes.len(), |csv, part| {
            let predictions = rows.model.assess(part)?;
            unfamiliar.add(&predictions);
            let news = watch.iter_mut().flat_map(|watch| watch.push(&rows.model, &predictions));
            news.for_each(|note| rows.data.note(note));
            outcomes.add(&rows.model, part, &predictions);
            outcomes.forget_rows();
            match is_cut {
                true => writer.intervals(csv, &timeline.push(part, &predictions)?),
                false => writer.series(csv, part, &predictions),
            }
        })?;
        writer.intervals(&mut csv, &timeline.finish())?;
        csv.finish()?;

        if let Some(note) = unfamiliar.note(&rows.model) {
            rows.data
                .note(note + if self.familiarity { "" } else { "; --familiarity shows which" });
        }
        if let Some(note) = words::unseen(outcomes.confusion()) {
            rows.data.note(note);
        }
        if let Some(accuracy) = confusion::accuracy(outcomes.confusion()) {
            rows.data.note(format!("accuracy against its labels is {accuracy}"));
        }
        Ok(())
    }
}

impl Writer<'_> {
    fn series(
        &mut self,
        csv: &mut CsvOutput,
        part: &Collection,
        predictions: &Predictions,
    ) -> Result<()> {
        let ids = self.rows.ids(part)?;
        let names = if ids.is_some() { &["id", "label"][..] } else { &["label"] };
        self.write(csv, names, part.len(), |row, cells| {
            ids.map(|ids| cells.text(&ids[row])).transpose()?;
            cells.text(&self.rows.model.classes()[predictions.indices()[row]])?;
            self.tail(cells, predictions.probabilities().row(row), predictions.familiarity(row))
        })?;
        self.written += part.len();
        Ok(())
    }

    fn intervals(&mut self, csv: &mut CsvOutput, intervals: &[Interval]) -> Result<()> {
        let Some(first) = intervals.first() else { return Ok(()) };
        self.timed |= self.written == 0 && first.times.is_some();
        let names = ["id", "start", "end", "label", "start_time", "end_time"];
        self.write(
            csv,
            &names[..if self.timed { 6 } else { 4 }],
            intervals.len(),
            |row, cells| {
                let Interval { id, points, times, class, probabilities, familiarity, .. } =
                    &intervals[row];
                cells.text(id)?;
                [points.start, points.end].iter().try_for_each(|point| cells.number(point))?;
                cells.text(&self.rows.model.classes()[*class])?;
                match times {
                    _ if !self.timed => {}
                    Some(times) => {
                        [times.start, times.end].iter().try_for_each(|t| cells.number(t))?
                    }
                    None => ["", ""].iter().try_for_each(|empty| cells.text(empty))?,
                }
                self.tail(cells, probabilities, *familiarity)
            },
        )?;
        self.written += intervals.len();
        Ok(())
    }

    /// Writes `count` rows, each its number and then what `fill` gives: `names`, and the tail.
    fn write(
        &self,
        csv: &mut CsvOutput,
        names: &[&str],
        count: usize,
        fill: impl Fn(usize, &mut Cells) -> Result<()> + Sync,
    ) -> Result<()> {
        let first = self.written + 1;
        if first == 1 {
            let mut header =
                Vec::from_iter(["row"].iter().chain(names).map(|name| name.to_string()));
            let classes = self.rows.model.classes().iter().filter(|_| self.command.proba);
            header.extend(classes.map(|class| format!("p_{class}")));
            header.extend(self.command.familiarity.then(|| "familiarity".into()));
            csv.set_header(&header)?;
        }
        csv.write(count, |row, cells| cells.number(first + row).and_then(|()| fill(row, cells)))
    }

    /// The columns that flags add.
    fn tail<'p>(
        &self,
        cells: &mut Cells,
        probabilities: impl IntoIterator<Item = &'p f64>,
        familiarity: Option<f64>,
    ) -> Result<()> {
        probabilities
            .into_iter()
            .filter(|_| self.command.proba)
            .try_for_each(|p| cells.number(p))?;
        familiarity
            .into_iter()
            .filter(|_| self.command.familiarity)
            .try_for_each(|f| cells.number(f))
    }
}

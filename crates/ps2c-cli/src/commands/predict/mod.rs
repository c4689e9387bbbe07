mod writer;

use anyhow::{Result, ensure};
use clap::Args;
use ps2c::{Deciding, Finder, Outcomes, Timeline, Unfamiliar, Watch, words};

use self::writer::Writer;
use super::estimate;
use crate::confusion;
use crate::exit::Usage;
use crate::flags::{DecidingFlags, ReadFlags};
use crate::rows::RowArgs;

/// Label series, or the segments of recordings, with a saved model, as CSV
#[derive(Args)]
#[command(after_help = "\
The header is `row,label`, and rows count series from 1. Where recordings are cut, it is \
`row,id,start,end,label`, with `start_time,end_time` if the rate is known, and each row is written \
as soon as its segment is complete. If the data has labels of its own, a note gives the accuracy. A \
model of a number writes `value` in place of `label`, and one of events writes `row,id,point,label,time,score`.

Examples:
  ps2c predict model.ps2c new.csv
  ps2c predict model.ps2c new.csv.gz --proba --with-ids -o labels.csv
  ps2c predict model.ps2c day.csv --smooth --merge --reject unknown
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
    deciding: DecidingFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl Predict {
    pub(super) fn run(&self) -> Result<()> {
        let (rows, mut csv) = self.rows.open(&self.read)?;
        let deciding = &self.deciding.deciding();
        if let Some(regressor) = rows.model.regressor() {
            let Deciding { smooth, threshold, reject, .. } = deciding;
            let for_labels = [
                ("--proba", self.proba),
                ("--merge", self.merge),
                ("--smooth", *smooth),
                ("--threshold", threshold.is_some()),
                ("--reject", reject.is_some()),
            ];
            let columns =
                estimate::Columns { interval: self.interval, familiarity: self.familiarity };
            return columns.write(regressor, &for_labels, &rows, csv);
        }
        ensure!(self.interval.is_none(), Usage("--interval needs a model of a number".into()));
        let (model, is_cut) = (&rows.model, rows.is_cut);
        ensure!(
            is_cut || !self.merge,
            Usage("--merge joins segments, so it needs --segment".into())
        );
        ensure!(
            !(model.finds_events() && self.merge),
            Usage("--merge joins segments, and this model finds events".into())
        );
        deciding.check(&rows.cutting).map_err(|error| Usage(error.to_string()))?;
        if self.familiarity && !model.has_familiarity() {
            return Err(self.rows.model.blame(ps2c::Error::NoFamiliarity));
        }
        let (mut outcomes, mut unfamiliar) = (Outcomes::new(model.classes()), Unfamiliar::new());
        let mut watch = rows.is_live().then(Watch::default);
        let mut timeline =
            Timeline::new().merge(self.merge).deciding(model, deciding, rows.is_live());
        let mut finder = model.finds_events().then(|| Finder::new(model, deciding)).transpose()?;
        let mut writer = Writer::new(&rows, deciding, self.proba, self.familiarity);
        rows.stream(false, &mut csv, model.classes().len(), |csv, part| {
            let predictions =
                if is_cut { model.assess(part) } else { model.decide(part, deciding) }?;
            unfamiliar.add(&predictions);
            let news = watch.iter_mut().flat_map(|watch| watch.push(model, &predictions));
            news.for_each(|note| rows.data.note(note));
            match &mut finder {
                Some(finder) => writer.events(csv, &finder.push(part, &predictions)?),
                None if is_cut => writer.intervals(csv, &timeline.push(part, &predictions)?),
                None => {
                    outcomes.add(model, part, &predictions);
                    outcomes.forget_rows();
                    writer.series(csv, part, &predictions)
                }
            }
        })?;
        writer.intervals(&mut csv, &timeline.finish())?;
        if let Some(mut finder) = finder {
            writer.last_events(&mut csv, &finder.finish())?;
        }
        csv.finish()?;

        let hint = if self.familiarity { "" } else { "; --familiarity shows which" };
        let confusion = timeline.confusion().filter(|_| is_cut).unwrap_or(outcomes.confusion());
        let notes = [
            unfamiliar.note(model).map(|note| note + hint),
            words::unseen(confusion),
            confusion::accuracy(confusion)
                .map(|accuracy| format!("accuracy against its labels is {accuracy}")),
        ];
        notes.into_iter().flatten().for_each(|note| rows.data.note(note));
        Ok(())
    }
}

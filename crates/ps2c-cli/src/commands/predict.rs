use anyhow::Result;
use clap::Args;

use crate::flags::{DecidingFlags, ReadFlags};
use crate::rows::RowArgs;
use crate::tasks::{self, PredictFlags};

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
        let (rows, csv) = self.rows.open(&self.read)?;
        let Self { proba, familiarity, merge, interval, .. } = *self;
        let flags = PredictFlags {
            proba,
            familiarity,
            merge,
            interval,
            deciding: self.deciding.deciding(),
        };
        tasks::presenter(rows.model.task()).predict(&flags, &rows, csv)
    }
}

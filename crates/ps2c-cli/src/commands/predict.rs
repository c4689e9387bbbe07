use anyhow::Result;
use clap::Args;

use crate::flags::{DecidingFlags, ReadFlags};
use crate::rows::RowArgs;
use crate::tasks::{self, PredictFlags};

/// Predict labels, target values or events with a saved model, as CSV
#[derive(Args)]
#[command(after_long_help = "\
For a classifier, the header is `row,label`, and rows are numbered from 1. For the segments of \
recordings, it is `row,id,start,end,label`, with `start_time,end_time` if the sampling rate is \
known, and each row is written as soon as its segment is complete. A regression model writes \
`value` in place of `label`. An event detector writes `row,id,point,label,time,score`. If the data \
has true labels, a note gives the accuracy.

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
    /// Add a column `familiarity`: an out-of-distribution score, from 0 (unlike the training data)
    /// to 1
    #[arg(long)]
    familiarity: bool,
    /// Merge consecutive segments that have the same label
    #[arg(long)]
    merge: bool,
    /// For regression: add the columns `low,high`, a prediction interval with this coverage, such
    /// as 0.9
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

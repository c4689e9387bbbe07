use anyhow::{Context, Result};
use clap::Args;

use crate::flags::ReadFlags;
use crate::rows::RowArgs;
use crate::tasks::{self, Answer};

/// Write the features that a model computes for each series, as CSV
#[derive(Args)]
#[command(after_long_help = "\
The output has a row for each series, in order, and a column for each feature. For example, \
s12_distance is the minimum distance to shapelet 12, counting from 0. For the segments of \
recordings, --with-ids adds `id,start,end`.

Examples:
  ps2c transform model.ps2c new.csv -o features.csv
  ps2c transform model.ps2c train.csv --with-labels -o features.csv")]
pub(crate) struct Transform {
    #[command(flatten)]
    rows: RowArgs,
    /// Add a column `label` with the true labels, or `target` for a regression model
    #[arg(long)]
    with_labels: bool,
    #[command(flatten)]
    read: ReadFlags,
}

impl Transform {
    pub(super) fn run(&self) -> Result<()> {
        let (rows, mut csv) = self.rows.open(&self.read)?;
        let with_spans = self.rows.with_ids && rows.is_cut;
        let mut header = Vec::new();
        header.extend(self.rows.with_ids.then(|| "id".to_owned()));
        header.extend(["start", "end"].map(String::from).into_iter().filter(|_| with_spans));
        let (name, answer) = tasks::presenter(rows.model.task()).answer_column();
        header.extend(self.with_labels.then(|| name.to_owned()));
        header.extend(rows.model.feature_names());
        csv.set_header(&header)?;

        rows.stream(self.with_labels, &mut csv, header.len(), |csv, part| {
            let (ids, spans) = (rows.ids(part)?, part.spans().filter(|_| with_spans));
            let features = rows.model.transform(part)?;
            csv.write(part.len(), |row, cells| {
                ids.map(|ids| cells.text(&ids[row])).transpose()?;
                let ends = spans.map(|spans| [spans[row].points.start, spans[row].points.end]);
                ends.iter().flatten().try_for_each(|point| cells.number(point))?;
                if self.with_labels {
                    match answer(part, row).with_context(|| format!("a series has no {name}"))? {
                        Answer::Label(label) => cells.text(label),
                        Answer::Value(value) => cells.number(value),
                    }?;
                }
                features.row(row).iter().try_for_each(|feature| cells.number(feature))
            })
        })?;
        csv.finish()
    }
}

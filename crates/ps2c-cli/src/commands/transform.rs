use anyhow::{Context, Result};
use clap::Args;

use crate::flags::ReadFlags;
use crate::rows::RowArgs;

/// Write the features that a model computes for each series, as CSV
#[derive(Args)]
#[command(after_help = "\
There is a row for each series, in order, and a column for each feature: s12_distance is the least \
distance to shapelet 12, counted from 0.

Examples:
  ps2c transform model.ps2c new.csv -o features.csv
  ps2c transform model.ps2c train.csv --with-labels -o features.csv")]
pub(crate) struct Transform {
    #[command(flatten)]
    rows: RowArgs,
    /// Add a column `label`, with the labels that the file gives its series
    #[arg(long)]
    with_labels: bool,
    #[command(flatten)]
    read: ReadFlags,
}

impl Transform {
    pub(super) fn run(&self) -> Result<()> {
        let (model, mut csv) = self.rows.open()?;
        let mut header = Vec::new();
        header.extend(self.rows.with_ids.then(|| "id".to_owned()));
        header.extend(self.with_labels.then(|| "label".to_owned()));
        header.extend(model.feature_names());
        csv.set_header(&header)?;

        let options = self.read.options().require_labels(self.with_labels);
        self.rows.stream(&model, options, csv, header.len(), |csv, _, part| {
            let ids = self.rows.ids(part)?;
            let labels = self.with_labels.then(|| part.labels().context("a series has no label"));
            let labels = labels.transpose()?;
            let features = model.transform(part).map_err(|e| self.rows.data.blame(e))?;
            csv.write(part.len(), |row, cells| {
                ids.map(|ids| cells.text(&ids[row])).transpose()?;
                labels.map(|labels| cells.text(labels.label(row))).transpose()?;
                features.row(row).iter().try_for_each(|feature| cells.number(feature))
            })
        })
    }
}

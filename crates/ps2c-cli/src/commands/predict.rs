use anyhow::Result;
use clap::Args;

use crate::confusion::Confusion;
use crate::flags::ReadFlags;
use crate::rows::RowArgs;

/// Label series with a saved model, as CSV
#[derive(Args)]
#[command(after_help = "\
The header is `row,label`, and rows count series from 1. If the file has labels of its own, a note \
gives the accuracy.

Examples:
  ps2c predict model.ps2c new.csv
  ps2c predict model.ps2c new.csv.gz --proba --with-ids -o labels.csv")]
pub(crate) struct Predict {
    #[command(flatten)]
    rows: RowArgs,
    /// Add a column `p_<class>` for each class, with its probability
    #[arg(long)]
    proba: bool,
    #[command(flatten)]
    read: ReadFlags,
}

impl Predict {
    pub(super) fn run(&self) -> Result<()> {
        let (model, mut csv) = self.rows.open()?;
        let classes = model.classes();
        let mut header = vec!["row".to_owned()];
        header.extend(self.rows.with_ids.then(|| "id".to_owned()));
        header.push("label".to_owned());
        if self.proba {
            header.extend(classes.iter().map(|class| format!("p_{class}")));
        }
        csv.set_header(&header)?;

        let mut confusion = Confusion::new(classes);
        self.rows.stream(&model, self.read.options(), csv, classes.len(), |csv, first, part| {
            let ids = self.rows.ids(part)?;
            let predictions = model.classify(part).map_err(|e| self.rows.data.blame(e))?;
            if let Some(truth) = part.labels() {
                confusion.add(truth, predictions.indices());
            }
            csv.write(part.len(), |row, cells| {
                cells.number(first + row)?;
                ids.map(|ids| cells.text(&ids[row])).transpose()?;
                cells.text(&classes[predictions.indices()[row]])?;
                if self.proba {
                    predictions
                        .probabilities()
                        .row(row)
                        .iter()
                        .try_for_each(|p| cells.number(p))?;
                }
                Ok(())
            })
        })?;

        if let Some(note) = confusion.unseen() {
            self.rows.data.note(note);
        }
        if let Some(accuracy) = confusion.accuracy() {
            self.rows.data.note(format!("accuracy against its labels is {accuracy}"));
        }
        Ok(())
    }
}

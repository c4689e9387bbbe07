//! The presenter of event detection.

mod evaluation;

use anyhow::{Context, Result, ensure};
use ps2c::{Collection, Evaluation, Finder, Model};
use serde_json::Value;

pub(super) use self::evaluation::text;
use super::classification::Classification;
use super::label_writer::Writer;
use super::monitor::Monitor;
use super::{PredictFlags, Presenter, Summary};
use crate::csv_output::CsvOutput;
use crate::exit::Usage;
use crate::output::Output;
use crate::rows::Rows;

pub(super) struct Events;

impl Presenter for Events {
    fn fit_summary(&self, model: &Model, train: &Collection) -> Result<Summary> {
        Classification.fit_summary(model, train)
    }

    fn model_summary(&self, model: &Model) -> Summary {
        Classification.model_summary(model)
    }

    fn model_json(&self, model: &Model) -> Value {
        Classification.model_json(model)
    }

    fn predict(&self, flags: &PredictFlags, rows: &Rows<'_>, mut csv: CsvOutput) -> Result<()> {
        let (model, mut writer) = (&rows.model, Writer::new(rows, flags)?);
        ensure!(!flags.merge, Usage("--merge joins segments, and this model finds events".into()));
        let (mut monitor, mut finder) =
            (Monitor::new(flags, rows)?, Finder::new(model, &flags.deciding)?);
        rows.stream(false, &mut csv, model.classes().len(), |csv, windows| {
            let predictions = model.assess(windows)?;
            monitor.add(&predictions);
            writer.events(csv, &finder.push(windows, &predictions)?)
        })?;
        writer.last_events(&mut csv, &finder.finish())?;
        csv.finish()?;
        monitor.finish([]);
        Ok(())
    }

    fn write_held_out(&self, evaluation: &Evaluation, output: Output) -> Result<()> {
        let scans = evaluation.scans.as_ref().context("no recording was scanned")?;
        evaluation::write(evaluation, scans, output)
    }
}

//! The presenter of event detection.

mod evaluation;

use anyhow::{Context, Result, ensure};
use ps2c::{Collection, Evaluation, Finder, Model, words};
use serde_json::{Value, json};

pub(super) use self::evaluation::text;
use super::classification::Classification;
use super::label_writer::Writer;
use super::monitor::Monitor;
use super::{PredictFlags, Presenter, Summary};
use crate::csv_output::CsvOutput;
use crate::exit::Usage;
use crate::output::Output;
use crate::rows::Rows;
use crate::{describe, terminal};

pub(super) struct Events;

impl Presenter for Events {
    fn fit_summary(&self, model: &Model, _: &Collection) -> Result<Summary> {
        Ok(self.model_summary(model))
    }

    fn model_summary(&self, model: &Model) -> Summary {
        let threshold =
            model.finding(None).map(|own| own.threshold.to_string()).unwrap_or_default();
        let (choice, estimate) = match (model.event_estimate(), wanted_rate(model)) {
            (None, _) => (
                "the default".into(),
                format!("none, since {}", words::why_no_event_estimate(model)),
            ),
            (Some(own), wanted) => (
                wanted.map_or("chosen for the best F1".into(), |rate| {
                    format!("chosen for {rate} false alarms an hour")
                }),
                format!("{}, {own}", describe::on_held_out(own.held_out)),
            ),
        };
        let facts = vec![
            ("hard negatives", words::count(model.hard_negatives(), "window")),
            ("threshold", format!("{threshold}, {choice}")),
            ("held-out estimate", estimate),
        ];
        let events = |class: &String| model.provenance().events.as_ref()?.counts.get(class);
        let rows = model.classes().iter().zip(model.class_sizes()).map(|(class, windows)| {
            vec![
                class.clone(),
                events(class).map_or("-".into(), usize::to_string),
                windows.to_string(),
            ]
        });
        let header = ["label", "events", "windows"].map(String::from).to_vec();
        let table =
            terminal::table(&Vec::from_iter([header].into_iter().chain(rows)), |column| column > 0);
        Summary { facts, table: Some(table) }
    }

    fn model_json(&self, model: &Model) -> Value {
        // The released key `estimate` stays, though it is of the training windows.
        let mut all = Classification.model_json(model);
        all["event_estimate"] = json!(model.event_estimate());
        all["hard_negatives"] = json!(model.hard_negatives());
        all["threshold"] = json!(model.finding(None).ok().map(|own| own.threshold));
        all
    }

    fn predict(&self, flags: &PredictFlags, rows: &Rows<'_>, mut csv: CsvOutput) -> Result<()> {
        let (model, mut writer) = (&rows.model, Writer::new(rows, flags)?);
        ensure!(
            !flags.merge,
            Usage("--merge joins segments, so it does not apply to an event detector".into())
        );
        let (mut monitor, mut finder) =
            (Monitor::new(flags, rows)?, Finder::new(model, &flags.deciding)?);
        rows.stream(false, &mut csv, model.classes().len(), |csv, windows| {
            let predictions = model.assess(windows)?;
            monitor.add(&predictions);
            writer.events(csv, &finder.push(windows, &predictions)?)
        })?;
        writer.last_events(&mut csv, &finder.finish())?;
        csv.finish()?;
        let advice = "predict does not score the detections; to score them, give the same model, \
                      recordings and --labels to `ps2c explain`";
        monitor.finish([rows.data.flags.labels.as_ref().map(|_| advice.into())]);
        Ok(())
    }

    fn write_held_out(&self, evaluation: &Evaluation, output: Output) -> Result<()> {
        let scans = evaluation.scans.as_ref().context("no recording was scanned")?;
        evaluation::write(evaluation, scans, output)
    }
}

/// The false alarms an hour that the fit was asked for.
fn wanted_rate(model: &Model) -> Option<f64> {
    model.params().get("false_alarms")?.parse().ok()
}

//! The presenter of classification.

mod evaluation;
mod held_out;

use anyhow::{Context, Result, ensure};
use ps2c::explain::Score;
use ps2c::{Collection, Estimate, Evaluation, Model, Outcomes, Timeline, words};
use serde_json::{Value, json};

pub(super) use self::evaluation::text;
use super::label_writer::Writer;
use super::monitor::Monitor;
use super::{PredictFlags, Presenter, Summary};
use crate::csv_output::CsvOutput;
use crate::exit::Usage;
use crate::output::Output;
use crate::rows::Rows;
use crate::{confusion, describe, progress};

/// The summary scores about this many training series at most, so that it adds little to a fit.
const SCORED_SERIES: usize = 500;

pub(super) struct Classification;

impl Presenter for Classification {
    fn fit_summary(&self, model: &Model, train: &Collection) -> Result<Summary> {
        let outcomes = score(model, train)?;
        let accuracy = confusion::accuracy(outcomes.confusion()).unwrap_or_default();
        let held_out = model.estimate().map_or_else(|| describe::no_estimate(model), estimate);
        let sample = if outcomes.rows().len() < train.len() { "a sample of " } else { "" };
        let facts = vec![
            ("held-out estimate", held_out),
            ("training accuracy", format!("{accuracy}, on {sample}the training series")),
        ];
        Ok(Summary { facts, table: Some(confusion::table(outcomes.confusion())) })
    }

    fn model_summary(&self, model: &Model) -> Summary {
        Summary {
            facts: Vec::from_iter(
                model.estimate().map(|found| ("held-out estimate", estimate(found))),
            ),
            table: Some(describe::class_table(model.classes(), model.class_sizes())),
        }
    }

    fn model_json(&self, model: &Model) -> Value {
        let estimate = |found: Estimate| json!({"accuracy": found.accuracy, "chance": found.chance, "auc": found.auc, "beats_chance": Score::from(found).beats_chance});
        json!({
            "classes": model.classes(),
            "class_sizes": model.class_sizes(),
            "estimate": model.estimate().map(estimate),
        })
    }

    fn predict(&self, flags: &PredictFlags, rows: &Rows<'_>, mut csv: CsvOutput) -> Result<()> {
        let (model, is_cut, deciding) = (&rows.model, rows.is_cut, &flags.deciding);
        let mut writer = Writer::new(rows, flags)?;
        ensure!(
            is_cut || !flags.merge,
            Usage("--merge joins segments, so it needs --segment".into())
        );
        ensure!(
            rows.cutting.anchor.is_none() || !flags.merge,
            Usage("--merge joins consecutive segments, so it cannot be used with --anchor".into())
        );
        let (mut monitor, mut outcomes) =
            (Monitor::new(flags, rows)?, Outcomes::new(model.classes()));
        let mut timeline =
            Timeline::new().merge(flags.merge).deciding(model, deciding, rows.is_live());
        rows.stream(false, &mut csv, model.classes().len(), |csv, part| {
            let predictions =
                if is_cut { model.assess(part) } else { model.decide(part, deciding) }?;
            monitor.add(&predictions);
            if is_cut {
                return writer.intervals(csv, &timeline.push(part, &predictions)?);
            }
            outcomes.add(model, part, &predictions);
            outcomes.forget_rows();
            writer.series(csv, part, &predictions)
        })?;
        writer.intervals(&mut csv, &timeline.finish())?;
        csv.finish()?;

        let counts = timeline.confusion().filter(|_| is_cut).unwrap_or(outcomes.confusion());
        let accuracy = confusion::accuracy(counts)
            .map(|own| format!("accuracy against the true labels is {own}"));
        monitor.finish([words::unseen(counts), accuracy]);
        Ok(())
    }

    fn write_held_out(&self, evaluation: &Evaluation, output: Output) -> Result<()> {
        held_out::write(evaluation, output)
    }
}

/// Such as `accuracy 0.88 on held-out groups (baseline 0.14)`.
fn estimate(estimate: Estimate) -> String {
    let held_out = describe::on_held_out(estimate.held_out);
    let score = Score::from(estimate);
    let remark = match (score.beats_chance, score.auc) {
        (false, _) => format!(", not significant on {}", ps2c::words::count(score.cases, "case")),
        (true, Some(auc)) if score.auc_beats_chance => format!(", ROC AUC {auc:.2}"),
        (true, _) => String::new(),
    };
    format!(
        "accuracy {:.2} {held_out} (baseline {:.2}){remark}",
        estimate.accuracy, estimate.chance
    )
}

/// Classifies every n-th training series of each class.
fn score(model: &Model, train: &Collection) -> Result<Outcomes> {
    let _spinner = progress::spinner("scoring".into());
    let labels = train.labels().context("the training series have no labels")?;
    let stride = train.len().div_ceil(SCORED_SERIES);
    let mut seen = vec![0; labels.classes().len()];
    let rows = (0..train.len()).filter(|&row| {
        let seen = &mut seen[labels.indices()[row]];
        *seen += 1;
        (*seen - 1) % stride == 0
    });
    let sample = &train.select(&rows.collect::<Vec<_>>());
    let mut outcomes = Outcomes::new(model.classes());
    outcomes.add(model, sample, &model.classify(sample)?);
    Ok(outcomes)
}

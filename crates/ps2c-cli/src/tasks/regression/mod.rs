//! The presenter of regression.

mod evaluation;
mod predict;

use anyhow::{Context, Result};
use ps2c::{Collection, Evaluation, Model, words};
use serde_json::{Value, json};

pub(super) use self::evaluation::text;
use super::{Answer, AnswerOf, PredictFlags, Presenter, Summary};
use crate::csv_output::CsvOutput;
use crate::output::Output;
use crate::rows::Rows;

pub(super) struct Regression;

impl Presenter for Regression {
    fn fit_summary(&self, model: &Model, _: &Collection) -> Result<Summary> {
        Ok(Summary { facts: Vec::from_iter(held_out_errors(model)), table: None })
    }

    fn model_summary(&self, model: &Model) -> Summary {
        let facts = [("target", words::answers(model))].into_iter().chain(held_out_errors(model));
        Summary { facts: facts.collect(), table: None }
    }

    fn model_json(&self, model: &Model) -> Value {
        let regressor = model.regressor();
        json!({
            "classes": [],
            "class_sizes": [],
            "target": regressor.as_ref().map(|own| own.name()),
            "target_range": regressor.map(|own| own.target().range()),
            "estimate": regressor.and_then(|own| own.target().errors()),
        })
    }

    fn predict(&self, flags: &PredictFlags, rows: &Rows<'_>, csv: CsvOutput) -> Result<()> {
        predict::write(
            rows.model.regressor().context("the model is not a regression model")?,
            flags,
            rows,
            csv,
        )
    }

    fn write_held_out(&self, evaluation: &Evaluation, output: Output) -> Result<()> {
        let residuals = evaluation.residuals.as_ref().context("no value was predicted")?;
        evaluation::write(evaluation, residuals, output)
    }

    fn answer_column(&self) -> (&'static str, AnswerOf) {
        ("target", |data, row| Some(Answer::Value(data.targets()?[row])))
    }
}

/// The errors on the training series that were held out.
fn held_out_errors(model: &Model) -> Option<(&'static str, String)> {
    let regressor = model.regressor()?;
    let Some(errors) = regressor.target().errors() else {
        return Some(("held-out estimate", crate::describe::no_estimate(model)));
    };
    let doubt =
        if errors.beats_chance { "" } else { "; not significantly better than the baseline" };
    let held_out = crate::describe::on_held_out(regressor.target().held_out());
    Some(("held-out estimate", format!("{held_out}, {}{doubt}", words::errors(&errors))))
}

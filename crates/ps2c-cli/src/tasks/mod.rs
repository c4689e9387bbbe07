//! What the subcommands show for each task. This file alone chooses a presenter.

mod classification;
mod events;
mod label_writer;
mod monitor;
mod regression;

use anyhow::Result;
use ps2c::{Collection, Deciding, Evaluation, Metrics, Model, Task};
use serde_json::Value;

use crate::csv_output::CsvOutput;
use crate::output::Output;
use crate::rows::Rows;

/// Named lines of a summary.
pub(crate) type Facts = Vec<(&'static str, String)>;

/// What a summary says of a model's task: some facts, and a table to follow them.
#[derive(Default)]
pub(crate) struct Summary {
    pub(crate) facts: Facts,
    pub(crate) table: Option<String>,
}

/// The flags of `predict` whose meaning depends on the task. A presenter uses each or refuses it.
pub(crate) struct PredictFlags {
    pub(crate) proba: bool,
    pub(crate) familiarity: bool,
    pub(crate) merge: bool,
    pub(crate) interval: Option<f64>,
    pub(crate) deciding: Deciding,
}

pub(crate) trait Presenter {
    /// For `fit`, given the training series.
    fn fit_summary(&self, model: &Model, train: &Collection) -> Result<Summary>;

    /// For `inspect`.
    fn model_summary(&self, model: &Model) -> Summary;

    /// The keys of `inspect --json` that depend on the task.
    fn model_json(&self, model: &Model) -> Value;

    fn predict(&self, flags: &PredictFlags, rows: &Rows<'_>, csv: CsvOutput) -> Result<()>;

    /// Writes every held-out prediction of an evaluation, as CSV.
    fn write_held_out(&self, evaluation: &Evaluation, output: Output) -> Result<()>;

    /// The name of the column of true answers in `transform`, and that column's cell for one series.
    fn answer_column(&self) -> (&'static str, AnswerOf) {
        ("label", |data, row| Some(Answer::Label(data.labels()?.label(row))))
    }
}

/// The true answer for one series.
pub(crate) enum Answer<'a> {
    Label(&'a str),
    Value(f64),
}

pub(crate) fn presenter(task: Task) -> &'static dyn Presenter {
    match task {
        Task::Regression => &regression::Regression,
        Task::Events => &events::Events,
        _ => &classification::Classification,
    }
}

pub(crate) fn evaluation_text(evaluation: &Evaluation) -> String {
    match (&evaluation.metrics, &evaluation.scans) {
        (Metrics::Classification(metrics), _) => classification::text(evaluation, metrics),
        (Metrics::Regression(metrics), _) => regression::text(evaluation, metrics),
        (Metrics::Events(_), Some(scans)) => events::text(evaluation, scans),
        _ => crate::terminal::facts(evaluation.facts.iter().cloned()),
    }
}

/// Gives the true answer of a row, if it has one.
pub(crate) type AnswerOf = fn(&Collection, usize) -> Option<Answer<'_>>;

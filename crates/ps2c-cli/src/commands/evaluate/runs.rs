//! Fits and scores one split after another.

use std::collections::BTreeMap;
use std::time::Instant;

use anyhow::{Context, Result};
use ps2c::data::{Labels, Span, find_class};
use ps2c::{Collection, HeldOut, Model, Params, Predictions};
use ps2c_report::Scorecard;
use serde::Serialize;

use crate::commands::describe;
use crate::confusion::Confusion;
use crate::progress;

/// The result on one split. Its fields are keys of the JSON output.
#[derive(Serialize)]
pub(super) struct Run {
    /// The resample or the fold, from 0.
    pub(super) resample: u32,
    /// From 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) fold: Option<u32>,
    pub(super) series: usize,
    shapelets: usize,
    pub(super) accuracy: f64,
    pub(super) balanced_accuracy: f64,
    pub(super) log_loss: f64,
    pub(super) fit_seconds: f64,
    pub(super) predict_seconds: f64,
}

pub(super) struct Split<'a> {
    /// The resample or the fold, from 0.
    pub(super) number: u32,
    pub(super) train: &'a Collection,
    pub(super) test: &'a Collection,
    /// For each test series, its place in the data, or its recording's.
    pub(super) sources: Vec<usize>,
}

/// What became of one held-out series.
pub(super) struct Outcome {
    /// A place in the runs.
    pub(super) run: usize,
    pub(super) source: usize,
    pub(super) id: Option<String>,
    pub(super) span: Option<Span>,
    pub(super) group: Option<String>,
    pub(super) actual: String,
    /// Of the evaluation's classes, of which a fold may lack some.
    pub(super) class: usize,
    pub(super) probabilities: Vec<f64>,
}

pub(super) struct Evaluation {
    /// The lines that describe the data, and the first run's model.
    pub(super) facts: Vec<(&'static str, String)>,
    /// None for a pair.
    pub(super) held_out: Option<HeldOut>,
    pub(super) classes: Vec<String>,
    pub(super) runs: Vec<Run>,
    /// Summed over the runs.
    pub(super) confusion: Confusion,
    /// For each group or recording, its series that were right, and all of them.
    pub(super) groups: BTreeMap<String, (usize, usize)>,
    /// None unless they are to be written.
    pub(super) outcomes: Option<Vec<Outcome>>,
    /// Likewise.
    pub(super) card: Option<Scorecard>,
}

pub(super) fn seed(params: &Params) -> Result<u64> {
    Ok(params.get("seed").unwrap_or_default().parse()?)
}

impl Evaluation {
    /// For splits whose training classes are among those of `data`.
    pub(super) fn new(
        data: &Collection,
        facts: Vec<(&'static str, String)>,
        held_out: Option<HeldOut>,
        keep_outcomes: bool,
    ) -> Self {
        let classes = data.labels().map(|labels| labels.classes().to_vec()).unwrap_or_default();
        let (confusion, outcomes) = (Confusion::new(&classes), keep_outcomes.then(Vec::new));
        Self {
            facts,
            held_out,
            classes,
            runs: Vec::new(),
            confusion,
            groups: BTreeMap::new(),
            outcomes,
            card: None,
        }
    }

    /// Adds a run, after `done` of `all`. Its seed is that of `params` plus the split's number.
    pub(super) fn run(
        &mut self,
        params: &Params,
        split: Split<'_>,
        (done, all): (usize, usize),
    ) -> Result<()> {
        let prefix = if all == 1 { String::new() } else { format!("run {} of {all}: ", done + 1) };
        let params = params.clone().seed(seed(params)?.wrapping_add(split.number.into()));
        let start = Instant::now();
        let model = progress::fit(&params, split.train, &prefix)?;
        let fit_seconds = start.elapsed().as_secs_f64();

        let _spinner = progress::spinner(format!("{prefix}predicting"));
        let start = Instant::now();
        let predict = if self.card.is_some() { Model::assess } else { Model::classify };
        let predictions = predict(&model, split.test)?;
        let predict_seconds = start.elapsed().as_secs_f64();
        self.card.iter_mut().for_each(|card| card.add(&model, split.test, &predictions));

        let truth = split.test.labels().context("the series have no labels")?;
        self.count(&model, &split, truth, &predictions)?;
        let metrics = metrics(&model, truth, &predictions)?;
        self.runs.push(Run {
            resample: split.number,
            fold: self.held_out.map(|_| split.number + 1),
            series: truth.len(),
            shapelets: model.shapelets(),
            accuracy: metrics.accuracy(),
            balanced_accuracy: metrics.balanced_accuracy(),
            log_loss: metrics.log_loss(),
            fit_seconds,
            predict_seconds,
        });
        if self.runs.len() == 1 {
            self.facts.push(("model", describe::model(&model)));
        }
        Ok(())
    }

    fn count(
        &mut self,
        model: &Model,
        split: &Split<'_>,
        truth: &Labels,
        predictions: &Predictions,
    ) -> Result<()> {
        let places = model.classes().iter().map(|class| find_class(&self.classes, class));
        let places =
            places.collect::<Option<Vec<_>>>().context("a run has a class that the data lacks")?;
        let predicted = Vec::from_iter(predictions.indices().iter().map(|&class| places[class]));
        self.confusion.add(truth, &predicted);

        let test = split.test;
        let actual =
            Vec::from_iter(truth.classes().iter().map(|label| find_class(&self.classes, label)));
        let groups =
            test.groups().or(test.ids().filter(|_| self.held_out == Some(HeldOut::Recordings)));
        for (row, group) in groups.into_iter().flatten().enumerate() {
            let (right, all) = self.groups.entry(group.clone()).or_default();
            (*right, *all) = (
                *right + usize::from(actual[truth.indices()[row]] == Some(predicted[row])),
                *all + 1,
            );
        }
        let outcome = |row: usize| {
            let mut probabilities = vec![0.0; self.classes.len()];
            places
                .iter()
                .zip(predictions.probabilities().row(row))
                .for_each(|(&to, &p)| probabilities[to] = p);
            Outcome {
                run: self.runs.len(),
                source: split.sources[row],
                id: test.ids().map(|ids| ids[row].clone()),
                span: test.spans().map(|spans| spans[row].clone()),
                group: test.groups().map(|groups| groups[row].clone()),
                actual: truth.label(row).to_owned(),
                class: predicted[row],
                probabilities,
            }
        };
        self.outcomes
            .iter_mut()
            .for_each(|outcomes| outcomes.extend((0..test.len()).map(&outcome)));
        Ok(())
    }

    pub(super) fn mean(&self, of: impl Fn(&Run) -> f64) -> f64 {
        self.runs.iter().map(of).sum::<f64>() / self.runs.len() as f64
    }

    /// The standard deviation of the runs' accuracies, if there are several.
    pub(super) fn deviation(&self) -> Option<f64> {
        let (mean, runs) = (self.mean(|run| run.accuracy), self.runs.len() as f64);
        (runs > 1.0)
            .then(|| (self.mean(|run| (run.accuracy - mean).powi(2)) * runs / (runs - 1.0)).sqrt())
    }
}

fn metrics(
    model: &Model,
    truth: &Labels,
    predictions: &Predictions,
) -> Result<ps2c_eval::Predictions> {
    // The metrics compare labels as text, and a test file may write the class `1` as `1.0`.
    let classes = model.classes();
    let respell = |label| find_class(classes, label).map_or(label, |class| &classes[class]);
    let spellings: Vec<&str> = truth.classes().iter().map(|label| respell(label)).collect();
    let truth = truth.indices().iter().map(|&class| spellings[class]);
    let probabilities = predictions.probabilities().into_iter().copied();
    Ok(ps2c_eval::Predictions::from_probabilities(classes, truth, probabilities)?)
}

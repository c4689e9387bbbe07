//! The metrics of regressors over the splits of an evaluation.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Errors, PredictionIntervals, Residuals};
use crate::tasks::{LearnerOutput, Scorer, Scoring, TestSet, unsuitable_answers};
use crate::{Collection, Error, Evaluation, Metrics, Model, Params, Run};

/// How regressors did on series that were held out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RegressionMetrics {
    /// The name of the target.
    pub target: String,
    /// Folds are pooled, since together they predict each series once. Resamples are averaged, as in
    /// the published tables, and must each beat the baseline.
    pub errors: Errors,
    /// The nominal coverage of the prediction intervals, if any were [asked for](crate::Evaluator::interval).
    pub interval: Option<f64>,
    /// The share of the targets that those intervals covered.
    pub coverage: Option<f64>,
    /// The errors in each group, or in each recording if those were held out.
    pub groups: BTreeMap<String, Errors>,
}

impl Serialize for RegressionMetrics {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Errors { rmse, mae, r2, baseline_rmse, baseline_mae, beats_chance, .. } = self.errors;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("rmse", &rmse)?;
        map.serialize_entry("mae", &mae)?;
        map.serialize_entry("r2", &r2)?;
        map.serialize_entry("baseline_rmse", &baseline_rmse)?;
        map.serialize_entry("baseline_mae", &baseline_mae)?;
        map.serialize_entry("beats_chance", &beats_chance)?;
        map.serialize_entry("interval", &self.interval)?;
        map.serialize_entry("coverage", &self.coverage)?;
        map.serialize_entry("target", &self.target)?;
        map.serialize_entry("groups", &self.groups)?;
        map.end()
    }
}

pub(in crate::tasks) struct ValueScorer<'a> {
    scoring: Scoring<'a>,
    target: String,
    residuals: Residuals,
}

fn no_targets() -> Error {
    Error::Target("none of the series to be scored has a target value".into())
}

/// The mean errors of some resamples, which together rest on so many `series`.
fn averaged(runs: &[Run], series: usize) -> Errors {
    let mean = |of: fn(Errors) -> f64| Run::mean(runs, |run| run.errors.map_or(f64::NAN, of));
    Errors {
        rmse: mean(|errors| errors.rmse),
        mae: mean(|errors| errors.mae),
        r2: Some(mean(|errors| errors.r2.unwrap_or(f64::NAN))).filter(|r2| !r2.is_nan()),
        baseline_rmse: mean(|errors| errors.baseline_rmse),
        baseline_mae: mean(|errors| errors.baseline_mae),
        beats_chance: runs.iter().all(|run| run.errors.is_some_and(|errors| errors.beats_chance)),
        series,
    }
}

impl<'a> ValueScorer<'a> {
    pub(in crate::tasks) fn new(train: &Collection, scoring: Scoring<'a>) -> Self {
        let mut residuals = Residuals::default();
        residuals.dependent_share = 1.0 - scoring.independent_share;
        Self { scoring, target: train.target_name().into(), residuals }
    }

    /// Takes the mean of the training targets, and the predicted values.
    fn record(
        &mut self,
        (baseline, values): (f64, &[f64]),
        intervals: Option<&PredictionIntervals>,
        test: &TestSet<'_>,
        run: &mut Run,
    ) {
        let (mut own, first) = (Residuals::default(), self.residuals.rows.len());
        own.dependent_share = self.residuals.dependent_share;
        own.add_values(baseline, test.series, values, intervals);
        self.residuals.add_values(baseline, test.series, values, intervals);
        self.residuals.rows[first..]
            .iter_mut()
            .for_each(|row| row.source = test.sources[row.source]);
        run.errors = own.errors();
    }
}

impl Scorer for ValueScorer<'_> {
    fn check(&self, test: &Collection) -> Result<(), Error> {
        test.target_range().map(drop).ok_or_else(no_targets)
    }

    fn add(&mut self, model: &Model, test: &TestSet<'_>, run: &mut Run) -> Result<(), Error> {
        let regressor = model.checked_regressor()?;
        let intervals =
            self.scoring.interval.map(|share| regressor.intervals(share)).transpose()?;
        let start = Instant::now();
        let predictions = regressor.estimates(&test.prepared(model)?, false)?;
        run.predict_seconds = start.elapsed().as_secs_f64();

        self.record(
            (regressor.target().mean(), predictions.values()),
            intervals.as_ref(),
            test,
            run,
        );
        Ok(())
    }

    fn add_answers(
        &mut self,
        train: &Collection,
        answers: LearnerOutput,
        test: &TestSet<'_>,
        run: &mut Run,
    ) -> Result<(), Error> {
        let LearnerOutput::Values(values) = answers else { return Err(unsuitable_answers()) };
        if values.len() != test.series.len() || !values.iter().all(|value| value.is_finite()) {
            return Err(unsuitable_answers());
        }
        let known = Vec::from_iter((0..train.len()).filter_map(|row| train.known_target(row)));
        self.record((known.iter().sum::<f64>() / known.len() as f64, &values), None, test, run);
        Ok(())
    }

    fn finish(self: Box<Self>, params: Params, runs: Vec<Run>) -> Result<Evaluation, Error> {
        let Self { scoring: Scoring { held_out, interval, .. }, target, residuals } = *self;
        let pooled = residuals.errors().ok_or_else(no_targets)?;
        let groups = residuals.by_group(held_out).into_iter();
        let metrics = RegressionMetrics {
            target: target.clone(),
            errors: if held_out.is_some() { pooled } else { averaged(&runs, pooled.series) },
            interval,
            coverage: residuals.coverage(),
            groups: groups.map(|(name, errors)| (name.to_owned(), errors)).collect(),
        };
        let evaluation = Evaluation::new(params, held_out, runs, Metrics::Regression(metrics));
        Ok(Evaluation { target: Some(target), residuals: Some(residuals), interval, ..evaluation })
    }
}

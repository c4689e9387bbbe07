//! A regressor's predictions beside the true values.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use ps2c_data::Span;

use super::PredictionIntervals;
use super::bins::{bin, edges};
use super::errors::{ErrorSums, Errors};
use crate::units::{Case, SIGNIFICANCE, value_cases};
use crate::{Collection, Estimates, HeldOut, Model, Regressor};

/// The true and the predicted value of one series.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Residual {
    /// Which call of [`Residuals::add`] it came with, from 0.
    pub run: usize,
    /// As [`Outcome::source`](crate::Outcome::source).
    pub source: usize,
    /// Its id, or its recording's.
    pub id: Option<String>,
    /// Its place in that recording.
    pub span: Option<Span>,
    /// Its group.
    pub group: Option<String>,
    /// Its target.
    pub actual: f64,
    /// The prediction.
    pub value: f64,
    /// The mean of the training targets.
    pub baseline: f64,
    /// The [half-width](Regressor::margin) of its prediction interval, if one was requested.
    pub margin: Option<f64>,
}

/// The predictions of one or more regressors, collected for scoring.
#[derive(Clone, Debug, Default)]
pub struct Residuals {
    pub(super) rows: Vec<Residual>,
    sums: ErrorSums,
    /// The series whose range held their target, and all that had a range.
    covered: (usize, usize),
    runs: usize,
    /// The share of the cases that only repeat others, though their groups and spans do not show it.
    pub(crate) dependent_share: f64,
}

impl Residuals {
    /// Adds one run: the predictions, in `estimates`, for the series of `data` that have a target.
    pub fn add(
        &mut self,
        regressor: &Regressor<impl Borrow<Model>>,
        data: &Collection,
        estimates: &Estimates,
        margin: Option<f64>,
    ) {
        let intervals =
            margin.map(|margin| PredictionIntervals { edges: Vec::new(), margins: vec![margin] });
        self.add_with_intervals(regressor, data, estimates, intervals.as_ref());
    }

    /// As [`add`](Self::add), with intervals whose width may depend on the prediction.
    pub fn add_with_intervals(
        &mut self,
        regressor: &Regressor<impl Borrow<Model>>,
        data: &Collection,
        estimates: &Estimates,
        intervals: Option<&PredictionIntervals>,
    ) {
        self.add_values(regressor.target().mean(), data, estimates.values(), intervals);
    }

    /// As [`add_with_intervals`](Self::add_with_intervals), for any model whose training targets had the mean `baseline`.
    pub(super) fn add_values(
        &mut self,
        baseline: f64,
        data: &Collection,
        values: &[f64],
        intervals: Option<&PredictionIntervals>,
    ) {
        for (row, &value) in values.iter().enumerate() {
            let Some(actual) = data.known_target(row) else { continue };
            let margin = intervals.map(|intervals| intervals.margin(value));
            self.sums.add([actual, value, baseline]);
            self.covered.0 += usize::from(margin.is_some_and(|m| (value - actual).abs() <= m));
            self.covered.1 += usize::from(margin.is_some());
            self.rows.push(Residual {
                run: self.runs,
                source: row,
                id: data.ids().map(|ids| ids[row].clone()),
                span: data.spans().map(|spans| spans[row].clone()),
                group: data.groups().map(|groups| groups[row].clone()),
                actual,
                value,
                baseline,
                margin,
            });
        }
        self.runs += 1;
    }

    /// Forgets the rows and keeps their sums, so that a stream takes constant memory. Forgotten rows do
    /// not count in the significance test against the baseline.
    pub fn forget_rows(&mut self) {
        self.rows.clear();
    }

    /// In the order in which they were added.
    pub fn rows(&self) -> &[Residual] {
        &self.rows
    }

    /// The errors of all the series together, if there are any.
    pub fn errors(&self) -> Option<Errors> {
        let edges = edges(self.rows.iter().map(|row| row.actual));
        let cases = self.rows.iter().map(|Residual { group, id, span, actual, .. }| {
            let (group, id, span) = (group.as_deref(), id.as_deref(), span.as_ref());
            Case { group, id, span, class: bin(&edges, *actual), part: 0 }
        });
        let cases =
            (value_cases(cases, edges.len()) as f64 * (1.0 - self.dependent_share)) as usize;
        self.sums.errors(cases, SIGNIFICANCE)
    }

    /// The fraction of the prediction intervals that covered their target, if there were intervals.
    pub fn coverage(&self) -> Option<f64> {
        (self.covered.1 > 0).then(|| self.covered.0 as f64 / self.covered.1 as f64)
    }

    /// The errors of each group, or of each recording if those were `held_out`.
    pub(crate) fn by_group<'a>(&'a self, held_out: Option<HeldOut>) -> BTreeMap<&'a str, Errors> {
        let by_id = held_out == Some(HeldOut::Recordings);
        let key = |row: &'a Residual| row.group.as_deref().or(row.id.as_deref().filter(|_| by_id));
        let mut sums = BTreeMap::<_, ErrorSums>::new();
        for (key, row) in self.rows.iter().filter_map(|row| Some((key(row)?, row))) {
            sums.entry(key).or_default().add([row.actual, row.value, row.baseline]);
        }
        sums.into_iter()
            .filter_map(|(key, sums)| Some((key, sums.errors(0, SIGNIFICANCE)?)))
            .collect()
    }
}

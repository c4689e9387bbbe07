//! What a regressor learned: how series with a high target differ from those with a low one.

use rayon::prelude::*;
use serde::Serialize;

use super::breakdown::STRETCHES;
use super::trust::{ENOUGH, holds_examples};
use super::{Explainer, Reckoning, Shapelet};
use crate::units::Duplicates;
use crate::{Collection, Error, Errors, Residuals};

/// The most kept series of the lowest bin, and of the highest, that are compared.
const COMPARED: usize = 24;
/// A shape is named only if its distances in the two differ by so many standard errors.
const CLEAR: f64 = 3.0;

/// The explanation of a regression model, from an [`Explainer`]. Amounts are in the target's units.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reasons {
    /// The target's name.
    pub target: String,
    /// The held-out errors from training: see [`Target::errors`](crate::Target::errors).
    pub estimate: Option<Errors>,
    /// The errors on the series of the data that have a target, if there are any.
    pub score: Option<Errors>,
    /// Whether the data contains some of the training series that the model keeps. If so, `score` is
    /// optimistically biased.
    pub seen_in_training: bool,
    /// Whether the model beats the mean baseline (always predicting the mean). This is judged by
    /// `score` if there are 30 or more new series whose targets differ, and otherwise by `estimate`. If
    /// it is false, there is no `contrast` and no shapelets are listed.
    pub beats_chance: bool,
    /// True values, each with its prediction. They are those behind `score` if the series are new, and
    /// otherwise those behind `estimate`.
    pub pairs: Vec<[f64; 2]>,
    /// The kept series with the lowest targets, and those with the highest. None if none are kept.
    pub contrast: Option<[Contrast; 2]>,
    /// Shapelets that series with a high target match better, by decreasing amount.
    pub raising: Vec<Mover>,
    /// Shapelets that series with a low target match better, by decreasing amount.
    pub lowering: Vec<Mover>,
    /// The explanation of each series' prediction. Empty without data.
    pub rows: Vec<Reckoning>,
}

/// Some training series from one end of the target's range.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contrast {
    /// Their training rows, from 1.
    pub rows: Vec<usize>,
    /// Their mean target.
    pub target: f64,
    /// The mean of their [`Reckoning::stretches`]: the contribution of each interval of each channel.
    pub stretches: Vec<Vec<f64>>,
}

/// A shapelet that raises or lowers the prediction.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Mover {
    /// The contribution of its features at the end of the [contrast](Reasons::contrast) that matches it
    /// better, minus their contribution at the other end.
    pub amount: f64,
    /// The shapelet. No two in a list were extracted from the same subsequence.
    pub shapelet: Shapelet,
}

impl Explainer<'_> {
    /// Explains a regressor and, given data, each of its series.
    pub fn reasons(&self, data: Option<&Collection>) -> Result<Reasons, Error> {
        let overview = self.reasons_in_brief(data)?;
        let Some(data) = data else { return Ok(overview) };
        let rows = (0..data.len()).into_par_iter().map(|row| self.reckoning(data, row));
        Ok(Reasons { rows: rows.collect::<Result<_, _>>()?, ..overview })
    }

    /// As [`reasons`](Self::reasons), with no rows: the series of `data` only test the model.
    pub fn reasons_in_brief(&self, data: Option<&Collection>) -> Result<Reasons, Error> {
        let (regressor, mut residuals) = (self.model.checked_regressor()?, Residuals::default());
        let data = data.map(|data| self.model.prepared(data)).transpose()?;
        if let Some(data) = &data {
            residuals.dependent_share = 1.0 - Duplicates::of(data).distinct_share();
            residuals.add(&regressor, data, &regressor.estimates(data, false)?, None);
        }
        let seen_in_training = data.is_some_and(|data| holds_examples(self.model, &data));
        let (estimate, score) = (regressor.target().errors(), residuals.errors());
        let new = score.filter(|_| !seen_in_training);
        let telling = new.filter(|score| score.series >= ENOUGH && score.r2.is_some());
        let mut reasons = Reasons {
            target: regressor.name().into(),
            estimate,
            score,
            seen_in_training,
            beats_chance: telling.or(estimate).is_some_and(|errors| errors.beats_chance),
            pairs: match new {
                Some(_) => residuals.rows().iter().map(|row| [row.actual, row.value]).collect(),
                None => regressor.target().pairs().to_vec(),
            },
            contrast: None,
            raising: Vec::new(),
            lowering: Vec::new(),
            rows: Vec::new(),
        };
        if reasons.beats_chance && self.model.has_examples() {
            let ends = [self.end(0)?, self.end(self.model.classes().len() - 1)?];
            reasons.contrast = Some(ends.each_ref().map(|end| self.contrast(end)));
            [reasons.lowering, reasons.raising] = self.movers(&ends);
        }
        Ok(reasons)
    }

    /// Some examples of a bin, of which every bin has at least one.
    fn end(&self, bin: usize) -> Result<Vec<Reckoning>, Error> {
        let examples = &self.model.record.examples;
        let bins = &self.model.record.example_strata;
        let all = Vec::from_iter((0..bins.len()).filter(|&example| bins[example] == bin));
        let some = all.par_iter().step_by(all.len().div_ceil(COMPARED).max(1));
        let reckon = |&example: &usize| {
            let mut reckoning = self.reckon(examples, example)?;
            reckoning.matches.sort_by_key(|found| found.shapelet);
            Ok(reckoning)
        };
        some.map(reckon).collect()
    }

    fn contrast(&self, end: &[Reckoning]) -> Contrast {
        let stretch = |channel: usize, k: usize| mean(end, |one| one.stretches[channel][k]);
        let channel = |channel| (0..STRETCHES).map(|k| stretch(channel, k)).collect();
        Contrast {
            rows: end.iter().map(|one| self.model.record.example_rows[one.row - 1] + 1).collect(),
            target: mean(end, |one| one.actual.unwrap_or_default()),
            stretches: (0..self.model.record.examples.channels()).map(channel).collect(),
        }
    }

    /// The shapes of the low end, and those of the high end.
    fn movers(&self, ends: &[Vec<Reckoning>; 2]) -> [Vec<Mover>; 2] {
        let clear = |shapelet: usize| {
            let [low, high] = ends.each_ref().map(|end| {
                let distance = mean(end, |one| one.matches[shapelet].distance);
                let squares = mean(end, |one| (one.matches[shapelet].distance - distance).powi(2));
                let added = mean(end, |one| one.matches[shapelet].contribution);
                (distance, squares / (end.len() - 1) as f64, added)
            });
            let (nearer, gap) = (low.0 - high.0, high.2 - low.2);
            (gap > 0.0 && nearer.abs() > CLEAR * (low.1 + high.1).sqrt())
                .then_some((shapelet, gap.copysign(nearer)))
        };
        let mut all = Vec::from_iter((0..self.model.shapelets()).filter_map(clear));
        all.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        // A tree's contributions can cancel, and leave only rounding errors.
        let least = all.first().map_or(0.0, |largest| 1e-6 * largest.1.abs());
        all.retain(|entry| entry.1.abs() >= least);
        let place = |shapelet: usize| {
            let column = &self.columns()[shapelet];
            (
                column.channel,
                (column.home.start.midpoint(column.home.end) * STRETCHES as f64) as usize,
            )
        };
        let mut lists = [Vec::<Mover>::new(), Vec::new()];
        for (index, amount) in all {
            let list = &mut lists[usize::from(amount > 0.0)];
            if list.len() < self.per_class
                && list.iter().all(|m| place(m.shapelet.index) != place(index))
            {
                list.push(Mover { amount, shapelet: self.shapelet(index) });
            }
        }
        lists
    }
}

fn mean(end: &[Reckoning], of: impl Fn(&Reckoning) -> f64) -> f64 {
    end.iter().map(of).sum::<f64>() / end.len() as f64
}

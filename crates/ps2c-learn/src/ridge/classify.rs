//! A ridge's scores as classes: their probabilities, and the accuracy of those that were left out.

use ndarray::{Array2, Axis};

use super::fit::Solved;
use super::{Ridge, discriminant};
use crate::Error;
use crate::calibrate::{self, Odds, highest};
use crate::labels::Labels;

/// The accuracy of a [`Ridge`](crate::Ridge) on held-out training rows.
///
/// It is optimistic if the features were chosen with the labels of the same rows, unless the
/// [exposure](crate::Targets::exposure) says which.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The share of `rows` whose own class scored highest. Each counts once, whatever its weight.
    pub accuracy: f64,
    /// How many rows were scored: all, or a stratified sample of about 1,000, less those whose
    /// whole class was left out with them.
    pub rows: usize,
    /// What the ridge was fitted without.
    pub left_out: LeftOut,
}

/// What was left out of the fit that scored a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LeftOut {
    /// That row alone or, in a large fit, with up to a seventh of the rows, whatever their groups.
    Row,
    /// Its whole group, and any that were merged with it.
    Group,
}

pub(super) fn classifier(mut solved: Solved<'_>) -> Result<(Ridge, Option<Estimate>, Odds), Error> {
    if solved.fit.params.discriminant {
        let Solved { fit, solution, z, error, .. } = &mut solved;
        discriminant::follow(solution, fit.sampled_of(z), &fit.sample, *error, &fit.progress)?;
    }
    let (scores, sample, scored) =
        (&solved.solution.left_out, &solved.fit.sample, solved.unbiased());
    // Where no row is free of bias, an optimistic temperature is still better than an arbitrary one.
    let calibrating = if scored.is_empty() { &solved.scored() } else { &scored };
    let temperature = calibrate::temperature(scores, sample, calibrating);
    let left_out = if solved.fit.folds.is_some() { LeftOut::Group } else { LeftOut::Row };
    let estimate = Estimate::of(scores, sample, &scored, left_out);
    let rows = scored.iter().map(|&place| solved.fit.sampled[place]).collect();
    let odds = Odds { rows, odds: scores.select(Axis(0), &scored) * temperature };
    Ok((solved.into_ridge(temperature)?, estimate, odds))
}

impl Estimate {
    /// From the `scores` of these `rows` of `sample`.
    fn of(
        scores: &Array2<f64>,
        sample: &Labels,
        rows: &[usize],
        left_out: LeftOut,
    ) -> Option<Self> {
        let right = rows.iter().filter(|&&row| highest(scores.row(row)) == sample.of_row[row]);
        let accuracy = right.count() as f64 / rows.len() as f64;
        (!rows.is_empty()).then_some(Self { accuracy, rows: rows.len(), left_out })
    }
}

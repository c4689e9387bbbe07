//! How much trees count beside a ridge, judged on rows that neither was fitted to.

use std::collections::BTreeMap;

use ndarray::Array2;

use crate::calibrate::{highest, losses, temperature_near};
use crate::labels::Labels;

/// The shares of the trees' odds that are tried.
const MIXES: [f64; 7] = [0.0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9];
/// The standard errors by which a blend must beat the ridge, and its trees beat guessing. The second
/// bar is low, since trees that are barely better get little weight anyway.
const OVER_RIDGE: f64 = 2.0;
const OVER_GUESSING: f64 = 0.5;
/// Trees that would get less than this share are not worth their cost.
const LEAST_MIX: f64 = 0.08;
const FEW_ERRORS: f64 = 5.0;

/// The rows that were left out.
pub(super) struct Jury {
    labels: Labels,
    /// Each row's unit: its group, or else itself.
    units: Vec<usize>,
    /// The ridge's log odds, times `calibration`.
    odds: Array2<f64>,
    calibration: f64,
    /// The ridge's loss on each row.
    losses: Vec<f64>,
}

/// The log odds of a class are `ridge` times the ridge's, plus `trees` times the trees' probability.
pub(super) struct Verdict {
    pub(super) ridge: f64,
    pub(super) trees: f64,
    pub(super) share: f64,
    pub(super) accuracy: f64,
    /// The log odds of the blend, for each row.
    pub(super) odds: Array2<f64>,
}

/// What the mixes with one forest's votes came to.
pub(super) struct Trial {
    /// The votes as log odds, which is times `calibration`.
    odds: Array2<f64>,
    calibration: f64,
    /// The logarithm of the likelihood of all the mixes together, less a constant.
    pub(super) evidence: f64,
    mix: f64,
}

impl Jury {
    pub(super) fn new(labels: Labels, units: Vec<usize>, odds: Array2<f64>) -> Self {
        let (odds, calibration) = calibrated(odds, &labels, 1.0);
        Self { losses: losses(&odds, &labels), labels, units, odds, calibration }
    }

    fn accuracy(&self, odds: &Array2<f64>) -> f64 {
        let rows = odds.outer_iter().zip(&self.labels.of_row);
        rows.filter(|&(odds, &class)| highest(odds) == class).count() as f64 / odds.nrows() as f64
    }

    /// Whether trees with these `votes` for the rows at some `places` are too far behind the ridge to
    /// be worth a full trial: they have twice its errors, and a few more.
    pub(super) fn is_hopeless(&self, places: &[usize], votes: &Array2<f64>) -> bool {
        let loss = |place: usize, odds| match highest(odds) == self.labels.of_row[place] {
            true => 0.0,
            false => self.labels.weight_of(place),
        };
        let ridge: f64 = places.iter().map(|&place| loss(place, self.odds.row(place))).sum();
        let trees: f64 =
            places.iter().zip(votes.rows()).map(|(&place, own)| loss(place, own)).sum();
        trees >= 2.0 * ridge + FEW_ERRORS
    }

    fn mixed(&self, votes: &Array2<f64>, mix: f64) -> (Array2<f64>, f64) {
        calibrated(&self.odds * (1.0 - mix) + votes * mix, &self.labels, 1.1)
    }

    /// The mean of the mixes, each weighted by its likelihood, and the more the less it departs from
    /// the ridge. A unit counts as one observation. The best mix alone would follow the luck of a
    /// few groups.
    pub(super) fn try_votes(&self, votes: Array2<f64>) -> Trial {
        let (odds, calibration) = calibrated(votes, &self.labels, 6.0);
        let observations = self.by_unit(&self.losses).len() as f64 / self.labels.rows() as f64;
        let logs = MIXES.map(|mix| {
            let loss: f64 = match mix {
                0.0 => self.losses.iter().sum(),
                _ => losses(&self.mixed(&odds, mix).0, &self.labels).iter().sum(),
            };
            (1.0 - mix).ln() - observations * loss
        });
        let top = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
        let weights = logs.map(|log| (log - top).exp());
        let total: f64 = weights.iter().sum();
        let mix = weights.iter().zip(MIXES).map(|(weight, mix)| weight * mix).sum::<f64>() / total;
        Trial { odds, calibration, evidence: top + total.ln(), mix }
    }

    /// Nothing unless the trees beat guessing and, if that is to be `proved`, the blend beats the ridge
    /// beyond chance. On noise, anything that waters a ridge down beats it.
    pub(super) fn verdict(&self, trial: &Trial, proved: bool) -> Option<Verdict> {
        let (odds, factor) = self.mixed(&trial.odds, trial.mix);
        let gain = |before: &[f64], odds: &Array2<f64>| {
            let after = losses(odds, &self.labels);
            self.in_errors(&Vec::from_iter(before.iter().zip(after).map(|(a, b)| a - b)))
        };
        let earned = gain(&self.guessing(), &trial.odds) > OVER_GUESSING
            && (!proved || gain(&self.losses, &odds) > OVER_RIDGE);
        let [ridge, trees] = [1.0 - trial.mix, trial.mix].map(|share| share * factor);
        let leads = [ridge * self.lead(&self.odds), trees * self.lead(&trial.odds)];
        (earned && trial.mix >= LEAST_MIX).then(|| Verdict {
            ridge: ridge * self.calibration,
            trees: trees * trial.calibration,
            share: leads[1] / (leads[0] + leads[1]).max(f64::MIN_POSITIVE),
            accuracy: self.accuracy(&odds),
            odds,
        })
    }

    /// The losses of giving every row the classes' shares.
    fn guessing(&self) -> Vec<f64> {
        let mut masses = vec![0.5; self.labels.classes()];
        let rows = self.labels.of_row.iter().enumerate();
        rows.for_each(|(row, &class)| masses[class] += self.labels.weight_of(row));
        losses(&Array2::from_shape_fn(self.odds.dim(), |at| masses[at.1].ln()), &self.labels)
    }

    /// How much higher the odds of a row's class are in that row than in all, summed; at least 0.
    fn lead(&self, odds: &Array2<f64>) -> f64 {
        let usual = odds.sum_axis(ndarray::Axis(0)) / odds.nrows() as f64;
        let rows = self.labels.of_row.iter().enumerate();
        rows.map(|(row, &class)| odds[[row, class]] - usual[class]).sum::<f64>().max(0.0)
    }

    /// The sum of `values` in each unit, and the number of its rows.
    fn by_unit(&self, values: &[f64]) -> BTreeMap<usize, (f64, f64)> {
        let mut units = BTreeMap::<_, (f64, f64)>::new();
        for (&unit, value) in self.units.iter().zip(values) {
            let (sum, rows) = units.entry(unit).or_default();
            (*sum, *rows) = (*sum + value, *rows + 1.0);
        }
        units
    }

    /// The sum of the rows' `gains` over its standard error, if only units are independent.
    fn in_errors(&self, gains: &[f64]) -> f64 {
        let (units, total) = (self.by_unit(gains), gains.iter().sum::<f64>());
        let (mean, count) = (total / gains.len() as f64, units.len() as f64);
        let squares: f64 = units.values().map(|(sum, rows)| (sum - mean * rows).powi(2)).sum();
        total / (squares * count / (count - 1.0)).sqrt()
    }
}

/// `scores` times their best temperature, and that. The search starts from its `usual` value.
fn calibrated(scores: Array2<f64>, labels: &Labels, usual: f64) -> (Array2<f64>, f64) {
    let factor = temperature_near(usual, &scores, labels, &Vec::from_iter(0..labels.rows()));
    (scores * factor, factor)
}

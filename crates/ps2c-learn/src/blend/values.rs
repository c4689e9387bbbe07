//! The trees of a blend for regression.

use ndarray::{ArrayView2, Axis};
use rayon::prelude::*;

use super::BlendParams;
use super::params::{FOLDS, TREES, Table};
use super::ranks::Ranks;
use crate::error::check_size;
use crate::folds::Folds;
use crate::forest::values::shares;
use crate::{ClassWeight, Error, RegressionForest, Targets};

/// Regression trees on a few features, with what it takes to weigh them against another model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RegressionBlend {
    /// The trees.
    pub trees: RegressionForest,
    /// The columns that are their features, ascending.
    pub columns: Vec<usize>,
    /// For each row that was to be judged, the prediction of trees that were grown without its group.
    pub held_out: Vec<f64>,
}

impl BlendParams {
    /// Tries regression trees on each of the `sets` of columns of `x`, and grows them on the set with
    /// the least squared error in the `judged` rows, whose weights must be above 0.
    ///
    /// There are no trees unless `is_wanted` accepts those rows' held-out predictions. `progress` is
    /// always told 0, and cancels by returning `false`.
    pub fn fit_values(
        &self,
        (x, sets): (ArrayView2<f32>, &[Vec<usize>]),
        (values, strata): (&[f64], Targets),
        judged: &[usize],
        is_wanted: impl FnOnce(&[f64]) -> bool,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Option<RegressionBlend>, Error> {
        self.check((x, sets), strata)?;
        check_size("values", strata.rows(), values.len())?;
        let (kept, mut labels) = strata.check(ClassWeight::Uniform)?;
        let (shares, scale) = shares(values, &kept)?;
        labels.values = Some(shares);
        let place = |row: &usize| {
            kept.binary_search(row).or(Err(Error::parameter(
                "a judged row",
                "one with a weight",
                row,
            )))
        };
        let places = judged.iter().map(place).collect::<Result<Vec<_>, _>>()?;
        let units = strata.groups_of(&kept).unwrap_or_else(|| kept.clone());
        let Some(folds) = Folds::merge(&units, &labels, FOLDS) else { return Ok(None) };

        let ranks = Ranks::new(x.select(Axis(0), &kept).view());
        let table = Table { ranks, labels, progress: &|_| progress(0.0) };
        let trials = sets.par_iter().filter(|set| !set.is_empty()).map(|set| {
            let votes = self.held_out_votes(&table, set, &folds, &places, Vec::new())?;
            let held_out =
                Vec::from_iter(votes.column(0).iter().map(|share| scale[0] + scale[1] * share));
            let errors = judged
                .iter()
                .zip(&held_out)
                .map(|(&row, own)| strata.weight(row) * (own - values[row]).powi(2));
            Ok((errors.sum::<f64>(), set, held_out))
        });
        let trials = trials.collect::<Result<Vec<_>, Error>>()?;
        let best = trials.into_iter().min_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, set, held_out)) = best.filter(|best| is_wanted(&best.2)) else {
            return Ok(None);
        };

        let (forest, columns) =
            self.grow(&table, set, &Vec::from_iter(0..kept.len()), TREES, FOLDS)?;
        let restored = table.ranks.restore(&forest, &columns)?;
        Ok(restored.map(|(forest, columns)| RegressionBlend {
            trees: RegressionForest { forest, scale },
            columns,
            held_out,
        }))
    }
}

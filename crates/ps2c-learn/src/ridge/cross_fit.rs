//! Left-out scores from only those features that were chosen without the row.

use std::collections::BTreeSet;

use ndarray::Array2;
use rayon::prelude::*;

use super::fit::Solved;
use super::{dual, search, tiled};
use crate::error::check_size;
use crate::{Error, Exposure, Targets};

impl Solved<'_> {
    /// Applies the exposure of `targets`, if they have one. `kept` are the rows that were fitted.
    pub(super) fn cross_fit(mut self, targets: Targets, kept: &[usize]) -> Result<Self, Error> {
        let Some(Exposure { rows, columns }) = targets.exposure else { return Ok(self) };
        check_size("masks of rows", targets.rows(), rows.len())?;
        check_size("masks of columns", self.fit.features, columns.len())?;
        let masks = Vec::from_iter(self.fit.sampled.iter().map(|&place| rows[kept[place]]));
        let rescore = |&mask: &u8| {
            let usable = Vec::from_iter((0..columns.len()).filter(|&j| columns[j] & mask == 0));
            let is_biased = mask == Exposure::NEVER_SCORED || usable.is_empty();
            let is_needed = !is_biased && usable.len() < columns.len();
            Ok((mask, is_biased, is_needed.then(|| self.left_out_with(&usable)).transpose()?))
        };
        let distinct = BTreeSet::from_iter(masks.iter().copied());
        let rescored = distinct.par_iter().map(rescore).collect::<Result<Vec<_>, Error>>()?;
        for (mask, is_biased, scores) in rescored {
            for place in (0..masks.len()).filter(|&place| masks[place] == mask) {
                self.is_biased[place] = is_biased;
                if let Some(scores) = &scores {
                    self.solution.left_out.row_mut(place).assign(&scores.row(place));
                }
            }
        }
        Ok(self)
    }

    /// The left-out scores of the sample under a ridge on some `columns`, with the same penalty for each.
    fn left_out_with(&self, columns: &[usize]) -> Result<Array2<f64>, Error> {
        let (fit, rows) = (&self.fit, self.fit.sampled.len());
        let mut cells = Vec::with_capacity(rows * columns.len());
        for row in self.z.outer_iter().skip(self.z.nrows() - rows) {
            let row = crate::matrix::contiguous(row);
            cells.extend(columns.iter().map(|&column| row[column]));
        }
        let z =
            Array2::from_shape_vec((rows, columns.len()), cells).expect("each row gave its cells");
        let gram = dual::gram(tiled::view(&z), &fit.progress)?;
        let folds = fit.folds.as_ref().map(|folds| folds.reordered(&fit.sampled));
        let penalty = self.solution.penalty * columns.len() as f64 / fit.features as f64;
        let solve =
            |penalty| dual::solve(&gram, &fit.sample, folds.as_ref(), rows, penalty, &fit.progress);
        Ok(search::at_least(penalty, columns.len(), solve)?.left_out)
    }
}

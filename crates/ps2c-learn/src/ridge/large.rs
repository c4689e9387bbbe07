//! When a fit is solved by [conjugate gradients](super::iterative), and what that is given.

use ndarray::{Array2, Axis};

use super::fit::{Fit, solve_operations};
use super::held::{Held, Packed};
use super::iterative::Problem;
use super::primal::BLOCK;
use super::search::{self, Solution};
use super::{dual, tiled};
use crate::Error;
use crate::scaling::Scaling;

/// Without groups, the sample is left out in parts of at most this share of all the rows.
const LEFT_OUT: f64 = 1.0 / 7.0;
/// The preconditioner's penalty is larger by this much for each feature, since a sample's small
/// eigenvalues say little about those of all the rows.
const SOFTENING: f64 = 0.1;
/// How much slower an operation is in a product with few columns than in a square one.
const SKINNY: f64 = 1.5;
/// The most bytes of [`Packed`] rows. More rows than that have their products summed, block by block.
const MOST_PACKED: f64 = (1 << 30) as f64;

pub(super) struct Plan {
    penalty: f64,
    /// The rows of each fold, counted with the sample last.
    folds: Vec<Vec<usize>>,
    /// The operations that it spares.
    saving: f64,
    /// Whether the rows would take more memory than their products, and so are packed.
    packs: bool,
}

impl Fit<'_> {
    fn order(&self) -> Vec<usize> {
        [&self.others[..], &self.sampled].concat()
    }

    /// A plan, if that is less work than the matrix products and the rows can be held.
    pub(super) fn plan(&self, penalty: f64) -> Option<Plan> {
        let sizes = [self.labels.rows(), self.sampled.len(), self.features];
        let [n, m, f] = sizes.map(|size| size as f64);
        let matrices = if self.folds.is_some() { 4.0 } else { 2.0 };
        let packs = n > matrices * f;
        if self.others.is_empty() || (packs && (self.params.clip.is_none() || n * f > MOST_PACKED))
        {
            return None;
        }
        let folds = match &self.folds {
            Some(folds) => folds.split(self.order().into_iter()),
            None => {
                // Dealt class by class, so that each part has its share of each.
                let mut places = Vec::from_iter(0..self.sampled.len());
                places.sort_by_key(|&place| self.sample.of_row[place]);
                let parts = (m / (LEFT_OUT * n)).ceil() as usize;
                let dealt = |part| places.iter().skip(part).step_by(parts);
                (0..parts).map(|p| dealt(p).map(|at| self.others.len() + at).collect()).collect()
            }
        };
        let columns = ((folds.len() + 1) * (self.labels.columns() - 1)) as f64;
        // Fitted to the steps that real datasets take.
        let steps = 5.0 + 4.0 * (f / penalty).sqrt();
        let direct = n * f * n.min(f) + solve_operations([n, m, f], self.folds.as_ref());
        let saving = direct - SKINNY * steps * 4.0 * (n + m) * f * columns.max(16.0);
        (saving > 0.0).then_some(Plan { penalty, folds, saving, packs })
    }

    /// All the rows, standardised, given the features of the `sample`: those that are packed, and
    /// the rest.
    pub(super) fn hold(
        &self,
        sample: Array2<f32>,
        scaling: &Scaling,
        plan: &Plan,
    ) -> Result<(Packed, Array2<f32>), Error> {
        let (to_pack, plain) = self.others.split_at(if plan.packs { self.others.len() } else { 0 });
        let mut packed = Packed::new(to_pack.len(), scaling);
        for rows in to_pack.chunks(BLOCK / 2) {
            let mut part = (self.fetch)(rows)?;
            scaling.standardise(&mut part);
            packed.extend(&part);
        }
        let mut z = Array2::zeros((plain.len() + sample.nrows(), self.features));
        let (mut others, mut last) = z.view_mut().split_at(Axis(0), plain.len());
        last.assign(&sample);
        drop(sample);
        let parts = others.axis_chunks_iter_mut(Axis(0), BLOCK / 8);
        for (rows, mut part) in plain.chunks(BLOCK / 8).zip(parts) {
            part.assign(&(self.fetch)(rows)?);
        }
        scaling.standardise(&mut z);
        Ok((packed, z))
    }

    /// Solves for the rows that are `packed` and those of `z`, which ends with the sample.
    pub(super) fn iterate(
        &self,
        packed: &Packed,
        z: &Array2<f32>,
        plan: &Plan,
    ) -> Result<Solution, Error> {
        let Self { features, sample, progress, .. } = self;
        progress.spare(plan.saving);
        let gram = dual::gram(self.sampled_of(z), progress)?;
        let labels = &self.labels.select(&self.order());
        let problem =
            Problem { z: Held { packed, plain: tiled::view(z) }, labels, folds: &plan.folds };
        search::at_least(plan.penalty, *features, |penalty| {
            let softened = penalty + SOFTENING * *features as f64;
            let Some(factor) = dual::factor(&gram, sample, softened, progress)? else {
                return Ok(None);
            };
            problem.solve(penalty, &factor, progress)
        })
    }
}

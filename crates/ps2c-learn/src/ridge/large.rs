//! When a fit is solved by [conjugate gradients](super::iterative), and what that is given.

use std::collections::BTreeMap;

use ndarray::{Array2, Axis};

use super::fit::{Fit, solve_operations};
use super::held::{Held, Packed};
use super::iterative::Problem;
use super::primal::BLOCK;
use super::search::{self, Solution};
use super::{dual, tiled};
use crate::Error;
use crate::scaling::Scaling;

/// The sample is left out in parts of at most this share of all the rows.
const LEFT_OUT: f64 = 1.0 / 7.0;
/// Groups are small, as those of duplicated rows are, if those of the sample have at most this many
/// rows on average.
const SMALL_GROUPS: f64 = 1.5;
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

    /// The rows that each fit but the whole one leaves out, counted with the sample last. Each such
    /// fit costs as much as the whole one. Only the sample's scores are wanted, so unless groups are
    /// large, a few parts of the sample with the rest of their groups stand in for the folds.
    fn left_out(&self) -> Vec<Vec<usize>> {
        let order = self.order();
        let group =
            |place: usize| self.groups.as_ref().map_or(place, |groups| groups[order[place]]);
        // Dealt class by class, so that each part has its share of each.
        let mut sampled = Vec::from_iter(self.others.len()..order.len());
        sampled.sort_by_key(|&place| self.labels.of_row[order[place]]);
        let count = (sampled.len() as f64 / (LEFT_OUT * order.len() as f64)).ceil() as usize;
        let mut part_of = BTreeMap::new();
        for &place in &sampled {
            let next = part_of.len() % count;
            part_of.entry(group(place)).or_insert(next);
        }
        let mut parts = vec![Vec::new(); count];
        for place in 0..order.len() {
            if let Some(&part) = part_of.get(&group(place)) {
                parts[part].push(place);
            }
        }
        let are_small = parts.concat().len() as f64 <= SMALL_GROUPS * part_of.len() as f64;
        match &self.folds {
            Some(folds) if !are_small || folds.count() <= count => folds.split(order.into_iter()),
            _ => parts,
        }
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
        let folds = self.left_out();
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

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::labels::Labels;
    use crate::{ClassWeight, RidgeParams};

    #[test]
    fn groups_are_left_out_whole_and_small_ones_add_no_fits() {
        const ROWS: usize = 4000;
        let (params, fetch) = (RidgeParams::new(), |_: &[usize]| Err(Error::Overflow));
        let alone: fn(usize) -> usize = |row| row;
        for (group, fits) in [(alone, 2), (|row| row % 3800, 2), (|row| row / 50, 4)] {
            let classes = Vec::from_iter((0..ROWS).map(|row| row % 2));
            let labels = Labels::new(classes, 2, ClassWeight::Uniform, None);
            let groups = Some(Vec::from_iter((0..ROWS).map(group)));
            let fit = Fit::new(&params, labels, groups, 1024, &fetch, &|_| true).unwrap();
            let (order, parts) = (fit.order(), fit.left_out());
            assert_eq!(parts.len(), fits);
            for part in &parts {
                let held = BTreeSet::from_iter(part.iter().map(|&place| group(order[place])));
                let members = (0..ROWS).filter(|&row| held.contains(&group(row)));
                assert_eq!(members.count(), part.len());
            }
            let sampled = parts.concat().into_iter().filter(|&place| place >= fit.others.len());
            assert_eq!(sampled.count(), fit.sampled.len());
        }
    }
}

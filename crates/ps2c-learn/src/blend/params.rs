//! Fitting a blend.

use ndarray::{Array2, ArrayView2, Axis};
use rayon::prelude::*;

use super::Blend;
use super::ranks::Ranks;
use super::weigh::Jury;
use crate::error::check_size;
use crate::folds::Folds;
use crate::forest::values::LEAST_SPLIT;
use crate::labels::Labels;
use crate::matrix::{check_feature_count, check_finite};
use crate::{ClassWeight, Error, ExtraTreesParams, Forest, Odds, Ridge, Targets};

pub(super) const FOLDS: usize = 4;
/// The most trees: in the blend, in each fold of a trial, and to rank the features with.
pub(super) const TREES: usize = 64;
const TRIAL_TREES: usize = 16;
const RANKING_TREES: usize = 8;
/// Ranks are exact in `f32` up to here.
const MAX_ROWS: usize = 1 << 24;

/// The parameters of a [`Blend`]: extra trees that count beside a ridge by as much as they help on
/// rows, or groups, that are left out.
///
/// The trees grow with the number of features F that they may keep. There are F²/8 of them, from 4
/// to 64, and a node with under 4/F² of the rows is a leaf.
#[derive(Debug, Clone, PartialEq)]
pub struct BlendParams {
    features: usize,
    seed: u64,
    class_weight: ClassWeight,
    must_gain: bool,
}

/// A blend, with the ridge that goes with it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Blended {
    /// The trees and their weight.
    pub blend: Blend,
    /// The ridge, [scaled](Blend::scale), with the temperature of the sum.
    pub ridge: Ridge,
    /// The columns that are the trees' features, ascending.
    pub columns: Vec<usize>,
    /// The share of the rows left out whose own class scored highest.
    pub accuracy: f64,
    /// The number of those rows.
    pub rows: usize,
    /// The log odds that the blend gave to those rows.
    pub held_out: Odds,
}

/// The places of one fold among the rows that are judged, and the trees' votes for those rows.
type FoldVotes = (Vec<usize>, Array2<f64>);

/// The training set of the trees.
pub(super) struct Table<'a> {
    pub(super) ranks: Ranks,
    pub(super) labels: Labels,
    pub(super) progress: &'a (dyn Fn(f64) -> bool + Sync),
}

impl BlendParams {
    /// For trees on at most so many `features`, with seed 0 and uniform class weights.
    pub fn new(features: usize) -> Self {
        Self { features, seed: 0, class_weight: ClassWeight::Uniform, must_gain: true }
    }

    /// The same seed gives the same blend at any thread count.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How much each row counts, in the trees and in their weight.
    #[must_use]
    pub fn class_weight(self, class_weight: ClassWeight) -> Self {
        Self { class_weight, ..self }
    }

    /// Whether the blend must beat the ridge by twice the standard error, as by default. If not, it
    /// is enough that the trees beat guessing by half of it: a few groups can prove little.
    #[must_use]
    pub fn must_gain(self, must_gain: bool) -> Self {
        Self { must_gain, ..self }
    }

    /// Tries trees on each of the `sets` of columns of `x`, and blends the best with `ridge`. There
    /// is no blend if none earns a place.
    ///
    /// `held_out` has the odds that ridges like it gave to some of the rows of `x`, without those
    /// rows or their groups. `progress` is always told 0, and cancels by returning `false`.
    pub fn fit(
        &self,
        (ridge, held_out): (&Ridge, &Odds),
        (x, sets): (ArrayView2<f32>, &[Vec<usize>]),
        targets: Targets,
        progress: &(dyn Fn(f64) -> bool + Sync),
    ) -> Result<Option<Blended>, Error> {
        self.check((x, sets), targets)?;
        check_size("rows of odds", held_out.rows.len(), held_out.odds.nrows())?;
        if let Some(odds) = held_out.odds.iter().find(|odds| !odds.is_finite()) {
            return Err(Error::parameter("the odds", "finite", odds));
        }
        let (kept, labels) = targets.check(self.class_weight)?;
        check_size("columns of odds", labels.classes(), held_out.odds.ncols())?;
        let units = targets.groups_of(&kept).unwrap_or_else(|| kept.clone());
        let Some(folds) = Folds::merge(&units, &labels, FOLDS) else { return Ok(None) };
        let is_judged = |row: &usize| folds.is_spread(labels.of_row[*row]);
        let rows = held_out.rows.iter().map(|row| kept.binary_search(row).ok().filter(is_judged));
        let (places, judged): (Vec<_>, Vec<_>) =
            rows.enumerate().filter_map(|(place, row)| Some((place, row?))).unzip();
        if judged.is_empty() {
            return Ok(None);
        }
        let jury = Jury::new(
            labels.select(&judged),
            judged.iter().map(|&row| units[row]).collect(),
            held_out.odds.select(Axis(0), &places),
        );

        let ranks = Ranks::new(x.select(Axis(0), &kept).view());
        let table = Table { ranks, labels, progress: &|_| progress(0.0) };
        let sets = Vec::from_iter(sets.iter().filter(|set| !set.is_empty()));
        let first = sets.par_iter().map(|set| self.fold_votes(&table, set, (&folds, 0), &judged));
        let first = first.collect::<Result<Vec<_>, _>>()?;
        if self.must_gain && first.iter().all(|(places, votes)| jury.is_hopeless(places, votes)) {
            return Ok(None);
        }
        let trials = sets.into_par_iter().zip(first).map(|(set, first)| {
            Ok((
                set,
                jury.try_votes(self.held_out_votes(&table, set, &folds, &judged, vec![first])?),
            ))
        });
        let trials = trials.collect::<Result<Vec<_>, Error>>()?;
        let best = trials.iter().max_by(|a, b| a.1.evidence.total_cmp(&b.1.evidence));
        let earned =
            best.and_then(|(set, trial)| Some((set, jury.verdict(trial, self.must_gain)?)));
        let Some((set, verdict)) = earned else { return Ok(None) };

        let all = Vec::from_iter(0..kept.len());
        let (forest, columns) = self.grow(&table, set, &all, TREES, FOLDS)?;
        let Some((forest, columns)) = table.ranks.restore(&forest, &columns)? else {
            return Ok(None);
        };
        // The sum keeps the size of a ridge's scores, which span 2 where probabilities span 1.
        let own = verdict.ridge * ridge.temperature();
        let temperature = own + verdict.trees / 2.0;
        let weights = [verdict.trees, own].map(|weight| weight / temperature);
        let blend = Blend::from_parts(forest, weights[0], weights[1], verdict.share)?;
        let (ridge, accuracy) = (blend.scale(ridge, temperature)?, verdict.accuracy);
        let held_out =
            Odds { rows: judged.iter().map(|&row| kept[row]).collect(), odds: verdict.odds };
        Ok(Some(Blended { blend, ridge, columns, accuracy, rows: judged.len(), held_out }))
    }

    pub(super) fn check(
        &self,
        (x, sets): (ArrayView2<f32>, &[Vec<usize>]),
        targets: Targets,
    ) -> Result<(), Error> {
        check_feature_count(self.features)?;
        check_feature_count(x.ncols())?;
        check_size("labels", x.nrows(), targets.rows())?;
        if x.nrows() > MAX_ROWS {
            return Err(Error::parameter("the number of rows", "at most 2^24", x.nrows()));
        }
        if let Some(column) = sets.iter().flatten().find(|&&column| column >= x.ncols()) {
            return Err(Error::parameter("a column", "below the number of columns", column));
        }
        check_finite(x, |row| row)
    }

    /// For each of the `judged` rows, the votes of trees that were grown without its fold. Those of
    /// the first folds may be `known`.
    pub(super) fn held_out_votes(
        &self,
        table: &Table<'_>,
        set: &[usize],
        folds: &Folds,
        judged: &[usize],
        mut known: Vec<FoldVotes>,
    ) -> Result<Array2<f64>, Error> {
        let others = (known.len()..folds.count()).into_par_iter();
        let others = others.map(|fold| self.fold_votes(table, set, (folds, fold), judged));
        known.extend(others.collect::<Result<Vec<_>, _>>()?);
        let mut votes = Array2::zeros((judged.len(), known[0].1.ncols()));
        for (places, part) in known {
            places.iter().zip(part.outer_iter()).for_each(|(&to, v)| votes.row_mut(to).assign(&v));
        }
        Ok(votes)
    }

    fn fold_votes(
        &self,
        table: &Table<'_>,
        set: &[usize],
        (folds, fold): (&Folds, usize),
        judged: &[usize],
    ) -> Result<FoldVotes, Error> {
        let mut members = folds.split(0..table.labels.rows());
        members.remove(fold);
        let (forest, columns) = self.grow(table, set, &members.concat(), TRIAL_TREES, fold)?;
        let places = folds.split(judged.iter().copied()).swap_remove(fold);
        let rows = Vec::from_iter(places.iter().map(|&place| judged[place]));
        Ok((places, forest.probability_matrix(table.part(&rows, &columns).view())?))
    }

    /// At most `most` trees on these `rows`, and the columns of `set` that are their features: of those
    /// that tell anything alone, the ones that a few trees made most of. Each `turn` has seeds of its own.
    pub(super) fn grow(
        &self,
        table: &Table<'_>,
        set: &[usize],
        rows: &[usize],
        most: usize,
        turn: usize,
    ) -> Result<(Forest, Vec<usize>), Error> {
        let (labels, square) = (table.labels.select(rows), self.features.saturating_pow(2));
        let grow = |columns: &[usize], trees: usize, step: usize| {
            let seed = self.seed.wrapping_add((2 * turn + step) as u64);
            let mut params = ExtraTreesParams::new().trees(trees).seed(seed);
            params.least_split = (rows.len() / (square / 4).max(8))
                .max(labels.values.as_ref().map_or(0, |_| LEAST_SPLIT));
            params.grow(table.part(rows, columns).view(), &labels, table.progress)
        };
        let mut columns = set.to_vec();
        columns.retain(|&column| table.ranks.tells(column, rows, &labels));
        if columns.is_empty() {
            columns = set.to_vec();
        }
        if columns.len() > self.features {
            let set = std::mem::take(&mut columns);
            let merits = grow(&set, RANKING_TREES, 0)?.importances().sum_axis(Axis(0));
            let mut order = Vec::from_iter(0..set.len());
            order.sort_by(|&a, &b| merits[b].total_cmp(&merits[a]));
            columns = order[..self.features].iter().map(|&place| set[place]).collect();
        }
        Ok((grow(&columns, (square / 8).clamp(4, most), 1)?, columns))
    }
}

impl Table<'_> {
    fn part(&self, rows: &[usize], columns: &[usize]) -> Array2<f32> {
        let shape = (rows.len(), columns.len());
        Array2::from_shape_fn(shape, |(i, j)| self.ranks.x[[rows[i], columns[j]]])
    }
}

//! Deals whole units to folds, so that each fold has about its share of every stratum.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rand::seq::SliceRandom;

use super::Strata;
use super::Units;
use crate::random::{Unit, stream};

/// The fold of each unit. The largest units go first, each to the fold that has least of its
/// strata so far, and of several such to the smallest. So no fold is empty while units last.
pub(crate) fn deal(units: &Units, strata: Strata<'_>, folds: usize, seed: u64) -> Vec<usize> {
    let mut contents = vec![BTreeMap::<usize, usize>::new(); units.count()];
    for (&unit, &stratum) in units.of_series.iter().zip(strata.of_row) {
        *contents[unit].entry(stratum).or_default() += 1;
    }
    let size = |unit: usize| contents[unit].values().sum::<usize>();
    let mut order = Vec::from_iter(0..units.count());
    order.shuffle(&mut stream(seed, Unit::Folds));
    // Stratum by stratum, so that what is left over of one stratum fills the folds that another left short.
    order.sort_by_cached_key(|&unit| (Reverse(size(unit)), contents[unit].keys().next().copied()));

    let totals = strata.sizes();
    let mut held = vec![(0, BTreeMap::<usize, usize>::new()); folds];
    let mut fold_of = vec![0; units.count()];
    for unit in order {
        // What the unit would add to the sum of the fold's squared shares of the strata.
        let crowding = |fold: usize| -> f64 {
            let overlap = |(stratum, count): (&usize, &usize)| {
                (held[fold].1.get(stratum).unwrap_or(&0) * count) as f64
                    / (totals[*stratum] as f64).powi(2)
            };
            contents[unit].iter().map(overlap).sum()
        };
        let costs = (0..folds).map(|fold| (crowding(fold), held[fold].0, fold));
        let fold =
            costs.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1))).map_or(0, |best| best.2);
        fold_of[unit] = fold;
        held[fold].0 += size(unit);
        contents[unit]
            .iter()
            .for_each(|(&stratum, count)| *held[fold].1.entry(stratum).or_default() += count);
    }
    fold_of
}

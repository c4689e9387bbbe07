//! The nearest bag, found through inverted lists.
//!
//! Both distances are the query's own squared norm, which ranks nothing, plus terms that only
//! shared words change. So a query visits only the series it shares a word with.

use rustc_hash::FxHashMap;

use crate::Error;
use crate::bags::{Bags, Count, Table};
use crate::cancel::KeepGoing;
use crate::training::{Training, first_greatest};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Distance {
    /// Σ (a − b)² over all words.
    Euclidean,
    /// Σ (a − b)² over the words of the query a.
    Boss,
}

/// A word held by more than one series in this many is quicker as a full row, which vectorises.
const COMMON: usize = 3;

/// Scores are whole numbers below 2^53, so `f64` holds them exactly.
#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    distance: Distance,
    by_word: Table,
    /// Each common word's count in every series.
    full_rows: FxHashMap<u32, Vec<f64>>,
    /// Each series' score against a query it shares no word with.
    unshared: Vec<f64>,
}

impl Neighbours {
    pub(crate) fn new(bags: &Bags, distance: Distance) -> Self {
        let unshared = bags.by_series().rows().map(|bag| match distance {
            Distance::Euclidean => bag.iter().map(|cell| f64::from(cell.count).powi(2)).sum(),
            Distance::Boss => 0.0,
        });
        let unshared: Vec<f64> = unshared.collect();
        let by_word = bags.by_word();
        let common =
            (0..).zip(by_word.rows()).filter(|(_, cells)| is_common(cells, unshared.len()));
        let full_rows = common.map(|(word, holders)| {
            let mut row = vec![0.0; unshared.len()];
            for holder in holders {
                row[holder.column as usize] = holder.count.into();
            }
            (word, row)
        });
        Self { distance, full_rows: full_rows.collect(), by_word, unshared }
    }

    /// The first of the nearest series other than `left_out`. `scores` is scratch space.
    pub(crate) fn nearest(
        &self,
        bag: &[Count],
        left_out: Option<usize>,
        scores: &mut Vec<f64>,
    ) -> usize {
        scores.clone_from(&self.unshared);
        match self.distance {
            Distance::Euclidean => self.add_shared(bag, scores, |a, b| -2.0 * a * b),
            Distance::Boss => self.add_shared(bag, scores, |a, b| b * (b - 2.0 * a)),
        }
        if let Some(row) = left_out {
            scores[row] = f64::INFINITY;
        }
        first_greatest(scores.iter().map(|score| -score))
    }

    /// `term` must be zero for a series that lacks the word.
    fn add_shared(&self, bag: &[Count], scores: &mut [f64], term: impl Fn(f64, f64) -> f64) {
        for word in bag {
            let (a, holders) = (f64::from(word.count), self.by_word.row(word.column as usize));
            if is_common(holders, scores.len()) {
                for (score, &b) in scores.iter_mut().zip(&self.full_rows[&word.column]) {
                    *score += term(a, b);
                }
            } else {
                for holder in holders {
                    scores[holder.column as usize] += term(a, holder.count.into());
                }
            }
        }
    }
}

fn is_common(holders: &[Count], series: usize) -> bool {
    holders.len() * COMMON > series
}

/// How many series have a nearest other series of their own class, if `needed` or more do.
pub(crate) fn leave_one_out(
    bags: &Bags,
    distance: Distance,
    training: &Training,
    needed: usize,
    keep_going: KeepGoing,
) -> Result<Option<usize>, Error> {
    let neighbours = Neighbours::new(bags, distance);
    let mut scores = Vec::new();
    training.count_correct(needed, keep_going, |row| {
        training.classes[neighbours.nearest(bags.by_series().row(row), Some(row), &mut scores)]
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{PlainBag, bags, plain_bag, random_words};

    fn plain_distance(a: &PlainBag, b: &PlainBag, distance: Distance) -> i64 {
        let count = |bag: &PlainBag, word| bag.get(&word).copied().unwrap_or(0);
        (0..100)
            .filter(|word| matches!(distance, Distance::Euclidean) || a.contains_key(word))
            .map(|word| (count(a, word) - count(b, word)).pow(2))
            .sum()
    }

    #[test]
    fn inverted_lists_find_what_a_scan_finds() {
        for (seed, vocabulary) in (0..).zip([2, 5, 20, 90]) {
            for distance in [Distance::Euclidean, Distance::Boss] {
                let train = random_words(seed, 25, vocabulary);
                let scan = |query: &[u64], left_out| {
                    let to = |&row: &usize| {
                        plain_distance(&plain_bag(query), &plain_bag(&train[row]), distance)
                    };
                    (0..train.len()).filter(|&row| Some(row) != left_out).min_by_key(to)
                };
                let bags = bags(&train);
                let neighbours = Neighbours::new(&bags, distance);
                for (row, bag) in bags.by_series().rows().enumerate() {
                    let found = neighbours.nearest(bag, Some(row), &mut Vec::new());
                    assert_eq!(Some(found), scan(&train[row], Some(row)));
                }
                let known = bags.into_vocabulary();
                for query in random_words(seed + 50, 10, vocabulary + 5) {
                    let bag = known.bag(query.iter().map(|&word| (word, 1)));
                    let found = neighbours.nearest(&bag, None, &mut Vec::new());
                    assert_eq!(Some(found), scan(&query, None));
                }
            }
        }
    }
}

//! The nearest bag, found through inverted lists.
//!
//! Both distances are the query's own squared norm, which ranks nothing, plus terms that only
//! shared words change. So a query visits only the series it shares a word with.

use crate::Error;
use crate::bags::{Bags, Count, Table};
use crate::cancel::KeepGoing;
use crate::training::Training;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Distance {
    /// Σ (a − b)² over all words.
    Euclidean,
    /// Σ (a − b)² over the words of the query a.
    Boss,
}

#[derive(Clone, Debug)]
pub(crate) struct Neighbours {
    distance: Distance,
    by_word: Table,
    /// Each series' score against a query it shares no word with.
    unshared: Vec<i64>,
}

impl Neighbours {
    pub(crate) fn new(bags: &Bags, distance: Distance) -> Self {
        let unshared = bags.by_series().rows().map(|bag| match distance {
            Distance::Euclidean => bag.iter().map(|cell| i64::from(cell.count).pow(2)).sum(),
            Distance::Boss => 0,
        });
        Self { distance, by_word: bags.by_word(), unshared: unshared.collect() }
    }

    /// The first of the nearest series other than `left_out`. `scores` is scratch space.
    pub(crate) fn nearest(
        &self,
        bag: &[Count],
        left_out: Option<usize>,
        scores: &mut Vec<i64>,
    ) -> usize {
        scores.clone_from(&self.unshared);
        match self.distance {
            Distance::Euclidean => self.add_shared(bag, scores, |a, b| -2 * a * b),
            Distance::Boss => self.add_shared(bag, scores, |a, b| b * (b - 2 * a)),
        }
        if let Some(row) = left_out {
            scores[row] = i64::MAX;
        }
        let nearest = scores.iter().enumerate().min_by_key(|&(_, &score)| score);
        nearest.map_or(0, |(row, _)| row)
    }

    fn add_shared(&self, bag: &[Count], scores: &mut [i64], term: impl Fn(i64, i64) -> i64) {
        for word in bag {
            for holder in self.by_word.row(word.column as usize) {
                scores[holder.column as usize] += term(word.count.into(), holder.count.into());
            }
        }
    }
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

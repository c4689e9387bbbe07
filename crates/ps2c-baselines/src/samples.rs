//! Seeded data, and the plain bags that the unit tests compare with.

use std::collections::BTreeMap;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::bags::Bags;
use crate::series::Series;
use crate::training::Training;

pub(crate) type PlainBag = BTreeMap<u64, i64>;

pub(crate) fn walk(seed: u64, length: usize) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let step = |x: &f64| Some(x + rng.random_range(-1.0..1.0));
    std::iter::successors(Some(0.5), step).take(length).collect()
}

/// Walks of three classes, which a faint wave of each class's own period tells apart.
pub(crate) fn training(seed: u64, count: usize, length: usize) -> Training {
    let classes: Vec<usize> = (0..count).map(|i| i % 3).collect();
    let series = classes.iter().zip(seed * 1000..).map(|(&class, seed)| {
        let wave = |t: usize| 0.5 * (t as f64 * 0.5 * (class + 1) as f64).sin();
        let points = walk(seed, length).into_iter().enumerate();
        Series::new(&points.map(|(t, x)| x + wave(t)).collect::<Vec<_>>())
    });
    Training { series: series.collect(), classes, class_count: 3 }
}

pub(crate) fn random_words(seed: u64, count: usize, vocabulary: u64) -> Vec<Vec<u64>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut words = |_| {
        let length = rng.random_range(1..20);
        (0..length).map(|_| rng.random_range(0..vocabulary)).collect()
    };
    (0..count).map(&mut words).collect()
}

pub(crate) fn plain_bag(words: &[u64]) -> PlainBag {
    let mut bag = PlainBag::new();
    for &word in words {
        *bag.entry(word).or_default() += 1;
    }
    bag
}

pub(crate) fn bags(words: &[Vec<u64>]) -> Bags {
    let mut bags = Bags::default();
    for words in words {
        bags.push(words.iter().map(|&word| (word, 1)));
    }
    bags
}

//! A user's quality measure, and the way from a draw back to the corpus.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use ps2c_sampler::{ChiSquared, Corpus, Index, Measure, Sampler, Trie};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Class 2 has no series.
fn index() -> Index {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let series = [0, 1, 1, 3, 3, 3].repeat(6).into_iter().map(|class: u8| {
        (class.into(), Vec::from_iter((0..30).map(|_| random.random_range(0..3).min(class + 1))))
    });
    Index::new(&Corpus::from_words(3, series).unwrap(), 7)
}

/// Each pattern with its quality, to nine digits.
fn contents(trie: Trie) -> BTreeMap<Vec<u8>, String> {
    trie.into_draws(0).map(|draw| (draw.symbols, format!("{:.9}", draw.quality))).collect()
}

#[test]
fn chi_squared_as_a_measure_gives_the_built_in_tries() {
    let index = index();
    for min_quality in [0.011, 0.051, 0.201] {
        let sampler = Sampler::new(min_quality, 0.5).unwrap();
        let built_in = sampler.class_tries(&index).into_iter().chain([sampler.trie(&index)]);
        let built_in = Vec::from_iter(built_in.map(contents));
        assert!(!built_in[3].is_empty() && !built_in[4].is_empty());
        let mut measured = sampler.class_tries_with(&index, &ChiSquared);
        measured.push(sampler.trie_with(&index, &ChiSquared));
        assert_eq!(Vec::from_iter(measured.into_iter().map(contents)), built_in);
    }
}

/// χ², which counts the patterns that it is asked about.
struct Counted {
    has_bound: bool,
    calls: Cell<usize>,
}

impl Measure for Counted {
    fn quality(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        self.calls.set(self.calls.get() + 1);
        ChiSquared.quality(holders, sizes)
    }

    fn bound(&self, holders: &[usize], sizes: &[usize]) -> f64 {
        if self.has_bound { ChiSquared.bound(holders, sizes) } else { f64::INFINITY }
    }
}

#[test]
fn a_bound_saves_work_and_loses_no_pattern() {
    let (index, sampler) = (index(), Sampler::new(0.2, 0.5).unwrap());
    let [pruned, whole] = [true, false].map(|has_bound| {
        let measure = Counted { has_bound, calls: Cell::new(0) };
        (contents(sampler.trie_with(&index, &measure)), measure.calls.get())
    });
    assert_eq!(pruned.0, whole.0);
    assert!(pruned.1 < whole.1, "{} against {}", pruned.1, whole.1);
}

#[test]
fn a_quality_that_is_not_a_positive_number_is_never_drawn() {
    let (index, sampler) = (index(), Sampler::new(0.0, 0.5).unwrap());
    for quality in [f64::NAN, f64::INFINITY, -1.0, 0.0] {
        let trie = sampler.trie_with(&index, &|_: &[usize], _: &[usize]| quality);
        assert_eq!(trie.into_draws(0).next(), None);
    }
}

#[test]
fn every_occurrence_of_a_draw_can_be_chosen() {
    let index_of = |words| Index::new(&Corpus::from_words(2, words).unwrap(), 2);
    let index = index_of([(0, [1, 1, 0, 1, 1]), (1, [0, 1, 0, 1, 0])]);
    let draw = Sampler::new(0.5, 1.0).unwrap().trie(&index).into_draws(0).next().unwrap();
    let places = (0..40).map(|seed| draw.random_occurrence(&index, seed).unwrap());
    assert_eq!(
        BTreeSet::from_iter(places.map(|at| (at.series, at.start))),
        [(0, 0), (0, 3)].into()
    );
    assert_eq!(draw.random_occurrence(&index_of([(0, [0; 5]), (1, [0; 5])]), 0), None);
}

//! The paper's arithmetic, and the distribution of the draws.

use std::collections::BTreeMap;

use ps2c_index::Walk;
use ps2c_sampler::{Corpus, Error, Index, Quality, Sampler, Trie};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use statrs::distribution::{ChiSquared, ContinuousCDF};

/// Three of these end at inner nodes.
const PATTERNS: [(&str, f64); 6] =
    [("ab", 0.5), ("abc", 0.9), ("abca", 0.3), ("abb", 0.6), ("ba", 0.4), ("bac", 0.7)];

fn trie(temperature: f64) -> Trie {
    let mut trie = Trie::new(temperature).unwrap();
    PATTERNS.iter().for_each(|(pattern, q)| trie.insert(pattern.as_bytes(), *q));
    trie
}

fn order(trie: Trie, seed: u64) -> Vec<String> {
    trie.into_draws(seed).map(|draw| String::from_utf8(draw.symbols).unwrap()).collect()
}

#[test]
fn the_papers_coffee_arithmetic_holds() {
    let quality = Quality::new(&[14, 14]);
    let q = quality.overall([(1, 13)]);
    assert!((q - 0.867).abs() < 5e-4);
    assert!((quality.for_class(1, 13, 13) - q).abs() < 1e-12);
    assert_eq!(quality.for_class(0, 0, 13), 0.0);
    assert_eq!(quality.overall([(0, 14), (1, 14)]), 0.0);

    let mut trie = Trie::new(0.33).unwrap();
    trie.insert(b"ffe", quality.overall([(0, 14)]));
    trie.insert(b"ffc", q);
    assert!((trie.weight(b"ffc") - 0.65).abs() < 5e-3);
    assert!((trie.weight(b"ff") - 1.65).abs() < 5e-3);
}

#[test]
fn quality_is_chi_squared_over_the_cells() {
    let (sizes, counts) = ([5, 9, 3], [4, 2, 0]);
    let mut chi_squared = 0.0;
    for (size, count) in sizes.into_iter().zip(counts) {
        for (observed, margin) in [(count, 6.0), (size - count, 11.0)] {
            let expected = size as f64 * margin / 17.0;
            chi_squared += (observed as f64 - expected).powi(2) / expected;
        }
    }
    let q = Quality::new(&sizes).overall(counts.into_iter().enumerate());
    assert!((q - chi_squared / 17.0).abs() < 1e-12);
}

/// The p-value of the first two draws, against weights q^`exponent` without replacement.
fn goodness_of_fit(temperature: f64, exponent: f64) -> f64 {
    const RUNS: u64 = 20_000;
    let mut seen = BTreeMap::<_, f64>::new();
    for seed in 0..RUNS {
        *seen.entry(order(trie(temperature), seed)[..2].join(" ")).or_default() += 1.0;
    }
    let weights = PATTERNS.map(|(pattern, q)| (pattern, q.powf(exponent)));
    let total: f64 = weights.iter().map(|entry| entry.1).sum();
    let mut statistic = 0.0;
    for (first, a) in weights {
        for (second, b) in weights.into_iter().filter(|entry| entry.0 != first) {
            let expected = RUNS as f64 * a / total * b / (total - a);
            let observed = seen.get(&format!("{first} {second}")).unwrap_or(&0.0);
            statistic += (observed - expected).powi(2) / expected;
        }
    }
    ChiSquared::new(29.0).unwrap().sf(statistic)
}

#[test]
fn draws_follow_the_tempered_qualities() {
    for temperature in [1.0, 0.5, 0.33] {
        assert!(goodness_of_fit(temperature, 1.0 / temperature) > 0.001, "τ = {temperature}");
    }
    assert!(goodness_of_fit(0.5, 1.8) < 0.001, "the test must notice a wrong exponent");
}

#[test]
fn a_tiny_temperature_sorts_by_quality() {
    for temperature in [1e-3, 1e-9, 5e-324] {
        assert_eq!(order(trie(temperature), 3), ["abc", "bac", "abb", "ab", "ba", "abca"]);
    }
}

#[test]
fn a_seed_fixes_the_draws() {
    assert_eq!(order(trie(1.0), 0), ["abb", "abca", "ba", "bac", "ab", "abc"]);
}

#[test]
fn pruning_loses_no_pattern() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for min_quality in [0.01, 0.05, 0.2, 0.5] {
        let mut corpus = Corpus::new(3).unwrap();
        for class in [0, 1, 1, 2, 2, 2].repeat(6) {
            let word: Vec<u8> = (0..30).map(|_| random.random_range(0..3).min(class + 1)).collect();
            corpus.push(class.into(), [word]).unwrap();
        }
        let index = Index::new(&corpus, 7);
        let quality = Quality::new(index.class_sizes());
        let mut expected = vec![Vec::new(); 4];
        index.walk(2, |pattern| {
            let holders = pattern.support().map(|entry| entry.1).sum();
            let scores = pattern
                .support()
                .filter(|entry| entry.1 >= 2)
                .map(|(c, n)| (c, quality.for_class(c, n, holders)));
            for (trie, q) in scores.chain([(3, quality.overall(pattern.support()))]) {
                if q >= min_quality {
                    expected[trie].push(pattern.symbols().to_vec());
                }
            }
            Walk::Extend
        });
        assert!(!expected[3].is_empty());
        let sampler = Sampler::new(min_quality, 0.5).unwrap();
        let tries = sampler.class_tries(&index).into_iter().chain([sampler.trie(&index)]);
        for (trie, expected) in tries.zip(expected) {
            let mut drawn: Vec<_> = trie.into_draws(0).map(|draw| draw.symbols).collect();
            drawn.sort();
            assert_eq!(drawn, expected);
        }
    }
}

#[test]
fn parameters_are_checked() {
    assert_eq!(Sampler::new(1.5, 0.5).unwrap_err(), Error::MinQuality(1.5));
    assert_eq!(Sampler::new(0.5, 0.0).unwrap_err(), Error::Temperature(0.0));
    assert!(Sampler::new(f64::NAN, 0.5).is_err() && Trie::new(f64::NAN).is_err());
}

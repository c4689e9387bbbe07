//! The index against a scan of every substring.

use std::collections::{BTreeMap, BTreeSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ps2c_index::{Corpus, Error, Index, Walk};

type Series = (usize, Vec<Vec<u8>>);
type Place = (usize, usize, usize);

fn scan(series: &[Series], max_length: usize) -> BTreeMap<Vec<u8>, Vec<Place>> {
    let mut found = BTreeMap::<_, Vec<_>>::new();
    for (s, (_, words)) in series.iter().enumerate() {
        for (w, word) in words.iter().enumerate() {
            for length in 2..=max_length {
                for (start, pattern) in word.windows(length).enumerate() {
                    found.entry(pattern.to_vec()).or_default().push((s, w, start));
                }
            }
        }
    }
    found
}

fn index_of(alphabet: u8, series: &[Series], max_length: usize) -> Index {
    let mut corpus = Corpus::new(alphabet.into()).unwrap();
    series.iter().for_each(|(class, words)| corpus.push(*class, words).unwrap());
    Index::new(&corpus, max_length)
}

/// Words made of runs, like those of smooth series, so that long repeats are common.
fn corpora() -> impl Strategy<Value = (u8, Vec<Series>)> {
    (1..5u8, 2..6usize).prop_flat_map(|(alphabet, run)| {
        let word = vec((0..alphabet, 1..run), 0..25)
            .prop_map(|runs| runs.into_iter().flat_map(|(s, n)| vec![s; n]).collect());
        (Just(alphabet), vec((0..4usize, vec(word, 0..3)), 0..8))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn patterns_supports_and_occurrences_match(
        (alphabet, series) in corpora(),
        max_length in 0..12usize,
    ) {
        let index = index_of(alphabet, &series, max_length);
        let expected = scan(&series, max_length);
        let mut listed = Vec::new();
        index.walk(2, |pattern| {
            listed.push((pattern.symbols().to_vec(), pattern.support().collect::<Vec<_>>()));
            Walk::Extend
        });
        prop_assert_eq!(listed.len(), expected.len());
        for ((symbols, support), (pattern, places)) in listed.into_iter().zip(expected) {
            prop_assert_eq!(&symbols, &pattern);
            let mut counts = BTreeMap::new();
            for holder in places.iter().map(|place| place.0).collect::<BTreeSet<_>>() {
                *counts.entry(series[holder].0).or_insert(0) += 1;
            }
            prop_assert_eq!(support, counts.into_iter().collect::<Vec<_>>());
            let found = index.find(&pattern).unwrap().occurrences();
            let mut found: Vec<Place> = found.map(|o| (o.series, o.word, o.start)).collect();
            found.sort_unstable();
            prop_assert_eq!(found, places);
        }
    }

    #[test]
    fn fuzzy_support_allows_one_difference(
        (alphabet, series) in corpora(),
        pattern in vec(0..4u8, 1..7),
    ) {
        let near = |run: &[u8]| run.iter().zip(&pattern).filter(|(a, b)| a != b).count() <= 1;
        let mut counts = BTreeMap::new();
        for (class, words) in &series {
            if words.iter().any(|word| word.windows(pattern.len()).any(near)) {
                *counts.entry(*class).or_insert(0) += 1;
            }
        }
        let support = index_of(alphabet, &series, 6).fuzzy_support(&pattern);
        prop_assert_eq!(support, Vec::from_iter(counts));
    }
}

#[test]
fn pruning_leaves_out_extensions() {
    let mut listed = Vec::new();
    index_of(2, &[(0, vec![vec![0, 1, 1, 0]])], 4).walk(2, |pattern| {
        listed.push(pattern.symbols().to_vec());
        if pattern.symbols() == [0, 1] { Walk::Prune } else { Walk::Extend }
    });
    assert_eq!(listed, [vec![0, 1], vec![1, 0], vec![1, 1], vec![1, 1, 0]]);
}

#[test]
fn absent_patterns_are_not_found() {
    let index = index_of(2, &[(0, vec![vec![0, 1, 1, 0]])], 3);
    for pattern in [&[][..], &[0, 0], &[7], &[0, 1, 1, 0]] {
        assert!(index.find(pattern).is_none(), "{pattern:?}");
    }
}

#[test]
fn a_refused_series_leaves_no_trace() {
    let mut corpus = Corpus::new(2).unwrap();
    let refused = corpus.push(0, [[1, 1], [0, 2]]);
    assert!(matches!(refused, Err(Error::Symbol { symbol: 2, alphabet: 2, .. })));
    assert_eq!(corpus.push(usize::MAX, [[1, 1]]), Err(Error::Class(usize::MAX)));
    corpus.push(1, [[0, 0]]).unwrap();
    let index = Index::new(&corpus, 2);
    assert_eq!(index.class_sizes(), [0, 1]);
    assert!(index.find(&[1, 1]).is_none());
}

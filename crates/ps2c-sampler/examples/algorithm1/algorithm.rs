//! Algorithm 1 of Raza and Kramer (2021), with the discretiser and the quality measure left open.

use anyhow::{Context, Result, ensure};
use ps2c_sampler::{Corpus, Index, Measure, Sampler};
use ps2c_sax::Discretiser;
use ps2c_transform::{Feature, Shapelet, Transform};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// The most symbols in a pattern.
const L_MAX: usize = 20;
/// The least quality of a pattern.
const S_MIN: f64 = 0.05;
/// The temperature: a pattern of quality q has the weight q^(1/τ).
const TAU: f64 = 0.5;
/// The patterns drawn at each resolution.
const K: usize = 4;

/// The paper's A × Ω: a discretiser for each alphabet size α and each window ω.
pub(crate) fn at_each_resolution<D>(
    new: impl Fn(usize, usize) -> Result<D, ps2c_sax::Error>,
) -> Result<Vec<D>> {
    let pairs = (2..=8).flat_map(|alpha| (2..=6).map(move |omega| (alpha, omega)));
    pairs.map(|(alpha, omega)| Ok(new(alpha, omega)?)).collect()
}

/// Samples shapelets from the z-normalised series `train`, whose `classes` are numbered from 0.
/// The transform turns any series into its distances to those shapelets.
pub(crate) fn ps2c(
    train: &[Vec<f64>],
    classes: &[usize],
    discretisers: &[impl Discretiser],
    measure: &impl Measure,
    seed: u64,
) -> Result<Transform> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut shapelets = Vec::new();
    for discretiser in discretisers {
        // Discretize
        let words = train.iter().map(|series| discretiser.word(series));
        let corpus =
            Corpus::from_words(discretiser.alphabet(), classes.iter().copied().zip(words))?;
        // CreateSuffixTrees
        let index = Index::new(&corpus, L_MAX);
        // FitPatternSampler (Algorithm 2)
        let trie = Sampler::new(S_MIN, TAU)?.trie_with(&index, measure);
        // CreateFeatureSets (Algorithm 3): SamplePattern, then PerformReverseLookup
        for pattern in trie.into_draws(random.next_u64()).take(K) {
            let at = pattern.random_occurrence(&index, random.next_u64()).context("not indexed")?;
            let values =
                discretiser.reverse_lookup(&train[at.series], at.start, pattern.symbols.len());
            shapelets.push(Shapelet::from_subsequence(values)?);
        }
    }
    // MergeFeatureSets
    ensure!(!shapelets.is_empty(), "no pattern has a quality of at least {S_MIN}");
    Ok(Transform::new(shapelets, &[Feature::Distance])?)
}

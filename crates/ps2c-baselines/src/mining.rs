//! MiSTiCl's string mining: the patterns that best mark each class.

use std::cmp::Reverse;

use ps2c_index::{Index, Pattern, Walk};
use ps2c_sampler::Quality;

use crate::Error;
use crate::cancel::KeepGoing;

/// A class's pattern is in at least this percentage of its series.
const LEAST_PERCENT_WITHIN: usize = 20;
/// It is in at most this percentage of the other series.
const MOST_PERCENT_ELSEWHERE: usize = 10;
const PATTERNS_PER_CLASS: usize = 2;
const LEAST_SYMBOLS: usize = 2;

/// The best patterns of one class so far, best first, with their χ²/N.
#[derive(Clone, Debug, Default)]
struct Leaders(Vec<(f64, Vec<u8>)>);

impl Leaders {
    /// Where a pattern would rank, if among the leaders. Of equals the shorter goes first.
    fn place(&self, quality: f64, length: usize) -> Option<usize> {
        let ahead = |(q, symbols): &(f64, Vec<u8>)| {
            (*q, Reverse(symbols.len())) >= (quality, Reverse(length))
        };
        Some(self.0.partition_point(ahead)).filter(|&place| place < PATTERNS_PER_CLASS)
    }
}

/// For each class its best patterns, of any length.
pub(crate) fn best_patterns(
    index: &Index,
    keep_going: KeepGoing,
) -> Result<Vec<Vec<Vec<u8>>>, Error> {
    let sizes = index.class_sizes();
    let (quality, total) = (Quality::new(sizes), sizes.iter().sum::<usize>());
    let mut leaders = vec![Leaders::default(); sizes.len()];
    let (mut visits, mut cancelled) = (0_usize, false);
    index.walk(LEAST_SYMBOLS, |pattern| {
        cancelled = cancelled || (visits.is_multiple_of(1024) && !keep_going());
        visits += 1;
        let mut step = Walk::Prune;
        if cancelled {
            return step;
        }
        let (length, holders) = (pattern.symbols().len(), holders(pattern));
        for (class, within) in pattern.support() {
            if within * 100 < sizes[class] * LEAST_PERCENT_WITHIN {
                continue;
            }
            let leaders = &mut leaders[class];
            let q = quality.for_class(class, within, holders);
            if (holders - within) * 100 <= (total - sizes[class]) * MOST_PERCENT_ELSEWHERE
                && let Some(place) = leaders.place(q, length)
                && !is_redundant(index, pattern)
            {
                leaders.0.insert(place, (q, pattern.symbols().to_vec()));
                leaders.0.truncate(PATTERNS_PER_CLASS);
            }
            // At best, an extension keeps the class's holders and loses all others.
            if leaders.place(quality.for_class(class, within, within), length + 1).is_some() {
                step = Walk::Extend;
            }
        }
        step
    });
    if cancelled {
        return Err(Error::Cancelled);
    }
    let symbols = |leaders: Leaders| leaders.0.into_iter().map(|(_, symbols)| symbols).collect();
    Ok(leaders.into_iter().map(symbols).collect())
}

fn holders(pattern: Pattern) -> usize {
    pattern.support().map(|(_, count)| count).sum()
}

/// Whether a shorter pattern inside this one is held by just the same series. Holders only grow
/// as a pattern shrinks, so it is enough to drop one symbol from either end.
fn is_redundant(index: &Index, pattern: Pattern) -> bool {
    let symbols = pattern.symbols();
    let same = |part| index.find(part).map(holders) == Some(holders(pattern));
    symbols.len() > LEAST_SYMBOLS && symbols.windows(symbols.len() - 1).any(same)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use ps2c_index::Corpus;

    use super::*;
    use crate::samples::random_words;

    fn parts(word: &[u8]) -> impl Iterator<Item = &[u8]> {
        (2..=word.len()).flat_map(|length| word.windows(length))
    }

    /// Series `i` is of class `i % 3`, and each class has ten.
    fn plain_best(words: &[Vec<u8>], class: usize) -> Vec<Vec<u8>> {
        let held = |pattern: &[u8]| -> Vec<usize> {
            (0..30)
                .filter(|&i| words[i].windows(pattern.len()).any(|part| part == pattern))
                .collect()
        };
        let mut ranked = Vec::new();
        for pattern in words.iter().flat_map(|word| parts(word)).collect::<BTreeSet<_>>() {
            let holders = held(pattern);
            let within = holders.iter().filter(|&i| i % 3 == class).count();
            if within >= 2
                && holders.len() - within <= 2
                && parts(pattern).all(|part| part == pattern || held(part) != holders)
            {
                ranked.push((
                    Quality::new(&[10; 3]).for_class(class, within, holders.len()),
                    pattern,
                ));
            }
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.len().cmp(&b.1.len())));
        ranked.iter().take(2).map(|(_, pattern)| pattern.to_vec()).collect()
    }

    #[test]
    fn pruned_mining_finds_what_trying_every_substring_finds() {
        for seed in 0..12 {
            let bytes = |word: Vec<u64>| word.into_iter().map(|symbol| symbol as u8).collect();
            let words: Vec<Vec<u8>> =
                random_words(seed, 30, 2 + seed % 3).into_iter().map(bytes).collect();
            let mut corpus = Corpus::new(4).unwrap();
            for (i, word) in words.iter().enumerate() {
                corpus.push(i % 3, [word]).unwrap();
            }
            let found = best_patterns(&Index::new(&corpus, 20), &|| true).unwrap();
            assert!(found.iter().any(|patterns| patterns.len() == 2));
            assert_eq!(found, [0, 1, 2].map(|class| plain_best(&words, class)));
        }
    }
}

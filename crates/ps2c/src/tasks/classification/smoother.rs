//! The forward and backward passes of a chain, with a short delay on a stream and a long one on a file.

use std::collections::{BTreeMap, VecDeque};

use ndarray::Array1;
use ps2c_data::Span;

use super::Chain;

/// On a file, a segment waits for at least so many others, and for so many times a stream's delay. Evidence
/// from further ahead hardly counts, and waiting for all of it would take memory without bound.
const LEAST_LOOKAHEAD: usize = 1024;
const LOOKAHEAD_DELAYS: usize = 32;

/// Holds an item for each segment until its probabilities are settled.
#[derive(Clone, Debug)]
pub(super) struct Smoother<T> {
    chain: Chain,
    live: bool,
    /// By recording.
    open: BTreeMap<usize, Stretch<T>>,
}

#[derive(Clone, Debug)]
struct Stretch<T> {
    breaks: usize,
    /// The probabilities of the last segment, given it and those before.
    last: Option<Array1<f64>>,
    /// Each item with its evidence, and the same probabilities.
    waiting: VecDeque<(T, Array1<f64>, Array1<f64>)>,
}

fn shares(weights: Array1<f64>) -> Array1<f64> {
    let sum = weights.sum();
    weights / sum
}

impl<T> Smoother<T> {
    /// A segment waits for a few more if the input is `live`, and otherwise for many.
    pub(super) fn new(chain: Chain, live: bool) -> Self {
        Self { chain, live, open: BTreeMap::new() }
    }

    /// Takes a segment with its probabilities, unless those say nothing, and returns what is settled.
    pub(super) fn push(
        &mut self,
        span: &Span,
        probabilities: Option<&Vec<f64>>,
        item: T,
    ) -> Vec<(T, Vec<f64>)> {
        let goes_on = self.open.get(&span.recording).is_some_and(|open| open.breaks == span.breaks);
        let mut settled = match (goes_on, span.interleaved) {
            (true, _) => Vec::new(),
            (false, false) => self.finish(),
            (false, true) => self
                .open
                .remove(&span.recording)
                .map_or(Vec::new(), |mut ended| ended.settle(&self.chain, 0)),
        };
        let new = || Stretch { breaks: span.breaks, last: None, waiting: VecDeque::new() };
        let (open, chain) = (self.open.entry(span.recording).or_insert_with(new), &self.chain);
        let evidence = probabilities
            .map_or(Array1::ones(chain.divisors.len()), |own| chain.evidence(own).collect());
        let expected = match &open.last {
            Some(last) => chain
                .transitions
                .outer_iter()
                .zip(last)
                .fold(Array1::zeros(last.len()), |sum, (row, &p)| sum + &row * p),
            None => Array1::ones(evidence.len()),
        };
        let forward = open.last.insert(shares(expected * &evidence)).clone();
        open.waiting.push_back((item, evidence, forward));
        let lookahead = LEAST_LOOKAHEAD.max(chain.delay.saturating_mul(LOOKAHEAD_DELAYS));
        if self.live {
            settled.extend(open.settle(chain, chain.delay));
        } else if open.waiting.len() / 2 >= lookahead {
            settled.extend(open.settle(chain, lookahead));
        }
        settled
    }

    /// All that is still waiting.
    pub(super) fn finish(&mut self) -> Vec<(T, Vec<f64>)> {
        let open = std::mem::take(&mut self.open).into_values();
        open.flat_map(|mut stretch| stretch.settle(&self.chain, 0)).collect()
    }
}

impl<T> Stretch<T> {
    /// All but the last `kept` items, in the light of all.
    fn settle(&mut self, chain: &Chain, kept: usize) -> Vec<(T, Vec<f64>)> {
        let mut backward = Array1::ones(chain.divisors.len());
        let mut all = Vec::from_iter(self.waiting.iter().rev().map(|(_, evidence, forward)| {
            let (both, onward) = (shares(forward * &backward), evidence * &backward);
            backward = shares(chain.transitions.outer_iter().map(|row| row.dot(&onward)).collect());
            both.to_vec()
        }));
        all.reverse();
        let settled = self.waiting.drain(..self.waiting.len().saturating_sub(kept));
        settled.map(|waiting| waiting.0).zip(all).collect()
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn a_long_file_is_smoothed_in_bounded_memory_as_if_it_were_whole() {
        let transitions = array![[0.98, 0.02], [0.05, 0.95]];
        let chain = Chain { transitions, divisors: vec![1.0; 2], power: 1.0, delay: 2 };
        let [bounded, whole] = [2, usize::MAX].map(|delay| {
            let (mut smoother, mut all) =
                (Smoother::new(Chain { delay, ..chain.clone() }, false), Vec::new());
            for segment in 0..5000 {
                let own = 0.5 + 0.4 * (segment as f64).powi(2).sin();
                all.extend(smoother.push(&Span::default(), Some(&vec![own, 1.0 - own]), segment));
                assert!(delay > 2 || segment - all.len() < 2 * LEAST_LOOKAHEAD);
            }
            [all, smoother.finish()].concat()
        });
        assert_eq!(bounded.len(), 5000);
        assert!(
            bounded.iter().zip(whole).all(|(a, b)| a.0 == b.0 && (a.1[0] - b.1[0]).abs() < 1e-12)
        );
    }
}

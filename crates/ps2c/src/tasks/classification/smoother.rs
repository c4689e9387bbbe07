//! The forward and backward passes of a chain, over whole stretches or with a fixed delay.

use std::collections::{BTreeMap, VecDeque};

use ndarray::Array1;
use ps2c_data::Span;

use super::Chain;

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
    /// Unless it is `live`, a segment waits for the end of its stretch.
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
        if self.live {
            settled.extend(open.settle(chain, chain.delay));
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

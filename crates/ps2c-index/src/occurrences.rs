//! Lays out the corpus's positions so that those of each state are one slice.

use crate::Corpus;
use crate::automaton::{Automaton, State};

/// A place where a pattern occurs. Everything counts from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Occurrence {
    /// The series, in the order in which they were added.
    pub series: usize,
    /// The word within the series.
    pub word: usize,
    /// The position of the pattern's first symbol within the word.
    pub start: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Occurrences {
    /// The start and length of each state's slice of `places`.
    slices: Vec<(u32, u32)>,
    /// A word and a position in it. A state's slice contains those of the states that link to it.
    places: Vec<(u32, u32)>,
    /// For each word, its series and its number within that series.
    owners: Vec<(u32, u32)>,
}

impl Occurrences {
    /// `ends` is the automaton's trace of the corpus.
    pub(crate) fn new(automaton: &Automaton, corpus: &Corpus, ends: &[State]) -> Self {
        let mut own = vec![0_u32; automaton.len()];
        ends.iter().for_each(|state| own[state.id()] += 1);
        let order = links_first(automaton, &own);

        let mut slices: Vec<(u32, u32)> = own.iter().map(|&count| (0, count)).collect();
        for &state in order.iter().rev() {
            slices[automaton.link(state).id()].1 += slices[state.id()].1;
        }
        // The first place in each slice that is not yet given to a linking state or a position.
        let mut free = own;
        free[State::ROOT.id()] = 0;
        for &state in &order {
            let link = automaton.link(state).id();
            slices[state.id()].0 = free[link];
            free[state.id()] = free[link];
            free[link] += slices[state.id()].1;
        }
        let mut places = vec![(0, 0); ends.len()];
        for (word, span) in (0..).zip(corpus.word_starts.windows(2)) {
            for (position, state) in (0..).zip(&ends[span[0] as usize..span[1] as usize]) {
                places[free[state.id()] as usize] = (word, position);
                free[state.id()] += 1;
            }
        }
        let owners = (0..).zip(corpus.first_words.windows(2));
        let owners = owners.flat_map(|(series, w)| (0..w[1] - w[0]).map(move |n| (series, n)));
        Self { slices, places, owners: owners.collect() }
    }

    /// The occurrences of the state's pattern of `length` symbols.
    pub(crate) fn of(
        &self,
        state: State,
        length: usize,
    ) -> impl ExactSizeIterator<Item = Occurrence> + Clone + use<'_> {
        let (start, count) = self.slices[state.id()];
        self.places[start as usize..][..count as usize].iter().map(move |&(word, last)| {
            let (series, word) = self.owners[word as usize];
            let start = last as usize + 1 - length;
            Occurrence { series: series as usize, word: word as usize, start }
        })
    }
}

/// The states at which a position ends, and those they link to, each after its link.
fn links_first(automaton: &Automaton, own: &[u32]) -> Vec<State> {
    let mut order = Vec::new();
    let mut listed = vec![false; automaton.len()];
    listed[State::ROOT.id()] = true;
    for (id, _) in (0..).zip(own).filter(|(_, count)| **count > 0) {
        let (mut state, first) = (State(id), order.len());
        while !std::mem::replace(&mut listed[state.id()], true) {
            order.push(state);
            state = automaton.link(state);
        }
        order[first..].reverse();
    }
    order
}

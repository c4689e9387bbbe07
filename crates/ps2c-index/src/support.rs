//! Counts the series of each class that reach each state.

use crate::Corpus;
use crate::automaton::{Automaton, State};

#[derive(Clone, Debug)]
pub(crate) struct Supports {
    /// State `s` owns `counts[starts[s]..starts[s + 1]]`.
    starts: Vec<usize>,
    /// Pairs of a class and a count above zero, in order of class. Most patterns are rare, so
    /// this is far smaller than a table of states by classes.
    counts: Vec<(u32, u32)>,
}

impl Supports {
    /// `ends` is the automaton's trace of the corpus.
    pub(crate) fn new(automaton: &Automaton, corpus: &Corpus, ends: &[State]) -> Self {
        let mut by_class: Vec<usize> = (0..corpus.classes.len()).collect();
        by_class.sort_by_key(|&series| corpus.classes[series]);

        let mut entries: Vec<(State, u32, u32)> = Vec::new();
        // For each state, the last series that reached it and the count in the current class.
        let mut tallies = vec![(u32::MAX, 0_u32); automaton.len()];
        for members in by_class.chunk_by(|&a, &b| corpus.classes[a] == corpus.classes[b]) {
            let first_entry = entries.len();
            for &series in members {
                tallies[State::ROOT.id()].0 = series as u32;
                for &end in &ends[corpus.span(series)] {
                    // A series that holds a pattern holds its suffixes. The climb stops at a state
                    // that the series has reached before, within `max_length` steps.
                    let mut state = end;
                    while tallies[state.id()].0 != series as u32 {
                        let count = tallies[state.id()].1;
                        if count == 0 {
                            entries.push((state, corpus.classes[series], 0));
                        }
                        tallies[state.id()] = (series as u32, count + 1);
                        state = automaton.link(state);
                    }
                }
            }
            for (state, _, count) in &mut entries[first_entry..] {
                *count = std::mem::take(&mut tallies[state.id()].1);
            }
        }
        Self::grouped(&entries, automaton.len())
    }

    /// A stable counting sort by state.
    fn grouped(entries: &[(State, u32, u32)], states: usize) -> Self {
        let mut starts = vec![0; states + 1];
        entries.iter().for_each(|(state, ..)| starts[state.id()] += 1);
        (0..states).for_each(|state| starts[state + 1] += starts[state]);
        let mut counts = vec![(0, 0); entries.len()];
        for &(state, class, count) in entries.iter().rev() {
            starts[state.id()] -= 1;
            counts[starts[state.id()]] = (class, count);
        }
        Self { starts, counts }
    }

    #[inline]
    pub(crate) fn of(&self, state: State) -> &[(u32, u32)] {
        &self.counts[self.starts[state.id()]..self.starts[state.id() + 1]]
    }
}

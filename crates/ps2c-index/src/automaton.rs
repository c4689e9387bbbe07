//! Online construction of the automaton (Blumer et al., 1985), for patterns of bounded length.

use crate::Corpus;

/// A state stands for patterns that end at the same places, and so have the same support. They are
/// the suffixes of its longest pattern that are longer than the longest pattern of its link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct State(pub(crate) u32);

impl State {
    /// The state of the empty pattern. No transition leads here, so it also marks a missing one.
    pub(crate) const ROOT: Self = Self(0);

    pub(crate) fn id(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    alphabet: usize,
    /// Only patterns up to this length are represented faithfully. At least 1.
    max_length: usize,
    /// The length of each state's longest pattern.
    longest: Vec<u32>,
    /// Each state's suffix link, whose longest pattern is shorter. The root links to itself.
    links: Vec<State>,
    /// `alphabet` targets for each state.
    transitions: Vec<State>,
}

impl Automaton {
    pub(crate) fn new(corpus: &Corpus, max_length: usize) -> Self {
        let mut automaton = Self {
            alphabet: corpus.alphabet,
            max_length: max_length.max(1),
            longest: vec![0],
            links: vec![State::ROOT],
            transitions: vec![State::ROOT; corpus.alphabet],
        };
        corpus.words().for_each(|word| automaton.insert(word));
        automaton
    }

    pub(crate) fn len(&self) -> usize {
        self.links.len()
    }

    pub(crate) fn link(&self, state: State) -> State {
        self.links[state.id()]
    }

    /// The length of the state's shortest pattern (1 for the root).
    pub(crate) fn shortest(&self, state: State) -> usize {
        self.longest[self.link(state).id()] as usize + 1
    }

    /// The target for each symbol, or the root where there is none.
    pub(crate) fn targets(&self, state: State) -> &[State] {
        &self.transitions[state.id() * self.alphabet..][..self.alphabet]
    }

    fn edge(&self, state: State, symbol: u8) -> usize {
        state.id() * self.alphabet + usize::from(symbol)
    }

    /// For each position of the corpus, the state of the longest pattern that ends there.
    pub(crate) fn trace(&self, corpus: &Corpus) -> Vec<State> {
        // Looked up, the shortening costs no branch.
        let shortened = Vec::from_iter((0..self.len() as u32).map(|id| self.shorten(State(id))));
        let mut ends = Vec::with_capacity(corpus.text.len());
        for word in corpus.words() {
            let mut state = State::ROOT;
            ends.extend(word.iter().map(|&symbol| {
                state = self.transitions[self.edge(shortened[state.id()], symbol)];
                state
            }));
        }
        ends
    }

    /// Drops leading symbols until one more symbol would not pass `max_length`.
    fn shorten(&self, mut state: State) -> State {
        while state != State::ROOT && self.shortest(state) >= self.max_length {
            state = self.link(state);
        }
        state
    }

    /// Inserts the start of the word and each stretch that holds a new pattern. Stretches seen
    /// before change no pattern within `max_length`, and smooth series are full of them.
    fn insert(&mut self, word: &[u8]) {
        // `tip` is the state of the stretch that ends at `inserted`; `state` follows the word.
        let (mut tip, mut inserted, mut state) = (State::ROOT, 0, State::ROOT);
        for (position, &symbol) in word.iter().enumerate() {
            state = self.transitions[self.edge(self.shorten(state), symbol)];
            if state == State::ROOT || position < self.max_length {
                let start = (position + 1).saturating_sub(self.max_length);
                if start > inserted {
                    (tip, inserted) = (State::ROOT, start);
                }
                for &symbol in &word[inserted..=position] {
                    tip = self.extend(tip, symbol);
                }
                (inserted, state) = (position + 1, tip);
            }
        }
    }

    /// Returns the state whose longest pattern is that of `tip` followed by `symbol`.
    fn extend(&mut self, tip: State, symbol: u8) -> State {
        if self.transitions[self.edge(tip, symbol)] != State::ROOT {
            return self.split(tip, symbol);
        }
        let new = self.push(self.longest[tip.id()] + 1, State::ROOT);
        self.transitions.resize(self.transitions.len() + self.alphabet, State::ROOT);
        let mut state = tip;
        loop {
            let edge = self.edge(state, symbol);
            if self.transitions[edge] != State::ROOT {
                self.links[new.id()] = self.split(state, symbol);
                return new;
            }
            self.transitions[edge] = new;
            if state == State::ROOT {
                return new;
            }
            state = self.link(state);
        }
    }

    /// Makes the transition from `source` on `symbol` lead to a state with no longer pattern.
    fn split(&mut self, mut source: State, symbol: u8) -> State {
        let target = self.transitions[self.edge(source, symbol)];
        let length = self.longest[source.id()] + 1;
        if self.longest[target.id()] == length {
            return target;
        }
        let copy = self.push(length, self.link(target));
        let first = self.edge(target, 0);
        self.transitions.extend_from_within(first..first + self.alphabet);
        self.links[target.id()] = copy;
        loop {
            let edge = self.edge(source, symbol);
            if self.transitions[edge] != target {
                return copy;
            }
            self.transitions[edge] = copy;
            source = self.link(source);
        }
    }

    fn push(&mut self, longest: u32, link: State) -> State {
        self.longest.push(longest);
        self.links.push(link);
        State(self.links.len() as u32 - 1)
    }
}

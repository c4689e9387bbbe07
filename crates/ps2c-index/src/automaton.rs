//! Online construction of the automaton (Blumer et al., 1985), for patterns of bounded length.

use crate::Corpus;
use crate::codes::Codes;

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
        match Codes::new(corpus, automaton.max_length) {
            Some(codes) => automaton.insert_by_codes(corpus, codes),
            None => corpus.words().for_each(|word| automaton.insert(word)),
        }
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
        if let Some(codes) = Codes::new(corpus, self.max_length) {
            return self.trace_by_codes(corpus, codes);
        }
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

    /// The same from a table of states by code, in which no look-up waits for the one before.
    fn trace_by_codes(&self, corpus: &Corpus, codes: Codes) -> Vec<State> {
        let (mut states, mut ends) = (vec![State::ROOT], Vec::with_capacity(corpus.text.len()));
        for length in 0..self.max_length {
            let mut longer = vec![State::ROOT; states.len() * codes.base()];
            for (&state, targets) in states.iter().zip(longer.chunks_mut(codes.base())) {
                if state != State::ROOT || length == 0 {
                    targets[..self.alphabet].copy_from_slice(self.targets(state));
                }
            }
            states = longer;
        }
        for word in corpus.words() {
            let (start, rest) = word.split_at(word.len().min(self.max_length - 1));
            let (mut state, mut code) = (State::ROOT, 0);
            ends.extend(start.iter().map(|&symbol| {
                (state, code) =
                    (self.transitions[self.edge(state, symbol)], codes.push(code, symbol));
                state
            }));
            ends.extend(rest.iter().map(|&symbol| {
                code = codes.push(code, symbol);
                states[code]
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
        let (mut stretch, mut state) = ((State::ROOT, 0), State::ROOT);
        for (position, &symbol) in word.iter().enumerate() {
            state = self.transitions[self.edge(self.shorten(state), symbol)];
            if state == State::ROOT || position < self.max_length {
                stretch = self.insert_up_to(&word[..=position], stretch);
                state = stretch.0;
            }
        }
    }

    /// As [`insert`](Self::insert) for every word, with a table of the patterns that were seen.
    fn insert_by_codes(&mut self, corpus: &Corpus, codes: Codes) {
        let (mut is_seen, max_length) = (vec![false; codes.count()], self.max_length);
        for word in corpus.words() {
            let (start, rest) = word.split_at(word.len().min(max_length));
            let mut stretch = self.insert_up_to(start, (State::ROOT, 0));
            let mut code = start.iter().fold(0, |code, &symbol| codes.push(code, symbol));
            is_seen[code] |= start.len() == max_length;
            for (position, &symbol) in (max_length..).zip(rest) {
                code = codes.push(code, symbol);
                if !is_seen[code] {
                    is_seen[code] = true;
                    stretch = self.insert_up_to(&word[..=position], stretch);
                }
            }
        }
    }

    /// Inserts the last pattern of `prefix`. It continues the word's last inserted stretch, which has the
    /// state `tip` and ends at `end`, if the two touch. Returns the same two of the new stretch.
    fn insert_up_to(&mut self, prefix: &[u8], (tip, end): (State, usize)) -> (State, usize) {
        let start = prefix.len().saturating_sub(self.max_length);
        let (tip, first) = if start > end { (State::ROOT, start) } else { (tip, end) };
        (prefix[first..].iter().fold(tip, |tip, &symbol| self.extend(tip, symbol)), prefix.len())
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

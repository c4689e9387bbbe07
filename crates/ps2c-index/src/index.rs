use crate::automaton::{Automaton, State};
use crate::occurrences::Occurrences;
use crate::support::Supports;
use crate::{Corpus, Occurrence};

/// Every pattern of a [`Corpus`] up to a longest length, with its support and its occurrences.
#[derive(Clone, Debug)]
pub struct Index {
    automaton: Automaton,
    supports: Supports,
    occurrences: Occurrences,
    /// The class of each series.
    classes: Vec<u32>,
    class_sizes: Vec<usize>,
    alphabet: usize,
    max_length: usize,
}

/// What [`Index::walk`] does after a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Walk {
    /// Go on to the longer patterns that start with this one.
    Extend,
    /// Leave them out. None has more support than this one, in any class.
    Prune,
}

impl Index {
    /// Indexes the patterns of up to `max_length` symbols (the paper's l_max).
    pub fn new(corpus: &Corpus, max_length: usize) -> Self {
        let automaton = Automaton::new(corpus, max_length);
        let ends = automaton.trace(corpus);
        let classes = corpus.classes.iter().max().map_or(0, |&last| last as usize + 1);
        let mut class_sizes = vec![0; classes];
        corpus.classes.iter().for_each(|&class| class_sizes[class as usize] += 1);
        Self {
            supports: Supports::new(&automaton, corpus, &ends),
            occurrences: Occurrences::new(&automaton, corpus, &ends),
            automaton,
            classes: corpus.classes.clone(),
            class_sizes,
            alphabet: corpus.alphabet,
            max_length,
        }
    }

    /// The number of symbols.
    pub fn alphabet(&self) -> usize {
        self.alphabet
    }

    /// The number of series in each class.
    pub fn class_sizes(&self) -> &[usize] {
        &self.class_sizes
    }

    /// Looks up a pattern. It is `None` if empty, longer than the indexed length, or in no word.
    pub fn find<'a>(&'a self, symbols: &'a [u8]) -> Option<Pattern<'a>> {
        if !(1..=self.max_length).contains(&symbols.len()) {
            return None;
        }
        let state = symbols.iter().try_fold(State::ROOT, |state, &symbol| {
            let target = *self.automaton.targets(state).get(usize::from(symbol))?;
            (target != State::ROOT).then_some(target)
        })?;
        Some(Pattern { index: self, state, symbols })
    }

    /// As [`Pattern::support`], but a series holds the pattern even if one symbol differs.
    pub fn fuzzy_support(&self, symbols: &[u8]) -> Vec<(usize, usize)> {
        let mut held = vec![false; self.classes.len()];
        let mut variant = symbols.to_vec();
        for (place, &own) in symbols.iter().enumerate() {
            // The pattern itself is among the variants of the first place.
            for symbol in (0..=(self.alphabet - 1) as u8).filter(|&s| s != own || place == 0) {
                variant[place] = symbol;
                let found = self.find(&variant).into_iter().flat_map(|near| near.occurrences());
                found.for_each(|occurrence| held[occurrence.series] = true);
            }
            variant[place] = own;
        }
        let mut counts = vec![0; self.class_sizes.len()];
        for (&class, held) in self.classes.iter().zip(held) {
            counts[class as usize] += usize::from(held);
        }
        counts.into_iter().enumerate().filter(|&(_, count)| count > 0).collect()
    }

    /// Visits each distinct pattern of at least `min_length` symbols once, in lexical order.
    pub fn walk(&self, min_length: usize, mut visit: impl FnMut(Pattern<'_>) -> Walk) {
        let mut symbols = Vec::new();
        // Patterns still to visit: a state, the length before the last symbol, and that symbol.
        let mut pending = Vec::new();
        let mut state = State::ROOT;
        loop {
            let skipped = symbols.len() < min_length.max(1);
            let step = match skipped {
                true => Walk::Extend,
                false => visit(Pattern { index: self, state, symbols: &symbols }),
            };
            if step == Walk::Extend && symbols.len() < self.max_length {
                for (symbol, &target) in self.automaton.targets(state).iter().enumerate().rev() {
                    if target != State::ROOT {
                        pending.push((target, symbols.len(), symbol as u8));
                    }
                }
            }
            let Some((next, length, symbol)) = pending.pop() else { return };
            symbols.truncate(length);
            symbols.push(symbol);
            state = next;
        }
    }
}

/// A pattern that occurs in the indexed words.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    index: &'a Index,
    state: State,
    symbols: &'a [u8],
}

impl<'a> Pattern<'a> {
    /// Its symbols.
    pub fn symbols(&self) -> &'a [u8] {
        self.symbols
    }

    /// Each class that holds it, ascending, with the number of that class's series that do.
    #[inline]
    pub fn support(&self) -> impl ExactSizeIterator<Item = (usize, usize)> + Clone + use<'a> {
        let counts = self.index.supports.of(self.state);
        counts.iter().map(|&(class, count)| (class as usize, count as usize))
    }

    /// Every place where it occurs, in an order that depends only on the corpus.
    pub fn occurrences(&self) -> impl ExactSizeIterator<Item = Occurrence> + Clone + use<'a> {
        self.index.occurrences.of(self.state, self.symbols.len())
    }
}

impl std::fmt::Debug for Pattern<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Pattern").field(&self.symbols).finish()
    }
}

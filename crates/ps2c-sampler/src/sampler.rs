use ps2c_index::{Index, Walk};

use crate::{Error, Measure, Quality, Trie};

/// Chooses which patterns of an [`Index`] go into a [`Trie`]: Algorithm 2 of the paper.
#[derive(Clone, Debug)]
pub struct Sampler {
    min_quality: f64,
    min_length: usize,
    empty: Trie,
}

impl Sampler {
    /// A sampler of patterns with q ≥ `min_quality` (s_min, 0 to 1), at `temperature` (τ > 0).
    pub fn new(min_quality: f64, temperature: f64) -> Result<Self, Error> {
        if !(0.0..=1.0).contains(&min_quality) {
            return Err(Error::MinQuality(min_quality));
        }
        Ok(Self { min_quality, min_length: 2, empty: Trie::new(temperature)? })
    }

    /// The fewest symbols in a pattern; 2 unless set. The index sets the most.
    #[must_use]
    pub fn min_length(mut self, symbols: usize) -> Self {
        self.min_length = symbols;
        self
    }

    /// One trie for all classes, with χ² as the quality measure, as in the paper.
    pub fn trie(&self, index: &Index) -> Trie {
        let quality = Quality::new(index.class_sizes());
        let mut trie = self.empty.clone();
        index.walk(self.min_length, |pattern| {
            let is_hopeless = || quality.is_hopeless(pattern.support(), self.min_quality);
            self.offer(
                &mut trie,
                pattern.symbols(),
                quality.overall(pattern.support()),
                is_hopeless,
            )
        });
        trie
    }

    /// As [`trie`](Self::trie), with another quality measure.
    pub fn trie_with(&self, index: &Index, measure: &(impl Measure + ?Sized)) -> Trie {
        let sizes = index.class_sizes();
        let mut holders = vec![0; sizes.len()];
        let mut trie = self.empty.clone();
        index.walk(self.min_length, |pattern| {
            holders.fill(0);
            pattern.support().for_each(|(class, count)| holders[class] = count);
            let is_hopeless = || measure.bound(&holders, sizes) < self.min_quality;
            self.offer(&mut trie, pattern.symbols(), measure.quality(&holders, sizes), is_hopeless)
        });
        trie
    }

    /// Inserts a pattern if its `quality` reaches s_min, and decides whether to visit its extensions.
    #[inline]
    fn offer(
        &self,
        trie: &mut Trie,
        symbols: &[u8],
        quality: f64,
        is_hopeless: impl FnOnce() -> bool,
    ) -> Walk {
        if quality >= self.min_quality {
            trie.insert(symbols, quality);
        } else if is_hopeless() {
            return Walk::Prune;
        }
        Walk::Extend
    }

    /// A trie for each class, of the patterns that are more frequent in it than in the rest.
    ///
    /// A pattern must be in two of the class's series, if it has two: most patterns are in only
    /// one, which says nothing of a class.
    pub fn class_tries(&self, index: &Index) -> Vec<Trie> {
        let sizes = index.class_sizes();
        let quality = Quality::new(sizes);
        // At best, an extension keeps the class's holders and loses all others. So with fewer
        // holders than this, neither a pattern nor any extension passes.
        let enough = |(class, &size): (usize, &usize)| {
            let passes =
                |&count: &usize| quality.for_class(class, count, count) >= self.min_quality;
            (size.min(2)..=size).find(passes).unwrap_or(usize::MAX)
        };
        let enough: Vec<usize> = sizes.iter().enumerate().map(enough).collect();
        let mut tries = vec![self.empty.clone(); sizes.len()];
        index.walk(self.min_length, |pattern| {
            let holders = pattern.support().map(|(_, count)| count).sum();
            let mut step = Walk::Prune;
            for (class, count) in pattern.support() {
                if count >= enough[class] {
                    step = Walk::Extend;
                    let q = quality.for_class(class, count, holders);
                    if q >= self.min_quality {
                        tries[class].insert(pattern.symbols(), q);
                    }
                }
            }
            step
        });
        tries
    }

    /// As [`class_tries`](Self::class_tries), with another quality measure. The measure sees two
    /// classes: first the one whose trie is being built, and then all others as one.
    pub fn class_tries_with(&self, index: &Index, measure: &(impl Measure + ?Sized)) -> Vec<Trie> {
        let sizes = index.class_sizes();
        let total: usize = sizes.iter().sum();
        let mut tries = vec![self.empty.clone(); sizes.len()];
        index.walk(self.min_length, |pattern| {
            let all: usize = pattern.support().map(|(_, count)| count).sum();
            let mut step = Walk::Prune;
            for (class, count) in pattern.support().filter(|&(c, count)| count >= sizes[c].min(2)) {
                let (holders, sizes) = ([count, all - count], [sizes[class], total - sizes[class]]);
                let is_more_frequent = count as f64 * total as f64 > all as f64 * sizes[0] as f64;
                let quality =
                    if is_more_frequent { measure.quality(&holders, &sizes) } else { 0.0 };
                let is_hopeless = || measure.bound(&holders, &sizes) < self.min_quality;
                if self.offer(&mut tries[class], pattern.symbols(), quality, is_hopeless)
                    == Walk::Extend
                {
                    step = Walk::Extend;
                }
            }
            step
        });
        tries
    }
}

use ps2c_index::{Index, Walk};

use crate::{Error, Quality, Trie};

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

    /// One trie for all classes, as in the paper.
    pub fn trie(&self, index: &Index) -> Trie {
        let sizes = index.class_sizes();
        let quality = Quality::new(sizes);
        let total: usize = sizes.iter().sum();
        let mut trie = self.empty.clone();
        index.walk(self.min_length, |pattern| {
            let q = quality.overall(pattern.support());
            if q >= self.min_quality {
                trie.insert(pattern.symbols(), q);
                return Walk::Extend;
            }
            // An extension has at most h of n holders in each class. Its q is at most
            // (Σ h²/n / H) · N / (N − H), and the first factor is at most the largest h/n.
            let (mut holders, mut share) = (0, 0.0_f64);
            for (class, count) in pattern.support() {
                holders += count;
                share = share.max(count as f64 / sizes[class] as f64);
            }
            let hopeless = share * (total as f64) < self.min_quality * (total - holders) as f64;
            if hopeless { Walk::Prune } else { Walk::Extend }
        });
        trie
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
}

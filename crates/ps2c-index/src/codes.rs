//! Short patterns as small numbers, which can index a table.

use crate::Corpus;

/// A table is used if it has at most so many entries for each symbol of the corpus, and at most 2^16.
const ENTRIES_PER_SYMBOL: usize = 4;
const MAX_BITS: usize = 16;

/// The code of a pattern has its symbols as digits, the first highest, in a base that is a power of two.
#[derive(Clone, Copy)]
pub(crate) struct Codes {
    digit_bits: u32,
    mask: usize,
}

impl Codes {
    /// For patterns of `length` symbols. None if a table of them all would not repay its cost.
    pub(crate) fn new(corpus: &Corpus, length: usize) -> Option<Self> {
        let digit_bits = corpus.alphabet.next_power_of_two().ilog2().max(1);
        let bits = length.checked_mul(digit_bits as usize).filter(|&bits| bits <= MAX_BITS)?;
        let is_worth_it = 1 << bits <= ENTRIES_PER_SYMBOL * corpus.text.len();
        is_worth_it.then_some(Self { digit_bits, mask: (1 << bits) - 1 })
    }

    pub(crate) fn base(self) -> usize {
        1 << self.digit_bits
    }

    pub(crate) fn count(self) -> usize {
        self.mask + 1
    }

    /// The code of the pattern that ends with `symbol`, from that of the pattern one place earlier.
    #[inline]
    pub(crate) fn push(self, code: usize, symbol: u8) -> usize {
        (code << self.digit_bits | usize::from(symbol)) & self.mask
    }
}

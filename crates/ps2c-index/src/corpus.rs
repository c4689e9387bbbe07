use std::ops::Range;

/// An automaton has under two states a symbol, and states have 32-bit ids.
const MAX_SYMBOLS: usize = 1 << 30;
const MAX_CLASSES: usize = 1 << 24;

/// Words that cannot be indexed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The alphabet is empty, or has more symbols than a byte.
    #[error("an alphabet must have 1 to 256 symbols, got {0}")]
    Alphabet(usize),
    /// A word holds a symbol outside the alphabet.
    #[error("symbols must be below the alphabet size {alphabet}, got {symbol}")]
    #[non_exhaustive]
    Symbol {
        /// The symbol found.
        symbol: u8,
        /// The size of the alphabet.
        alphabet: usize,
    },
    /// A class number is too large.
    #[error("classes must be numbered below {MAX_CLASSES}, got {0}")]
    Class(usize),
    /// The words are too long or too many.
    #[error("an index holds at most {MAX_SYMBOLS} symbols, words and series")]
    TooLarge,
}

/// The words to index. A series has a class and any number of words.
#[derive(Clone, Debug)]
pub struct Corpus {
    pub(crate) alphabet: usize,
    /// All words, end to end.
    pub(crate) text: Vec<u8>,
    /// Word `w` is `text[word_starts[w]..word_starts[w + 1]]`.
    pub(crate) word_starts: Vec<u32>,
    /// Series `s` owns the words `first_words[s]..first_words[s + 1]`.
    pub(crate) first_words: Vec<u32>,
    /// The class of each series.
    pub(crate) classes: Vec<u32>,
}

impl Corpus {
    /// An empty corpus of words over the symbols `0..alphabet`.
    pub fn new(alphabet: usize) -> Result<Self, Error> {
        if !(1..=256).contains(&alphabet) {
            return Err(Error::Alphabet(alphabet));
        }
        let (word_starts, first_words) = (vec![0], vec![0]);
        Ok(Self { alphabet, text: Vec::new(), word_starts, first_words, classes: Vec::new() })
    }

    /// A corpus of series that have one word each, given as pairs of a class and a word. The words
    /// may come from any discretiser.
    pub fn from_words(
        alphabet: usize,
        series: impl IntoIterator<Item = (usize, impl AsRef<[u8]>)>,
    ) -> Result<Self, Error> {
        let mut corpus = Self::new(alphabet)?;
        series.into_iter().try_for_each(|(class, word)| corpus.push(class, [word]))?;
        Ok(corpus)
    }

    /// Adds a series of `class` (numbered from 0). On an error the corpus is unchanged.
    pub fn push(
        &mut self,
        class: usize,
        words: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<(), Error> {
        let (symbols_before, words_before) = (self.text.len(), self.word_starts.len());
        for word in words {
            self.text.extend_from_slice(word.as_ref());
            self.word_starts.push(self.text.len() as u32);
        }
        if let Err(error) = self.check(class, symbols_before) {
            self.text.truncate(symbols_before);
            self.word_starts.truncate(words_before);
            return Err(error);
        }
        self.first_words.push(self.word_starts.len() as u32 - 1);
        self.classes.push(class as u32);
        Ok(())
    }

    fn check(&self, class: usize, from: usize) -> Result<(), Error> {
        let symbol = self.text[from..].iter().copied().max().unwrap_or(0);
        if usize::from(symbol) >= self.alphabet {
            Err(Error::Symbol { symbol, alphabet: self.alphabet })
        } else if class >= MAX_CLASSES {
            Err(Error::Class(class))
        } else if self.text.len().max(self.word_starts.len()).max(self.classes.len()) > MAX_SYMBOLS
        {
            Err(Error::TooLarge)
        } else {
            Ok(())
        }
    }

    pub(crate) fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.word_starts.windows(2).map(|ends| &self.text[ends[0] as usize..ends[1] as usize])
    }

    /// Where the words of a series lie in `text`.
    pub(crate) fn span(&self, series: usize) -> Range<usize> {
        let start = |series: usize| self.word_starts[self.first_words[series] as usize] as usize;
        start(series)..start(series + 1)
    }
}

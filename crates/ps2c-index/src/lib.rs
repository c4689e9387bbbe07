//! A generalised suffix automaton over labelled words. It lists their distinct patterns, counts
//! the series of each class that hold a pattern, and finds where it occurs.
//!
//! ```
//! use ps2c_index::{Corpus, Index};
//!
//! let mut corpus = Corpus::new(3)?; // symbols 0, 1 and 2
//! corpus.push(0, [[0, 1, 2, 0, 1]])?; // a series of class 0, with one word
//! corpus.push(1, [[2, 0, 0, 2, 2]])?;
//! let index = Index::new(&corpus, 4);
//!
//! let pattern = index.find(&[0, 1]).expect("it is in the first word");
//! assert_eq!(pattern.support().collect::<Vec<_>>(), [(0, 1)]); // class 0: one series
//! assert_eq!(pattern.occurrences().len(), 2);
//! # Ok::<(), ps2c_index::Error>(())
//! ```
//!
//! For a fixed longest pattern and alphabet, time and memory are linear in the words' total length.

mod automaton;
mod codes;
mod corpus;
mod index;
mod occurrences;
mod support;

pub use corpus::{Corpus, Error};
pub use index::{Index, Pattern, Walk};
pub use occurrences::Occurrence;

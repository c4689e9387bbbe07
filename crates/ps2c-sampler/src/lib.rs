//! Draws patterns at random, in proportion to how well they tell classes apart.
//!
//! A pattern's quality q is its normalised χ², or your own [`Measure`]. Patterns with q ≥ s_min go
//! into a weighted [`Trie`], from which they are drawn without replacement with weight q^(1/τ).
//! The example `algorithm1` joins this crate with the other stages of the paper.
//!
//! ```
//! use ps2c_sampler::{Corpus, Index, Sampler};
//!
//! let mut corpus = Corpus::new(2)?;
//! corpus.push(0, [[0, 1, 1, 0]])?;
//! corpus.push(1, [[0, 1, 0, 1]])?;
//! let trie = Sampler::new(0.05, 0.5)?.trie(&Index::new(&corpus, 2));
//!
//! let draw = trie.into_draws(7).next().expect("one pattern separates the classes");
//! assert_eq!((draw.symbols, draw.quality), (vec![1, 1], 1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod measure;
mod quality;
mod sampler;
mod trie;

pub use error::Error;
pub use measure::{ChiSquared, Measure};
pub use ps2c_index::{Corpus, Index, Occurrence};
pub use quality::Quality;
pub use sampler::Sampler;
pub use trie::{Draw, Draws, Trie};

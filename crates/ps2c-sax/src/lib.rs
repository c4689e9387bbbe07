//! Symbolic aggregate approximation (SAX): turns a series of numbers into a word of symbols.
//!
//! ```
//! use ps2c_sax::{Sax, spell};
//!
//! let sax = Sax::new(3, 2)?; // three symbols, each for two points
//! assert_eq!(spell(&sax.word(&[1.0, 2.0, 5.0, 6.0, 9.0, 10.0])), "abc");
//! # Ok::<(), ps2c_sax::Error>(())
//! ```
//!
//! The steps are available alone: [`z_normalise`], [`paa`] and [`Breakpoints`]. The trait
//! [`Discretiser`] has the reverse lookup from symbols to time points, for SAX or your own scheme.

mod breakpoints;
mod discretiser;
mod error;
mod limits;
mod normalise;
mod word;

pub use breakpoints::Breakpoints;
pub use discretiser::Discretiser;
pub use error::Error;
pub use limits::MAX_ALPHABET;
pub use normalise::z_normalise;
pub use word::{Sax, paa, spell};

//! The one path from files to series, whole or streamed, and what is built on it.
//!
//! `request` settles what is asked for, and `reader` reads one file after another, and `leakage`
//! finds copies of the labels among their channels. With the feature
//! `loader`, `feed` cuts their recordings into segments, and `fit` and `evaluate` go on to a model.

mod clips;
#[cfg(feature = "loader")]
mod evaluate;
#[cfg(feature = "loader")]
mod feed;
#[cfg(feature = "loader")]
mod fit;
mod leakage;
#[cfg(feature = "loader")]
mod loader;
mod reader;
mod request;
#[cfg(feature = "loader")]
mod settings;

pub use reader::SourceReader;
#[cfg(feature = "loader")]
pub use {feed::Feed, fit::Fitted, loader::Loader};

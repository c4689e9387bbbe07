//! A reader for each format. Those of tables write CSV, and the others are decoders of signals.

mod cell;
#[cfg(feature = "edf")]
pub(crate) mod edf;
#[cfg(feature = "edge-impulse")]
pub(crate) mod edge_impulse;
mod guard;
#[cfg(feature = "mat")]
pub(crate) mod mat;
#[cfg(feature = "parquet")]
pub(crate) mod parquet;
#[cfg(any(feature = "flac", feature = "mp3", feature = "vorbis"))]
pub(crate) mod sound;
pub(crate) mod wav;
pub(crate) mod wfdb;
pub(crate) mod workbook;

//! The file formats. `table` lists them all, and `data_file` opens a file of any of them.
//!
//! A format of tables is converted to CSV, and is then read by the rules of any other table. Every
//! other format has a decoder, which gives samples to the `signal` module.

pub(crate) mod annotations;
mod cell;
pub(crate) mod data_file;
#[cfg(feature = "edf")]
mod edf;
#[cfg(feature = "edge-impulse")]
mod edge_impulse;
pub(crate) mod manifest;
#[cfg(feature = "mat")]
mod mat;
mod panics;
#[cfg(feature = "parquet")]
mod parquet;
mod request;
#[cfg(any(feature = "flac", feature = "mp3", feature = "vorbis"))]
mod sound;
pub(crate) mod table;
mod wav;
pub(crate) mod wfdb;
pub(crate) mod workbook;

pub(crate) use request::{FileRequest, Partition};

//! From paths to recordings with labels: which files of a folder are data, how the files of several
//! sensors are joined, and where the labels come from.

mod data_files;
mod inputs;
pub(crate) mod join;
pub(crate) mod label_file;
pub(crate) mod label_source;
pub(crate) mod listing;
pub(crate) mod name_pattern;
mod partitions;
pub(crate) mod source;

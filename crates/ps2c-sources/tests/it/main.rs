//! Folders, names, label files, and each format.

mod folders;
#[cfg(feature = "all-formats")]
mod formats;
mod join;
mod labels;
mod leakage;
mod scratch;
mod wav;
mod workbook;

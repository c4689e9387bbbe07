//! Turns lines into series, given the roles of the columns. Nothing here guesses a role.

pub(crate) mod bad_lines;
pub(crate) mod batch;
pub(crate) mod column_series;
pub(crate) mod gap_filler;
pub(crate) mod label_parser;
pub(crate) mod log;
pub(crate) mod long_rows;
pub(crate) mod pivot;
pub(crate) mod row;
pub(crate) mod target;

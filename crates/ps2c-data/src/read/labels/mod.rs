//! Labels that are kept apart from their series: a `table` with one for each series, or `annotations`
//! with a place in a recording.

mod annotation_columns;
pub(crate) mod annotations;
mod raw;
mod rows;
mod studio;
pub(crate) mod table;
mod time_base;

//! Labels that are kept apart from their series: a `table` with one for each series, or `annotations`
//! with a place in a recording.

mod annotation_columns;
mod annotation_rows;
pub(crate) mod annotations;
mod label_column;
mod name_index;
mod raw;
mod rows;
mod span_columns;
mod span_names;
mod stated;
mod studio;
pub(crate) mod table;
mod time_base;

//! A Parquet file as a stream of CSV, so that it is read by the rules of any other table: `pages`
//! unpacks a column's pages, `column` turns their values into cells, and `rows` puts those side by
//! side. `schema` names the columns, with the types that `arrow` finds.

mod arrow;
mod column;
mod pages;
mod pandas_units;
pub(crate) mod rows;
mod schema;

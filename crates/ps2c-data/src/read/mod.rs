//! From bytes to collections.
//!
//! `reader` drives a read. `text` gives it lines, `body` chooses among `ts`, `arff` and a delimited
//! table, `guess` works out a table's layout, and `build` makes the series. `labels` reads the files
//! that hold only labels or annotations. Each folder imports only those before it in this order:
//! `text`, `names`, `options`, `layout`, `time`, `build`, `guess`, `labels`.

mod arff;
mod body;
mod build;
mod guess;
mod labels;
mod layout;
mod names;
mod open;
mod options;
mod reader;
pub(crate) mod text;
mod time;
mod ts;

use std::path::Path;

use crate::error::Error;
use crate::series::Collection;

pub use labels::annotations::AnnotationTable;
pub use labels::table::LabelTable;
pub use layout::Layout;
pub use names::selection::name_fits;
pub use options::ReadOptions;
pub use options::hints::Hints;
pub use options::purpose::Purpose;
pub use reader::Reader;

/// Reads a whole file in any supported format, with the default [`ReadOptions`].
///
/// # Errors
///
/// If the file cannot be read, is not valid, is ambiguous or is past the [`limits`](crate::limits).
pub fn read(path: impl AsRef<Path>) -> Result<Collection, Error> {
    ReadOptions::new().read(path)
}

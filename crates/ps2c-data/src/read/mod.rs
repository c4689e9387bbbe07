//! From bytes to collections: `unpack` and `lines` give text, `ts`, `arff` and `table` decide what
//! each part of a line means, `body` chooses among them, and `reader` drives it.

mod annotations;
mod arff;
mod batch;
mod body;
mod broken;
mod cells;
mod clock;
mod description;
mod label_rows;
mod label_table;
mod layout;
mod lines;
mod names;
mod number;
mod open;
mod options;
mod printed;
mod purpose;
mod reader;
mod released;
mod remember;
mod row;
mod settings;
mod stamp;
mod stated;
mod table;
mod target;
mod text_form;
mod timeline;
mod ts;
mod unpack;

use std::path::Path;

pub use annotations::AnnotationTable;
pub use description::Description;
pub use label_table::LabelTable;
pub use layout::Layout;
pub use names::name_fits;
pub use options::{Hints, ReadOptions};
pub use purpose::Purpose;
pub use reader::Reader;
pub use settings::{
    BadLines, Column, DateOrder, DecimalMark, Delimiter, Encoding, Format, ParseSettingError,
    TimeUnit,
};
pub use text_form::{Setting, Takes};

use crate::{Collection, Error};

/// Reads a whole file in any supported format, with the default [`ReadOptions`].
///
/// # Errors
///
/// If the file cannot be read, is not valid, is ambiguous or is past the [`limits`](crate::limits).
pub fn read(path: impl AsRef<Path>) -> Result<Collection, Error> {
    ReadOptions::new().read(path)
}

//! The text layer: from bytes to lines, cells and numbers. It knows nothing of what a column means.

pub(crate) mod cells;
pub(crate) mod decimal_mark;
pub(crate) mod lines;
pub(crate) mod number;
pub(crate) mod unpack;

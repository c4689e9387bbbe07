//! The values that settings take, their text form, and the roles that they give to columns.

mod roles;
mod text_form;
mod values;

pub use roles::{ColumnRole, Role, RoleChoice};
pub(crate) use text_form::Value;
pub use text_form::{Setting, Takes};
pub use values::{
    BadLines, Column, DateOrder, DecimalMark, Delimiter, Encoding, Format, ParseSettingError,
    TimeUnit,
};

//! Settings as text, from which the flags and the Python keywords come.

use super::roles::RoleChoice;
use super::values::{
    BadLines, Column, DateOrder, DecimalMark, Delimiter, Encoding, Format, ParseSettingError,
    TimeUnit,
};

/// The description of a setting, for building an interface around
/// [`ReadOptions::set`](crate::ReadOptions::set).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, which is also that of its method.
    pub name: &'static str,
    /// A word that stands for its value, such as `COLUMN`.
    pub value: &'static str,
    /// How values are given.
    pub takes: Takes,
    /// Its purpose.
    pub help: &'static str,
}

/// How the values of a [`Setting`] are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Takes {
    /// One word, name or path.
    Text,
    /// One number.
    Number,
    /// `yes` or `no`.
    YesOrNo,
    /// The same, for a setting that is off unless it is named.
    Switch,
    /// One text, in which commas join names that do a job together.
    Joined,
    /// Any number of names, which may be written as one text with commas.
    List,
    /// Any number of texts, in which a comma is no separator.
    Repeated,
}

impl Setting {
    /// A description with these fields.
    pub const fn new(
        name: &'static str,
        value: &'static str,
        takes: Takes,
        help: &'static str,
    ) -> Self {
        Self { name, value, takes, help: help.trim_ascii() }
    }
}

pub(crate) trait Value: Sized {
    fn read(text: &str) -> Result<Self, ParseSettingError>;
}

macro_rules! spelled {
    ($($kind:ty),*) => {$(
        impl Value for $kind {
            fn read(text: &str) -> Result<Self, ParseSettingError> {
                text.parse()
            }
        }
    )*};
}

spelled!(
    RoleChoice,
    BadLines,
    Column,
    DateOrder,
    DecimalMark,
    Delimiter,
    Encoding,
    Format,
    TimeUnit
);

impl Value for String {
    fn read(text: &str) -> Result<Self, ParseSettingError> {
        Ok(text.to_owned())
    }
}

impl Value for usize {
    fn read(text: &str) -> Result<Self, ParseSettingError> {
        text.parse().map_err(|_| ParseSettingError::new("a whole number, not negative", text))
    }
}

impl Value for bool {
    fn read(text: &str) -> Result<Self, ParseSettingError> {
        match text.to_lowercase().as_str() {
            "yes" | "y" | "true" | "t" | "on" | "1" => Ok(true),
            "no" | "n" | "false" | "f" | "off" | "0" => Ok(false),
            _ => Err(ParseSettingError::new("yes or no", text)),
        }
    }
}

//! What each column of a file is used for.

use std::fmt;
use std::str::FromStr;

use super::values::{Column, ParseSettingError};

/// The use that reading makes of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A channel, or a time point of a table with a series per row.
    Value,
    /// The class of a series, a row or an annotation.
    Label,
    /// The target of a regression.
    Target,
    /// Identifies the series that a row belongs to.
    Id,
    /// The time of a row.
    Time,
    /// The position of a row on an axis that is not time, such as its wavelength.
    Axis,
    /// Names the channel that a row's value belongs to.
    ChannelKey,
    /// The group, such as a subject, that a split keeps together.
    Group,
    /// How much a series counts in training.
    Weight,
    /// Names the recording or the series that a label or an annotation is for.
    File,
    /// The start of an annotation.
    Start,
    /// The end of an annotation.
    End,
    /// The length of an annotation.
    Duration,
    /// Not read.
    Ignored,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Value => "value",
            Self::Label => "label",
            Self::Target => "target",
            Self::Id => "id",
            Self::Time => "time",
            Self::Axis => "axis",
            Self::ChannelKey => "channel key",
            Self::Group => "group",
            Self::Weight => "weight",
            Self::File => "file",
            Self::Start => "start",
            Self::End => "end",
            Self::Duration => "duration",
            Self::Ignored => "ignored",
        })
    }
}

/// A column of a file, and its [`Role`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnRole {
    /// Its name, or such as `column 3` if it has none.
    pub name: String,
    /// What it is used for.
    pub role: Role,
    /// Whether a setting or the file's format gave that role. Otherwise it was guessed from the
    /// column's name or values.
    pub stated: bool,
}

impl ColumnRole {
    /// A column with these fields.
    pub fn new(name: impl Into<String>, role: Role, stated: bool) -> Self {
        Self { name: name.into(), role, stated }
    }
}

/// The column that has a role in a file of labels or annotations. As text, `start=onset` or `label=3`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RoleChoice {
    /// One of [`ROLES`](Self::ROLES).
    pub role: Role,
    /// [`Column::None`] says that no column has the role.
    pub column: Column,
}

impl RoleChoice {
    /// The roles that the columns of such a file can have.
    pub const ROLES: &[Role] = &[
        Role::File,
        Role::Start,
        Role::End,
        Role::Duration,
        Role::Label,
        Role::Group,
        Role::Target,
    ];
}

impl From<(Role, Column)> for RoleChoice {
    fn from((role, column): (Role, Column)) -> Self {
        Self { role, column }
    }
}

impl FromStr for RoleChoice {
    type Err = ParseSettingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let choice = text.split_once('=').and_then(|(name, column)| {
            let is_named = |role: &Role| role.to_string().eq_ignore_ascii_case(name.trim());
            Some(Self {
                role: Self::ROLES.iter().copied().find(is_named)?,
                column: column.parse().ok()?,
            })
        });
        let expected =
            "ROLE=COLUMN, with the role file, start, end, duration, label, group or target";
        choice.ok_or_else(|| ParseSettingError::new(expected, text))
    }
}

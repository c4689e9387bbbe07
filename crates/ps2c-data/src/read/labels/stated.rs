//! The columns of a file of labels or annotations that the settings choose.

use std::collections::BTreeSet;

use super::rows::LabelRows;
use crate::error::Error;
use crate::message;
use crate::message::quoted;
use crate::read::names;
use crate::read::names::selection;
use crate::read::options::ReadOptions;
use crate::read::text::number::Notation;
use crate::settings::{Column, Role, RoleChoice};

/// For each role that the settings speak of, its column, or none.
#[derive(Clone, Debug, Default)]
pub(super) struct StatedColumns {
    columns: Vec<(Role, Option<usize>)>,
    /// Whether one was chosen by its name, so that the first row is a header.
    pub(super) by_name: bool,
}

impl StatedColumns {
    /// Resolves the setting `columns`. If the setting `label`, `target` or `group` names a column of
    /// this table, it is taken out of the `options`, since it is not for the series.
    pub(super) fn take(table: &LabelRows, options: &mut ReadOptions) -> Result<Self, Error> {
        let (mut stated, width) = (Self::default(), table.top().len());
        for RoleChoice { role, column } in options.columns.clone() {
            let found = match &column {
                Column::Name(name) => stated.find_name(table, name),
                _ => None,
            };
            let column = match found {
                Some(column) => Some(column),
                None if is_position(&column) => {
                    selection::choose_one(&[], width, &column, "columns")?
                }
                None => selection::choose_one(table.top(), width, &column, "columns")?,
            };
            stated.add(role, column, table)?;
        }
        for (role, choice) in
            [(options.answer.role(), &mut options.label), (Role::Group, &mut options.group)]
        {
            if let Some(Column::Name(name)) = choice
                && stated.get(role).is_none()
                && let Some(column) = stated.find_name(table, name)
            {
                stated.add(role, Some(column), table)?;
                *choice = None;
            }
        }
        Ok(stated)
    }

    /// The column that has this name in the first row. A number is a position and no name, unless the
    /// table is narrower than that or the first row numbers its columns.
    pub(super) fn find_name(&mut self, table: &LabelRows, name: &str) -> Option<usize> {
        let top = table.top();
        let column = top.iter().position(|cell| names::key(cell) == names::key(name))?;
        let numbers_columns = || {
            let numbers = Vec::from_iter(
                top.iter().filter_map(|cell| Notation::parse_any(cell)).filter(|n| !n.is_nan()),
            );
            let counts_from =
                |first: i32| (first..).zip(&numbers).all(|(n, &number)| f64::from(n) == number);
            (counts_from(0) || counts_from(1)) && !table.top_recurs()
        };
        if name.parse().is_ok_and(|position| (1..=top.len()).contains(&position))
            && !numbers_columns()
        {
            return None;
        }
        self.by_name = true;
        Some(column)
    }

    pub(super) fn add(
        &mut self,
        role: Role,
        column: Option<usize>,
        table: &LabelRows,
    ) -> Result<(), Error> {
        if !RoleChoice::ROLES.contains(&role) || self.get(role).is_some() {
            let reason = if self.get(role).is_some() { "twice" } else { "in a file of labels" };
            return Err(Error::mismatch(message!(
                "{} cannot give the role {role} {reason}",
                [columns.name]
            )));
        }
        // A recording may be its own group.
        let clashes = |&&(other, taken): &&(Role, _)| {
            taken == column && ![role, other].contains(&Role::Group)
        };
        if let Some((column, (other, _))) = column.zip(self.columns.iter().find(clashes)) {
            let name = quoted(&table.view(self.by_name).name(column));
            return Err(Error::mismatch(format!(
                "the settings make {name} both the {other} and the {role}"
            )));
        }
        self.columns.push((role, column));
        Ok(())
    }

    /// None if the role is left to be guessed, and `Some(None)` if no column has it.
    pub(super) fn get(&self, role: Role) -> Option<Option<usize>> {
        self.columns.iter().find(|stated| stated.0 == role).map(|stated| stated.1)
    }

    /// The column that was chosen for the role.
    pub(super) fn column(&self, role: Role) -> Option<usize> {
        self.get(role).flatten()
    }

    /// All the columns that were chosen.
    pub(super) fn taken(&self) -> BTreeSet<usize> {
        self.columns.iter().filter_map(|stated| stated.1).collect()
    }

    /// Whether a column was chosen for the start, the end or the duration of annotations.
    pub(super) fn has_times(&self) -> bool {
        [Role::Start, Role::End, Role::Duration].into_iter().any(|role| self.column(role).is_some())
    }

    /// Each chosen column with its role, marked as stated.
    pub(super) fn roles(&self) -> impl Iterator<Item = (usize, Role, bool)> {
        self.columns.iter().filter_map(|&(role, column)| Some((column?, role, true)))
    }
}

pub(super) fn is_position(column: &Column) -> bool {
    matches!(column, Column::Name(name) if name.parse::<usize>().is_ok())
}

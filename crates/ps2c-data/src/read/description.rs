//! One plain description of a table: what guessing yields, and what a model remembers.
//!
//! The names of its fields are part of the model file, and never change.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::names::{self};
use super::{BadLines, DateOrder, DecimalMark, Delimiter, Format, TimeUnit};

/// So much of a skipped line is enough to know it again.
const SKIPPED_CHARACTERS: usize = 200;

/// Which column of a table is what, and the options that reading it needed.
///
/// Pass it to [`ReadOptions::like`](super::ReadOptions::like) to read another file of the same kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    pub(super) format: Format,
    /// Empty without a header, and otherwise `width` long.
    pub(super) names: Vec<String>,
    pub(super) width: usize,
    // Columns, each below `width`. A group or a weight is an id, or else is ignored.
    pub(super) label: Option<usize>,
    pub(super) id: Vec<usize>,
    pub(super) time: Vec<usize>,
    pub(super) channel_key: Option<usize>,
    /// In the order in which they are read.
    pub(super) values: Vec<usize>,
    pub(super) ignored: Vec<usize>,
    /// The names of the channels that came of the values.
    pub(super) channels: Vec<String>,
    /// The titles, headers and units above the data.
    pub(super) lines_above: usize,
    pub(super) time_unit: Option<TimeUnit>,
    /// Whether an option or the file gave that unit, so that it is never guessed again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) unit_stated: bool,
    // The rest were given as options. What was guessed is guessed again.
    pub(super) header: Option<bool>,
    pub(super) skip: Option<usize>,
    pub(super) last_skipped: String,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) encoding: Option<String>,
    pub(super) date_order: Option<DateOrder>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) missing: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) bad_lines: Option<BadLines>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) default_label: Option<String>,
    /// The column that was named for the labels, if this table lacked it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) absent_label: Option<String>,
}

/// For each column of a description, its place in another table.
pub(super) type Places = Vec<Option<usize>>;

impl Description {
    /// The table's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The names of the columns of values, in the order in which they are read. Empty without a
    /// header.
    #[doc(hidden)]
    pub fn value_names(&self) -> Vec<&str> {
        self.values.iter().filter_map(|&column| Some(&**self.names.get(column)?)).collect()
    }

    /// The places of those columns, counted from 0.
    #[doc(hidden)]
    pub fn value_columns(&self) -> &[usize] {
        &self.values
    }

    /// Whether its times were in the column that has this name, or no name, in another table.
    pub(super) fn has_time_named(&self, name: Option<&String>) -> bool {
        let is_same = |&column: &usize| {
            self.names.get(column).zip(name).is_none_or(|(a, b)| names::key(a) == names::key(b))
        };
        self.time.iter().any(is_same)
    }

    pub(super) fn remember_skipped(&mut self, line: &str) {
        self.last_skipped = line.chars().take(SKIPPED_CHARACTERS).collect();
        self.lines_above = self.lines_above.saturating_add(self.skip.unwrap_or(0));
    }

    pub(super) fn was_skipped(&self, line: &str) -> bool {
        line.chars().take(SKIPPED_CHARACTERS).eq(self.last_skipped.chars())
    }

    pub(crate) fn is_valid(&self) -> bool {
        let lists = [&self.id, &self.time, &self.values, &self.ignored];
        let mut columns = lists.into_iter().flatten().chain(&self.label).chain(&self.channel_key);
        (self.names.is_empty() || self.names.len() == self.width)
            && (1..=2 * crate::limits::MAX_LENGTH).contains(&self.width)
            && columns.all(|&column| column < self.width)
    }

    /// Where its columns are among `names`. A name that is empty or repeats has no place.
    pub(super) fn places_by_name<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> Places {
        let mut places = BTreeMap::new();
        for (place, name) in names.into_iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            places.entry(names::key(name)).and_modify(|seen| *seen = None).or_insert(Some(place));
        }
        let place =
            |column: usize| places.get(&names::key(self.names.get(column)?)).copied().flatten();
        (0..self.width).map(place).collect()
    }

    /// Where its columns are in a table that lacks those that `is_dropped` says.
    pub(super) fn places_without(&self, is_dropped: impl Fn(usize) -> bool) -> Places {
        let mut kept = 0..;
        (0..self.width).map(|column| if is_dropped(column) { None } else { kept.next() }).collect()
    }

    pub(super) fn has_values_at(&self, places: &Places) -> bool {
        self.values.iter().all(|&column| places[column].is_some())
    }
}

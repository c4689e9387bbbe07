//! One plain description of a table: what guessing yields, and what a model remembers.
//!
//! The names of its fields are part of the model file, and never change.

use serde::{Deserialize, Serialize};

use crate::settings::{BadLines, DateOrder, DecimalMark, Delimiter, Format, TimeUnit};

/// So much of a skipped line is enough to know it again.
const SKIPPED_CHARACTERS: usize = 200;

/// Which column of a table is what, and the options that reading it needed.
///
/// Pass it to [`ReadOptions::like`](crate::ReadOptions::like) to read another file of the same kind.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    pub(crate) format: Format,
    /// Empty without a header, and otherwise `width` long.
    pub(crate) names: Vec<String>,
    pub(crate) width: usize,
    // Columns, each below `width`. A group or a weight is an id, or else is ignored.
    pub(crate) label: Option<usize>,
    pub(crate) id: Vec<usize>,
    pub(crate) time: Vec<usize>,
    pub(crate) channel_key: Option<usize>,
    /// In the order in which they are read.
    pub(crate) values: Vec<usize>,
    pub(crate) ignored: Vec<usize>,
    /// The names of the channels that came of the values.
    pub(crate) channels: Vec<String>,
    /// The titles, headers and units above the data.
    pub(crate) lines_above: usize,
    pub(crate) time_unit: Option<TimeUnit>,
    /// Whether an option or the file gave that unit, so that it is never guessed again.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) unit_stated: bool,
    // The rest were given as options. What was guessed is guessed again.
    pub(crate) header: Option<bool>,
    pub(crate) skip: Option<usize>,
    pub(crate) last_skipped: String,
    pub(crate) delimiter: Option<Delimiter>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) encoding: Option<String>,
    pub(crate) date_order: Option<DateOrder>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) missing: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) bad_lines: Option<BadLines>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) default_label: Option<String>,
    /// The column that was named for the labels, if this table lacked it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) absent_label: Option<String>,
    /// The columns after `channel_key`, if several name a channel together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) more_channel_keys: Vec<usize>,
    /// Whether the column in `time` was stated to hold positions, such as wavelengths.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) time_is_axis: bool,
}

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

    /// Moves the column of a long table's `channel`, counted from 0, to those that are left out, so that a model
    /// does not ask new files for it.
    #[doc(hidden)]
    pub fn leave_out(&mut self, channel: usize) {
        if self.format != Format::Long || self.channel_key.is_some() || channel >= self.values.len()
        {
            return;
        }
        self.ignored.push(self.values.remove(channel));
        self.ignored.sort_unstable();
        if channel < self.channels.len() {
            self.channels.remove(channel);
        }
    }

    pub(crate) fn remember_skipped(&mut self, line: &str) {
        self.last_skipped = line.chars().take(SKIPPED_CHARACTERS).collect();
        self.lines_above = self.lines_above.saturating_add(self.skip.unwrap_or(0));
    }

    pub(crate) fn was_skipped(&self, line: &str) -> bool {
        line.chars().take(SKIPPED_CHARACTERS).eq(self.last_skipped.chars())
    }

    pub(crate) fn is_valid(&self) -> bool {
        let lists = [&self.id, &self.time, &self.values, &self.ignored, &self.more_channel_keys];
        let mut columns = lists.into_iter().flatten().chain(&self.label).chain(&self.channel_key);
        (self.names.is_empty() || self.names.len() == self.width)
            && (1..=2 * crate::limits::MAX_LENGTH).contains(&self.width)
            && columns.all(|&column| column < self.width)
    }
}

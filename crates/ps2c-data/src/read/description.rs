//! One plain description of a table: what guessing yields, and what a model remembers.
//!
//! The names of its fields are part of the model file, and never change.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::names::{self, Meaning};
use super::{BadLines, Column, DateOrder, DecimalMark, Delimiter, Format, ReadOptions, TimeUnit};

/// So much of a skipped line is enough to know it again.
const SKIPPED_CHARACTERS: usize = 200;

/// Which column of a table is what, and the options that reading it needed.
///
/// Pass it to [`ReadOptions::like`] to read another file of the same kind.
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
    pub(super) fn new(
        format: Format,
        names: Vec<String>,
        width: usize,
        given: &ReadOptions,
    ) -> Self {
        Self {
            format,
            names,
            width,
            label: None,
            id: Vec::new(),
            time: Vec::new(),
            channel_key: None,
            values: Vec::new(),
            ignored: Vec::new(),
            channels: Vec::new(),
            lines_above: 0,
            time_unit: None,
            unit_stated: false,
            header: given.header,
            skip: given.skip,
            last_skipped: String::new(),
            delimiter: given.delimiter,
            decimal: given.decimal,
            encoding: given.encoding.map(|encoding| encoding.to_string()),
            date_order: given.date_order,
            missing: given.missing.clone(),
            bad_lines: given.bad_lines,
            default_label: given.default_label.clone(),
            absent_label: None,
        }
    }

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

    /// As [`recall`](Self::recall), for columns of which only the names are known.
    pub(super) fn recall_named(&self, names: &[String], given: &ReadOptions) -> ReadOptions {
        let places = self.places_by_name(names.iter().map(String::as_str));
        self.recall(&places, names, names.len(), |_| false, given)
    }

    /// The options `given`, with what they leave open set as it was for this table. The other table
    /// has `width` columns called `names`, and `is_spare` says which new ones can be left out.
    pub(super) fn recall(
        &self,
        places: &Places,
        names: &[String],
        width: usize,
        is_spare: impl Fn(usize) -> bool,
        given: &ReadOptions,
    ) -> ReadOptions {
        let mut given = given.clone();
        let label =
            self.absent_label.clone().filter(|name| names::find(names, width, name, "").is_ok());
        given.label = given.label.or(label.map(Column::Name));
        let taken = columns_named_by(&given, names, width);
        let call = |place: usize| match names.get(place) {
            Some(name) if !name.is_empty() => name.clone(),
            _ => (place + 1).to_string(),
        };
        let found = |columns: &[usize]| -> Vec<String> {
            let found = columns.iter().filter_map(|&column| places[column]);
            found.filter(|place| !taken.contains(place)).map(call).collect()
        };
        let choice = |given: &Option<Column>, columns: &[usize]| {
            let found = Some(found(columns)).filter(|found| !found.is_empty());
            given.clone().or(found.map(|found| Column::Name(found.join(","))))
        };
        let mut options = given.clone();
        options.label = choice(&given.label, self.label.as_slice());
        options.id = choice(&given.id, &self.id);
        options.time = choice(&given.time, &self.time);
        options.channel_key = choice(&given.channel_key, self.channel_key.as_slice());
        options.ignore.extend(found(&self.ignored));

        let known: BTreeSet<usize> = places.iter().flatten().chain(&taken).copied().collect();
        let is_named = |name: &String| name.is_empty() || names::meaning(name).is_some();
        let is_plain = |&place: &usize| match names.get(place) {
            Some(name) if names::meaning(name) == Some(Meaning::ChannelKey) => false,
            name => name.is_some_and(is_named) || is_spare(place),
        };
        let new: Vec<_> = (0..width).filter(|place| !known.contains(place)).collect();
        if self.has_values_at(places) && new.iter().all(is_plain) {
            options.format.get_or_insert(self.format);
            if self.format == Format::Long && given.channels.is_empty() {
                options.channels = found(&self.values);
            }
            if new.is_empty() {
                options.label.get_or_insert(Column::None);
            }
        }
        options
    }
}

/// The columns to which the options give a use. A name that is not there is refused later.
fn columns_named_by(options: &ReadOptions, names: &[String], width: usize) -> BTreeSet<usize> {
    let ReadOptions { label, id, time, channel_key, channels, ignore, .. } = options;
    let find = |name| names::find_all(names, width, std::slice::from_ref(name), "");
    let choices = [label, id, time, channel_key].into_iter().flatten();
    let chosen = choices.map(|choice| names::choose(names, width, choice, ""));
    chosen.chain(channels.iter().chain(ignore).map(find)).flatten().flatten().collect()
}

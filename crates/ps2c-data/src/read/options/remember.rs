//! From the options of one table to its description, and back to those of the next.

use std::collections::{BTreeMap, BTreeSet};

use super::ReadOptions;
use crate::read::names;
use crate::read::names::{Meaning, selection};
use crate::series::Description;
use crate::settings::{Column, Format};

/// For each column of a description, its place in another table.
pub(crate) type ColumnMap = Vec<Option<usize>>;

impl Description {
    pub(crate) fn new(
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
            more_channel_keys: Vec::new(),
            time_is_axis: false,
        }
    }

    /// Whether its times were in the column that has this name, or no name, in another table.
    pub(crate) fn has_time_named(&self, name: Option<&String>) -> bool {
        let is_same = |&column: &usize| {
            self.names.get(column).zip(name).is_none_or(|(a, b)| names::key(a) == names::key(b))
        };
        self.time.iter().any(is_same)
    }

    /// Where its columns are among `names`. A name that is empty or repeats has no place.
    pub(crate) fn places_by_name<'n>(&self, names: impl IntoIterator<Item = &'n str>) -> ColumnMap {
        let mut places = BTreeMap::new();
        for (place, name) in names.into_iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            places.entry(names::key(name)).and_modify(|seen| *seen = None).or_insert(Some(place));
        }
        let place =
            |column: usize| places.get(&names::key(self.names.get(column)?)).copied().flatten();
        (0..self.width).map(place).collect()
    }

    /// Where its columns are in a table that lacks those that `is_dropped` says.
    pub(crate) fn places_without(&self, is_dropped: impl Fn(usize) -> bool) -> ColumnMap {
        let mut kept = 0..;
        (0..self.width).map(|column| if is_dropped(column) { None } else { kept.next() }).collect()
    }

    pub(crate) fn has_values_at(&self, places: &ColumnMap) -> bool {
        self.values.iter().all(|&column| places[column].is_some())
    }

    /// As [`recall`](Self::recall), for columns of which only the names are known.
    pub(crate) fn recall_named(&self, names: &[String], given: &ReadOptions) -> ReadOptions {
        let places = self.places_by_name(names.iter().map(String::as_str));
        self.recall(&places, names, names.len(), |_| false, given)
    }

    /// The options `given`, with what they leave open set as it was for this table. The other table
    /// has `width` columns called `names`, and `is_spare` says which new ones can be left out.
    pub(crate) fn recall(
        &self,
        places: &ColumnMap,
        names: &[String],
        width: usize,
        is_spare: impl Fn(usize) -> bool,
        given: &ReadOptions,
    ) -> ReadOptions {
        let mut given = given.clone();
        let label = self
            .absent_label
            .clone()
            .filter(|name| selection::find(names, width, name, "").is_ok());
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
        let channel_key = [self.channel_key.as_slice(), &self.more_channel_keys].concat();
        options.channel_key = choice(&given.channel_key, &channel_key);
        if self.time_is_axis && given.time.is_none() && given.time_unit.is_none() {
            options.axis.clone_from(&options.time);
        }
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
    let find = |name| selection::find_all(names, width, std::slice::from_ref(name), "");
    let choices = [label, id, time, channel_key].into_iter().flatten();
    let chosen = choices.map(|choice| selection::choose(names, width, choice, ""));
    chosen.chain(channels.iter().chain(ignore).map(find)).flatten().flatten().collect()
}

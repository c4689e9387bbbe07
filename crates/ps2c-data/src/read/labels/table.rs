//! A file of labels, kept apart from the series that they are for.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use super::rows::{Rows, is_header, read_lines, rows};
use crate::error::{Cause, Error};
use crate::message;
use crate::message::quoted;
use crate::read::build::{row, target};
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::{Meaning, selection};
use crate::read::options::ReadOptions;
use crate::read::text::number::{Missing, Notation};
use crate::series::Key;
use crate::settings::{Column, Format};

/// What [`LabelTable::join_targets`] gives.
type Targets = (String, Vec<f64>, Option<Vec<String>>);

/// A file with a label on each line, alone or beside an id and other columns.
///
/// ```
/// use ps2c_data::{LabelTable, ReadOptions};
///
/// let file = "pump,state\np2,new\np1,worn\n";
/// let mut options = ReadOptions::new();
/// let table = LabelTable::read(file.as_bytes(), "labels.csv", &mut options)?;
/// let (labels, _groups) = table.join(&[vec!["p1".into()], vec!["p2".into()]])?;
/// assert_eq!(labels, ["worn", "new"]);
/// # Ok::<(), ps2c_data::Error>(())
/// ```
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct LabelTable {
    name: String,
    rows: Rows,
    /// The columns that the options name.
    label: Option<usize>,
    group: Option<usize>,
    /// Whether it holds targets, the column that the options give by its place, and what means none.
    numeric: Option<(Option<usize>, Vec<String>)>,
}

impl LabelTable {
    /// Reads a stream, which errors call `name`.
    ///
    /// If the options' label or group names one of its columns, it is taken out of the options,
    /// which are then those for the series. Their own labels are not looked for.
    ///
    /// # Errors
    ///
    /// If the stream is empty, is not text, or has rows of different widths.
    pub fn read(input: impl Read, name: &str, options: &mut ReadOptions) -> Result<Self, Error> {
        let rows = read_lines(input, options).and_then(|lines| rows(&lines));
        let rows = rows.map_err(|error| error.in_file(name))?;
        let take = |choice: &mut Option<Column>| take_column(&rows[0].1, choice);
        options.settle_answer()?;
        let mut trained = options.trained_target().map(|name| Column::Name(name.into()));
        trained.take_if(|_| options.label.is_some());
        let label = take(&mut options.label).or_else(|| take(&mut trained));
        let group = take(&mut options.group);
        let place = options
            .label
            .take_if(|_| !options.answer.is_categorical())
            .map(|choice| selection::choose(&rows[0].1, rows[0].1.len(), &choice, "target"));
        let place = place.transpose().map_err(|error| error.in_file(name))?;
        let place = place.and_then(|columns| columns.first().copied());
        let numeric = (!options.answer.is_categorical()).then(|| (place, options.missing.clone()));
        options.label.get_or_insert(Column::None);
        Ok(Self { name: name.to_owned(), rows, label, group, numeric })
    }

    /// The label of each series, and its group if the options named such a column. `series` has
    /// the names that each goes by, such as its id and its file.
    ///
    /// # Errors
    ///
    /// Unless every series has one label and every label has a series.
    pub fn join(
        &self,
        series: &[Vec<String>],
    ) -> Result<(Vec<String>, Option<Vec<String>>), Error> {
        self.find(series).map_err(|error| error.in_file(&self.name))
    }

    /// If it holds targets: their name, the target of each series or NaN, and their groups as for
    /// [`join`](Self::join). A series that it does not list has no target.
    pub fn join_targets(&self, series: &[Vec<String>]) -> Option<Result<Targets, Error>> {
        let missing = Missing::new(&self.numeric.as_ref()?.1);
        let join = || {
            let (rows, column) = self.place(series)?;
            let has_header = !rows.contains(&Some(0));
            let name = if has_header { &self.top()[column] } else { "target" };
            let number = |row: &Option<usize>| {
                let Some((line, cells)) = row.map(|row| &self.rows[row]) else {
                    return Ok(f64::NAN);
                };
                target::number(&cells[column], name, &missing).map_err(|error| error.at(*line))
            };
            let targets = rows.iter().map(number).collect::<Result<_, _>>()?;
            Ok((name.to_owned(), targets, self.groups(&rows)?))
        };
        Some(join().map_err(|error: Error| error.in_file(&self.name)))
    }

    /// Refuses to go by order where both files have the index that pandas writes, and those differ.
    ///
    /// # Errors
    ///
    /// If a wide table of this `layout` has no ids, and its rows are numbered unlike the labels.
    pub fn check_order(&self, layout: &Layout) -> Result<(), Error> {
        let name = &self.top()[0];
        let has_index = name.is_empty() || names::meaning(name) == Some(Meaning::Index);
        let mut pairs = self.rows[1..].iter().zip(&layout.row_numbers);
        if has_index
            && layout.format != Format::Long
            && layout.id.is_empty()
            && let Some(((line, cells), number)) =
                pairs.find(|((_, cells), number)| cells[0] != **number)
        {
            let (ours, theirs) = (quoted(&cells[0]), quoted(number));
            let error = Error::ambiguous(
                format!(
                    "this label has the index {ours}, and the series in its place has {theirs}"
                ),
                message!(
                    "give {} to join them by the index, or {} to go by their order",
                    [id = 1],
                    [ignore = 1]
                ),
            );
            return Err(error.at(*line).in_file(&self.name));
        }
        Ok(())
    }

    /// The row of each series, which only one without a target may lack, and the column of labels.
    fn place(&self, series: &[Vec<String>]) -> Result<(Vec<Option<usize>>, usize), Error> {
        let known = NameIndex::new(series);
        let key = self.key_column(&known, series.len());
        let rows = match key {
            Some(key) => self.by_key(key, &known, series)?,
            None => self.in_order(series.len())?.into_iter().map(Some).collect(),
        };
        let column = self.label_column(key, !rows.contains(&Some(0)))?;
        Ok((rows, column))
    }

    fn find(&self, series: &[Vec<String>]) -> Result<(Vec<String>, Option<Vec<String>>), Error> {
        let (rows, column) = self.place(series)?;
        let label = |&row: &usize| {
            let (line, cells) = &self.rows[row];
            let missing =
                || Error::from(Cause::Unlabelled("the label is missing".into())).at(*line);
            row::label(&cells[column], Notation::POINT).map(String::from).ok_or_else(missing)
        };
        Ok((rows.iter().flatten().map(label).collect::<Result<_, _>>()?, self.groups(&rows)?))
    }

    fn groups(&self, rows: &[Option<usize>]) -> Result<Option<Vec<String>>, Error> {
        let group = |column: usize, row: &Option<usize>| {
            let Some((line, cells)) = row.map(|row| &self.rows[row]) else {
                return Ok(String::new());
            };
            row::group(&cells[column], column).map_err(|error| error.at(*line))
        };
        self.group.map(|column| rows.iter().map(|row| group(column, row)).collect()).transpose()
    }

    /// The column of labels, if the options give it.
    fn chosen(&self) -> Option<usize> {
        self.label.or_else(|| self.numeric.as_ref()?.0)
    }

    fn top(&self) -> &[String] {
        &self.rows[0].1
    }

    /// The column that names the most series, if any does. Of several, the first.
    fn key_column(&self, known: &NameIndex, series: usize) -> Option<usize> {
        let named = |column: usize| {
            let keys = self.rows.iter().map(|row| known.key(&row.1[column]));
            BTreeSet::from_iter(keys.filter(|key| known.0.contains_key(key))).len()
        };
        let is_named_id = |c: usize| names::meaning(&self.top()[c]) == Some(Meaning::Id);
        let is_label = |c: usize| {
            self.chosen() == Some(c) || names::meaning(&self.top()[c]) == Some(Meaning::Label)
        };
        let columns = (0..self.top().len()).filter(|&c| self.top().len() > 1 && !is_label(c));
        // Labels such as 1 and 2 also name a few series, where the ids are numbers.
        let counted = columns.map(|column| (named(column), column));
        let counted = counted.filter(|&(count, column)| {
            count * 2 >= self.rows.len().min(series).max(1)
                || (!known.0.is_empty() && (column == 0 || is_named_id(column)))
        });
        counted.rev().max_by_key(|entry| entry.0).map(|entry| entry.1)
    }

    fn by_key(
        &self,
        key: usize,
        known: &NameIndex,
        series: &[Vec<String>],
    ) -> Result<Vec<Option<usize>>, Error> {
        let mut rows = BTreeMap::new();
        for (row, (line, cells)) in self.rows.iter().enumerate() {
            if rows.insert(known.key(&cells[key]), row).is_some() {
                let message = format!("{} comes a second time", quoted(&cells[key]));
                return Err(Error::mismatch(message).at(*line));
            }
        }
        let row = |names: &Vec<String>| {
            let row = names.iter().find_map(|name| rows.get(&Key::of(name)).copied());
            (row.is_some() || self.numeric.is_some()).then_some(row).ok_or_else(|| {
                let name = quoted(names.first().map_or("", |name| name));
                Error::mismatch(format!("there is no label for the series {name}"))
            })
        };
        let found = series.iter().map(row).collect::<Result<Vec<_>, _>>()?;
        let mut used = vec![false; self.rows.len()];
        found.iter().flatten().for_each(|&row| used[row] = true);
        // The first row is a header unless its label, or the digits of its id, are like the others'.
        let digits = |row: usize| self.rows[row].1[key].contains(|c: char| c.is_ascii_digit());
        used[0] |= self.has_names() || (!digits(0) && !self.top_recurs());
        match used.iter().position(|used| !used).map(|row| &self.rows[row]) {
            Some((line, cells)) => {
                let message = format!("there is no series {}", quoted(&cells[key]));
                Err(Error::mismatch(message).at(*line))
            }
            None => Ok(found),
        }
    }

    fn in_order(&self, series: usize) -> Result<Vec<usize>, Error> {
        let is_spare = self.rows.len() == series + 1 && !self.top_recurs();
        let first = usize::from(is_spare || self.has_names());
        match self.rows.len() - first {
            labels if labels == series => Ok((first..self.rows.len()).collect()),
            labels => {
                Err(Error::mismatch(format!("there are {labels} labels for {series} series")))
            }
        }
    }

    fn top_recurs(&self) -> bool {
        let same = |row: &(u64, Vec<String>)| row.1.iter().zip(self.top()).any(|(a, b)| a == b);
        self.rows[1..].iter().any(same)
    }

    /// Whether the first row has the usual names of columns.
    fn has_names(&self) -> bool {
        let is_usual =
            |name: &String| name.is_empty() || names::meaning(name) == Some(Meaning::MaybeLabel);
        self.label.or(self.group).is_some()
            || ((is_header(self.top()) || self.top().iter().any(is_usual)) && !self.top_recurs())
    }

    /// A class may be called `run` or `label`, so the first row counts only if it is a `header`.
    fn label_column(&self, key: Option<usize>, header: bool) -> Result<usize, Error> {
        let with = |wanted: &dyn Fn(Option<Meaning>) -> bool| -> Vec<usize> {
            let open = (0..self.top().len()).filter(|&c| Some(c) != key && Some(c) != self.group);
            open.filter(|&c| wanted(names::meaning(&self.top()[c]).filter(|_| header))).collect()
        };
        let mut unnamed = with(&|meaning| !matches!(meaning, Some(Meaning::Id | Meaning::Index)));
        unnamed.retain(|&column| !self.top()[column].is_empty());
        let tiers = [
            Vec::from_iter(self.chosen()),
            with(&|meaning| meaning == Some(Meaning::Label)),
            with(&|meaning| meaning == Some(Meaning::MaybeLabel)),
            unnamed,
            with(&|meaning| meaning != Some(Meaning::Id)),
        ];
        match tiers.iter().find(|tier| !tier.is_empty()).map(Vec::as_slice) {
            Some(&[column]) => Ok(column),
            None => Err(Cause::Unlabelled("it has ids, but no column of labels".into()).into()),
            _ => Err(Error::ambiguous(
                format!("any of {} could hold the labels", names::list(self.top())),
                match self.numeric {
                    Some(_) => message!("give {} with the name of one", [target]),
                    None => message!("give {} with the name of one", [label]),
                },
            )),
        }
    }
}

/// The column of `header` that an option names. The option is then unset, since it is not for the series.
pub(super) fn take_column(header: &[String], choice: &mut Option<Column>) -> Option<usize> {
    let Some(Column::Name(wanted)) = choice else { return None };
    let column = header.iter().position(|name| names::key(name) == names::key(wanted))?;
    choice.take().map(|_| column)
}

/// The names that the series go by, each with the last series that has it, and whether others do too.
pub(super) struct NameIndex(BTreeMap<Key, (usize, bool)>);

impl NameIndex {
    /// The series that a cell names, if it names just one.
    pub(super) fn series(&self, cell: &str) -> Option<usize> {
        self.0.get(&self.key(cell)).filter(|known| !known.1).map(|known| known.0)
    }

    pub(super) fn new(series: &[Vec<String>]) -> Self {
        let mut known = BTreeMap::new();
        for (row, names) in series.iter().enumerate() {
            for name in names {
                let entry = known.entry(Key::of(name)).or_insert((row, false));
                *entry = (row, entry.1 || entry.0 != row);
            }
        }
        Self(known)
    }

    /// The name that a cell gives. A path from another machine, as `C:\data\walk\1.csv`, gives its
    /// longest ending that only one series goes by.
    fn key(&self, cell: &str) -> Key {
        let own = Key::of(cell);
        // The id `3/2` joins two columns, and is no path.
        if self.0.contains_key(&own) || !cell.contains(|c: char| c.is_alphabetic() || c == '\\') {
            return own;
        }
        let path = cell.replace('\\', "/");
        let starts = [0].into_iter().chain(path.match_indices('/').map(|(at, _)| at + 1));
        let mut endings = starts.map(|start| Key::of(&path[start..]));
        endings.find(|ending| self.0.get(ending).is_some_and(|known| !known.1)).unwrap_or(own)
    }
}

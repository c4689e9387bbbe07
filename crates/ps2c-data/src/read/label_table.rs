//! A file of labels, kept apart from the series that they are for.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use super::cells::{Splitter, trim};
use super::lines::{Line, Lines, Syntax};
use super::names::{self, Meaning};
use super::number::Notation;
use super::unpack::Unpacker;
use super::{Column, Delimiter, Format, Layout, ReadOptions, row};
use crate::error::quoted;
use crate::labels::Key;
use crate::{Cause, Error, limits};

/// The most lines above a header.
const MAX_TITLES: usize = 20;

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
    /// Each line's number and cells. There is at least one, and all are equally wide.
    rows: Vec<(u64, Vec<String>)>,
    /// The columns that the options name.
    label: Option<usize>,
    group: Option<usize>,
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
        let rows = read_rows(input, options).map_err(|error| error.in_file(name))?;
        let take = |choice: &mut Option<Column>| {
            let Some(Column::Name(wanted)) = choice else { return None };
            let is_wanted = |name: &String| names::key(name) == names::key(wanted);
            let column = rows[0].1.iter().position(is_wanted)?;
            choice.take().map(|_| column)
        };
        let (label, group) = (take(&mut options.label), take(&mut options.group));
        options.label.get_or_insert(Column::None);
        Ok(Self { name: name.to_owned(), rows, label, group })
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
                "give --id 1 to join them by the index, or --ignore 1 to go by their order",
            );
            return Err(error.at(*line).in_file(&self.name));
        }
        Ok(())
    }

    fn find(&self, series: &[Vec<String>]) -> Result<(Vec<String>, Option<Vec<String>>), Error> {
        let key = self.key_column(series);
        let rows = match key {
            Some(key) => self.by_key(key, series)?,
            None => self.in_order(series.len())?,
        };
        let column = self.label_column(key)?;
        let label = |&row: &usize| {
            let (line, cells) = &self.rows[row];
            let missing =
                || Error::from(Cause::Unlabelled("the label is missing".into())).at(*line);
            row::label(&cells[column], Notation::POINT).map(String::from).ok_or_else(missing)
        };
        let group = |column: usize, row: usize| {
            row::group(&self.rows[row].1[column], column).map_err(|e| e.at(self.rows[row].0))
        };
        let groups = self.group.map(|column| rows.iter().map(|&row| group(column, row)).collect());
        Ok((rows.iter().map(label).collect::<Result<_, _>>()?, groups.transpose()?))
    }

    fn top(&self) -> &[String] {
        &self.rows[0].1
    }

    /// The column that names the most series, if any does. Of several, the first.
    fn key_column(&self, series: &[Vec<String>]) -> Option<usize> {
        let known = BTreeSet::from_iter(series.iter().flatten().map(|name| Key::of(name)));
        let named = |column: usize| {
            let keys = self.rows.iter().map(|row| Key::of(&row.1[column]));
            BTreeSet::from_iter(keys.filter(|key| known.contains(key))).len()
        };
        let is_named_id = |c: usize| names::meaning(&self.top()[c]) == Some(Meaning::Id);
        let is_label = |c: usize| {
            self.label == Some(c) || names::meaning(&self.top()[c]) == Some(Meaning::Label)
        };
        let columns = (0..self.top().len()).filter(|&c| self.top().len() > 1 && !is_label(c));
        // Labels such as 1 and 2 also name a few series, where the ids are numbers.
        let counted = columns.map(|column| (named(column), column));
        let counted = counted.filter(|&(count, column)| {
            count * 2 >= self.rows.len().min(series.len()).max(1)
                || (!known.is_empty() && (column == 0 || is_named_id(column)))
        });
        counted.rev().max_by_key(|entry| entry.0).map(|entry| entry.1)
    }

    fn by_key(&self, key: usize, series: &[Vec<String>]) -> Result<Vec<usize>, Error> {
        let mut rows = BTreeMap::new();
        for (row, (line, cells)) in self.rows.iter().enumerate() {
            if rows.insert(Key::of(&cells[key]), row).is_some() {
                let message = format!("{} comes a second time", quoted(&cells[key]));
                return Err(Error::mismatch(message).at(*line));
            }
        }
        let row = |names: &Vec<String>| {
            names.iter().find_map(|name| rows.get(&Key::of(name)).copied()).ok_or_else(|| {
                let name = quoted(names.first().map_or("", |name| name));
                Error::mismatch(format!("there is no label for the series {name}"))
            })
        };
        let found = series.iter().map(row).collect::<Result<Vec<_>, _>>()?;
        let mut used = vec![false; self.rows.len()];
        found.iter().for_each(|&row| used[row] = true);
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
        let is_usual = |name: &String| {
            is_usual(name) || name.is_empty() || names::meaning(name) == Some(Meaning::MaybeLabel)
        };
        self.label.or(self.group).is_some()
            || (self.top().iter().any(is_usual) && !self.top_recurs())
    }

    fn label_column(&self, key: Option<usize>) -> Result<usize, Error> {
        let with = |wanted: &dyn Fn(Option<Meaning>) -> bool| -> Vec<usize> {
            let open = (0..self.top().len()).filter(|&c| Some(c) != key && Some(c) != self.group);
            open.filter(|&c| wanted(names::meaning(&self.top()[c]))).collect()
        };
        let mut unnamed = with(&|meaning| !matches!(meaning, Some(Meaning::Id | Meaning::Index)));
        unnamed.retain(|&column| !self.top()[column].is_empty());
        let tiers = [
            Vec::from_iter(self.label),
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
                "give --label with the name of one",
            )),
        }
    }
}

fn is_usual(name: &str) -> bool {
    matches!(names::meaning(name), Some(Meaning::Label | Meaning::Id))
}

fn read_rows(input: impl Read, options: &ReadOptions) -> Result<Vec<(u64, Vec<String>)>, Error> {
    let mut reader = Lines::new(Unpacker::new(input, options.encoding, false)?, None);
    let mut lines: Vec<Line> = Vec::new();
    while let Some(line) = reader.next_record(Syntax::Table)? {
        reader.source.check_size()?;
        line.check_encoding()?;
        lines.push(line);
        Error::check_limit(lines.len() - 1, limits::MAX_SERIES, "labels")?;
    }
    // Titles may come first, so the last lines tell the delimiter.
    let last = &lines[lines.len() / 2..][..(lines.len() - lines.len() / 2).min(100)];
    let splits_all = |delimiter: &Delimiter| {
        let width = |line: &Line| Some(Splitter::table(*delimiter).split(&line.text).ok()?.len());
        let first = last.first().and_then(width);
        // A label may hold a space, as `Class 1` does, but an id before it never repeats.
        let starts = lines.iter().map(|line| line.text.split_whitespace().next());
        first > Some(1)
            && last.iter().all(|line| width(line) == first)
            && (*delimiter != Delimiter::Space || BTreeSet::from_iter(starts).len() == lines.len())
    };
    use Delimiter::{Comma, Pipe, Semicolon, Space, Tab};
    let delimiter = [Tab, Semicolon, Pipe, Comma, Space].into_iter().find(splits_all);
    let is_table = lines.first().is_some_and(|line| line.text.contains(','));
    let splitter = Splitter::table(delimiter.unwrap_or(if is_table { Comma } else { Tab }));
    let mut rows: Vec<(u64, Vec<String>)> = Vec::new();
    for line in &lines {
        let cells = splitter.split(&line.text).map_err(|error| error.at(line.number))?;
        let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { continue };
        rows.push((line.number, cells[..=last].iter().map(|cell| trim(cell).to_owned()).collect()));
    }
    // What stands above a header with the usual names is a title.
    let is_header =
        |row: &(u64, Vec<String>)| row.1.len() > 1 && row.1.iter().any(|name| is_usual(name));
    let header = rows.iter().take(MAX_TITLES.min(rows.len() / 2)).rposition(is_header);
    let repeats = |header: &usize| rows[header + 1..].iter().any(is_header);
    rows.drain(..header.filter(|header| !repeats(header)).unwrap_or(0));
    let width = rows.first().map_or(0, |row| row.1.len());
    for (line, cells) in &mut rows {
        if cells.len() > width {
            return Err(row::wrong_width(cells.len(), width).at(*line));
        }
        cells.resize(width, String::new());
    }
    let empty = || Cause::Unlabelled("there are no labels to read".into()).into();
    if rows.is_empty() { Err(empty()) } else { Ok(rows) }
}

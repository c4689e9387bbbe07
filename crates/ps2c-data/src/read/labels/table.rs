//! A file of labels, kept apart from the series that they are for.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use super::name_index::NameIndex;
use super::rows::{LabelRows, is_header, read_lines};
use super::span_names::SpanName;
use super::stated::StatedColumns;
use super::{label_column, stated, studio};
use crate::error::{Cause, Error};
use crate::message;
use crate::message::{Mention, Note, quoted};
use crate::read::build::label_parser::LabelParser;
use crate::read::build::{label_parser, row, target};
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::{Meaning, selection};
use crate::read::options::ReadOptions;
use crate::read::text::lines::Line;
use crate::read::text::number::{Missing, Notation};
use crate::series::Key;
use crate::settings::{Column, ColumnRole, Format, Role};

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
    table: LabelRows,
    stated: StatedColumns,
    /// The options as they were for this file.
    options: Box<ReadOptions>,
}

/// Where the answers of some series are.
struct Join {
    /// The row of each series. Only a series without a target may lack one.
    rows: Vec<Option<usize>>,
    has_header: bool,
    /// The column that names the series, unless they go by their order.
    key: Option<usize>,
    answer: usize,
}

impl LabelTable {
    /// Reads a stream, which errors call `name`.
    ///
    /// If the options' label or group names one of its columns, it is taken out of the options,
    /// which are then those for the series. Their own labels are not looked for.
    ///
    /// # Errors
    ///
    /// If the stream is empty, is not text, has rows of different widths, or lacks a column that
    /// [`ReadOptions::columns`] names.
    pub fn read(input: impl Read, name: &str, options: &mut ReadOptions) -> Result<Self, Error> {
        options.settle_answer()?;
        let lines = read_lines(input, options);
        let read = |lines: Vec<Line>| {
            let table = match studio::tasks(&lines)? {
                Some(tasks) => studio::label_rows(&tasks)?,
                None => LabelRows::new(lines, options)?,
            };
            Ok((stated_columns(&table, options)?, table))
        };
        let (stated, table) = lines.and_then(read).map_err(|error| error.in_file(name))?;
        options.label.get_or_insert(Column::None);
        Ok(Self { name: name.to_owned(), table, stated, options: Box::new(options.clone()) })
    }

    /// The label of each series, and its group if the options named such a column. `series` lists the
    /// names of each series, such as its id and its file.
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
        let join = || {
            let join = self.locate(series)?;
            let name = if join.has_header { &self.top()[join.answer] } else { "target" };
            let (parser, missing) = (self.parser(&join)?.0, Missing::default());
            let number = |row: &Option<usize>| {
                let Some((line, cells)) = row.map(|row| &self.table.rows[row]) else {
                    return Ok(f64::NAN);
                };
                let cell = parser.parse(&cells[join.answer]);
                let number = cell.and_then(|cell| {
                    cell.map_or(Ok(f64::NAN), |cell| target::number(&cell, name, &missing))
                });
                number.map_err(|error| error.at(*line))
            };
            let targets = join.rows.iter().map(number).collect::<Result<_, _>>()?;
            Ok((name.to_owned(), targets, self.groups(&join.rows)?))
        };
        (!self.options.answer.is_categorical())
            .then(|| join().map_err(|error: Error| error.in_file(&self.name)))
    }

    /// The name by which errors refer to this table.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each column with its role in labelling these `series`. Empty if it cannot label them.
    pub fn columns(&self, series: &[Vec<String>]) -> Vec<ColumnRole> {
        let Ok(Join { has_header, key, answer, .. }) = self.locate(series) else {
            return Vec::new();
        };
        let guessed = key.map(|key| (key, Role::File, false)).into_iter().chain([(
            answer,
            self.options.answer.role(),
            false,
        )]);
        self.table.view(has_header).roles(guessed.chain(self.stated.roles()))
    }

    /// What is guessed in labelling these `series`.
    pub fn notes(&self, series: &[Vec<String>]) -> Vec<Note> {
        Vec::from_iter(
            self.locate(series).and_then(|join| self.parser(&join)).ok().and_then(|found| found.1),
        )
    }

    /// The parser of its answers, and a note if their decimal mark is only a guess.
    fn parser(&self, join: &Join) -> Result<(LabelParser, Option<Note>), Error> {
        let table = self.table.view(join.has_header);
        LabelParser::new(Notation::POINT, &self.options, || {
            let others =
                Vec::from_iter((0..table.width).filter(|&column| Some(column) != join.key));
            let (declared, proven) =
                (self.options.expected_decimal(), || table.evidence(&others).proven());
            table.evidence(&[join.answer]).column_notation(declared, proven, table.delimiter)
        })
    }

    /// Refuses to go by order where both files have the index that pandas writes, and those differ.
    ///
    /// # Errors
    ///
    /// If a wide table of this `layout` has no ids, and its rows are numbered unlike the labels.
    pub fn check_order(&self, layout: &Layout) -> Result<(), Error> {
        let name = &self.top()[0];
        let has_index = name.is_empty() || names::meaning(name) == Some(Meaning::Index);
        let mut pairs = self.table.rows[1..].iter().zip(&layout.row_numbers);
        if has_index
            && layout.format != Format::Long
            && layout.id.is_empty()
            && let Some(((line, cells), number)) =
                pairs.find(|((_, cells), number)| cells[0] != **number)
        {
            let (ours, theirs) = (quoted(&cells[0]), quoted(number));
            let error = Error::ambiguous(
                format!(
                    "this label has the index {ours}, but the series at the same position has \
                     {theirs}"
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

    fn locate(&self, series: &[Vec<String>]) -> Result<Join, Error> {
        let known = NameIndex::new(series);
        let key =
            self.stated.get(Role::File).unwrap_or_else(|| self.key_column(&known, series.len()));
        let rows = match key {
            Some(key) => self.by_key(key, &known, series),
            None => self.in_order(series.len()).map(|rows| rows.into_iter().map(Some).collect()),
        };
        let rows = rows.map_err(|error| self.suspect_annotations(error, series.len()))?;
        let has_header = !rows.contains(&Some(0));
        Ok(Join { answer: self.label_column(key, has_header)?, rows, has_header, key })
    }

    /// A table with a column of times, which fits no series, is probably meant as annotations.
    fn suspect_annotations(&self, error: Error, series: usize) -> Error {
        // Beside several series, a column such as `sample` more likely names them.
        let is_id = |name: &&String| series > 1 && names::meaning(name) == Some(Meaning::Id);
        let has_times =
            self.top().iter().filter(|name| !is_id(name)).any(|name| SpanName::of(name).is_some());
        if !has_times || !self.options.answer.is_categorical() {
            return error;
        }
        error.advise(message!(
            "if it holds intervals, it needs columns such as `start,end,label`, or {} and {}; if \
             it holds point annotations, give {} or {}",
            [columns = "start=COLUMN"],
            [columns = "end=COLUMN"],
            [events],
            [anchor]
        ))
    }

    fn find(&self, series: &[Vec<String>]) -> Result<(Vec<String>, Option<Vec<String>>), Error> {
        let Join { rows, answer, .. } = self.locate(series)?;
        let label = |&row: &usize| {
            let (line, cells) = &self.table.rows[row];
            let missing =
                || Error::from(Cause::Unlabelled("the label is missing".into())).at(*line);
            label_parser::class(&cells[answer], Notation::POINT)
                .map(String::from)
                .ok_or_else(missing)
        };
        Ok((rows.iter().flatten().map(label).collect::<Result<_, _>>()?, self.groups(&rows)?))
    }

    fn groups(&self, rows: &[Option<usize>]) -> Result<Option<Vec<String>>, Error> {
        let group = |column: usize, row: &Option<usize>| {
            let Some((line, cells)) = row.map(|row| &self.table.rows[row]) else {
                return Ok(String::new());
            };
            row::group(&cells[column], column).map_err(|error| error.at(*line))
        };
        self.stated
            .column(Role::Group)
            .map(|column| rows.iter().map(|row| group(column, row)).collect())
            .transpose()
    }

    /// The column of labels, if the options give it.
    fn chosen(&self) -> Option<usize> {
        self.stated.column(self.options.answer.role())
    }

    fn top(&self) -> &[String] {
        self.table.top()
    }

    /// The column that names the most series, if any does. Of several, the first.
    fn key_column(&self, known: &NameIndex, series: usize) -> Option<usize> {
        let named = |column: usize| {
            let keys = self.table.rows.iter().map(|row| known.key(&row.1[column]));
            BTreeSet::from_iter(keys.filter(|key| known.contains(key))).len()
        };
        let is_named_id = |c: usize| names::meaning(&self.top()[c]) == Some(Meaning::Id);
        let is_label = |c: usize| {
            self.chosen() == Some(c) || names::meaning(&self.top()[c]) == Some(Meaning::Label)
        };
        let columns = (0..self.top().len()).filter(|&c| self.top().len() > 1 && !is_label(c));
        // Labels such as 1 and 2 also name a few series, where the ids are numbers.
        let counted = columns.map(|column| (named(column), column));
        let counted = counted.filter(|&(count, column)| {
            count * 2 >= self.table.rows.len().min(series).max(1)
                || (!known.is_empty() && (column == 0 || is_named_id(column)))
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
        for (row, (line, cells)) in self.table.rows.iter().enumerate() {
            if rows.insert(known.key(&cells[key]), row).is_some() {
                known.check_unshared(&cells[key], series).map_err(|error| error.at(*line))?;
                let message = format!("{} appears more than once", quoted(&cells[key]));
                return Err(Error::mismatch(message).at(*line));
            }
        }
        let row = |names: &Vec<String>| {
            let row = names.iter().find_map(|name| rows.get(&Key::of(name)).copied());
            (row.is_some() || !self.options.answer.is_categorical()).then_some(row).ok_or_else(
                || {
                    let name = quoted(names.first().map_or("", |name| name));
                    Error::mismatch(format!("there is no label for the series {name}"))
                },
            )
        };
        let found = series.iter().map(row).collect::<Result<Vec<_>, _>>()?;
        let mut used = vec![false; self.table.rows.len()];
        found.iter().flatten().for_each(|&row| used[row] = true);
        // The first row is a header unless its label, or the digits of its id, are like the others'.
        let digits =
            |row: usize| self.table.rows[row].1[key].contains(|c: char| c.is_ascii_digit());
        used[0] |= self.has_names() || (!digits(0) && !self.table.top_recurs());
        match used.iter().position(|used| !used).map(|row| &self.table.rows[row]) {
            Some((line, cells)) => {
                let message = format!("there is no series {}", quoted(&cells[key]));
                Err(Error::mismatch(message).at(*line))
            }
            None => Ok(found),
        }
    }

    fn in_order(&self, series: usize) -> Result<Vec<usize>, Error> {
        let is_spare = self.table.rows.len() == series + 1 && !self.table.top_recurs();
        let first = usize::from(is_spare || self.has_names());
        match self.table.rows.len() - first {
            labels if labels == series => Ok((first..self.table.rows.len()).collect()),
            labels => {
                Err(Error::mismatch(format!("there are {labels} labels for {series} series")))
            }
        }
    }

    /// Whether the first row has the usual names of columns.
    fn has_names(&self) -> bool {
        let is_usual =
            |name: &String| name.is_empty() || names::meaning(name) == Some(Meaning::MaybeLabel);
        self.stated.by_name
            || ((is_header(self.top()) || self.top().iter().any(is_usual))
                && !self.table.top_recurs())
    }

    /// A class may be called `run` or `label`, so the first row counts only if it is a `header`.
    fn label_column(&self, key: Option<usize>, header: bool) -> Result<usize, Error> {
        let table = self.table.view(header);
        let is_open = |&column: &usize| {
            Some(column) != key && Some(column) != self.stated.column(Role::Group)
        };
        let open = Vec::from_iter((0..table.width).filter(is_open));
        let with = |wanted: &dyn Fn(Option<Meaning>) -> bool| {
            Vec::from_iter(
                open.iter().copied().filter(|&c| wanted(names::meaning(table.heading(c)))),
            )
        };
        let mut unnamed = with(&|meaning| !matches!(meaning, Some(Meaning::Id | Meaning::Index)));
        unnamed.retain(|&column| !self.top()[column].is_empty());
        let usual = with(&|meaning| meaning == Some(Meaning::MaybeLabel));
        let tiers = [
            Vec::from_iter(self.chosen()),
            with(&|meaning| meaning == Some(Meaning::Label)),
            [&usual[..], &label_column::rivals(table, &usual, &open)].concat(),
            unnamed,
            with(&|meaning| meaning != Some(Meaning::Id)),
        ];
        let answer = self.options.answer;
        match tiers.iter().find(|tier| !tier.is_empty()).map(Vec::as_slice) {
            Some(&[column]) => Ok(column),
            None => {
                Err(Cause::Unlabelled("the table has ids, but no column of labels".into()).into())
            }
            Some(several) => {
                let choices = table.choices(answer.role(), several);
                let remedy = match header {
                    true => message!(
                        "give {} with the name of one, or {choices}",
                        Mention::new(answer.setting())
                    ),
                    false => message!("give {choices}"),
                };
                let problem =
                    format!("any of {} could hold the {}", table.list(several), answer.plural());
                Err(Error::ambiguous(problem, remedy))
            }
        }
    }
}

/// The columns that the `options` choose in a file of labels. Those settings are taken out of them.
fn stated_columns(table: &LabelRows, options: &mut ReadOptions) -> Result<StatedColumns, Error> {
    let (mut stated, role) = (StatedColumns::take(table, options)?, options.answer.role());
    let other = if role == Role::Label { Role::Target } else { Role::Label };
    if stated.has_times() || stated.get(other).is_some() || stated.get(role) == Some(None) {
        let message = message!(
            "this file has one {role} per series, so {} accepts only the roles file, {role} and \
             group",
            [columns.name]
        );
        return Err(Error::mismatch(message));
    }
    if stated.get(role).is_some() {
        return Ok(stated);
    }
    // A position is that of the series' own labels, unless this table could not do without it.
    let is_unexplained = |name: &&String| !name.is_empty() && names::meaning(name).is_none();
    let taken = stated.taken();
    let open = table.top().iter().enumerate().filter(|(column, _)| !taken.contains(column));
    let unexplained = open.map(|(_, name)| name).filter(is_unexplained).count();
    let is_named =
        |name: &String| matches!(names::meaning(name), Some(Meaning::Label | Meaning::MaybeLabel));
    let has_id = table.top().iter().any(|name| names::meaning(name) == Some(Meaning::Id));
    let needs_position =
        unexplained >= if has_id { 2 } else { 3 } && !table.top().iter().any(is_named);
    let is_categorical = options.answer.is_categorical();
    let column = match options
        .label
        .take_if(|choice| !is_categorical || (needs_position && stated::is_position(choice)))
    {
        Some(choice) => {
            let names = if stated::is_position(&choice) { &[] } else { table.top() };
            selection::choose_one(names, table.top().len(), &choice, options.answer.setting())?
        }
        None => options.trained_target().and_then(|name| stated.find_name(table, name)),
    };
    if column.is_some() {
        stated.add(role, column, table)?;
    }
    Ok(stated)
}

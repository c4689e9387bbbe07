//! The rows of a file of labels or annotations, without the title lines above them.

use std::collections::BTreeSet;
use std::io::Read;

use super::raw::Moment;
use super::span_names::SpanName;
use crate::error::{Cause, Error};
use crate::message::Message;
use crate::read::build::row;
use crate::read::names;
use crate::read::names::{Meaning, selection};
use crate::read::options::ReadOptions;
use crate::read::text::cells::Splitter;
use crate::read::text::decimal_mark::MarkEvidence;
use crate::read::text::lines::{Line, Lines, Syntax};
use crate::read::text::number::is_missing;
use crate::read::text::unpack::Unpacker;
use crate::settings::{Column, ColumnRole, Delimiter, Role};
use crate::{limits, mention, message};

/// The most lines above a header.
const MAX_TITLES: usize = 20;

/// A line's number and its cells.
pub(super) type CellRow = (u64, Vec<String>);

/// A table of labels or annotations.
#[derive(Clone, Debug)]
pub(super) struct LabelRows {
    /// There is at least one, and all are equally wide. The first may be a header.
    pub(super) rows: Vec<CellRow>,
    pub(super) delimiter: Delimiter,
}

/// The lines that are not blank, before any quotes are looked at.
pub(super) fn read_lines(input: impl Read, options: &ReadOptions) -> Result<Vec<Line>, Error> {
    let mut reader = Lines::new(Unpacker::new(input, options.encoding, false)?, None);
    reader.noisy = true;
    let mut lines: Vec<Line> = Vec::new();
    while let Some(line) = reader.next_record(Syntax::Table)? {
        reader.source.check_size()?;
        line.check_encoding()?;
        lines.push(line);
        Error::check_limit(lines.len() - 1, limits::MAX_SERIES, "labels")?;
    }
    Ok(lines)
}

/// Joins the lines that a quoted cell spans.
fn records(lines: Vec<Line>) -> Result<Vec<Line>, Error> {
    let mut reader = Lines::new(Unpacker::new(std::io::empty(), None, false)?, None);
    reader.put_back(lines);
    std::iter::from_fn(|| reader.next_record(Syntax::Table).transpose()).collect()
}

impl LabelRows {
    pub(super) fn new(lines: Vec<Line>, options: &ReadOptions) -> Result<Self, Error> {
        let lines = records(lines)?;
        let (splitter, mut rows) = (splitter(&lines), Vec::<CellRow>::new());
        for line in &lines {
            let cells = splitter.split(&line.text).map_err(|error| error.at(line.number))?;
            let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { continue };
            rows.push((line.number, cells[..=last].iter().map(|cell| cell.to_string()).collect()));
        }
        rows.drain(
            ..stated_header(&rows, options)
                .or_else(|| span_header(&rows))
                .unwrap_or_else(|| titles(&rows)),
        );
        let width = rows.first().map_or(0, |row| row.1.len());
        for (line, cells) in &mut rows {
            if cells.len() > width {
                return Err(row::wrong_width(cells.len(), width).at(*line));
            }
            cells.resize(width, String::new());
        }
        if rows.is_empty() {
            return Err(Cause::Unlabelled("there are no labels to read".into()).into());
        }
        Ok(Self { rows, delimiter: splitter.delimiter })
    }

    /// The cells of the first row.
    pub(super) fn top(&self) -> &[String] {
        &self.rows[0].1
    }

    /// Whether some cell of the first row comes again in its column, as no name would.
    pub(super) fn top_recurs(&self) -> bool {
        let same = |row: &CellRow| row.1.iter().zip(self.top()).any(|(a, b)| a == b);
        self.rows[1..].iter().any(same)
    }

    /// Its columns, with or without a header.
    pub(super) fn view(&self, has_header: bool) -> TableView<'_> {
        let names = if has_header { self.top() } else { &[] };
        TableView {
            names,
            body: &self.rows[usize::from(has_header)..],
            width: self.top().len(),
            delimiter: self.delimiter,
        }
    }
}

/// Such a table, once it is known whether it has a header.
#[derive(Clone, Copy)]
pub(super) struct TableView<'t> {
    /// Empty without a header.
    pub(super) names: &'t [String],
    pub(super) body: &'t [CellRow],
    pub(super) width: usize,
    pub(super) delimiter: Delimiter,
}

impl<'t> TableView<'t> {
    /// The column's name in the header, which is empty if there is none.
    pub(super) fn heading(self, column: usize) -> &'t str {
        self.names.get(column).map_or("", |name| name)
    }

    /// What a message calls the column.
    pub(super) fn name(self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            name => name.to_owned(),
        }
    }

    pub(super) fn cells(self, column: usize) -> impl Iterator<Item = &'t str> + Clone {
        self.body.iter().map(move |row| &*row.1[column])
    }

    /// The cells that are not empty or marked as missing.
    pub(super) fn filled(self, column: usize) -> impl Iterator<Item = &'t str> + Clone {
        self.cells(column).filter(|cell| !is_missing(cell))
    }

    pub(super) fn distinct(self, column: usize) -> usize {
        BTreeSet::from_iter(self.cells(column)).len()
    }

    /// What the numbers in these columns show of the decimal mark.
    pub(super) fn evidence(self, columns: &[usize]) -> MarkEvidence {
        let cells =
            self.body.iter().flat_map(|(line, cells)| columns.iter().map(|&c| (*line, &*cells[c])));
        MarkEvidence::of(cells)
    }

    /// Each column with its role, which is the last that `given` has for it.
    pub(super) fn roles(
        self,
        given: impl IntoIterator<Item = (usize, Role, bool)>,
    ) -> Vec<ColumnRole> {
        let mut roles = Vec::from_iter(
            (0..self.width).map(|c| ColumnRole::new(self.name(c), Role::Ignored, false)),
        );
        for (column, role, stated) in given {
            (roles[column].role, roles[column].stated) = (role, stated);
        }
        roles
    }

    /// The settings that would give a `role` to one of the `candidates`.
    pub(super) fn choices(self, role: Role, candidates: &[usize]) -> Message {
        const OFFERED: usize = 4;
        let choice = |&column: &usize| {
            mention!(columns = format!("{role}={}", selection::reference(self.names, column)))
                .to_string()
        };
        let offered = Vec::from_iter(candidates.iter().take(OFFERED).map(choice)).join(" or ");
        match candidates.len() > OFFERED {
            true => message!("{offered}, or {} for another", [columns = format!("{role}=COLUMN")]),
            false => message!("{offered}"),
        }
    }

    /// The candidates' names, for a message.
    pub(super) fn list(self, columns: &[usize]) -> String {
        names::list(&Vec::from_iter(columns.iter().map(|&column| self.name(column))))
    }
}

/// The first row that has every name that the setting `columns` gives, if it gives any.
fn stated_header(rows: &[CellRow], options: &ReadOptions) -> Option<usize> {
    let wanted = Vec::from_iter(options.columns.iter().filter_map(|choice| match &choice.column {
        Column::Name(name) if name.parse::<usize>().is_err() => Some(names::key(name)),
        _ => None,
    }));
    let has_all =
        |row: &CellRow| wanted.iter().all(|key| row.1.iter().any(|cell| names::key(cell) == *key));
    rows.iter().take(MAX_TITLES).position(has_all).filter(|_| !wanted.is_empty())
}

/// The row with a standard name for the times of annotations, above a row that has a time there.
fn span_header(rows: &[CellRow]) -> Option<usize> {
    let width = rows.get(rows.len() * 3 / 4)?.1.len();
    rows.windows(2).take(MAX_TITLES).position(|pair| {
        let (names, below) = (&pair[0].1, &pair[1].1);
        let names_times = |(name, cell): (&String, &String)| {
            SpanName::of(name).is_some_and(|name| name.is_standard()) && Moment::is_one(cell)
        };
        names.len() >= width
            && !names.iter().any(|name| Moment::is_one(name))
            && names.iter().zip(below).any(names_times)
    })
}

/// Titles may come first, so the last lines tell the delimiter.
fn splitter(lines: &[Line]) -> Splitter {
    use Delimiter::{Comma, Pipe, Semicolon, Space, Tab};
    let last = &lines[lines.len() / 2..][..(lines.len() - lines.len() / 2).min(100)];
    let closed = last.iter().all(|line| line.text.trim_end().ends_with(';'));
    let splits_all = |splitter: &Splitter| {
        let width = |line: &Line| Some(splitter.split(&line.text).ok()?.len());
        let first = last.first().and_then(width);
        // A label may hold a space, as `Class 1` does, but an id before it never repeats.
        let starts = lines.iter().map(|line| line.text.split_whitespace().next());
        first > Some(1)
            && last.iter().all(|line| width(line) == first)
            && (splitter.delimiter != Space || BTreeSet::from_iter(starts).len() == lines.len())
    };
    let splitter = |delimiter| Splitter { closed, ..Splitter::table(delimiter) };
    let is_table = lines.first().is_some_and(|line| line.text.contains(','));
    let found = [Tab, Semicolon, Pipe, Comma, Space].into_iter().map(splitter).find(splits_all);
    found.unwrap_or(splitter(if is_table { Comma } else { Tab }))
}

/// The rows above the last [header](is_header), or else the first ones that are comments, Excel's
/// `sep=;`, or a lone cell above wider rows.
fn titles(rows: &[CellRow]) -> usize {
    let top = &rows[..MAX_TITLES.min(rows.len().saturating_sub(1))];
    let width = rows.get(rows.len() / 2).map_or(0, |row| row.1.len());
    let is_names = |row: &CellRow| row.1.len() >= width && is_header(&row.1);
    let header = top.iter().rposition(is_names).filter(|at| !rows[at + 1..].iter().any(is_names));
    // Where the classes are `target` and `other`, only the first row can be the header.
    let header =
        header.filter(|&at| !rows[..at].iter().any(|row| row.1.last() == rows[at].1.last()));
    let is_title = |row: &&CellRow| {
        (row.1.len() == 1 && width > 1)
            || ["sep=", "# "].iter().any(|mark| row.1[0].starts_with(mark))
    };
    let prose = top.iter().take_while(is_title).count();
    header.filter(|&at| at <= prose || (width > 1 && at < rows.len() / 2)).unwrap_or(prose)
}

/// Whether the cells are the usual names of columns. `run` is a name for ids and also a class, so it
/// counts only where no cell has a digit or is a path.
pub(super) fn is_header(cells: &[String]) -> bool {
    let has = |meaning| cells.iter().any(|cell| names::meaning(cell) == Some(meaning));
    let is_name =
        |cell: &String| !cell.contains(|c: char| c.is_ascii_digit() || "/\\.".contains(c));
    has(Meaning::Label)
        || cells.first().is_some_and(|first| names::meaning(first) == Some(Meaning::Id))
        || (has(Meaning::Id) && cells.iter().all(is_name))
}

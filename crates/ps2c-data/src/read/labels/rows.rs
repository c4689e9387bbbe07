//! The rows of a file of labels, without its titles. It has no numbers by which to find them.

use std::collections::BTreeSet;
use std::io::Read;

use crate::error::{Cause, Error};
use crate::limits;
use crate::read::build::row;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::read::text::cells::Splitter;
use crate::read::text::lines::{Line, Lines, Syntax};
use crate::read::text::unpack::Unpacker;
use crate::settings::Delimiter;

/// The most lines above a header.
const MAX_TITLES: usize = 20;

/// Each line's number and cells. There is at least one, and all are equally wide.
pub(super) type Rows = Vec<(u64, Vec<String>)>;

pub(super) fn read_lines(input: impl Read, options: &ReadOptions) -> Result<Vec<Line>, Error> {
    let mut reader = Lines::new(Unpacker::new(input, options.encoding, false)?, None);
    let mut lines: Vec<Line> = Vec::new();
    while let Some(line) = reader.next_record(Syntax::Table)? {
        reader.source.check_size()?;
        line.check_encoding()?;
        lines.push(line);
        Error::check_limit(lines.len() - 1, limits::MAX_SERIES, "labels")?;
    }
    Ok(lines)
}

pub(super) fn rows(lines: &[Line]) -> Result<Rows, Error> {
    let (splitter, mut rows) = (splitter(lines), Rows::new());
    for line in lines {
        let cells = splitter.split(&line.text).map_err(|error| error.at(line.number))?;
        let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { continue };
        rows.push((line.number, cells[..=last].iter().map(|cell| cell.to_string()).collect()));
    }
    rows.drain(..titles(&rows));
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
fn titles(rows: &Rows) -> usize {
    let top = &rows[..MAX_TITLES.min(rows.len().saturating_sub(1))];
    let width = rows.get(rows.len() / 2).map_or(0, |row| row.1.len());
    let is_names = |row: &(u64, Vec<String>)| row.1.len() >= width && is_header(&row.1);
    let header = top.iter().rposition(is_names).filter(|at| !rows[at + 1..].iter().any(is_names));
    // Where the classes are `target` and `other`, only the first row can be the header.
    let header =
        header.filter(|&at| !rows[..at].iter().any(|row| row.1.last() == rows[at].1.last()));
    let is_title = |row: &&(u64, Vec<String>)| {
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

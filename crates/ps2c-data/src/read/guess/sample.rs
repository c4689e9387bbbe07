//! The first rows of a table, and what their columns look like.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::read::names;
use crate::read::names::selection;
use crate::read::text::cells::Splitter;
use crate::read::text::lines::Line;
use crate::read::text::number::{Missing, Notation};
use crate::read::time::stamp::{ORDERS, Stamp, TICKS_PER_UNIT};
use crate::series::Key;
use crate::settings::DecimalMark;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Empty,
    /// Marked as missing, as by `NaN`.
    Missing,
    Number(f64),
    Text,
}

pub(super) struct Cell<'a> {
    pub(super) text: Cow<'a, str>,
    pub(super) content: Content,
}

impl Cell<'_> {
    pub(super) fn number(&self) -> Option<f64> {
        if let Content::Number(value) = self.content { Some(value) } else { None }
    }

    pub(super) fn is_text(&self) -> bool {
        self.content == Content::Text
    }

    fn is_present(&self) -> bool {
        matches!(self.content, Content::Text | Content::Number(_))
    }

    /// Whether it is a number, or marks one as missing.
    pub(super) fn is_value(&self) -> bool {
        matches!(self.content, Content::Number(_) | Content::Missing)
    }

    /// Whether it is a date or a time of day.
    pub(super) fn is_stamp(&self) -> bool {
        self.is_text() && Stamp::parse_text(&self.text).is_some()
    }

    pub(super) fn is_fraction(&self) -> bool {
        self.number().is_some_and(|value| value.fract() != 0.0)
    }
}

pub(super) struct Record<'a> {
    pub(super) line: u64,
    /// Up to the last cell that is not empty. There is at least one.
    pub(super) cells: Vec<Cell<'a>>,
    /// The number of cells, with the empty ones at the end.
    pub(super) width: usize,
    /// Whether the line could not be split, and stands as one cell. Only a title may be broken.
    pub(super) broken: bool,
    /// Whether a blank line, or a row of empty cells, came just before it.
    pub(super) after_blank: bool,
    /// What [`time`](Self::time) has made of text so far, as many rules ask for it.
    times: RefCell<Vec<(usize, Option<f64>)>>,
}

impl<'a> Record<'a> {
    /// None if every cell is empty.
    pub(super) fn new(
        line: &'a Line,
        splitter: Splitter,
        mark: Option<DecimalMark>,
        missing: &Missing,
    ) -> Option<Self> {
        let split = splitter.split(&line.text);
        let broken = split.is_err();
        let mut texts = split.unwrap_or_else(|_| vec![line.text.as_str().into()]);
        let width = texts.len();
        texts.truncate(texts.iter().rposition(|text| !text.is_empty())? + 1);
        let cell = |text: Cow<'a, str>| {
            let stated = mark.and_then(|mark| Notation { mark, stated: true }.parse(&text));
            let content = match stated.or_else(|| Notation::parse_any(&text)) {
                _ if text.is_empty() => Content::Empty,
                Some(value) if value.is_nan() => Content::Missing,
                Some(value) => Content::Number(value),
                None => Content::Text,
            };
            Cell { text, content }
        };
        let mut cells = Vec::from_iter(texts.into_iter().map(cell));
        if !missing.is_empty() {
            let is_named = |cell: &&mut Cell<'_>| {
                [Notation::POINT, Notation::COMMA].iter().any(|&n| missing.has(&cell.text, n))
            };
            cells.iter_mut().filter(is_named).for_each(|cell| cell.content = Content::Missing);
        }
        Some(Self {
            line: line.number,
            cells,
            width,
            broken,
            after_blank: line.after_blank,
            times: RefCell::default(),
        })
    }

    pub(super) fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    /// The cell as a number or, if it is a date or a time of day, in seconds.
    pub(super) fn time(&self, column: usize) -> Option<f64> {
        let cell = self.cells.get(column)?;
        if !cell.is_text() {
            return cell.number();
        }
        let mut times = self.times.borrow_mut();
        if let Some(known) = times.iter().find(|known| known.0 == column) {
            return known.1;
        }
        let stamp = Stamp::parse_text(&cell.text);
        let ticks = stamp.and_then(|stamp| ORDERS.into_iter().find_map(|order| stamp.at(order)));
        let time = ticks.map(|ticks| ticks as f64 / TICKS_PER_UNIT as f64);
        times.push((column, time));
        time
    }

    pub(super) fn count(&self, wanted: impl Fn(&Cell<'a>) -> bool) -> usize {
        self.cells.iter().filter(|cell| wanted(cell)).count()
    }
}

/// A column, or in rows of different lengths a place counted back from the end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum CellPosition {
    Column(usize),
    FromEnd(usize),
}

/// The rate of the rows, where the lines above them give it.
#[derive(Clone, Copy)]
pub(super) struct StatedRate {
    pub(super) hertz: f64,
    /// The time of the first row, in seconds.
    pub(super) start: f64,
    pub(super) line: u64,
}

pub(super) struct Sample<'a> {
    /// Empty if there is no header, and otherwise `width` long.
    pub(super) names: Vec<String>,
    /// The row of units below the header, if there is one.
    units: Vec<String>,
    /// Not empty.
    pub(super) rows: Vec<Record<'a>>,
    pub(super) width: usize,
    /// Whether these are all the rows of the file.
    pub(super) complete: bool,
    pub(super) splitter: Splitter,
    pub(super) stated_rate: Option<StatedRate>,
    /// For each column, how many cells are text, how many numbers, and how many not empty.
    counts: Vec<[usize; 3]>,
}

impl<'a> Sample<'a> {
    pub(super) fn new(
        header: Option<&Record<'_>>,
        units: Option<&Record<'_>>,
        rows: Vec<Record<'a>>,
        complete: bool,
        splitter: Splitter,
    ) -> Self {
        let texts = |row: Option<&Record<'_>>| -> Vec<String> {
            let cells = row.into_iter().flat_map(|row| &row.cells);
            cells.map(|cell| names::unquoted(&cell.text).to_owned()).collect()
        };
        let (mut names, units) = (texts(header), texts(units));
        // NumPy writes its header as a comment.
        if let Some(name) = names.first().and_then(|name| name.strip_prefix("# ")) {
            names[0] = name.trim().to_owned();
        }
        let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if names.first().is_some_and(|name| name == "#") && names.len() > widest {
            names.remove(0);
        }
        // R leaves the column of row names out of its header.
        let distinct = || rows.iter().map(|row| row.text(0)).collect::<BTreeSet<_>>().len();
        if !names.is_empty()
            && widest == names.len() + 1
            && rows.iter().all(|row| row.cells.len() == widest && !row.cells[0].is_fraction())
            && distinct() == rows.len()
        {
            names.insert(0, String::new());
        }
        let width = if names.is_empty() { widest } else { names.len() };
        let mut counts = vec![[0; 3]; width];
        for row in &rows {
            for ([text, numbers, filled], cell) in counts.iter_mut().zip(&row.cells) {
                *text += usize::from(cell.is_text());
                *numbers += usize::from(cell.number().is_some());
                *filled += usize::from(cell.content != Content::Empty);
            }
        }
        Self { names, units, rows, width, complete, splitter, stated_rate: None, counts }
    }

    pub(super) fn has_header(&self) -> bool {
        !self.names.is_empty()
    }

    pub(super) fn name(&self, column: usize) -> String {
        let name = self.names.get(column).filter(|name| !name.is_empty());
        name.cloned().unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// What a setting would call the column: its name if that is unambiguous, or else its position.
    pub(super) fn reference(&self, column: usize) -> String {
        selection::reference(&self.names, column)
    }

    /// Whether its name or its unit says that it holds positions such as wavelengths, and not times.
    pub(super) fn is_axis(&self, column: usize) -> bool {
        names::is_axis(&self.name(column)) || names::is_axis_unit(self.unit(column))
    }

    /// The column's unit, from the row of units or the brackets in its name. Empty if it has none.
    pub(super) fn unit(&self, column: usize) -> &str {
        match self.units.get(column) {
            Some(unit) => names::bracketed(unit).unwrap_or(unit),
            None => self.names.get(column).and_then(|name| names::bracketed(name)).unwrap_or(""),
        }
    }

    /// The rows, parted at blank lines.
    pub(super) fn blocks(&self) -> Vec<Vec<&Record<'a>>> {
        self.rows.chunk_by(|_, next| !next.after_blank).map(Vec::from_iter).collect()
    }

    /// Whether the rows differ in length.
    pub(super) fn is_ragged(&self) -> bool {
        self.rows.iter().any(|row| row.width < self.width)
    }

    /// The column that a place is in the longest rows.
    pub(super) fn column(&self, place: CellPosition) -> usize {
        match place {
            CellPosition::Column(column) => column,
            CellPosition::FromEnd(back) => self.width.saturating_sub(back + 1),
        }
    }

    pub(super) fn place_name(&self, place: CellPosition) -> String {
        match place {
            CellPosition::Column(column) => self.name(column),
            CellPosition::FromEnd(_) => "last column".into(),
        }
    }

    /// Whether most of what the column holds is text.
    pub(super) fn is_text(&self, column: usize) -> bool {
        let [text, numbers, _] = self.counts[column];
        text > numbers
    }

    pub(super) fn is_empty(&self, column: usize) -> bool {
        self.counts[column][2] == 0
    }

    /// The text and the numbers at `place`.
    pub(super) fn cells(&self, place: CellPosition) -> impl Iterator<Item = &Cell<'a>> + Clone {
        let cells = self.rows.iter().filter_map(move |row| match place {
            CellPosition::Column(column) => row.cells.get(column),
            CellPosition::FromEnd(0) => row.cells.last(),
            // Padding may lie between the values and a label at the end.
            CellPosition::FromEnd(back) => {
                row.cells.iter().rev().skip(1).filter(|cell| cell.is_present()).nth(back - 1)
            }
        });
        cells.filter(|cell| cell.is_present())
    }

    /// The text of each row at `place`, with its line.
    pub(super) fn texts(&self, place: Option<CellPosition>) -> impl Iterator<Item = (u64, &str)> {
        self.rows.iter().filter_map(move |row| match place? {
            CellPosition::Column(column) => Some((row.line, row.text(column))),
            CellPosition::FromEnd(back) => {
                Some((row.line, row.text(row.cells.len().checked_sub(back + 1)?)))
            }
        })
    }

    pub(super) fn profile(&self, place: CellPosition) -> Profile {
        let cells = self.cells(place);
        Profile {
            count: cells.clone().count(),
            text: cells.clone().filter(|cell| cell.is_text()).count(),
            fractions: cells.clone().filter(|cell| cell.is_fraction()).count(),
            distinct: cells.map(|cell| Key::of(&cell.text)).collect::<BTreeSet<_>>().len(),
        }
    }

    /// The rows, grouped by what they hold in `columns`.
    pub(super) fn groups(&self, columns: &[usize]) -> Vec<Vec<&Record<'a>>> {
        if columns.is_empty() {
            return vec![self.rows.iter().collect()];
        }
        let mut groups: BTreeMap<Vec<&str>, Vec<_>> = BTreeMap::new();
        for row in &self.rows {
            let within = columns.iter().filter(|&&column| column < row.cells.len());
            groups.entry(within.map(|&column| row.text(column)).collect()).or_default().push(row);
        }
        groups.into_values().collect()
    }
}

/// Counts over the cells of one column that are not missing.
#[derive(Clone, Copy)]
pub(super) struct Profile {
    pub(super) count: usize,
    pub(super) text: usize,
    pub(super) fractions: usize,
    pub(super) distinct: usize,
}

impl Profile {
    pub(super) fn is_text(&self) -> bool {
        self.text * 2 > self.count
    }

    /// Whether there is only text and whole numbers.
    pub(super) fn is_discrete(&self) -> bool {
        self.count > 0 && self.fractions == 0
    }

    pub(super) fn repeats(&self) -> bool {
        self.distinct < self.count
    }
}

/// Whether each step is the same as the first, which is not 0, to within the rounding of a header.
pub(super) fn is_evenly_spaced(values: &[f64]) -> bool {
    let [first, second, ..] = values else { return false };
    let step = second - first;
    step != 0.0
        && values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= step.abs() / 20.0)
}

pub(super) fn is_monotone(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b)
}

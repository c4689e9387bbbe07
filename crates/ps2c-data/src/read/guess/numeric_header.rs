//! Whether a row of numbers names the columns, as `0,1,2` or as times or wavelengths. The first of
//! [`RULES`] that has an answer decides, and a row that none fits is data.

use super::sample::{Cell, Record, is_evenly_spaced, is_monotone};
use crate::error::Error;
use crate::message;
use crate::read::names;
use crate::read::names::Meaning;

/// Fewer numbers than this may run one way by chance.
const AXIS_POINTS: usize = 8;

#[derive(Clone, Copy)]
enum RowKind {
    Header,
    Data,
    Unsure,
}

const RULES: [fn(&Candidate<'_, '_>) -> Option<RowKind>; 6] = [
    lone_column,
    like_the_rest,
    beside_a_usual_name,
    over_an_index,
    counts_columns,
    alone_in_its_shape,
];

struct Candidate<'c, 'a> {
    row: &'c Record<'a>,
    below: &'c [Record<'a>],
    numbers: Vec<f64>,
    /// The first few columns in which it has text.
    texts: Vec<usize>,
    even: bool,
}

pub(super) fn is_numbering(row: &Record<'_>, below: &[Record<'_>]) -> Result<bool, Error> {
    let (numbers, texts) = (numbers(row), texts(row).take(8).collect());
    let candidate = Candidate { row, below, even: is_evenly_spaced(&numbers), numbers, texts };
    match RULES.iter().find_map(|rule| rule(&candidate)) {
        Some(RowKind::Header) => Ok(true),
        Some(RowKind::Data) | None => Ok(false),
        Some(RowKind::Unsure) => {
            let problem = "this row may be a series, or a header that numbers the columns";
            Err(Error::ambiguous(
                problem,
                message!("give {} or {}", [header = "yes"], [header = "no"]),
            )
            .at(row.line))
        }
    }
}

/// `,0` is how pandas heads a lone column.
fn lone_column(row: &Candidate<'_, '_>) -> Option<RowKind> {
    let is_pandas = row.numbers == [0.0] && row.row.cells.len() == 2 && !row.below.is_empty();
    (is_pandas && row.has_unnamed_index()).then_some(RowKind::Header)
}

/// `a,1,2,3` is data if another row starts with `a` too, and so is a row of one number.
fn like_the_rest(row: &Candidate<'_, '_>) -> Option<RowKind> {
    let has_label = || row.texts.iter().any(|&column| recurs(row.row, column, row.below));
    (row.numbers.len() < 2 || has_label()).then_some(RowKind::Data)
}

/// `label,400.5,402,410` is a header, but `target,3,1,2` could be a series of the class `target`.
fn beside_a_usual_name(row: &Candidate<'_, '_>) -> Option<RowKind> {
    let ordered = is_monotone(&row.numbers) || row.counts_from(0);
    Some(match usual_name(row.row)? {
        Meaning::Label | Meaning::Id | Meaning::Index | Meaning::Time if ordered => RowKind::Header,
        Meaning::Label => RowKind::Unsure,
        _ if row.even => RowKind::Header,
        _ => RowKind::Data,
    })
}

/// `,0,1,2` over row numbers, or `fault,10,20,30` over a column of numbers. Any two numbers are
/// evenly spaced, as in `Export of 14 March 2024`.
fn over_an_index(row: &Candidate<'_, '_>) -> Option<RowKind> {
    let over_numbers = |&column: &usize| {
        let is_value = |other: &Record<'_>| other.cells.get(column).is_some_and(Cell::is_value);
        !row.below.is_empty() && row.below.iter().all(is_value)
    };
    let found = (row.has_unnamed_index() && (row.even || row.counts_from(0)))
        || (row.even
            && row.numbers.len() >= row.texts.len().min(3)
            && row.texts.iter().any(over_numbers));
    found.then_some(RowKind::Header)
}

/// `0,1,2,3` over `0.5,0.1,0.4,0.2`. Over whole numbers, it takes more of them to be sure.
/// Nobody numbers columns `0.000,1,2`.
fn counts_columns(row: &Candidate<'_, '_>) -> Option<RowKind> {
    let marked = row.row.count(|cell| cell.number().is_some() && cell.text.contains(['.', ',']));
    let counts = |from: i32, least: usize| {
        row.even
            && [0, row.numbers.len()].contains(&marked)
            && row.numbers[0] == f64::from(from)
            && row.counts_from(from)
            && row.numbers.len() >= least
    };
    let (many, has_text) = (row.numbers.len() >= AXIS_POINTS, !row.texts.is_empty());
    let unlike_data = || many || row.below.iter().any(|other| other.count(Cell::is_fraction) > 0);
    if (counts(0, 3) || counts(1, 4)) && unlike_data() && is_alone(row.below, is_evenly_spaced) {
        return Some(if has_text && !many { RowKind::Unsure } else { RowKind::Header });
    }
    (counts(0, 3) && !has_text).then_some(RowKind::Unsure)
}

/// `400,410,420,430,440`, also between a label and another number, or `16667,15152,13889,...`.
/// Only the shape of the numbers is left, and it says nothing if other rows share it.
fn alone_in_its_shape(row: &Candidate<'_, '_>) -> Option<RowKind> {
    let Candidate { numbers, below, .. } = row;
    let inner = inner_numbers(row.row);
    let steps = (row.even && numbers.len() >= 5) || (inner.len() >= 6 && is_evenly_spaced(&inner));
    // The next row may be a second header, which runs one way too.
    let rest = if below.len() > 3 { &below[1..] } else { below };
    let one_way = numbers.len() >= AXIS_POINTS && is_monotone(numbers);
    let found =
        (steps && is_alone(below, is_evenly_spaced)) || (one_way && is_alone(rest, is_monotone));
    found.then_some(RowKind::Unsure)
}

impl Candidate<'_, '_> {
    fn has_unnamed_index(&self) -> bool {
        self.row.text(0).is_empty() && self.below.iter().all(|other| !other.text(0).is_empty())
    }

    /// Whether the numbers count up from `from`, in some order.
    fn counts_from(&self, from: i32) -> bool {
        let mut sorted = self.numbers.clone();
        sorted.sort_by(f64::total_cmp);
        (from..).zip(sorted).all(|(count, value)| f64::from(count) == value)
    }
}

/// Whether there are `rows`, and none has numbers of this `shape`.
fn is_alone(rows: &[Record<'_>], shape: fn(&[f64]) -> bool) -> bool {
    let has_shape = |row: &Record<'_>| {
        [inner_numbers(row), numbers(row)].iter().any(|values| values.len() >= 3 && shape(values))
    };
    !rows.is_empty() && !rows.iter().any(has_shape)
}

/// `Variety,900.0,903.7,907.4,...`: text that no other row has, and numbers that are
/// [steady](is_steady) where those of the rows from `data` on are not. Numbers that were rounded, as
/// in `7.53E+03,7.54E+03,7.56E+03`, need only run one way, if they lie outside the data's range.
pub(super) fn is_axis(records: &[Record<'_>], index: usize, data: usize) -> bool {
    let (Some(row), Some(below @ [_, ..])) = (records.get(index), records.get(data..)) else {
        return false;
    };
    let own = numbers(row);
    let &[first, .., last] = &own[..] else { return false };
    let one_way = first != last && (own.is_sorted() || own.iter().rev().is_sorted());
    if own.len() < AXIS_POINTS || !one_way || !(1..=8).contains(&texts(row).count()) {
        return false;
    }
    let range = first.min(last)..=first.max(last);
    let apart = || below.iter().all(|row| !inner_numbers(row).iter().any(|v| range.contains(v)));
    let shared = |shape: fn(&[f64]) -> bool| below.iter().any(|row| shape(&inner_numbers(row)));
    !texts(row).any(|column| recurs(row, column, &records[index + 1..]))
        && !shared(is_evenly_spaced)
        && (is_evenly_spaced(&own) || ((is_steady(&own) || apart()) && !shared(is_monotone)))
}

/// Whether there are enough numbers, and each step is within a quarter of the one before it, as on
/// an axis that is even or changes slowly.
pub(super) fn is_steady(values: &[f64]) -> bool {
    let near = |three: &[f64]| ((three[2] - three[1]) / (three[1] - three[0]) - 1.0).abs() <= 0.25;
    values.len() + 2 >= AXIS_POINTS && values.windows(3).all(near)
}

/// The meaning of the row's first cell that has a usual name.
pub(super) fn usual_name(row: &Record<'_>) -> Option<Meaning> {
    texts(row).find_map(|column| names::meaning(row.text(column)))
}

/// Whether the cell comes again in its column, as a label does and a name does not. A copy of the
/// whole row does not count: that is a header repeated where two files were joined.
pub(super) fn recurs(row: &Record<'_>, column: usize, below: &[Record<'_>]) -> bool {
    let same = |other: &Record<'_>, column| other.text(column) == row.text(column);
    below.iter().any(|other| same(other, column) && !(0..row.cells.len()).all(|c| same(other, c)))
}

fn texts(row: &Record<'_>) -> impl Iterator<Item = usize> {
    (0..row.cells.len()).filter(|&column| row.cells[column].is_text())
}

fn numbers(row: &Record<'_>) -> Vec<f64> {
    row.cells.iter().filter_map(Cell::number).collect()
}

/// The numbers of a row, without the first and the last, which may be labels.
fn inner_numbers(row: &Record<'_>) -> Vec<f64> {
    let inner = row.cells.get(1..row.cells.len() - 1).unwrap_or_default();
    inner.iter().filter_map(Cell::number).collect()
}

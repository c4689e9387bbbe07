//! Which column of a table of annotations, or of a file of labels, holds the labels.

use std::collections::BTreeSet;

use super::raw::Moment;
use super::rows::TableView;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::text::number::Notation;

/// Beside the names that [`Meaning::MaybeLabel`] has, the usual ones for the label of an annotation.
const EVENT_NAMES: [&str; 5] = ["event", "eventtype", "annotation", "symbol", "trialtype"];

/// The label of annotations, among the `open` columns. The first of these that any column fits decides,
/// and must fit one, or several that say the same:
///
/// 1. a standard name, such as `label`;
/// 2. a usual name, such as `event` or `activity`;
/// 3. text in every row, under a name that does not say that it is an id, a person or a remark;
/// 4. being the only column left, unless it holds fractions.
///
/// # Errors
///
/// With the columns that could be the label, if there are several.
pub(super) fn of_annotations(
    table: TableView<'_>,
    open: &[usize],
) -> Result<Option<usize>, Vec<usize>> {
    let with = |wanted: &dyn Fn(usize) -> bool| {
        Vec::from_iter(open.iter().copied().filter(|&c| wanted(c)))
    };
    let meaning = |column: usize| names::meaning(table.heading(column));
    let has_fractions = |column: usize| {
        table.filled(column).filter_map(Notation::parse_any).any(|number| number.fract() != 0.0)
    };
    let usual = with(&|column| is_usual_name(table.heading(column)) && !has_fractions(column));
    // A column without a name in a header is the index that pandas writes.
    let is_index = |column: usize| table.names.get(column).is_some_and(String::is_empty);
    let unexplained = with(&|column| !is_explained(table, column) && !is_index(column));
    let tiers = [
        with(&|column| meaning(column) == Some(Meaning::Label)),
        [&usual[..], &rivals(table, &usual, open)].concat(),
        with(&|column| !is_explained(table, column) && holds_classes(table, column)),
        with(&|column| {
            unexplained.is_empty()
                && names::is_remark(table.heading(column))
                && holds_classes(table, column)
        }),
        with(&|column| unexplained == [column] && !has_fractions(column)),
    ];
    match tiers.into_iter().find(|tier| !tier.is_empty()) {
        None => Ok(None),
        Some(tier) if tier.iter().all(|&other| say_the_same(table, tier[0], other)) => {
            Ok(Some(tier[0]))
        }
        Some(tier) => Err(tier),
    }
}

/// If the one column with a `usual` name never changes, the `open` columns of classes that do.
pub(super) fn rivals(table: TableView<'_>, usual: &[usize], open: &[usize]) -> Vec<usize> {
    let is_constant = matches!(usual, &[column] if table.distinct(column) == 1);
    let is_rival = |&column: &usize| {
        is_constant
            && !is_explained(table, column)
            && holds_classes(table, column)
            && (2..table.body.len()).contains(&table.distinct(column))
    };
    open.iter().copied().filter(is_rival).collect()
}

fn is_usual_name(name: &str) -> bool {
    EVENT_NAMES.contains(&&*names::simplify(name))
        || names::meaning(name) == Some(Meaning::MaybeLabel)
}

/// Whether its name gives it another use. `name` may be that of a recording or of a class.
fn is_explained(table: TableView<'_>, column: usize) -> bool {
    let name = table.heading(column);
    let is_key = matches!(names::meaning(name), Some(Meaning::Id | Meaning::Index | Meaning::Time));
    (is_key && names::simplify(name) != "name") || names::is_group(name) || names::is_remark(name)
}

/// Whether it has text, which is no time, in nine rows of ten.
fn holds_classes(table: TableView<'_>, column: usize) -> bool {
    let texts =
        table.cells(column).filter(|cell| !cell.is_empty() && !Moment::is_one(cell)).count();
    texts > 0 && texts * 10 >= table.body.len() * 9
}

/// Whether two columns have the same classes under other names, as `class` and `class_id` do.
fn say_the_same(table: TableView<'_>, first: usize, second: usize) -> bool {
    let pairs = BTreeSet::from_iter(table.cells(first).zip(table.cells(second))).len();
    // Columns without such names may agree by chance, as a place and the animal that lives there do.
    let is_named = |column: usize| {
        names::meaning(table.heading(column)) == Some(Meaning::Label)
            || is_usual_name(table.heading(column))
    };
    let agree = pairs == table.distinct(first) && pairs == table.distinct(second);
    first == second || (agree && is_named(first) && is_named(second))
}

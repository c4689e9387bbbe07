//! Counts of true against predicted labels, as text.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use ps2c::data::Confusion;
use unicode_width::UnicodeWidthStr;

use crate::terminal;

/// A matrix that would be wider than this is shown as a list.
const MAX_WIDTH: usize = 100;
/// The most labels that one line of the list names.
const NAMED: usize = 3;

/// Such as `0.9800 (147 of 150)`, if anything was counted.
pub(crate) fn accuracy(confusion: &Confusion) -> Option<String> {
    let (right, all) = confusion.right();
    (all > 0).then(|| format!("{:.4} ({right} of {all})", confusion.accuracy()))
}

/// The matrix if it fits, and otherwise a line for each class with its commonest mistakes.
pub(crate) fn table(confusion: &Confusion) -> String {
    // A label that training lacked has a column only if series got it, as rejected ones do.
    let known = confusion.classes().len() - confusion.unseen().len();
    let columns = BTreeSet::from_iter((0..known).chain(confusion.cells().map(|cell| cell.1)));
    // No column is narrower than three.
    let matrix = (3 * columns.len() < MAX_WIDTH).then(|| matrix(confusion, &columns));
    let fits = |matrix: &String| matrix.lines().all(|line| line.width() <= MAX_WIDTH);
    matrix.filter(fits).unwrap_or_else(|| list(confusion))
}

fn matrix(confusion: &Confusion, columns: &BTreeSet<usize>) -> String {
    let classes = confusion.classes();
    let header = columns.iter().map(|&class| classes[class].clone());
    let mut rows = vec![Vec::from_iter(["true \\ predicted".into()].into_iter().chain(header))];
    for (class, _) in confusion.sizes() {
        let counts = columns.iter().map(|&predicted| confusion.count(class, predicted).to_string());
        rows.push([classes[class].clone()].into_iter().chain(counts).collect());
    }
    terminal::table(&rows, |column| column > 0)
}

fn list(confusion: &Confusion) -> String {
    let (classes, cells) = (confusion.classes(), Vec::from_iter(confusion.cells()));
    let mut rows =
        vec![["true", "series", "correct", "misclassified as"].map(String::from).to_vec()];
    for ((class, size), cells) in confusion.sizes().zip(cells.chunk_by(|a, b| a.0 == b.0)) {
        let mut wrong = Vec::from_iter(cells.iter().filter(|cell| cell.1 != class));
        wrong.sort_by_key(|cell| Reverse(cell.2));
        let named =
            wrong.iter().take(NAMED).map(|cell| format!("{} ({})", classes[cell.1], cell.2));
        let rest: usize = wrong.iter().skip(NAMED).map(|cell| cell.2).sum();
        let mistakes = Vec::from_iter(named.chain((rest > 0).then(|| format!("others ({rest})"))));
        let [size, right] = [size, confusion.count(class, class)].map(|count| count.to_string());
        rows.push(vec![classes[class].clone(), size, right, mistakes.join(", ")]);
    }
    terminal::table(&rows, |column| matches!(column, 1 | 2))
}

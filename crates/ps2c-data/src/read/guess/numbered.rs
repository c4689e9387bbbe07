//! Columns whose names differ only in a number, such as `t0`, `t1` and `t2`.

use std::collections::BTreeMap;

use crate::read::names;
use crate::read::text::number::Notation;
use crate::read::time::stamp::Stamp;

/// Columns whose names differ only in a number, such as `t0`, `t1`, `t2`.
pub(crate) struct NumberedColumns {
    /// What the names share.
    pub(crate) stem: String,
    /// Each column and its number, in the file's order.
    pub(crate) columns: Vec<(usize, f64)>,
}

impl NumberedColumns {
    /// Whether the names are those of channels, such as `ch1`, and not of time points.
    pub(crate) fn names_channels(&self) -> bool {
        names::is_channel_stem(&self.stem)
    }

    /// The columns by number, if the numbers count up from 0 or 1 in some order.
    pub(crate) fn counted(&self) -> Option<Vec<usize>> {
        let mut sorted = self.columns.clone();
        sorted.sort_by(|a, b| a.1.total_cmp(&b.1));
        let counts = |from| (from..).zip(&sorted).all(|(n, column)| f64::from(n) == column.1);
        (counts(0) || counts(1)).then(|| sorted.iter().map(|column| column.0).collect())
    }
}

/// The long runs among `columns`, in the file's order, if they make up most of them.
pub(crate) fn runs(names: &[String], columns: &[usize]) -> Vec<NumberedColumns> {
    // A name such as `t3_ch1` has two numbers. Time is the one that gives longer runs.
    let [by_last, by_first] = [true, false].map(|last| {
        let mut runs: BTreeMap<String, NumberedColumns> = BTreeMap::new();
        for &column in columns {
            if let Some((stem, number)) = names.get(column).and_then(|n| split_number(n, last)) {
                let new = || NumberedColumns { stem: stem.clone(), columns: Vec::new() };
                runs.entry(stem.to_lowercase()).or_insert_with(new).columns.push((column, number));
            }
        }
        runs.into_values().collect::<Vec<_>>()
    });
    let mut runs = if by_first.len() < by_last.len() { by_first } else { by_last };
    let longest = runs.iter().map(|run| run.columns.len()).max().unwrap_or(0);
    runs.retain(|run| run.columns.len() >= 2 && run.columns.len() * 8 > longest);
    runs.sort_by_key(|run| run.columns[0].0);
    let covered: usize = runs.iter().map(|run| run.columns.len()).sum();
    if covered * 2 > columns.len() { runs } else { Vec::new() }
}

/// The name without its last or its first number, and that number. Dates all have one stem.
fn split_number(name: &str, last: bool) -> Option<(String, f64)> {
    if let Some(number) = Notation::parse_any(name).filter(|number| number.is_finite()) {
        return Some((String::new(), number));
    }
    if Stamp::parse_text(name).is_some() {
        return Some(("date".into(), f64::NAN));
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let in_number = |c: char| c.is_ascii_digit() || c == '.';
    let at = if last { name.rfind(is_digit) } else { name.find(is_digit) }?;
    let before = name[..at].trim_end_matches(in_number);
    let after = name[at..].trim_start_matches(in_number);
    let number: f64 =
        name[before.len()..name.len() - after.len()].trim_matches('.').parse().ok()?;
    let sign = if before.ends_with('-') { -1.0 } else { 1.0 };
    let parts = [before, after].map(|part| part.trim_matches(|c: char| !c.is_alphanumeric()));
    Some((parts.join("_").trim_matches('_').to_owned(), sign * number))
}

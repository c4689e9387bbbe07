//! Finds the columns that a setting chooses, by name, pattern or position.

use crate::error::Error;
use crate::message;
use crate::message::{Mention, quoted};
use crate::read::names;
use crate::settings::Column;

/// The column that `setting` calls `wanted`: by name, or else by its position from 1.
pub(crate) fn find(
    names: &[String],
    width: usize,
    wanted: &str,
    setting: &str,
) -> Result<usize, Error> {
    let wanted = wanted.trim();
    let lower = names::unquoted(wanted).to_lowercase();
    let position = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width);
    let exact = names.iter().position(|name| name == wanted);
    let found = exact.or_else(|| names.iter().position(|name| name.to_lowercase() == lower));
    found.or_else(position).ok_or_else(|| {
        let known = match names {
            [] => format!("the file has no header, so give a position from 1 to {width}"),
            _ => format!("the columns are {}", names::list(names)),
        };
        let is_regex = wanted.contains(['\\', '*']) || wanted.contains("(?");
        let advice = is_regex.then(|| message!("; to match the paths of files, give {}", [names]));
        let advice = advice.unwrap_or_default();
        Error::mismatch(message!(
            "{} names no column: got {}, and {known}{advice}",
            Mention::new(setting),
            quoted(wanted)
        ))
    })
}

/// Whether `name` is the `pattern`, in any letter case and with any text in place of each `*`.
pub fn name_fits(pattern: &str, name: &str) -> bool {
    let (pattern, name) = (pattern.trim().to_lowercase(), name.to_lowercase());
    let Some((first, others)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = others.rsplit_once('*').unwrap_or(("", others));
    let between = name.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    let find_all =
        |text| middle.split('*').try_fold(text, |rest: &str, part| Some(rest.split_once(part)?.1));
    between.and_then(find_all).is_some()
}

/// The columns that `setting` lists. A name that [`find`] lacks may be a [pattern](name_fits).
pub(crate) fn find_all(
    names: &[String],
    width: usize,
    wanted: &[String],
    setting: &str,
) -> Result<Vec<usize>, Error> {
    let mut columns = Vec::new();
    for wanted in wanted {
        let mut fitting =
            Vec::from_iter((0..names.len()).filter(|&c| name_fits(wanted, &names[c])));
        match find(names, width, wanted, setting) {
            Err(_) if !fitting.is_empty() => fitting.retain(|column| !columns.contains(column)),
            found => fitting = vec![found?],
        }
        columns.extend(fitting);
    }
    Ok(columns)
}

/// The columns that `setting` chooses. `width` is at least 1.
pub(crate) fn choose(
    names: &[String],
    width: usize,
    choice: &Column,
    setting: &str,
) -> Result<Vec<usize>, Error> {
    match choice {
        Column::First => Ok(vec![0]),
        Column::Last => Ok(vec![width - 1]),
        Column::None => Ok(Vec::new()),
        Column::Name(name) => find(names, width, name, setting)
            .map(|column| vec![column])
            .or_else(|_| name.split(',').map(|name| find(names, width, name, setting)).collect()),
    }
}

/// As [`choose`], for a setting that takes one column.
pub(crate) fn choose_one(
    names: &[String],
    width: usize,
    choice: &Column,
    setting: &str,
) -> Result<Option<usize>, Error> {
    match choose(names, width, choice, setting)?[..] {
        [] => Ok(None),
        [column] => Ok(Some(column)),
        _ => {
            Err(Error::mismatch(message!("{} takes only one column", Mention::name_only(setting))))
        }
    }
}

/// What to give a setting so that it chooses this column, and no other.
pub(crate) fn reference(names: &[String], column: usize) -> String {
    let is_clear = |name: &&String| {
        !name.contains([',', '*', '='])
            && matches!(name.parse(), Ok(Column::Name(_)))
            && find(names, names.len(), name, "").is_ok_and(|found| found == column)
    };
    names.get(column).filter(is_clear).cloned().unwrap_or_else(|| (column + 1).to_string())
}

//! Finds the series or the recording that a cell of a file of labels names.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;

use crate::error::Error;
use crate::message::quoted;
use crate::series::Key;

/// The names that the series go by, each with the first series that has it, and a second if there is one.
pub(super) struct NameIndex(BTreeMap<Key, (usize, Option<usize>)>);

impl NameIndex {
    pub(super) fn new(series: &[Vec<String>]) -> Self {
        let mut index = BTreeMap::new();
        for (row, names) in series.iter().enumerate() {
            for name in names {
                let (first, second) = index.entry(Key::of(name)).or_insert((row, None));
                if *first != row {
                    second.get_or_insert(row);
                }
            }
        }
        Self(index)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn contains(&self, key: &Key) -> bool {
        self.0.contains_key(key)
    }

    /// The series that a cell names, if it names just one.
    pub(super) fn series(&self, cell: &str) -> Option<usize> {
        self.0.get(&self.key(cell)).filter(|found| found.1.is_none()).map(|found| found.0)
    }

    /// Refuses a cell that fits several of the `series` from which the index was made.
    pub(super) fn check_unshared(&self, cell: &str, series: &[Vec<String>]) -> Result<(), Error> {
        let Some(&(first, Some(second))) = self.0.get(&self.key(cell)) else { return Ok(()) };
        let [first, second] = [first, second].map(|row| {
            let own = series[row].iter().find(|name| self.series(name) == Some(row));
            quoted(own.unwrap_or(&series[row][0]))
        });
        let problem = format!("{} matches both {first} and {second}", quoted(cell));
        Err(Error::ambiguous(problem, "write the name in full, with its folder"))
    }

    /// The name that a cell gives. A path from another machine, as `C:\data\walk\1.csv`, gives its
    /// longest ending that only one series goes by. So does the address of an uploaded file.
    pub(super) fn key(&self, cell: &str) -> Key {
        let own = Key::of(cell);
        // The id `3/2` joins two columns, and is no path.
        if self.contains(&own) || !cell.contains(|c: char| c.is_alphabetic() || c == '\\') {
            return own;
        }
        let unique_ending = |path: &str| {
            let starts = [0].into_iter().chain(path.match_indices('/').map(|(at, _)| at + 1));
            let mut endings = starts.map(|start| Key::of(&path[start..]));
            endings.find(|ending| self.0.get(ending).is_some_and(|found| found.1.is_none()))
        };
        let uploaded = || file_names(cell).iter().find_map(|name| unique_ending(name));
        unique_ending(&cell.replace('\\', "/")).or_else(uploaded).unwrap_or(own)
    }
}

/// Whether the text ends like the name of a file, as `a.wav` does.
pub(super) fn is_file_name(text: &str) -> bool {
    let is_ending = |ending: &str| {
        ending.len() < 8
            && ending.starts_with(char::is_alphabetic)
            && ending.chars().all(char::is_alphanumeric)
    };
    text.rsplit_once('.').is_some_and(|parts| is_ending(parts.1))
}

/// The names that the file at a web address may have had, if it is a file's address.
///
/// `/data/upload/3/1a2b3c4d-log.csv` is `log.csv`: Label Studio puts eight hexadecimal digits in front
/// of an upload's name, and writes `_` for a space.
pub(super) fn file_names(address: &str) -> Vec<String> {
    let path =
        address.rsplit("?d=").next().and_then(|path| path.split('?').next()).unwrap_or(address);
    let path = percent_decode_str(path).decode_utf8().unwrap_or(path.into());
    let name = path.rsplit('/').next().unwrap_or_default();
    if name.contains(['@', ':']) || !is_file_name(name) {
        return Vec::new();
    }
    let is_prefix =
        |digits: &str| digits.len() == 8 && digits.bytes().all(|b| b.is_ascii_hexdigit());
    let bare = name.split_once('-').filter(|parts| is_prefix(parts.0)).map(|parts| parts.1);
    let spaced = bare.map(|name| name.replace('_', " "));
    bare.map(String::from).into_iter().chain([path.to_string()]).chain(spaced).collect()
}

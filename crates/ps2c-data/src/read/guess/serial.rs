//! Lines as a microcontroller prints them, which are rewritten as the rows of a plain table.
//!
//! | Line | Row |
//! |---|---|
//! | `09:00:00.020 -> 0.5,0.1`, as a serial monitor stamps it | `09:00:00.020,0.5,0.1` |
//! | `x:0.5,y:0.1` or `x=0.5 y=0.1`, as for a serial plotter | `0.5,0.1`, under the header `x,y` |

use crate::read::text::lines::Line;
use crate::read::time::stamp::Stamp;
use crate::settings::Delimiter;

const ARROW: &str = " -> ";
/// So many of the last lines of a sample show how all are printed.
const SHOWN_BY: usize = 16;
/// Longer lines are not looked at.
const MAX_BYTES: usize = 1000;

pub(crate) struct SerialFormat {
    stamped: bool,
    /// The names that stand before the values, if any do.
    names: Vec<String>,
    pub(crate) delimiter: Delimiter,
}

impl SerialFormat {
    /// How most of the last `lines` are printed, if it is in one of these ways. `delimiter` finds
    /// the delimiter of plain lines.
    pub(crate) fn find(lines: &[Line], delimiter: impl Fn(&[Line]) -> Delimiter) -> Option<Self> {
        let last = &lines[lines.len().saturating_sub(SHOWN_BY)..];
        let short = || last.iter().filter(|line| line.text.len() <= MAX_BYTES);
        let is_most = |count: usize| count * 2 > last.len();
        let stamped = is_most(short().filter(|line| split_stamp(&line.text).is_some()).count());
        let bare =
            |line: &Line| line.with_text(split_stamp(&line.text).map_or(&*line.text, |cut| cut.1));
        let bare = Vec::from_iter(short().map(bare));
        let names = |line: &Line| {
            Some(Vec::from_iter(pairs(&line.text)?.iter().map(|pair| pair.0.to_owned())))
        };
        let all = Vec::from_iter(bare.iter().filter_map(names));
        match all.iter().find(|names| is_most(all.iter().filter(|other| other == names).count())) {
            Some(names) => Some(Self { stamped, names: names.clone(), delimiter: Delimiter::Tab }),
            None => {
                stamped.then(|| Self { stamped, names: Vec::new(), delimiter: delimiter(&bare) })
            }
        }
    }

    /// Whether the lines name their own values, so that no line is the header.
    pub(crate) fn has_names(&self) -> bool {
        !self.names.is_empty()
    }

    /// The first lines as a table, with a header above the first row if the values are named.
    pub(crate) fn table(&self, lines: &[Line]) -> Vec<Line> {
        let (mut table, mut wants_header) = (Vec::new(), self.has_names());
        for line in lines {
            let row = self.row(&line.text);
            if row.is_some() && std::mem::take(&mut wants_header) {
                let time = self.stamped.then_some("time");
                let names =
                    Vec::from_iter(time.into_iter().chain(self.names.iter().map(|name| &**name)));
                table.push(line.with_text(&names.join("\t")));
            }
            table.push(line.with_text(row.as_deref().unwrap_or(&line.text)));
        }
        table
    }

    /// A line that is printed in another way stays as it is, to be found broken.
    pub(crate) fn rewrite(&self, line: &mut Line) {
        if let Some(row) = self.row(&line.text) {
            line.text = row;
        }
    }

    fn row(&self, line: &str) -> Option<String> {
        let (stamp, rest) = match self.stamped {
            true => split_stamp(line).map(|(stamp, rest)| (Some(stamp), rest))?,
            false => (None, line),
        };
        let mut cells = Vec::from_iter(stamp);
        if self.has_names() {
            let pairs =
                pairs(rest).filter(|pairs| pairs.iter().map(|pair| pair.0).eq(&self.names))?;
            cells.extend(pairs.iter().map(|pair| pair.1));
        } else {
            cells.push(rest);
        }
        Some(cells.join(self.delimiter.text()))
    }
}

fn split_stamp(line: &str) -> Option<(&str, &str)> {
    line.split_once(ARROW).filter(|(stamp, _)| Stamp::parse_text(stamp).is_some())
}

/// The names and values of a line that has nothing else, and a number among its values.
fn pairs(line: &str) -> Option<Vec<(&str, &str)>> {
    const BETWEEN: [char; 5] = [',', ';', '|', '\t', ' '];
    let (mut pairs, mut rest) = (Vec::new(), line.trim_matches(BETWEEN));
    while !rest.is_empty() {
        let (name, after) = rest.split_once([':', '='])?;
        let (name, after) = (name.trim_end(), after.trim_start_matches(' '));
        let (value, after) = after.split_once(BETWEEN).unwrap_or((after, ""));
        if !name.starts_with(char::is_alphabetic) || name.contains(&BETWEEN[..4]) {
            return None;
        }
        pairs.push((name, value));
        rest = after.trim_start_matches(BETWEEN);
    }
    pairs.iter().any(|pair| pair.1.parse::<f64>().is_ok()).then_some(pairs)
}

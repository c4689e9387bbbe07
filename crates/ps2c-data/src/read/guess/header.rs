//! Where the titles end, and whether a header follows them. The first of [`RULES`] that has an
//! answer decides, and a table that none fits has only [titles](no_header) above its data.

use std::collections::BTreeSet;

use super::known_table;
use super::numeric_header::{is_axis, is_numbering, recurs, usual_name};
use super::sample::{Cell, Record, StatedRate};
use crate::error::{Cause, Error};
use crate::message;
use crate::message::quoted;
use crate::read::names;
use crate::read::options::ReadOptions;

/// The most rows that are looked at as titles.
const MAX_TITLES: usize = 200;
/// A header may be wider than rows of more cells than this, which are series that end early.
const FEW_COLUMNS: usize = 6;
/// The most rows between a header and the data that describe its columns.
const MAX_DESCRIPTIONS: usize = 3;

/// Indices into the records.
#[derive(Default)]
pub(super) struct TableStart {
    /// The first record that is data. Those between it and the header describe the columns.
    pub(super) data: usize,
    pub(super) header: Option<usize>,
    /// Whether that header is only numbers, and so a guess.
    pub(super) numbered: bool,
    pub(super) stated_rate: Option<StatedRate>,
}

type StartVerdict = Option<Result<TableStart, Error>>;

const RULES: [fn(&Preamble<'_, '_>) -> StartVerdict; 7] =
    [known_names, names_over_numbers, lone_name, stated_header, start_and_rate, axis, numbering];

struct Preamble<'t, 'a> {
    records: &'t [Record<'a>],
    options: &'t ReadOptions,
    /// A row that is surely data.
    typical: &'t Record<'a>,
    /// The most cells that a row in the later half has.
    span: usize,
    /// The number of records that could be the header.
    reach: usize,
    /// The first record with about as many numbers as the data.
    first_data: usize,
}

/// `records` is not empty.
pub(super) fn find(records: &[Record<'_>], options: &ReadOptions) -> Result<TableStart, Error> {
    let typical = typical_row(records)?;
    let span = records[records.len() / 2..].iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let reach = if options.skip.is_some() { 1 } else { MAX_TITLES.min(records.len()) };
    let mut top = Preamble { records, options, typical, span, reach, first_data: 0 };
    top.first_data = top.first(|row| top.is_data(row));
    RULES.iter().find_map(|rule| rule(&top)).unwrap_or_else(|| no_header(&top))
}

/// A row with the names that the model, or the first file, had.
fn known_names(top: &Preamble<'_, '_>) -> StartVerdict {
    let known = top.options.known().filter(|_| top.may_have_header())?;
    let header =
        top.records[..top.reach].iter().position(|row| known_table::is_header(known, row))?;
    Some(Ok(top.below(header)))
}

/// `time,x,y` over `0.02,0.5,0.1`: the last row with text where the data has numbers, unless it only
/// [describes](describes) the row above. Settings such as `Gain,1,1` may come before it.
fn names_over_numbers(top: &Preamble<'_, '_>) -> StartVerdict {
    let Preamble { records, typical, .. } = *top;
    let data = top.first(|row| top.is_data(row) && !top.is_setting(row));
    let named =
        Vec::from_iter((0..=data).filter(|&index| top.may_have_header() && top.has_names(index)));
    let last = *named.last().filter(|&&last| !top.ends_pairs(last))?;
    // A title may hold a usual name too, but is narrower than the table or stands apart from it.
    let is_title = |index: usize| {
        records[index].cells.len() < typical.cells.len().min(records[last].cells.len())
            || records[index + 1..=last].iter().any(|row| row.after_blank)
    };
    let is_usual = |&&index: &&usize| usual_name(&records[index]).is_some() && !is_title(index);
    // A row of data with a dirty number may have a class such as `run`, which is also a usual name.
    let is_unique = |&&index: &&usize| {
        let row = &records[index];
        !(0..row.cells.len())
            .any(|c| names::meaning(row.text(c)).is_some() && recurs(row, c, &records[index + 1..]))
    };
    let mut usual = named.iter().filter(is_usual);
    let mut header = *usual.clone().rfind(is_unique).or(usual.next_back()).unwrap_or(&last);
    while header > 0
        && named.contains(&(header - 1))
        && describes(&records[header], &records[header - 1])
    {
        header -= 1;
    }
    let start = top.below(header);
    // A second row of names would otherwise be a puzzling bad number.
    Some(match records.get(start.data) {
        Some(row)
            if top.has_only_names(start.data)
                && row.count(Cell::is_text) > 1
                && !row.cells[0].is_stamp() =>
        {
            let message = message!(
                "the row below the header holds no numbers; if it gives units, put them in \
            brackets or remove it, or give {} and {}",
                [skip],
                [header = "no"]
            );
            Err(Error::malformed(message).at(row.line))
        }
        _ => Ok(start),
    })
}

/// `x` over one column of numbers. It passes for a title, unless the setting `skip` says where those end.
fn lone_name(top: &Preamble<'_, '_>) -> StartVerdict {
    let is_lone = top.span == 1 && top.records[0].cells.len() == 1 && top.has_only_names(0);
    (is_lone && top.options.skip.is_some() && top.may_have_header()).then(|| Ok(top.below(0)))
}

/// `a,b,1` with `header = yes`. Names mixed with numbers pass neither for names nor for data, but
/// fill the width.
fn stated_header(top: &Preamble<'_, '_>) -> StartVerdict {
    let Preamble { records, first_data, .. } = *top;
    let fills = |&index: &usize| {
        records[index].cells.len() == records[first_data].cells.len()
            && !is_numbering(&records[first_data], &records[first_data + 1..]).unwrap_or(true)
    };
    let header = || first_data.checked_sub(1).filter(fills).unwrap_or(first_data);
    (top.options.header == Some(true)).then(|| Ok(top.below(header())))
}

/// `1709284600,1709284600` over `32,32`, as wristbands write: each column's start in seconds since
/// 1970 and its rate in hertz, above values that are no such times.
fn start_and_rate(top: &Preamble<'_, '_>) -> StartVerdict {
    let [starts, rates, _, ..] = top.records else { return None };
    let same = |row: &Record<'_>| {
        let is_shared = |&value: &f64| row.cells.iter().all(|cell| cell.number() == Some(value));
        row.cells[0].number().filter(|value| row.cells.len() == top.span && is_shared(value))
    };
    let start = same(starts).filter(|start| (8e8..4e9).contains(start))?;
    let hertz = same(rates).filter(|hertz| (1e-3..=1e5).contains(hertz))?;
    let is_small = |row: &Record<'_>| row.count(|cell| cell.number() > Some(1e8)) == 0;
    let stated_rate = Some(StatedRate { hertz, start, line: rates.line });
    let found = top.options.skip.is_none() && top.records[2..].iter().all(is_small);
    found.then(|| Ok(TableStart { data: 2, stated_rate, ..TableStart::default() }))
}

/// `Variety,900.0,903.7,907.4,...`, perhaps over a second [axis](is_axis).
fn axis(top: &Preamble<'_, '_>) -> StartVerdict {
    let is_header = |&index: &usize| {
        let second = is_axis(top.records, index + 1, index + 2);
        is_axis(top.records, index, index + 1 + usize::from(second))
    };
    let header = (0..=top.first_data).filter(|_| top.may_have_header()).find(is_header)?;
    Some(Ok(top.below(header)))
}

/// `0,1,2,3`, if it [numbers the columns](is_numbering).
fn numbering(top: &Preamble<'_, '_>) -> StartVerdict {
    (0..=top.first_data).filter(|_| top.may_have_header()).find_map(|index| {
        let row = &top.records[index];
        let fills = row.cells.len() + 1 >= top.typical.cells.len().min(5);
        let numbered = row.count(Cell::is_text) == 0 && !row.text(0).is_empty();
        let found = fills.then(|| is_numbering(row, &top.records[index + 1..]))?;
        found.map(|found| found.then(|| TableStart { numbered, ..top.below(index) })).transpose()
    })
}

/// The data starts below any prose. Among series, a first row such as `Rate,100` is refused, since
/// it could be a very short one. In a recording it can only be a setting.
fn no_header(top: &Preamble<'_, '_>) -> Result<TableStart, Error> {
    let Preamble { records, typical, first_data, .. } = *top;
    let is_setting = |index: usize| {
        let row = &records[index];
        let is_pair = row.cells.len() <= 2 && row.cells[0].is_text() && !top.is_data(row);
        let is_short =
            row.count(Cell::is_value) <= FEW_COLUMNS || row.cells.len() < typical.cells.len();
        (is_pair || (top.is_setting(row) && is_short)) && !recurs(row, 0, &records[index + 1..])
    };
    let is_above = |index: usize| {
        (top.options.reads_recordings() && is_setting(index))
            || (index < first_data && top.is_prose(index))
    };
    let data = (0..top.reach - 1).find(|&index| !is_above(index)).unwrap_or(top.reach - 1);
    let row = &records[data];
    if data < first_data
        && row.cells[0].is_text()
        && row.count(|cell| cell.number().is_some()) == 1
        && !recurs(row, 0, &records[data + 1..])
        && !row.cells[0].is_stamp()
    {
        return Err(Error::ambiguous(
            format!("the row that starts with {} may be a title or a series", quoted(row.text(0))),
            message!("give {} with the number of lines above the data", [skip]),
        )
        .at(row.line));
    }
    Ok(TableStart { data, ..TableStart::default() })
}

impl Preamble<'_, '_> {
    fn may_have_header(&self) -> bool {
        self.options.header != Some(false)
    }

    /// The first record within reach that is `wanted`, or else the last.
    fn first(&self, wanted: impl Fn(&Record<'_>) -> bool) -> usize {
        self.records[..self.reach].iter().position(wanted).unwrap_or(self.reach - 1)
    }

    fn is_data(&self, row: &Record<'_>) -> bool {
        row.count(Cell::is_value) >= self.typical.count(Cell::is_value).min(3)
            && row.cells.len() >= self.typical.cells.len().min(4)
            && row.cells[0].text != "#"
    }

    /// `Gain,1,1`: it starts with a word, where the data has a number or a time.
    fn is_setting(&self, row: &Record<'_>) -> bool {
        let is_word = |cell: &Cell<'_>| cell.is_text() && !cell.is_stamp();
        is_word(&row.cells[0])
            && !is_word(&self.typical.cells[0])
            && row.text(0).contains(char::is_alphabetic)
    }

    /// Whether the row is the last of some such as `Subject,Ann`, which a blank line parts from a
    /// recording.
    fn ends_pairs(&self, index: usize) -> bool {
        let Some([above, row, next, after]) = self.records.get(index.max(1) - 1..index + 3) else {
            return false;
        };
        self.options.reads_recordings()
            && [above, row].iter().all(|pair| pair.cells.len() == 2 && units(pair) == 0)
            && [row, next, after].map(|row| row.after_blank) == [false, true, false]
    }

    fn is_prose(&self, index: usize) -> bool {
        let row = &self.records[index];
        let (values, texts) = (row.count(Cell::is_value), row.count(Cell::is_text));
        let comment = row.text(0) == "#" || row.text(0).starts_with("# ");
        let prose =
            values == 0 || (texts > values && texts > self.typical.count(Cell::is_text) + 1);
        let data = self.records[index + 1..].iter().filter(|other| other.count(Cell::is_value) > 0);
        let is_label = || data.clone().any(|other| other.text(0) == row.text(0));
        comment
            || (prose && row.cells[0].number().is_none() && (row.text(0).is_empty() || !is_label()))
    }

    /// Whether the row has text where the data has numbers.
    fn has_names(&self, index: usize) -> bool {
        let (row, typical) = (&self.records[index], self.typical);
        let pairs = row.cells.iter().zip(&typical.cells);
        let named = pairs.filter(|(name, value)| name.is_text() && value.is_value()).count();
        let looks_like_data = || {
            row.cells.iter().any(|cell| cell.number().is_some())
                || (row.cells[0].is_text() && recurs(row, 0, &self.records[index + 1..]))
        };
        // Above a recording, a row is prose if it is narrower, much wider than a few columns, or a
        // sentence parted at its spaces. So is one with a number, as `Sample rate 50`, that is wider
        // at all or stands above a setting.
        let misfits = || {
            let is_narrower = row.width < typical.cells.len() && !self.has_row_names();
            let extra = if self.span <= FEW_COLUMNS {
                row.cells.len().saturating_sub(self.span)
            } else {
                0
            };
            let above_setting =
                self.records.get(index + 1).is_some_and(|next| self.is_setting(next));
            let is_sentence = row.cells.iter().any(|cell| names::is_joining_word(&cell.text));
            let is_prose = match row.count(Cell::is_value) {
                0 => (extra > 2 || is_sentence) && usual_name(row).is_none(),
                _ => extra > 0 || (above_setting && !self.has_only_names(index + 1)),
            };
            self.options.reads_recordings() && (is_narrower || is_prose)
        };
        row.cells.len() > 1
            && named * 2 > typical.count(Cell::is_value).min(row.cells.len().max(8))
            && !misfits()
            && match usual_name(row).filter(|_| row.text(0) != "#" || !looks_like_data()) {
                Some(_) => row.cells.len() * 4 >= typical.cells.len(),
                None => row.cells.len() + 1 >= typical.cells.len() && !looks_like_data(),
            }
    }

    /// Whether the first column could be the one that R leaves out of a header: it counts, or has
    /// names that differ.
    fn has_row_names(&self) -> bool {
        let [.., before, last] = self.records else { return true };
        match before.cells[0].number().zip(last.cells[0].number()) {
            Some((before, last)) => last - before == 1.0,
            None => before.text(0) != last.text(0) && !last.cells[0].is_stamp(),
        }
    }

    /// Whether the row has no values above the data's, and text above numbers. A row of data whose
    /// values are all missing has text only where the other rows do.
    fn has_only_names(&self, index: usize) -> bool {
        let Some((row, below)) = self.records.get(index..).and_then(<[_]>::split_first) else {
            return false;
        };
        let cells = &row.cells[..row.cells.len().min(self.span)];
        let among_numbers = |column: usize| {
            let mut below = below.iter().filter_map(|row| row.cells.get(column));
            cells[column].is_text() && below.any(Cell::is_value)
        };
        !cells.iter().any(Cell::is_value) && (0..cells.len()).any(among_numbers)
    }

    /// The data starts below the header, and below a second axis, or rows of text among which is one
    /// of units, such as `s,mV,mV` or `,[kPa],[l/min]`.
    fn below(&self, header: usize) -> TableStart {
        let rows = (header + 1..self.records.len().saturating_sub(1)).take(MAX_DESCRIPTIONS);
        let texts = rows.take_while(|&index| self.has_only_names(index)).count();
        let second = match self.records[header + 1..][..texts].iter().any(|row| units(row) > 0) {
            true => texts,
            false => usize::from(is_axis(self.records, header + 1, header + 2)),
        };
        let data = header + 1 + second;
        TableStart {
            data,
            header: Some(header),
            numbered: false,
            stated_rate: interval(&self.records[..data], header),
        }
    }
}

/// A row that is surely data: of the later rows, the median by number of values.
fn typical_row<'r, 'a>(records: &'r [Record<'a>]) -> Result<&'r Record<'a>, Error> {
    let mut rows: Vec<_> =
        records.iter().filter(|row| row.cells.iter().any(Cell::is_value)).collect();
    let mut later = rows.split_off(rows.len() / 2);
    later.sort_by_cached_key(|row| row.count(Cell::is_value));
    later.get(later.len() / 2).copied().ok_or_else(|| match records {
        [_] => Cause::Empty.into(),
        _ => Error::ambiguous(
            format!("found no numbers, only text such as {}", quoted(records[1].text(0))),
            message!("check that this is a table of series, or give {}", [delimiter]),
        )
        .at(records[1].line),
    })
}

/// The number of the row's cells that are units.
pub(super) fn units(row: &Record<'_>) -> usize {
    row.count(|cell| names::is_unit(&cell.text))
}

/// Whether a row says more of the columns that the row `above` names. It is mostly units, as
/// `seconds,mV,mV`, or it has no name but for a clock, and repeats itself as `,Avg,Avg` or has a unit
/// below a usual name.
fn describes(row: &Record<'_>, above: &Record<'_>) -> bool {
    let texts = || row.cells.iter().filter(|cell| cell.is_text()).map(|cell| &*cell.text);
    let names_column = texts()
        .any(|text| text.len() > 2 && names::meaning(text).is_some() && !names::is_unit(text));
    let repeats = BTreeSet::from_iter(texts()).len() < texts().count();
    let has_unit = texts().any(|text| text.len() > 1 && names::is_unit(text));
    let is_beneath = !row.after_blank && row.cells.len() <= above.cells.len();
    is_beneath
        && (units(row) * 2 > texts().count()
            || (!names_column && (repeats || (has_unit && usual_name(above).is_some()))))
}

/// The seconds from row to row, where the `rows` above the data give them: after `Delta_X`, as
/// LabVIEW does, or under `Increment`, as oscilloscopes do.
fn interval(rows: &[Record<'_>], header: usize) -> Option<StatedRate> {
    let setting = |name: &str| rows.iter().find(|row| row.text(0) == name);
    let is_time = setting("X_Dimension").is_none_or(|row| row.text(1) == "Time");
    let beside = setting("Delta_X").filter(|_| is_time).map(|row| (row, 1));
    let column = rows[header].cells.iter().position(|cell| cell.text == "Increment");
    let (row, column) = beside.or(rows.get(header + 1).zip(column))?;
    let hertz = row.cells.get(column)?.number()?.recip();
    (1e-12..=1e12).contains(&hertz).then_some(StatedRate { hertz, start: 0.0, line: row.line })
}

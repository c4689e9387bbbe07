//! The header and the rows of a Parquet file, a batch at a time. A field of a struct is a column
//! `name.field`, and a list of numbers is columns `name_0`, `name_1` and so on.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ParquetMetaData;
use ps2c_data::{DecimalMark, Error, ReadOptions, limits};
use serde_json::Value;

use super::column::{Cells, Column, Meaning};
use super::pages::{Store, fault};
use crate::formats::{cell, panics};
use crate::input::{Input, Stream, all_bytes, stoppable};
use crate::wording::malformed;

const MAX_STREAM_BYTES: usize = 1 << 30;
/// A batch has about so many cells, in at most so many rows.
const BATCH_CELLS: usize = 1 << 18;
const BATCH_ROWS: usize = 2048;

struct Rows {
    store: Store,
    metadata: ParquetMetaData,
    mark: Option<DecimalMark>,
    /// In the order in which they are written.
    fields: Vec<Field>,
    /// A named index that pandas saved as a range: its next value and its step.
    range: Option<(i64, i64)>,
    /// The next group of rows, and the columns and the rows that are left of the last.
    group: usize,
    columns: Vec<Column>,
    left: usize,
    text: Cursor<Vec<u8>>,
}

struct Field {
    index: usize,
    meaning: Meaning,
    /// The cells that it takes in each row.
    width: usize,
}

pub(crate) fn to_csv<'a>(input: Input<'a>, options: &ReadOptions) -> Result<Stream<'a>, Error> {
    let mark = options.expected_decimal();
    let store = match input.path {
        Some(path) => Store::File(Arc::new(File::open(path)?)),
        None => {
            let bytes = all_bytes(input.stream, MAX_STREAM_BYTES, "bytes of Parquet in a stream")?;
            Store::Memory(Arc::new(bytes.into()))
        }
    };
    Ok(stoppable(guarded(|| Rows::open(store, mark)).map_err(malformed)?, input.keep_going))
}

/// The outcome, with a message for an error.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T, String> {
    panics::catch(work).unwrap_or_else(|| Err(fault("a page is not valid"))).map_err(|error| {
        match error {
            ParquetError::NYI(what) => format!(
                "this Parquet file is not read, since {what}; load it in Python, and save it again \
             with Snappy and plain columns"
            ),
            other => {
                let detail =
                    other.to_string().replace("Parquet error: ", "").replace(char::is_control, " ");
                format!("the Parquet file is cut short, damaged or too large ({detail})")
            }
        }
    })
}

impl Rows {
    fn open(store: Store, mark: Option<DecimalMark>) -> Result<Self> {
        let metadata = store.metadata()?;
        let file = metadata.file_metadata();
        let pairs = file.key_value_metadata().into_iter().flatten();
        let pandas = pairs.filter(|pair| pair.key == "pandas").find_map(|pair| pair.value.as_ref());
        let pandas: Value =
            pandas.and_then(|json| serde_json::from_str(json).ok()).unwrap_or_default();
        let list = |key: &str| pandas[key].as_array().map_or(&[][..], |list| list);
        let durations = Vec::from_iter(list("columns").iter().filter_map(duration));

        let mut fields = Vec::new();
        for (index, column) in file.schema_descr().columns().iter().enumerate() {
            let (is_list, path) = (column.max_rep_level() > 0, column.path().parts());
            // Within a list, the path goes on through parts that only the format has.
            let is_own = |part: &&String| {
                !(is_list && ["list", "element", "item", "array"].contains(&&***part))
            };
            let name = path.iter().take(1).chain(path.iter().skip(1).filter(is_own));
            let name = Vec::from_iter(name.map(String::as_str)).join(".");
            let meaning = match durations.iter().find(|duration| duration.0 == name) {
                Some(&(_, unit)) => Meaning::Clock(unit),
                None => Meaning::of(column)?,
            };
            let width = if is_list { longest_list(&store, &metadata, index, meaning)? } else { 1 };
            // pandas saves its index last, and writes it first in CSV.
            let place = list("index_columns").iter().position(|index| *index == *name);
            fields.push((
                place.unwrap_or(usize::MAX),
                name,
                is_list,
                Field { index, meaning, width },
            ));
        }
        fields.sort_by_key(|field| field.0);
        if fields.iter().map(|field| field.3.width).sum::<usize>() > limits::MAX_LENGTH {
            return Err(fault(format!("a row passes the limit of {} values", limits::MAX_LENGTH)));
        }

        let range = list("index_columns").first().and_then(|index| {
            Some((index["name"].as_str()?, (index["start"].as_i64()?, index["step"].as_i64()?)))
        });
        let names = fields.iter().flat_map(|(_, name, is_list, field)| {
            (0..field.width).map(move |item| match is_list {
                true => format!("{name}_{item}"),
                false if name.starts_with("__index_level_") => String::new(),
                false => name.clone(),
            })
        });
        let mut header = String::new();
        for name in range.map(|range| range.0.to_owned()).into_iter().chain(names) {
            header.extend((!header.is_empty()).then_some(','));
            cell::quoted(&mut header, &name);
            if header.len() > limits::MAX_LINE_BYTES {
                return Err(fault("the names of its columns pass the limit for a line"));
            }
        }
        Ok(Self {
            fields: fields.into_iter().map(|field| field.3).collect(),
            range: range.map(|range| range.1),
            text: Cursor::new((header + "\n").into_bytes()),
            store,
            metadata,
            mark,
            group: 0,
            columns: Vec::new(),
            left: 0,
        })
    }

    /// The lines of the next rows. Empty at the end.
    fn next_batch(&mut self) -> Result<String> {
        while self.left == 0 {
            let group = self.metadata.row_groups().get(self.group);
            let Some(group) = group.filter(|_| !self.fields.is_empty()) else {
                return Ok(String::new());
            };
            (self.group, self.left) = (self.group + 1, usize::try_from(group.num_rows())?);
            let open = |f: &Field| Column::open(&self.store, group, f.index, f.meaning, self.mark);
            self.columns = self.fields.iter().map(open).collect::<Result<_>>()?;
        }
        let width: usize = self.fields.iter().map(|field| field.width).sum();
        let rows = (BATCH_CELLS / width).clamp(1, BATCH_ROWS).min(self.left);
        self.left -= rows;
        let mut room = limits::MAX_LINE_BYTES;
        let mut read = |column: &mut Column| {
            column.read(rows, room).inspect(|cells: &Cells| room -= cells.text.len())
        };
        let columns = self.columns.iter_mut().map(&mut read).collect::<Result<Vec<_>>>()?;
        let mut text = String::new();
        for row in 0..rows {
            let start = text.len();
            if let Some((next, step)) = &mut self.range {
                text.extend([&next.to_string(), ","]);
                *next = next.wrapping_add(*step);
            }
            for (cells, field) in columns.iter().zip(&self.fields) {
                let (from, (to, count)) =
                    (row.checked_sub(1).map_or(0, |r| cells.rows[r].0), cells.rows[row]);
                text.push_str(&cells.text[from..to]);
                text.extend(std::iter::repeat_n(',', 1 + field.width.saturating_sub(count)));
            }
            text.pop();
            // A blank line would be no row.
            text.push_str(if text.len() == start { "NaN\n" } else { "\n" });
        }
        Ok(text)
    }
}

/// The name and the nanoseconds of a column that pandas describes as `timedelta64[ms]`, say. Parquet
/// itself has it as plain numbers.
fn duration(column: &Value) -> Option<(&str, u64)> {
    let unit = column["numpy_type"].as_str()?.strip_prefix("timedelta64[")?;
    let power = ["ns]", "us]", "ms]", "s]"].iter().position(|known| *known == unit)?;
    Some((column["field_name"].as_str()?, 1000_u64.pow(power as u32)))
}

/// The most items in a row of a column of lists, for which all of it is read.
fn longest_list(
    store: &Store,
    metadata: &ParquetMetaData,
    index: usize,
    meaning: Meaning,
) -> Result<usize> {
    let mut longest = 1;
    for group in metadata.row_groups() {
        let mut column = Column::open(store, group, index, meaning, None)?;
        for _ in 0..group.num_rows() {
            longest = longest.max(column.read(1, limits::MAX_LINE_BYTES)?.rows[0].1);
        }
    }
    Ok(longest)
}

impl Read for Rows {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64 {
            let batch = guarded(|| self.next_batch());
            let batch =
                batch.map_err(|message| io::Error::new(io::ErrorKind::InvalidData, message))?;
            self.text = Cursor::new(batch.into_bytes());
        }
        self.text.read(buffer)
    }
}

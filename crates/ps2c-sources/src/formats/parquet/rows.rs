//! The header and the rows of a Parquet file as CSV, a batch at a time.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::sync::Arc;

use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ParquetMetaData;
use ps2c_data::{DecimalMark, Error, limits, message, name_fits};

use super::column::{Cells, Column, Meaning};
use super::pages::{Store, fault};
use super::pandas_units;
use super::schema::{Field, RangeIndex, Schema};
use crate::formats::{FileRequest, Partition, cell, panics};
use crate::input::{Input, Stream, all_bytes, stoppable};
use crate::wording::{malformed, quoted};

const MAX_STREAM_BYTES: usize = 1 << 30;
/// A batch has about so many cells, in at most so many rows.
const BATCH_CELLS: usize = 1 << 18;
const BATCH_ROWS: usize = 2048;

struct Rows {
    store: Store,
    metadata: ParquetMetaData,
    mark: Option<DecimalMark>,
    schema: Schema,
    /// The cells that the file's folders add to each row, each after a comma.
    partition_cells: String,
    /// The next group of rows, and the columns and the rows that are left of the last. A field that
    /// makes no cells has no column.
    group: usize,
    columns: Vec<Option<Column>>,
    left: usize,
    text: Cursor<Vec<u8>>,
}

pub(crate) fn to_csv<'a>(input: Input<'a>, request: &FileRequest<'_>) -> Result<Stream<'a>, Error> {
    let store = match input.path {
        Some(path) => Store::File(Arc::new(File::open(path)?)),
        None => {
            let bytes = all_bytes(input.stream, MAX_STREAM_BYTES, "bytes of Parquet in a stream")?;
            Store::Memory(Arc::new(bytes.into()))
        }
    };
    let mark = request.options.expected_decimal();
    let mut rows = guarded(|| Rows::open(store, mark, request.partitions)).map_err(malformed)?;
    for field in &mut rows.schema.fields {
        let repair = || pandas_units::repair(&rows.store, &rows.metadata, field);
        if !guarded(repair).map_err(malformed)? {
            return Err(malformed(format!(
                "fastparquet has saved the dates of {} in another unit than it declares; save the \
                 original table again with pyarrow, or with that column as `datetime64[ns]`",
                quoted(&field.name)
            )));
        }
    }
    check_nested_unused(&rows.schema, request)?;
    Ok(stoppable(rows, input.keep_going))
}

/// Refuses lists of lists or of text, whose cells are left empty, unless the request leaves them out.
fn check_nested_unused(schema: &Schema, request: &FileRequest<'_>) -> Result<(), Error> {
    let (ignored, chosen) = (request.options.stated_ignore(), request.options.stated_channels());
    let trained = request.trained.and_then(|trained| trained.description.as_ref());
    let mut position = 1 + usize::from(schema.range.is_some());
    for Field { name, meaning, width, .. } in &schema.fields {
        let fits = |text: &String| name_fits(text, name) || text.parse() == Ok(position);
        let is_left_out = || match trained {
            _ if ignored.iter().any(fits) => true,
            _ if !chosen.is_empty() => !chosen.iter().any(fits),
            Some(table) => !table.value_names().iter().any(|value| value.starts_with(name)),
            None => false,
        };
        if *meaning == Meaning::Nested && !is_left_out() {
            let problem = format!("{} holds lists of lists or of text", quoted(name));
            return Err(Error::ambiguous(problem, message!("give {}", [ignore = name])));
        }
        position += width;
    }
    Ok(())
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
    fn open(store: Store, mark: Option<DecimalMark>, partitions: &[Partition]) -> Result<Self> {
        let metadata = store.metadata()?;
        let mut schema = Schema::of(metadata.file_metadata());
        for field in schema.fields.iter_mut().filter(|field| field.is_list) {
            field.width = longest_list(&store, &metadata, field.index, field.meaning)?;
        }
        if schema.fields.iter().map(|field| field.width).sum::<usize>() > limits::MAX_LENGTH {
            return Err(fault(format!("a row passes the limit of {} values", limits::MAX_LENGTH)));
        }
        // Polars keeps a partition's column in the file too.
        let is_new =
            |part: &&Partition| schema.fields.iter().all(|field| field.name != part.column);
        let partitions = Vec::from_iter(partitions.iter().filter(is_new));
        let (mut header, mut partition_cells) = (String::new(), String::new());
        for name in schema.names().chain(partitions.iter().map(|part| part.column.clone())) {
            header.extend((!header.is_empty()).then_some(','));
            cell::quoted(&mut header, &name);
            if header.len() > limits::MAX_LINE_BYTES {
                return Err(fault("the names of its columns pass the limit for a line"));
            }
        }
        for Partition { value, .. } in partitions {
            partition_cells.push(',');
            match value.parse::<f64>() {
                Ok(number) if value.contains('.') => {
                    cell::number(&mut partition_cells, number, mark)
                }
                _ => cell::quoted(&mut partition_cells, value),
            }
        }
        Ok(Self {
            text: Cursor::new((header + "\n").into_bytes()),
            store,
            metadata,
            mark,
            schema,
            partition_cells,
            group: 0,
            columns: Vec::new(),
            left: 0,
        })
    }

    /// The lines of the next rows. Empty at the end.
    fn next_batch(&mut self) -> Result<String> {
        while self.left == 0 {
            let group = self.metadata.row_groups().get(self.group);
            let Some(group) = group.filter(|_| !self.schema.fields.is_empty()) else {
                return Ok(String::new());
            };
            (self.group, self.left) = (self.group + 1, usize::try_from(group.num_rows())?);
            let open = |field: &Field| match field.meaning {
                Meaning::Nested => Ok(None),
                meaning => {
                    Column::open(&self.store, group, field.index, meaning, self.mark).map(Some)
                }
            };
            self.columns = self.schema.fields.iter().map(open).collect::<Result<_>>()?;
        }
        let width: usize = self.schema.fields.iter().map(|field| field.width).sum();
        let rows = (BATCH_CELLS / width).clamp(1, BATCH_ROWS).min(self.left);
        self.left -= rows;
        let mut room = limits::MAX_LINE_BYTES;
        let mut read = |column: &mut Option<Column>| match column {
            Some(column) => column.read(rows, room).inspect(|cells| room -= cells.text.len()),
            None => Ok(Cells { text: String::new(), rows: vec![(0, 1); rows] }),
        };
        let columns = self.columns.iter_mut().map(&mut read).collect::<Result<Vec<_>>>()?;
        let mut text = String::new();
        for row in 0..rows {
            let start = text.len();
            if let Some(RangeIndex { next, step, .. }) = &mut self.schema.range {
                text.extend([&next.to_string(), ","]);
                *next = next.wrapping_add(*step);
            }
            for (cells, field) in columns.iter().zip(&self.schema.fields) {
                let (from, (to, count)) =
                    (row.checked_sub(1).map_or(0, |r| cells.rows[r].0), cells.rows[row]);
                text.push_str(&cells.text[from..to]);
                text.extend(std::iter::repeat_n(',', 1 + field.width.saturating_sub(count)));
            }
            text.pop();
            text.push_str(&self.partition_cells);
            // A blank line would be no row.
            text.push_str(if text.len() == start { "NaN\n" } else { "\n" });
        }
        Ok(text)
    }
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

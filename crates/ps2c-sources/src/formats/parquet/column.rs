//! The values of one Parquet column as cells.

use std::fmt::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use chrono::DateTime;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::Result;
use parquet::file::metadata::RowGroupMetaData;
use parquet::schema::types::ColumnDescriptor;
use ps2c_data::DecimalMark;

use super::pages::{Store, fault};
use crate::formats::cell;

/// The Julian day of the start of 1970.
const JULIAN_1970: i128 = 2_440_588;

/// What the whole numbers or the bytes of a column stand for. Units are in nanoseconds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Plain,
    Unsigned,
    /// With so many decimals.
    Decimal(i32),
    HalfFloat,
    Uuid,
    /// Since 1970.
    Date(u64),
    /// A time of day or a duration.
    Clock(u64),
    /// Lists of lists or of text, which make no cells.
    Nested,
}

impl Meaning {
    pub(super) fn of(column: &ColumnDescriptor) -> Self {
        use ConvertedType as Older;
        let nanoseconds = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000_000,
            TimeUnit::MICROS => 1_000,
            TimeUnit::NANOS => 1,
        };
        let is_bytes =
            matches!(column.physical_type(), Type::BYTE_ARRAY | Type::FIXED_LEN_BYTE_ARRAY);
        let meaning = match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(time)), _) => Self::Date(nanoseconds(&time.unit)),
            (Some(LogicalType::Time(time)), _) => Self::Clock(nanoseconds(&time.unit)),
            (Some(LogicalType::Float16), _) => Self::HalfFloat,
            (Some(LogicalType::Uuid), _) => Self::Uuid,
            (_, Older::DATE) => Self::Date(cell::DAY),
            (_, Older::TIMESTAMP_MILLIS) => Self::Date(1_000_000),
            (_, Older::TIMESTAMP_MICROS) => Self::Date(1_000),
            (_, Older::TIME_MILLIS) => Self::Clock(1_000_000),
            (_, Older::TIME_MICROS) => Self::Clock(1_000),
            (_, Older::DECIMAL) => Self::Decimal(column.type_scale()),
            (_, Older::UINT_32 | Older::UINT_64) => Self::Unsigned,
            _ if column.physical_type() == Type::INT96 => Self::Date(1),
            _ => Self::Plain,
        };
        let may_be_list = !(is_bytes && meaning == Self::Plain);
        if column.max_rep_level() > i16::from(may_be_list) { Self::Nested } else { meaning }
    }
}

/// The cells of some rows.
#[derive(Default)]
pub(super) struct Cells {
    pub(super) text: String,
    /// For each row, where its text ends and the number of its cells, which a list has many of.
    pub(super) rows: Vec<(usize, usize)>,
}

/// A column in one group of rows.
pub(super) struct Column {
    reader: ColumnReader,
    writer: Writer,
    /// The level of definition of a value that is there.
    defined: i16,
    /// The values that the reader has taken in since the last cells.
    taken: Arc<AtomicUsize>,
}

impl Column {
    pub(super) fn open(
        store: &Store,
        group: &RowGroupMetaData,
        index: usize,
        meaning: Meaning,
        mark: Option<DecimalMark>,
    ) -> Result<Self> {
        let chunk = group.columns().get(index).ok_or_else(|| fault("a column is missing"))?;
        let taken = Arc::new(AtomicUsize::new(0));
        let pages = store.pages(chunk, group.num_columns(), Arc::clone(&taken))?;
        Ok(Self {
            reader: get_column_reader(chunk.column_descr_ptr(), pages),
            writer: Writer { meaning, mark, date: None },
            defined: chunk.column_descr().max_def_level(),
            taken,
        })
    }

    /// The next `rows`, if they need no more than `room` bytes.
    pub(super) fn read(&mut self, rows: usize, room: usize) -> Result<Cells> {
        self.taken.store(0, Ordering::Relaxed);
        let (batch, writer) = (Batch { rows, room, defined: self.defined }, &mut self.writer);
        let (unsigned, mark) = (writer.meaning == Meaning::Unsigned, writer.mark);
        match &mut self.reader {
            ColumnReader::BoolColumnReader(reader) => batch.read(reader, &mut |text, &truth| {
                text.push_str(if truth { "True" } else { "False" });
            }),
            ColumnReader::Int32ColumnReader(reader) => batch.read(reader, &mut |text, &number| {
                writer.whole(text, if unsigned { (number as u32).into() } else { number.into() });
            }),
            ColumnReader::Int64ColumnReader(reader) => batch.read(reader, &mut |text, &number| {
                writer.whole(text, if unsigned { (number as u64).into() } else { number.into() });
            }),
            ColumnReader::Int96ColumnReader(reader) => batch.read(reader, &mut |text, time| {
                let [low, high, day] = [0, 1, 2].map(|word| i128::from(time.data()[word]));
                writer
                    .whole(text, (day - JULIAN_1970) * i128::from(cell::DAY) + (high << 32 | low));
            }),
            ColumnReader::FloatColumnReader(reader) => {
                batch.read(reader, &mut |text, number| cell::number(text, number, mark))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                batch.read(reader, &mut |text, number| cell::number(text, number, mark))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                batch.read(reader, &mut |text, bytes| writer.bytes(text, bytes.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch.read(reader, &mut |text, bytes| writer.bytes(text, bytes.data()))
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Batch {
    rows: usize,
    room: usize,
    defined: i16,
}

impl Batch {
    fn read<T: DataType>(
        self,
        reader: &mut ColumnReaderImpl<T>,
        write: &mut dyn FnMut(&mut String, &T::T),
    ) -> Result<Cells> {
        let (mut defined, mut repeated, mut values) = (Vec::new(), Vec::new(), Vec::new());
        let (.., count) =
            reader.read_records(self.rows, Some(&mut defined), Some(&mut repeated), &mut values)?;
        let (mut cells, mut values) = (Cells::default(), values.iter());
        for index in 0..count {
            let goes_on = repeated.get(index).is_some_and(|&level| level > 0);
            let before = cells.rows.pop_if(|_| goes_on).map_or(0, |row| row.1);
            cells.text.extend((before > 0).then_some(','));
            if defined.get(index).is_none_or(|&level| level == self.defined) {
                write(&mut cells.text, values.next().ok_or_else(|| fault("a value is missing"))?);
            }
            if cells.text.len() > self.room {
                return Err(fault(format!(
                    "a column's cells pass the limit of {} bytes",
                    self.room
                )));
            }
            cells.rows.push((cells.text.len(), before + 1));
        }
        let is_all = cells.rows.len() == self.rows;
        is_all.then_some(cells).ok_or_else(|| fault("a column has fewer rows than the footer says"))
    }
}

struct Writer {
    meaning: Meaning,
    mark: Option<DecimalMark>,
    /// The last day since 1970, and its date.
    date: Option<(i128, String)>,
}

impl Writer {
    fn whole(&mut self, text: &mut String, number: i128) {
        match self.meaning {
            Meaning::Decimal(scale @ 1..) => {
                let number = format!("{number}e-{scale}").parse().unwrap_or(f64::NAN);
                cell::number(text, number, self.mark);
            }
            Meaning::Clock(unit) => {
                text.extend((number < 0).then_some('-'));
                cell::clock(text, number.unsigned_abs().saturating_mul(unit.into()));
            }
            Meaning::Date(unit) => {
                let (time, length) = (number.saturating_mul(unit.into()), cell::DAY.into());
                let day = time.div_euclid(length);
                self.date.take_if(|last| last.0 != day);
                text.push_str(&self.date.get_or_insert_with(|| (day, date(day))).1);
                if unit < cell::DAY {
                    text.push(' ');
                    cell::clock(text, time.rem_euclid(length) as u128);
                }
            }
            _ => _ = write!(text, "{number}"),
        }
    }

    fn bytes(&mut self, text: &mut String, bytes: &[u8]) {
        match (self.meaning, bytes) {
            (Meaning::Decimal(_), [first, ..]) => {
                let sign = -i128::from(first >> 7);
                self.whole(text, bytes.iter().fold(sign, |number, &b| number << 8 | i128::from(b)));
            }
            (Meaning::HalfFloat, &[low, high]) => cell::number(text, half(low, high), self.mark),
            (Meaning::Uuid, _) => bytes.iter().for_each(|byte| _ = write!(text, "{byte:02x}")),
            _ => cell::quoted(text, &String::from_utf8_lossy(bytes)),
        }
    }
}

fn date(day: i128) -> String {
    let start = i64::try_from(day * 86_400).ok().and_then(|s| DateTime::from_timestamp(s, 0));
    start.map_or_else(|| format!("day {day}"), |start| start.date_naive().to_string())
}

/// A float of 16 bits: a sign, 5 of exponent and 10 of fraction.
fn half(low: u8, high: u8) -> f64 {
    let (exponent, fraction) =
        (i32::from(high >> 2 & 31), f64::from(u16::from_le_bytes([low, high & 3])));
    let size = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 => {
            if fraction == 0.0 {
                f64::INFINITY
            } else {
                f64::NAN
            }
        }
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if high >> 7 == 0 { size } else { -size }
}

//! Checks the times that fastparquet writes from pandas columns in seconds, milliseconds or microseconds.
//!
//! fastparquet declares a finer unit than such a column has, and some of its versions do not convert
//! the numbers to the declared unit. A converted number is a multiple of the ratio of the two units.

use parquet::basic::Type;
use parquet::errors::Result;
use parquet::file::metadata::ParquetMetaData;
use ps2c_data::limits;

use super::column::{Column, Meaning};
use super::pages::Store;
use super::schema::Field;

/// The rows that are checked.
const ROWS: i64 = 2048;

/// Gives durations that were not converted the unit of their pandas column, and returns whether the
/// `field` can be read. Dates that were not converted cannot, since they may have lost digits.
pub(super) fn repair(store: &Store, metadata: &ParquetMetaData, field: &mut Field) -> Result<bool> {
    let writer = metadata.file_metadata().created_by().unwrap_or_default();
    let (Meaning::Clock(declared) | Meaning::Date(declared), Some(unit), Some(group)) =
        (field.meaning, field.pandas_unit, metadata.row_groups().first())
    else {
        return Ok(true);
    };
    if !writer.starts_with("fastparquet") || unit <= declared || field.is_list {
        return Ok(true);
    }
    let mut column = Column::open(store, group, field.index, Meaning::Plain, None)?;
    let cells =
        column.read(usize::try_from(group.num_rows().min(ROWS))?, limits::MAX_LINE_BYTES)?;
    let mut start = 0;
    let mut numbers = cells.rows.iter().filter_map(|&(end, _)| {
        cells.text[std::mem::replace(&mut start, end)..end].parse::<i128>().ok()
    });
    let is_converted = numbers.all(|number| number % i128::from(unit / declared) == 0)
        && group.column(field.index).column_type() != Type::INT96;
    if !is_converted && field.meaning == Meaning::Clock(declared) {
        field.meaning = Meaning::Clock(unit);
        return Ok(true);
    }
    Ok(is_converted)
}

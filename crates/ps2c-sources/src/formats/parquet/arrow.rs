//! The units of durations, from the Arrow schema that pyarrow and Polars keep in a Parquet file.
//! Parquet has no type for a duration, so without that schema such a column is plain numbers.
//!
//! The schema is a FlatBuffer in base64. The crate arrow-ipc would bring most of Arrow for the few
//! fields that are needed, whose numbers are those of Arrow's `Message.fbs` and `Schema.fbs`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_TYPE_TAG: usize = 2;
const FIELD_TYPE: usize = 3;
const FIELD_CHILDREN: usize = 5;
const DURATION_UNIT: usize = 0;
/// The tag of `Duration` in the union `Type`.
const DURATION: u8 = 18;
/// The nanoseconds in each `TimeUnit`. Milliseconds are the default.
const UNITS: [u64; 4] = [1_000_000_000, 1_000_000, 1_000, 1];
const MAX_DEPTH: usize = 16;

/// A table of a FlatBuffer.
#[derive(Clone, Copy)]
struct Table<'b> {
    buffer: &'b [u8],
    start: usize,
}

fn bytes<const N: usize>(buffer: &[u8], at: usize) -> Option<[u8; N]> {
    buffer.get(at..)?.first_chunk().copied()
}

/// The place that the offset at `at` points to.
fn follow(buffer: &[u8], at: usize) -> Option<usize> {
    at.checked_add(u32::from_le_bytes(bytes(buffer, at)?) as usize)
}

impl<'b> Table<'b> {
    /// Where the field with this number is. None if it is absent, and so has its default.
    fn field(self, number: usize) -> Option<usize> {
        let back = i32::from_le_bytes(bytes(self.buffer, self.start)?);
        let vtable = usize::try_from(self.start as i64 - i64::from(back)).ok()?;
        let word = |at| bytes(self.buffer, vtable + at).map(u16::from_le_bytes).map(usize::from);
        let slot = 4 + 2 * number;
        let offset = if slot < word(0)? { word(slot)? } else { 0 };
        (offset > 0).then(|| self.start + offset)
    }

    /// A byte, or the low byte of a short.
    fn byte(self, number: usize) -> Option<u8> {
        self.buffer.get(self.field(number)?).copied()
    }

    fn table(self, number: usize) -> Option<Self> {
        Some(Self { start: follow(self.buffer, self.field(number)?)?, ..self })
    }

    fn tables(self, number: usize) -> impl Iterator<Item = Self> + 'b {
        let vector = self.field(number).and_then(|at| follow(self.buffer, at));
        let length = vector.and_then(|at| bytes(self.buffer, at)).map_or(0, u32::from_le_bytes);
        (1..=length as usize).map_while(move |item| {
            Some(Self { start: follow(self.buffer, vector? + 4 * item)?, ..self })
        })
    }
}

/// For each of a file's `columns`, the nanoseconds in its unit if it is a duration. None if the
/// schema cannot be read, or has another number of columns.
pub(super) fn duration_units(encoded: &str, columns: usize) -> Option<Vec<Option<u64>>> {
    let message = STANDARD.decode(encoded.trim()).ok()?;
    // A marker and the length come first. Early versions of Arrow wrote no marker.
    let buffer = message.strip_prefix(&[0xFF; 4]).unwrap_or(&message).get(4..)?;
    let schema = Table { buffer, start: follow(buffer, 0)? }.table(MESSAGE_HEADER)?;
    let mut units = Vec::new();
    schema.tables(SCHEMA_FIELDS).try_for_each(|field| add_leaves(field, 0, columns, &mut units))?;
    (units.len() == columns).then_some(units)
}

/// Parquet has a column for each leaf of the schema, in this order.
fn add_leaves(
    field: Table<'_>,
    depth: usize,
    columns: usize,
    units: &mut Vec<Option<u64>>,
) -> Option<()> {
    if depth > MAX_DEPTH || units.len() >= columns {
        return None;
    }
    let mut children = field.tables(FIELD_CHILDREN).peekable();
    if children.peek().is_some() {
        return children.try_for_each(|child| add_leaves(child, depth + 1, columns, units));
    }
    units.push(match field.byte(FIELD_TYPE_TAG) {
        Some(DURATION) => {
            let unit = field.table(FIELD_TYPE)?.byte(DURATION_UNIT).unwrap_or(1);
            Some(*UNITS.get(usize::from(unit))?)
        }
        _ => None,
    });
    Some(())
}

//! The largest inputs that are accepted. Anything larger is refused as soon as it is seen.

/// Points in one channel of one series.
pub const MAX_LENGTH: usize = 10_000_000;

/// Channels in one series.
pub const MAX_CHANNELS: usize = 10_000;

/// Distinct labels in one collection.
pub const MAX_CLASSES: usize = 10_000;

/// The size of a target, whose square must stay finite.
pub const MAX_TARGET: f64 = 1e100;

/// Bytes in one line of a file, as UTF-8.
pub const MAX_LINE_BYTES: usize = 256 << 20;

/// Bytes that a gzip stream may unpack to when all of it is held in memory.
pub const MAX_UNPACKED_BYTES: u64 = 4 << 30;

/// Values in one collection, over all series and channels.
pub const MAX_VALUES: usize = 1 << 29;

/// Series in one collection. A [`Reader`](crate::Reader) yields any number, in batches.
pub const MAX_SERIES: usize = 20_000_000;

/// Rows in a long table, which is held in memory.
pub const MAX_LONG_ROWS: usize = 100_000_000;

/// Blank, comment or header lines in a row.
pub const MAX_SKIPPED_LINES: usize = 1_000_000;

/// How many times its packed size a gzip stream held in memory may unpack to, once it is past
/// [`MAX_LINE_BYTES`].
pub const MAX_PACKING_RATIO: u64 = 500;

/// The points that a series may have for each one that the file gives, where the file leaves gaps
/// out. It keeps the result's size linear in the file's.
pub const MAX_SPARSITY: usize = 100;

/// Rows in a row that lack a value in one channel, in a long table that is read in pieces.
pub const MAX_STREAMED_GAP: usize = 1_000_000;

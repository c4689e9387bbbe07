//! The largest inputs that are accepted. Anything larger is refused as soon as it is seen.

/// Points in one channel of one series.
pub const MAX_LENGTH: usize = 10_000_000;

/// Channels in one series.
pub const MAX_CHANNELS: usize = 10_000;

/// Distinct labels in one collection.
pub const MAX_CLASSES: usize = 10_000;

/// Bytes in one line of a file, as UTF-8.
pub const MAX_LINE_BYTES: usize = 256 << 20;

/// Bytes that a gzip stream may unpack to when all of it is held in memory.
pub const MAX_UNPACKED_BYTES: u64 = 4 << 30;

/// Values in one collection, over all series and channels.
pub const MAX_VALUES: usize = 1 << 29;

//! How one file is to be read.

use ps2c_data::{Provenance, ReadOptions};

use crate::signal::selection::ChannelRequest;

/// The part of a read request that concerns one file.
#[derive(Clone, Default)]
pub(crate) struct FileRequest<'r> {
    pub(crate) options: ReadOptions,
    /// The sheet of a workbook that the user named.
    pub(crate) sheet: Option<&'r str>,
    /// Whether the file's recordings will be cut into segments.
    pub(crate) segmented: bool,
    /// How the training data was read, if the file is for a model.
    pub(crate) trained: Option<&'r Provenance>,
    /// The names of the channels in the first of several files.
    pub(crate) first_channels: &'r [String],
    /// Columns that the names of the file's folders give.
    pub(crate) partitions: &'r [Partition],
}

/// A column that has one value in all the rows of a file, which a folder named `column=value` gives.
#[derive(Clone)]
pub(crate) struct Partition {
    pub(crate) column: String,
    pub(crate) value: String,
}

impl FileRequest<'_> {
    pub(crate) fn channels(&self) -> ChannelRequest<'_> {
        ChannelRequest::new(&self.options, self.trained, self.first_channels)
    }
}

use std::fs::File;
use std::io::Read;
use std::ops::RangeInclusive;
use std::path::Path;

use super::{Column, DateOrder, DecimalMark, Delimiter, Encoding, Format, Reader};
use crate::{Collection, Error};

/// How to read a file. Whatever is not set is worked out from the content.
///
/// Error messages name a setting by its command-line flag: `--date-order` is
/// [`date_order`](Self::date_order). Setters take a value or an `Option` of one.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) label: Option<Column>,
    pub(super) id: Option<Column>,
    pub(super) time: Option<Column>,
    pub(super) channel_key: Option<Column>,
    pub(super) channels: Vec<String>,
    pub(super) ignore: Vec<String>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) header: Option<bool>,
    pub(super) skip: Option<usize>,
    pub(super) encoding: Option<Encoding>,
    pub(super) date_order: Option<DateOrder>,
    pub(super) require_labels: bool,
    pub(super) hints: Option<Hints>,
}

impl ReadOptions {
    /// Options with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The file's format.
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// The column of labels.
    pub fn label(self, column: impl Into<Option<Column>>) -> Self {
        Self { label: column.into(), ..self }
    }

    /// The column that identifies a series, or several names joined by commas.
    pub fn id(self, column: impl Into<Option<Column>>) -> Self {
        Self { id: column.into(), ..self }
    }

    /// The column that orders the rows of a long table, or two names joined by a comma. With
    /// [`Column::None`], rows keep the order of the file.
    pub fn time(self, column: impl Into<Option<Column>>) -> Self {
        Self { time: column.into(), ..self }
    }

    /// The columns of a long table that are channels, in the order wanted.
    pub fn channels(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { channels: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// In a long table with one column of values, the column that says which channel each is of.
    pub fn channel_key(self, column: impl Into<Option<Column>>) -> Self {
        Self { channel_key: column.into(), ..self }
    }

    /// Columns to leave out, by name or by position from 1.
    pub fn ignore(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { ignore: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// What separates the cells of a table.
    pub fn delimiter(self, delimiter: impl Into<Option<Delimiter>>) -> Self {
        Self { delimiter: delimiter.into(), ..self }
    }

    /// The decimal mark of a table. Once it is set, the other mark may group thousands.
    pub fn decimal(self, mark: impl Into<Option<DecimalMark>>) -> Self {
        Self { decimal: mark.into(), ..self }
    }

    /// Whether a table has a row of column names.
    pub fn header(self, header: impl Into<Option<bool>>) -> Self {
        Self { header: header.into(), ..self }
    }

    /// The number of lines before the header or the data. No other line is then taken for a title.
    pub fn skip(self, lines: impl Into<Option<usize>>) -> Self {
        Self { skip: lines.into(), ..self }
    }

    /// The encoding of a file that has no byte-order mark.
    pub fn encoding(self, encoding: impl Into<Option<Encoding>>) -> Self {
        Self { encoding: encoding.into(), ..self }
    }

    /// How to read dates such as `01/02/2024`.
    pub fn date_order(self, order: impl Into<Option<DateOrder>>) -> Self {
        Self { date_order: order.into(), ..self }
    }

    /// Whether every series must have a label, as for training and scoring. Off by default.
    pub fn require_labels(self, require_labels: bool) -> Self {
        Self { require_labels, ..self }
    }

    /// What is known of the training data, when reading series to be classified.
    pub fn hints(self, hints: impl Into<Option<Hints>>) -> Self {
        Self { hints: hints.into(), ..self }
    }

    /// Reads a whole file.
    ///
    /// # Errors
    ///
    /// As [`read()`](crate::read()).
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Collection, Error> {
        self.open(path)?.read_all()
    }

    /// Reads a whole stream, which errors call `name`.
    ///
    /// # Errors
    ///
    /// As [`read()`](crate::read()).
    pub fn read_from(&self, input: impl Read, name: &str) -> Result<Collection, Error> {
        self.open_from(input, name)?.read_all()
    }

    /// Opens a file and works out its layout from its first rows.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or its first rows are not valid or are ambiguous.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Reader<File>, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| Error::from(error).in_file(&name))?;
        self.open_from(file, &name)
    }

    /// As [`open`](Self::open), for a stream such as standard input, which errors call `name`.
    ///
    /// # Errors
    ///
    /// As [`open`](Self::open).
    pub fn open_from<R: Read>(&self, input: R, name: &str) -> Result<Reader<R>, Error> {
        Reader::new(input, name, self.clone()).map_err(|error| error.in_file(name))
    }

    /// Whether the series are read only to be classified, so that their labels do not matter.
    pub(super) fn predicting(&self) -> bool {
        self.hints.is_some() && !self.require_labels
    }
}

/// What a model knows of its training data.
///
/// The classes and lengths tell a column of labels from a time point in a file with no header.
/// The channel names put a file's channels in the model's order.
#[derive(Clone, Debug)]
#[must_use]
pub struct Hints {
    pub(super) classes: Vec<String>,
    pub(super) lengths: RangeInclusive<usize>,
    pub(super) channel_names: Vec<String>,
}

impl Hints {
    /// Hints from the classes and the range of lengths seen in training.
    pub fn new(
        classes: impl IntoIterator<Item = impl Into<String>>,
        lengths: RangeInclusive<usize>,
    ) -> Self {
        let classes = classes.into_iter().map(Into::into).collect();
        Self { classes, lengths, channel_names: Vec::new() }
    }

    /// Hints from the training data itself.
    pub fn of(train: &Collection) -> Self {
        let classes = train.labels().map_or(&[][..], |labels| labels.classes());
        Self::new(classes, train.min_length()..=train.max_length())
            .channel_names(train.channel_names().unwrap_or_default())
    }

    /// Adds the names of the training channels.
    pub fn channel_names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { channel_names: names.into_iter().map(Into::into).collect(), ..self }
    }
}

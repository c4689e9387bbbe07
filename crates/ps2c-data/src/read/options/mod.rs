//! The options of a read, and what follows from them.

pub(crate) mod answer;
pub(crate) mod hints;
pub(crate) mod purpose;
pub(crate) mod remember;
mod stated;

use self::answer::Answer;
use self::hints::Hints;
use self::purpose::Purpose;
use crate::error::Error;
use crate::message;
use crate::series::Description;
use crate::settings::{
    BadLines, Column, DateOrder, DecimalMark, Delimiter, Encoding, Format, ParseSettingError,
    RoleChoice, Setting, Takes, TimeUnit, Value,
};

macro_rules! settings {
    ($($(#[doc = $doc:literal])+ $name:ident: $kind:ident<$item:ty> = $value:literal $takes:ident,)*) => {
        /// How to read a file. Any setting that is not given is inferred from the content.
        ///
        /// A message that mentions a setting, such as `date_order`, means the method of that name.
        /// Setters take a value or an `Option` of one.
        #[derive(Clone, Debug, Default)]
        #[must_use]
        pub struct ReadOptions {
            $(pub(crate) $name: $kind<$item>,)*
            pub(crate) like: Option<Description>,
            pub(crate) near_rate: Option<f64>,
            pub(crate) recordings: bool,
            pub(crate) segmented: bool,
            pub(crate) live: Option<usize>,
            pub(crate) require_labels: bool,
            pub(crate) purpose: Option<Purpose>,
            pub(crate) values_optional: bool,
            /// See [`settle_answer`](Self::settle_answer).
            pub(crate) answer: Answer,
            pub(crate) hints: Option<Hints>,
        }

        impl ReadOptions {
            /// Every setting that says what a file is like.
            pub const SETTINGS: &[Setting] =
                &[$(Setting::new(stringify!($name), $value, Takes::$takes, concat!($($doc),+)),)*];

            $(settings!(@method $(#[doc = $doc])+ $name $kind $item);)*

            /// Sets one of the [`SETTINGS`](Self::SETTINGS) from text, or adds an item to a list.
            ///
            /// # Errors
            ///
            /// If there is no such setting, or the text is none of its values.
            pub fn set(&mut self, name: &str, text: &str) -> Result<(), ParseSettingError> {
                match name {
                    $(stringify!($name) => settings!(@put $kind self.$name, Value::read(text)?),)*
                    _ => return Err(ParseSettingError::new("the name of a setting", name)),
                }
                Ok(())
            }
        }
    };
    (@put Option $field:expr, $value:expr) => { $field = Some($value) };
    (@put Vec $field:expr, $value:expr) => { $field.push($value) };
    (@method $(#[$doc:meta])+ $name:ident Option $item:ty) => {
        $(#[$doc])+
        pub fn $name(self, value: impl Into<Option<$item>>) -> Self {
            Self { $name: value.into(), ..self }
        }
    };
    (@method $(#[$doc:meta])+ $name:ident Vec $item:ty) => {
        $(#[$doc])+
        pub fn $name(self, items: impl IntoIterator<Item = impl Into<$item>>) -> Self {
            Self { $name: items.into_iter().map(Into::into).collect(), ..self }
        }
    };
}

settings! {
    /// The column of labels: first, last, none, a name, or a position from 1.
    label: Option<Column> = "COLUMN" Text,
    /// The column of the target for regression, in place of labels: first, last, a name, or a position
    /// from 1.
    target: Option<Column> = "COLUMN" Text,
    /// The label for unlabelled data: a file that has no label column, or an empty cell in that column.
    default_label: Option<String> = "LABEL" Text,
    /// The column of groups, such as subjects, that are never split between training and test data.
    group: Option<Column> = "COLUMN" Text,
    /// The column of sample weights, which set how much each series counts in training.
    sample_weight: Option<Column> = "COLUMN" Text,
    /// The file's format: ucr, wide, long, columns, ts or arff.
    format: Option<Format> = "NAME" Text,
    /// The column that identifies a series. Give several columns separated by commas, or none for no ids.
    id: Option<Column> = "COLUMN" Joined,
    /// The time column of a long table. Give two columns separated by a comma, such as a date and a time,
    /// or none to keep the file's order.
    time: Option<Column> = "COLUMN" Joined,
    /// The column of positions, such as wavelengths, for series that have no time column.
    axis: Option<Column> = "COLUMN" Text,
    /// The unit of numeric timestamps: ns, us, ms, s, min, h or d.
    time_unit: Option<TimeUnit> = "UNIT" Text,
    /// The channels to read, in order: columns of a long table, or signals in other formats. Give names,
    /// positions from 1, or patterns with *.
    channels: Vec<String> = "COLUMNS" List,
    /// In a long table with one column of values, the column that names each value's channel. Several
    /// columns may be given, separated by commas.
    channel_key: Option<Column> = "COLUMN" Joined,
    /// Columns to leave out, by name or by position from 1.
    ignore: Vec<String> = "COLUMNS" List,
    /// The columns of a file of labels or annotations, as in start=onset,label=3. The roles are file,
    /// start, end, duration, label, group and target. A column is a name, a position from 1, or none.
    columns: Vec<RoleChoice> = "ROLE=COLUMN" List,
    /// What separates cells: comma, semicolon, tab, pipe or space, or the character itself.
    delimiter: Option<Delimiter> = "NAME" Text,
    /// The decimal mark: point or comma. If it is given, the other mark may separate thousands.
    decimal: Option<DecimalMark> = "NAME" Text,
    /// Whether a table has a row of column names.
    header: Option<bool> = "yes|no" YesOrNo,
    /// The number of lines before the header or the data. This turns off the detection of title lines.
    skip: Option<usize> = "N" Number,
    /// The encoding of text without a byte-order mark, such as utf-8, windows-1252 or shift_jis.
    encoding: Option<Encoding> = "NAME" Text,
    /// How to read dates such as 01/02/2024: dmy, mdy or ymd.
    date_order: Option<DateOrder> = "ORDER" Text,
    /// A word or a number that marks a missing value, such as unavailable or -999. Several may be given.
    missing: Vec<String> = "WORD" Repeated,
    /// What to do with a line that cannot be read: error, or skip to leave it out and count it.
    bad_lines: Option<BadLines> = "error|skip" Text,
}

impl ReadOptions {
    /// Options with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// A table that this one is probably like. Its columns' uses are tried before any guess, and
    /// after the other options. [`Hints`] bring the description of the training data.
    #[doc(hidden)]
    pub fn like(self, description: impl Into<Option<Description>>) -> Self {
        Self { like: description.into(), ..self }
    }

    /// The sampling rate that the series will be resampled to, which helps to infer their time unit.
    #[doc(hidden)]
    pub fn near_rate(self, hertz: impl Into<Option<f64>>) -> Self {
        Self { near_rate: hertz.into(), ..self }
    }

    /// Whether a table with no ids is one recording unless it plainly has a series per row, as
    /// suits one file of many. Off by default.
    pub fn recordings(self, recordings: bool) -> Self {
        Self { recordings, ..self }
    }

    /// Whether the series are recordings that will be cut. Off by default.
    ///
    /// It implies [`recordings`](Self::recordings). A label may then change along a series, which
    /// its [`Recording`](crate::Recording) tells. Rows keep the file's order unless the first ones
    /// are shuffled, and a [`Reader`](crate::Reader) gives a long table in pieces.
    pub fn segmented(self, segmented: bool) -> Self {
        Self { segmented, ..self }
    }

    /// For input that arrives slowly: the layout is decided once so many rows have come, and a
    /// [`Reader`](crate::Reader) gives what it has before it waits for more.
    pub fn live(self, rows: impl Into<Option<usize>>) -> Self {
        Self { live: rows.into(), ..self }
    }

    /// Whether every series must have a label, as for training and scoring. Off by default.
    pub fn require_labels(self, require_labels: bool) -> Self {
        Self { require_labels, ..self }
    }

    /// What is known of the training data, when reading series to be classified.
    pub fn hints(self, hints: impl Into<Option<Hints>>) -> Self {
        Self { hints: hints.into(), ..self }
    }

    /// Whether a long table may hold only times and a label or target, as one of several joined files
    /// may. It then gets one channel of zeros, and its description has no columns of values.
    #[doc(hidden)]
    pub fn values_optional(self, values_optional: bool) -> Self {
        Self { values_optional, ..self }
    }

    /// Makes the `axis` the column that orders the rows, as `time` does.
    pub(crate) fn settle_axis(&mut self) -> Result<(), Error> {
        self.axis.take_if(|axis| *axis == Column::None);
        if self.axis.is_some() {
            if self.time.is_some() || self.time_unit.is_some() {
                return Err(Error::mismatch(message!(
                    "{} stands in place of {} and {}",
                    [axis.name],
                    [time.name],
                    [time_unit.name]
                )));
            }
            self.time.clone_from(&self.axis);
        }
        Ok(())
    }

    /// What the series are read for. Unless it is given, options with [`hints`](Self::hints) that do
    /// not [require labels](Self::require_labels) are for [`Purpose::Predict`].
    pub fn purpose(self, purpose: impl Into<Option<Purpose>>) -> Self {
        Self { purpose: purpose.into(), ..self }
    }

    /// Whether the series are read only to be classified, so that their labels do not matter.
    pub(crate) fn predicting(&self) -> bool {
        self.purpose.unwrap_or_else(|| self.implied_purpose()) == Purpose::Predict
    }

    /// Whether any option says how to take what would otherwise be an error.
    pub(crate) fn forgives(&self) -> bool {
        !self.missing.is_empty() || self.bad_lines.is_some() || self.default_label.is_some()
    }

    /// Sets what is not set of those as it was for the known table. A default label is only for files
    /// that need labels: a new one that has none must not be scored against it.
    pub(crate) fn forgive_as_known(&mut self) {
        let Some(Description { missing, bad_lines, default_label, .. }) = self.known() else {
            return;
        };
        let default_label = default_label.clone().filter(|_| self.require_labels);
        let (missing, bad_lines) = (missing.clone(), *bad_lines);
        self.default_label = self.default_label.take().or(default_label);
        self.bad_lines = self.bad_lines.or(bad_lines);
        if self.missing.is_empty() {
            self.missing = missing;
        }
    }

    /// Whether a file is a recording unless it is plainly a table of series: it is one of many, or
    /// will be cut, or the model was trained on such files.
    pub(crate) fn reads_recordings(&self) -> bool {
        let trained = self.hints.as_ref().and_then(|hints| hints.description.as_ref());
        self.recordings
            || self.segmented
            || trained.is_some_and(|table| table.format == Format::Long && table.id.is_empty())
    }

    pub(crate) fn expected_rate(&self) -> Option<f64> {
        self.hints.as_ref().and_then(|hints| hints.rate).or(self.near_rate)
    }

    /// The table that this one is probably like.
    pub(crate) fn known(&self) -> Option<&Description> {
        self.hints.as_ref().and_then(|hints| hints.description.as_ref()).or(self.like.as_ref())
    }

    /// The names of the channels that the result must have, if any are known.
    pub(crate) fn known_channels(&self) -> &[String] {
        let trained = self.hints.as_ref().map(|hints| &hints.channel_names[..]);
        trained.or(self.like.as_ref().map(|like| &like.channels[..])).unwrap_or_default()
    }
}

use std::path::PathBuf;

use clap::Args;
use clap::builder::BoolishValueParser;
use ps2c::data::{
    Column, DateOrder, DecimalMark, Delimiter, Encoding, Format, ReadOptions, TimeUnit,
};
use ps2c_sources::SourceOptions;

use super::cut::CutFlags;

// A flag for each setting of `ReadOptions` and `SourceOptions`, under the name that its error messages use.
#[derive(Args)]
#[command(next_help_heading = "Reading data (worked out from the file unless given)")]
pub(crate) struct ReadFlags {
    /// The column of labels: first, last, none, a name, or a position from 1
    #[arg(long, value_name = "COLUMN")]
    label: Option<Column>,
    /// A file of labels, joined to the series by id or file name, or else one a line in order
    #[arg(long, value_name = "FILE")]
    pub(crate) labels: Option<PathBuf>,
    /// A regular expression for the paths of files, whose groups (?P<label>...) and (?P<group>...)
    /// give those
    #[arg(long, value_name = "REGEX")]
    names: Option<String>,
    /// The column of groups, such as subjects, that must not be on both sides of a split
    #[arg(long, value_name = "COLUMN")]
    group: Option<Column>,
    /// The column that says how much each series counts in training
    #[arg(long, value_name = "COLUMN")]
    sample_weight: Option<Column>,
    /// The file's format: ucr, wide, long, columns, ts or arff
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// The column that identifies a series, several joined by commas, or none
    #[arg(long, value_name = "COLUMN")]
    id: Option<Column>,
    /// The column that orders a long table's rows, two joined by a comma, or none for file order
    #[arg(long, value_name = "COLUMN")]
    time: Option<Column>,
    /// The unit of times that are numbers: ns, us, ms, s, min, h or d
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<TimeUnit>,
    /// The columns of a long table that are channels, or a WAV's channels from 1, with commas, in
    /// the order wanted
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    channels: Vec<String>,
    /// In a long table with one column of values, the column that names each value's channel
    #[arg(long, value_name = "COLUMN")]
    channel_key: Option<Column>,
    /// Columns to leave out, with commas, by name or by position from 1
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    ignore: Vec<String>,
    /// What separates cells: comma, semicolon, tab, pipe or space
    #[arg(long, value_name = "NAME")]
    delimiter: Option<Delimiter>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "NAME")]
    decimal: Option<DecimalMark>,
    /// Whether a table has a row of column names
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new())]
    #[arg(hide_possible_values = true)]
    header: Option<bool>,
    /// The number of lines before the header or the data
    #[arg(long, value_name = "N")]
    skip: Option<usize>,
    /// The text encoding, such as utf-8, windows-1252 or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,
    /// How to read dates such as 01/02/2024: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The sheet to read in a workbook that has several
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    #[command(flatten)]
    pub(crate) cut: CutFlags,
}

impl ReadFlags {
    pub(crate) fn options(&self) -> ReadOptions {
        ReadOptions::new()
            .label(self.label.clone())
            .format(self.format)
            .id(self.id.clone())
            .time(self.time.clone())
            .channels(&self.channels)
            .channel_key(self.channel_key.clone())
            .ignore(&self.ignore)
            .delimiter(self.delimiter)
            .decimal(self.decimal)
            .header(self.header)
            .skip(self.skip)
            .encoding(self.encoding)
            .date_order(self.date_order)
            .time_unit(self.time_unit)
            .group(self.group.clone())
            .sample_weight(self.sample_weight.clone())
            .near_rate(self.cut.cutting().rate)
    }

    /// Whether `--group none` was given.
    pub(crate) fn has_no_groups(&self) -> bool {
        self.group == Some(Column::None)
    }

    /// The options for files and folders whose tables are read with `read`.
    pub(crate) fn sources(&self, read: ReadOptions) -> SourceOptions {
        SourceOptions::new(read)
            .names(self.names.as_deref())
            .labels(self.labels.clone())
            .sheet(self.sheet.clone())
    }
}

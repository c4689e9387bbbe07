use clap::Args;
use clap::builder::BoolishValueParser;
use ps2c::data::{Column, DateOrder, DecimalMark, Delimiter, Encoding, Format, ReadOptions};

// A flag for each setting of `ReadOptions`, under the name that its error messages use.
#[derive(Args)]
#[command(next_help_heading = "Reading data (worked out from the file unless given)")]
pub(crate) struct ReadFlags {
    /// The column of labels: first, last, none, a name, or a position from 1
    #[arg(long, value_name = "COLUMN")]
    label: Option<Column>,
    /// The file's format: ucr, wide, long, ts or arff
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// The column that identifies a series, several joined by commas, or none
    #[arg(long, value_name = "COLUMN")]
    id: Option<Column>,
    /// The column that orders a long table's rows, two joined by a comma, or none for file order
    #[arg(long, value_name = "COLUMN")]
    time: Option<Column>,
    /// The columns of a long table that are channels, with commas, in the order wanted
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
    }
}

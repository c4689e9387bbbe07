//! The values that [`ReadOptions`](crate::ReadOptions) take, each with its spelling as a flag.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Text that is not one of a setting's values.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected {expected}, got `{got}`")]
pub struct ParseSettingError {
    expected: String,
    got: String,
}

impl ParseSettingError {
    /// The error for the text `got`, where what is `expected` reads as in "a number".
    pub fn new(expected: &str, got: &str) -> Self {
        Self { expected: expected.to_owned(), got: got.to_owned() }
    }
}

/// Implements `Display` and `FromStr` from each variant's name and its other spellings.
macro_rules! spellings {
    ($type:ty { $($variant:ident => $name:literal $(| $other:literal)*),+ $(,)? }) => {
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name),+ })
            }
        }

        impl FromStr for $type {
            type Err = ParseSettingError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                match text.to_lowercase().as_str() {
                    $($name $(| $other)* => Ok(Self::$variant),)+
                    _ => Err(ParseSettingError {
                        expected: format!("one of {}", [$($name),+].join(", ")),
                        got: text.to_owned(),
                    }),
                }
            }
        }
    };
}

/// A file format: `ucr`, `wide`, `long`, `columns`, `ts` or `arff`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Format {
    /// A series per row with no header and the label first, as in the UCR archive.
    Ucr,
    /// Any other table with a series per row.
    Wide,
    /// A table with a row per time point.
    Long,
    /// The `.ts` format of aeon and sktime.
    Ts,
    /// Weka's ARFF, flat or relational.
    Arff,
    /// A table with a series in each column.
    Columns,
}

spellings!(Format { Ucr => "ucr", Wide => "wide", Long => "long", Columns => "columns", Ts => "ts", Arff => "arff" });

/// What separates the cells of a row: `tab`, `semicolon`, `pipe`, `comma` or `space`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Delimiter {
    /// A tab.
    Tab,
    /// `;`
    Semicolon,
    /// `|`
    Pipe,
    /// `,`
    Comma,
    /// Any run of spaces and tabs.
    Space,
}

impl Delimiter {
    /// What stands between two cells. A run of spaces may also be a tab.
    pub(crate) fn text(self) -> &'static str {
        match self {
            Self::Tab | Self::Space => "\t",
            Self::Semicolon => ";",
            Self::Pipe => "|",
            Self::Comma => ",",
        }
    }
}

spellings!(Delimiter {
    Tab => "tab" | "\t" | "\\t",
    Semicolon => "semicolon" | ";",
    Pipe => "pipe" | "|",
    Comma => "comma" | ",",
    Space => "space" | " ",
});

/// What separates a number's whole part from its fraction: `point` or `comma`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1.5`
    Point,
    /// `1,5`
    Comma,
}

spellings!(DecimalMark { Point => "point" | ".", Comma => "comma" | "," });

/// The order of the parts of a date such as `01/02/03`: `dmy`, `mdy` or `ymd`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

spellings!(DateOrder { Dmy => "dmy", Mdy => "mdy", Ymd => "ymd" });

/// What to do with a line that cannot be read: `error` or `skip`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BadLines {
    /// Stop, and name the line.
    Error,
    /// Leave it out, and count it in a note.
    Skip,
}

spellings!(BadLines { Error => "error", Skip => "skip" });

/// The unit of numeric timestamps: `ns`, `us`, `ms`, `s`, `min`, `h` or `d`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum TimeUnit {
    /// `ns`
    Nanoseconds,
    /// `us`
    Microseconds,
    /// `ms`
    Milliseconds,
    /// `s`
    Seconds,
    /// `min`
    Minutes,
    /// `h`
    Hours,
    /// `d`
    Days,
}

spellings!(TimeUnit {
    Nanoseconds => "ns" | "nanos" | "nanoseconds",
    Microseconds => "us" | "µs" | "μs" | "usec" | "micros" | "microseconds",
    Milliseconds => "ms" | "msec" | "millis" | "milliseconds",
    Seconds => "s" | "sec" | "secs" | "second" | "seconds",
    Minutes => "min" | "minutes",
    Hours => "h" | "hours",
    Days => "d" | "day" | "days",
});

impl TimeUnit {
    /// So many of this unit, in seconds.
    pub fn to_seconds(self, count: f64) -> f64 {
        // Dividing rounds once, so that 20 ms is exactly the 0.02 that a file in seconds holds.
        match self {
            Self::Nanoseconds => count / 1e9,
            Self::Microseconds => count / 1e6,
            Self::Milliseconds => count / 1e3,
            Self::Seconds => count,
            Self::Minutes => count * 60.0,
            Self::Hours => count * 3600.0,
            Self::Days => count * 86_400.0,
        }
    }
}

/// A text encoding, parsed from a name such as `utf-8`, `windows-1251`, `gbk` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = ParseSettingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let name = text.to_lowercase();
        // Python's names for these are not among the web's.
        let name = match name.as_str() {
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            name => name,
        };
        let encoding = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        encoding.map(Self).ok_or_else(|| ParseSettingError {
            expected: "an encoding such as utf-8, utf-16le, windows-1252, gbk or shift_jis".into(),
            got: text.to_owned(),
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

/// A choice of column: `first`, `last`, `none` or a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// The first column. For labels, the first that is not a row index or given another use.
    First,
    /// The last column.
    Last,
    /// There is no such column. One that has the usual name for it is ignored.
    None,
    /// The column with this name in any letter case, or else at this position, counted from 1.
    Name(String),
}

impl FromStr for Column {
    type Err = ParseSettingError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.trim() {
            "first" => Ok(Self::First),
            "last" => Ok(Self::Last),
            "none" => Ok(Self::None),
            "" => Err(ParseSettingError {
                expected: "first, last, none or a column's name".into(),
                got: text.to_owned(),
            }),
            name => Ok(Self::Name(name.to_owned())),
        }
    }
}

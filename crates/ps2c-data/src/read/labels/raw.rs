//! Annotations as a file writes them, before their times have a meaning.

use crate::error::Error;
use crate::message::{Note, quoted};
use crate::read::text::decimal_mark::parse_either;
use crate::read::text::number::Notation;
use crate::read::time::stamp::{EPOCH, ORDERS, Stamp, StampKind, TICKS_PER_UNIT};
use crate::settings::{ColumnRole, TimeUnit};

/// What the names of the columns, or the format, say that bare numbers are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Measure {
    #[default]
    Unknown,
    /// Time, perhaps in a stated unit.
    Time(Option<TimeUnit>),
    /// Seconds from the start of the recording.
    Elapsed,
    /// The values of the recording's column of times, or points if it has none.
    TimeColumn,
}

/// What the names of the annotations are known to be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Naming {
    /// Ids, which may be those of recordings or only number the annotations.
    #[default]
    Ids,
    /// The names of files, which are those of recordings if any matches one.
    PerhapsFiles,
    /// The names of recordings.
    Files,
}

#[derive(Clone, Debug, Default)]
pub(super) struct RawAnnotations {
    pub(super) entries: Vec<RawAnnotation>,
    pub(super) measure: Measure,
    pub(super) naming: Naming,
    /// The columns of a table.
    pub(super) columns: Vec<ColumnRole>,
    pub(super) notes: Vec<Note>,
}

/// It has points, or times, or both.
#[derive(Clone, Debug, Default)]
pub(super) struct RawAnnotation {
    pub(super) line: Option<u64>,
    /// What it may call its recording.
    pub(super) names: Vec<String>,
    pub(super) points: Option<[f64; 2]>,
    pub(super) times: Option<[Moment; 2]>,
    pub(super) label: Option<String>,
    pub(super) group: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Moment {
    Number(f64),
    /// The seconds of a time of day, or of a duration such as `01:30.5`.
    Clock(f64),
    /// The seconds since 1970, in each order of day and month under which there is such a date.
    Date([Option<f64>; 3]),
    /// An end that lies so many seconds after its start.
    After(f64),
}

impl Moment {
    pub(super) fn parse(cell: &str, notation: Notation) -> Result<Self, Error> {
        if let Some(number) = parse_either(cell, notation)?.filter(|number| number.is_finite()) {
            return Ok(Self::Number(number));
        }
        let problem =
            || Error::malformed(format!("{} is not a number, a time or a date", quoted(cell)));
        let stamp = Stamp::parse_text(cell).ok_or_else(problem)?;
        let seconds = |ticks: i128| {
            (ticks / TICKS_PER_UNIT) as f64
                + (ticks % TICKS_PER_UNIT) as f64 / TICKS_PER_UNIT as f64
        };
        let ticks = ORDERS.map(|order| stamp.at(order));
        Ok(match ticks.into_iter().flatten().next() {
            // pandas writes a duration as a number of days, which are not those of a calendar.
            Some(first) if stamp.kind != StampKind::Date || first < EPOCH / 2 => {
                Self::Clock(seconds(first))
            }
            _ => Self::Date(ticks.map(|ticks| Some(seconds(ticks? - EPOCH)))),
        })
    }

    /// Whether the cell is a number, a time of day or a date.
    pub(super) fn is_one(cell: &str) -> bool {
        Self::roughly(cell).is_some()
    }

    /// The cell as a number or in seconds, for comparing columns whose notation is not yet known.
    pub(super) fn roughly(cell: &str) -> Option<f64> {
        Notation::parse_any(cell).filter(|number| number.is_finite()).or_else(|| {
            let stamp = Stamp::parse_text(cell)?;
            Some(
                ORDERS.into_iter().find_map(|order| stamp.at(order))? as f64
                    / TICKS_PER_UNIT as f64,
            )
        })
    }
}

impl RawAnnotation {
    pub(super) fn blame(&self, error: Error) -> Error {
        match self.line {
            Some(line) => error.at(line),
            None => error,
        }
    }
}

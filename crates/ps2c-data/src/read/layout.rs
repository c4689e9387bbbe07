//! How a file was understood: its format, the roles of its columns, and the notes on it.

use std::fmt;

use super::names;
use super::options::answer::Answer;
use crate::message::Note;
use crate::note;
use crate::settings::{ColumnRole, DecimalMark, Delimiter, Format, Role, TimeUnit};

/// A stream without end gets no more notes of single lines than this.
const MAX_NOTES: usize = 1000;

/// What stands for the column of labels in a file that has none, and gets the default label.
pub(crate) const DEFAULT_LABEL: &str = "the default label";

/// Counts of what reading has met so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ReadCounts {
    pub(crate) wraps: usize,
    pub(crate) restarts: usize,
    /// The gaps that were too long to fill, their rows, and the line at which the first starts.
    pub(crate) gaps: usize,
    pub(crate) gap_rows: usize,
    pub(crate) first_gap: u64,
    pub(crate) broken_lines: usize,
}

fn count(number: usize, what: &str) -> Option<String> {
    (number > 0).then(|| format!("{number} {what}{}", if number == 1 { "" } else { "s" }))
}

/// How a file was understood. It displays as a `name: value` line for each fact.
///
/// A column is called by its name, or `column 3` (counted from 1) or `last column` if it has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(crate) format: Format,
    pub(crate) gzip: bool,
    pub(crate) encoding: &'static str,
    pub(crate) delimiter: Option<Delimiter>,
    pub(crate) decimal: DecimalMark,
    pub(crate) header_line: Option<u64>,
    pub(crate) title_lines: Vec<u64>,
    pub(crate) label: Option<String>,
    pub(crate) id: Vec<String>,
    pub(crate) time: Vec<String>,
    pub(crate) time_unit: Option<TimeUnit>,
    pub(crate) group: Option<String>,
    pub(crate) units: Vec<String>,
    pub(crate) channel_key: Option<String>,
    pub(crate) channels: Vec<String>,
    pub(crate) ignored: Vec<String>,
    pub(crate) columns: Vec<ColumnRole>,
    /// The index of the first rows, if they have one that was dropped.
    pub(crate) row_numbers: Vec<String>,
    pub(crate) notes: Vec<Note>,
    /// The same notes as they display.
    note_texts: Vec<String>,
    /// Where the times come from, and how their unit is known.
    pub(crate) clock: Option<String>,
    pub(crate) label_guessed: bool,
    pub(crate) answer: Answer,
    pub(crate) counts: ReadCounts,
    /// Whether someone waits for the notes as the rows arrive.
    pub(crate) live: bool,
}

impl Layout {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            format,
            gzip: false,
            encoding: "UTF-8",
            delimiter: None,
            decimal: DecimalMark::Point,
            header_line: None,
            title_lines: Vec::new(),
            label: None,
            id: Vec::new(),
            time: Vec::new(),
            time_unit: None,
            group: None,
            units: Vec::new(),
            channel_key: None,
            channels: Vec::new(),
            ignored: Vec::new(),
            columns: Vec::new(),
            row_numbers: Vec::new(),
            notes: Vec::new(),
            note_texts: Vec::new(),
            clock: None,
            label_guessed: false,
            answer: Answer::default(),
            counts: ReadCounts::default(),
            live: false,
        }
    }

    /// Adds a note, unless the very same one has been made.
    pub(crate) fn note(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            self.note_texts.push(note.to_string());
            self.notes.push(note);
        }
    }

    /// Notes what happens at a line: each time on a live stream, and otherwise once.
    pub(crate) fn note_at(&mut self, line: u64, note: Note) {
        match self.live && self.notes.len() < MAX_NOTES {
            true => self.note(note.prefixed(format_args!("line {line}: "))),
            false => self.note(note),
        }
    }

    /// Notes the lines that were skipped above the data, if any were.
    pub(crate) fn note_titles(&mut self) {
        let skipped = match self.title_lines[..] {
            [] => return,
            [line] => format!("line {line} was"),
            [first, .., last] => format!("lines {first} to {last} were"),
        };
        self.note(note!("title-lines", "{skipped} skipped as a title; {} changes that", [skip]));
    }

    /// Notes the counts, once the file has ended.
    pub(crate) fn note_totals(&mut self) {
        if let Some(rows) = self.rows_in_gaps() {
            self.note(note!("gap-rows", "left out {rows}, from line {} on", self.counts.first_gap));
        }
        if self.counts.broken_lines > 1 {
            self.note(note!(
                "bad-lines-total",
                "skipped {} broken lines in all",
                self.counts.broken_lines
            ));
        }
    }

    fn rows_in_gaps(&self) -> Option<String> {
        Some(format!(
            "{} in {}",
            count(self.counts.gap_rows, "row")?,
            count(self.counts.gaps, "gap")?
        ))
    }

    /// What was made of the file, as far as it has been read: a name and a line for each of `clock`,
    /// `labels`, `ids` and `left out` that it has. What was not stated is marked as guessed.
    ///
    /// ```
    /// let file = "time,x,remark\n0,0.5,ok\n20,0.7,late\n40,0.2,ok\n";
    /// let reader = ps2c_data::ReadOptions::new().segmented(true).open_from(file.as_bytes(), "f")?;
    /// assert_eq!(
    ///     reader.layout().summary(),
    ///     [("clock", "`time`, in ms (guessed)".into()), ("left out", "`remark`".into())]
    /// );
    /// # Ok::<(), ps2c_data::Error>(())
    /// ```
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let ReadCounts { wraps, restarts, broken_lines, .. } = self.counts;
        let list = |columns: &[String]| (!columns.is_empty()).then(|| names::list(columns));
        let join =
            |parts: [Option<String>; 3], by| Vec::from_iter(parts.into_iter().flatten()).join(by);
        let guessed = if self.label_guessed { " (guessed)" } else { "" };
        let labels = match self.label() {
            Some(DEFAULT_LABEL) => Some(format!("each file's own, or else {DEFAULT_LABEL}")),
            _ => list(self.label.as_slice()).map(|column| column + guessed),
        };
        let clock = [self.clock.clone(), count(wraps, "wrap"), count(restarts, "restart")];
        let mut unused = self.ignored.clone();
        unused.retain(|column| Some(column) != self.group.as_ref());
        let left_out = [list(&unused), self.rows_in_gaps(), count(broken_lines, "broken line")];
        let lines = [
            ("clock", join(clock, ", ")),
            (self.answer.fact(), labels.unwrap_or_default()),
            ("ids", list(&self.id).unwrap_or_default()),
            ("left out", join(left_out, "; ")),
        ];
        lines.into_iter().filter(|line| !line.1.is_empty()).collect()
    }

    /// The format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Whether the file is gzipped.
    pub fn gzip(&self) -> bool {
        self.gzip
    }

    /// The name of the text encoding.
    pub fn encoding(&self) -> &str {
        self.encoding
    }

    /// The delimiter, if the file is a table.
    pub fn delimiter(&self) -> Option<Delimiter> {
        self.delimiter
    }

    /// The decimal mark.
    pub fn decimal(&self) -> DecimalMark {
        self.decimal
    }

    /// The line that names a table's columns, counted from 1.
    pub fn header_line(&self) -> Option<u64> {
        self.header_line
    }

    /// The lines that were skipped as titles.
    pub fn title_lines(&self) -> &[u64] {
        &self.title_lines
    }

    /// The column of labels.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The columns that identify a series.
    pub fn id(&self) -> &[String] {
        &self.id
    }

    /// The columns that order the rows of a long table.
    pub fn time(&self) -> &[String] {
        &self.time
    }

    /// The unit of those columns, if they hold numbers that stand for times.
    pub fn time_unit(&self) -> Option<TimeUnit> {
        self.time_unit
    }

    /// The column of groups.
    pub fn group(&self) -> Option<&str> {
        self.group.as_deref()
    }

    /// The unit of each channel, if the file gives any. An unknown one is empty.
    pub fn units(&self) -> &[String] {
        &self.units
    }

    /// The column that names each row's channel, in a long table with one column of values.
    pub fn channel_key(&self) -> Option<&str> {
        self.channel_key.as_deref()
    }

    /// The names of the channels, if the file gives any.
    pub fn channels(&self) -> &[String] {
        &self.channels
    }

    /// Each column with its role, in the file's order. A long range of time points is one entry, such
    /// as `t0 to t149`. Empty for a `.ts` file, which has no columns.
    pub fn columns(&self) -> &[ColumnRole] {
        &self.columns
    }

    /// Sets those from each column's role and whether it was stated. `name` gives a column's name.
    pub(crate) fn set_columns(&mut self, roles: &[(Role, bool)], name: impl Fn(usize) -> String) {
        const LISTED_VALUES: usize = 8;
        let mut first = 0;
        for alike in roles.chunk_by(|a, b| a == b) {
            let ((role, stated), columns) = (alike[0], first..first + alike.len());
            if role == Role::Value && alike.len() > LISTED_VALUES && self.format != Format::Long {
                let name = format!("{} to {}", name(first), name(columns.end - 1));
                self.columns.push(ColumnRole::new(name, role, stated));
            } else {
                self.columns
                    .extend(columns.map(|column| ColumnRole::new(name(column), role, stated)));
            }
            first += alike.len();
        }
    }

    /// The columns that were left out.
    pub fn ignored(&self) -> &[String] {
        &self.ignored
    }

    /// A column that seems to name people or machines, and was not used for groups.
    pub fn unused_group(&self) -> Option<&str> {
        let columns = self.id.iter().chain(&self.ignored).chain(&self.channels);
        columns.map(String::as_str).find(|name| self.group.is_none() && names::is_group(name))
    }

    /// The guesses that a user should hear of. Reading can add to them.
    pub fn typed_notes(&self) -> &[Note] {
        &self.notes
    }

    /// The [`typed_notes`](Self::typed_notes) as they display.
    pub fn notes(&self) -> &[String] {
        &self.note_texts
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let titles: Vec<_> = self.title_lines.iter().map(u64::to_string).collect();
        let facts = [
            ("encoding", self.encoding.to_owned()),
            ("delimiter", self.delimiter.map(|d| d.to_string()).unwrap_or_default()),
            ("decimal mark", self.decimal.to_string()),
            ("title lines", titles.join(", ")),
            ("header", self.header_line.map(|line| format!("line {line}")).unwrap_or_default()),
            ("label", self.label().unwrap_or("none").to_owned()),
            ("id", self.id.join(", ")),
            ("time", self.time.join(", ")),
            ("time unit", self.time_unit.map(|unit| unit.to_string()).unwrap_or_default()),
            ("group", self.group.clone().unwrap_or_default()),
            ("channel key", self.channel_key.clone().unwrap_or_default()),
            ("channel names", self.channels.join(", ")),
            ("units", self.units.join(", ")),
            ("ignored", self.ignored.join(", ")),
        ];
        write!(f, "format: {}{}", self.format, if self.gzip { ", gzipped" } else { "" })?;
        let notes = self.notes.iter().map(|note| ("note", note.to_string()));
        for (name, value) in facts.into_iter().chain(notes).filter(|fact| !fact.1.is_empty()) {
            write!(f, "\n{name}: {}", value.replace(char::is_control, " "))?;
        }
        Ok(())
    }
}

use std::fmt;

use super::{DecimalMark, Delimiter, Format, TimeUnit, names};

/// A stream without end gets no more notes of single lines than this.
const MAX_NOTES: usize = 1000;

/// What stands for the column of labels in a file that has none, and gets the default label.
pub(super) const DEFAULT_LABEL: &str = "the default label";

/// Counts of what reading has met so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Met {
    pub(super) wraps: usize,
    pub(super) restarts: usize,
    /// The gaps that were too long to fill, their rows, and the line at which the first starts.
    pub(super) gaps: usize,
    pub(super) gap_rows: usize,
    pub(super) first_gap: u64,
    pub(super) broken_lines: usize,
}

fn count(number: usize, what: &str) -> Option<String> {
    (number > 0).then(|| format!("{number} {what}{}", if number == 1 { "" } else { "s" }))
}

/// How a file was understood. It displays as a `name: value` line for each fact.
///
/// A column is called by its name, or `column 3` (counted from 1) or `last column` if it has none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(super) format: Format,
    pub(super) gzip: bool,
    pub(super) encoding: &'static str,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) decimal: DecimalMark,
    pub(super) header_line: Option<u64>,
    pub(super) title_lines: Vec<u64>,
    pub(super) label: Option<String>,
    pub(super) id: Vec<String>,
    pub(super) time: Vec<String>,
    pub(super) time_unit: Option<TimeUnit>,
    pub(super) group: Option<String>,
    pub(super) units: Vec<String>,
    pub(super) channel_key: Option<String>,
    pub(super) channels: Vec<String>,
    pub(super) ignored: Vec<String>,
    /// The index of the first rows, if they have one that was dropped.
    pub(super) row_numbers: Vec<String>,
    pub(super) notes: Vec<String>,
    /// Where the times come from, and how their unit is known.
    pub(super) clock: Option<String>,
    pub(super) label_guessed: bool,
    /// Whether the labels are targets.
    pub(super) numeric: bool,
    pub(super) met: Met,
    /// Whether someone waits for the notes as the rows arrive.
    pub(super) live: bool,
}

impl Layout {
    pub(super) fn new(format: Format) -> Self {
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
            row_numbers: Vec::new(),
            notes: Vec::new(),
            clock: None,
            label_guessed: false,
            numeric: false,
            met: Met::default(),
            live: false,
        }
    }

    pub(super) fn note(&mut self, note: impl Into<String> + AsRef<str>) {
        if !self.notes.iter().any(|known| known == note.as_ref()) {
            self.notes.push(note.into());
        }
    }

    /// Notes what happens at a line: each time on a live stream, and otherwise once.
    pub(super) fn note_at(&mut self, line: u64, note: &str) {
        match self.live {
            true if self.notes.len() < MAX_NOTES => self.note(format!("line {line}: {note}")),
            _ => self.note(note),
        }
    }

    /// Notes the counts, once the file has ended.
    pub(super) fn note_totals(&mut self) {
        if let Some(rows) = self.rows_in_gaps() {
            self.note(format!("left out {rows}, from line {} on", self.met.first_gap));
        }
        if self.met.broken_lines > 1 {
            self.note(format!("skipped {} broken lines in all", self.met.broken_lines));
        }
    }

    fn rows_in_gaps(&self) -> Option<String> {
        Some(format!("{} in {}", count(self.met.gap_rows, "row")?, count(self.met.gaps, "gap")?))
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
        let Met { wraps, restarts, broken_lines, .. } = self.met;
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
            (if self.numeric { "target" } else { "labels" }, labels.unwrap_or_default()),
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
    pub fn notes(&self) -> &[String] {
        &self.notes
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
        let notes = self.notes.iter().map(|note| ("note", note.clone()));
        for (name, value) in facts.into_iter().chain(notes).filter(|fact| !fact.1.is_empty()) {
            write!(f, "\n{name}: {}", value.replace(char::is_control, " "))?;
        }
        Ok(())
    }
}

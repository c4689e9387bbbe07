//! What becomes of a line that cannot be read: an error, or a note and a count.

use crate::error::{Cause, Error};
use crate::read::layout::Layout;
use crate::read::options::ReadOptions;
use crate::read::text::lines::Line;
use crate::settings::BadLines;
use crate::{message, note};

/// Why a line cannot be read.
pub(crate) struct BadLine {
    pub(crate) error: Error,
    /// Whether it would look so if it had lost its start, and if it had lost its end.
    pub(crate) cut: [bool; 2],
}

impl From<Error> for BadLine {
    fn from(error: Error) -> Self {
        Self { error, cut: [false; 2] }
    }
}

/// Judges the faults of one file.
///
/// Listening to a port starts and stops in the middle of a line. So a recording's first and last
/// lines are skipped if they are cut, whatever the options say.
pub(crate) struct BadLinePolicy {
    skips: bool,
    may_be_cut: bool,
    /// The first line of data, and the last that has arrived.
    first: Option<u64>,
    last: u64,
    /// The fault of that last line, which is forgiven if no other line follows.
    waiting: Option<Error>,
}

impl BadLinePolicy {
    pub(crate) fn new(options: &ReadOptions, is_long: bool) -> Self {
        let skips = options.bad_lines == Some(BadLines::Skip);
        let may_be_cut = is_long && options.reads_recordings();
        Self { skips, may_be_cut, first: None, last: 0, waiting: None }
    }

    /// Takes note of the lines that are about to be parsed.
    pub(crate) fn arrive(&mut self, lines: &[Line]) -> Result<(), Error> {
        let Some((first, last)) = lines.first().zip(lines.last()) else { return Ok(()) };
        self.first.get_or_insert(first.number);
        self.last = last.number;
        self.waiting.take().map_or(Ok(()), Err)
    }

    /// Returns if the line is to be left out.
    pub(crate) fn meet(
        &mut self,
        fault: BadLine,
        line: u64,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        let BadLine { error, cut: [lost_start, lost_end] } = fault;
        if matches!(error.cause(), Cause::Limit { .. }) {
            return Err(error.at(line));
        }
        if self.skips {
            if layout.counts.broken_lines == 0 {
                let cause = error.problem();
                layout.note(note!(
                    "bad-lines",
                    "line {line} is skipped, like any other malformed line: {cause}"
                ));
            }
            layout.counts.broken_lines += 1;
            return Ok(());
        }
        let error =
            error.advise(message!("{} leaves such lines out", [bad_lines = "skip"])).at(line);
        if self.may_be_cut && lost_start && self.first == Some(line) {
            skip_cut("first", layout);
        } else if self.may_be_cut && lost_end && self.last == line {
            self.waiting = Some(error);
        } else {
            return Err(error);
        }
        Ok(())
    }

    /// The file has ended.
    pub(crate) fn end(&mut self, layout: &mut Layout) {
        if self.waiting.take().is_some() {
            skip_cut("last", layout);
        }
    }
}

fn skip_cut(which: &str, layout: &mut Layout) {
    layout.counts.broken_lines += 1;
    layout.note(
        note!("cut-line", "the {which} line of data is cut short, and was skipped").about(which),
    );
}

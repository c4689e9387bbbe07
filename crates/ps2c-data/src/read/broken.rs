//! What becomes of a line that cannot be read: an error, or a note and a count.

use super::lines::Line;
use super::{BadLines, Layout, ReadOptions};
use crate::{Cause, Error};

/// Why a line cannot be read.
pub(super) struct Fault {
    pub(super) error: Error,
    /// Whether it would look so if it had lost its start, and if it had lost its end.
    pub(super) cut: [bool; 2],
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { error, cut: [false; 2] }
    }
}

/// Judges the faults of one file.
///
/// Listening to a port starts and stops in the middle of a line. So a recording's first and last
/// lines are skipped if they are cut, whatever the options say.
pub(super) struct Broken {
    skips: bool,
    may_be_cut: bool,
    /// The first line of data, and the last that has arrived.
    first: Option<u64>,
    last: u64,
    /// The fault of that last line, which is forgiven if no other line follows.
    waiting: Option<Error>,
}

impl Broken {
    pub(super) fn new(options: &ReadOptions, is_long: bool) -> Self {
        let skips = options.bad_lines == Some(BadLines::Skip);
        let may_be_cut = is_long && options.reads_recordings();
        Self { skips, may_be_cut, first: None, last: 0, waiting: None }
    }

    /// Takes note of the lines that are about to be parsed.
    pub(super) fn arrive(&mut self, lines: &[Line]) -> Result<(), Error> {
        let Some((first, last)) = lines.first().zip(lines.last()) else { return Ok(()) };
        self.first.get_or_insert(first.number);
        self.last = last.number;
        self.waiting.take().map_or(Ok(()), Err)
    }

    /// Returns if the line is to be left out.
    pub(super) fn meet(
        &mut self,
        fault: Fault,
        line: u64,
        layout: &mut Layout,
    ) -> Result<(), Error> {
        let Fault { error, cut: [lost_start, lost_end] } = fault;
        if matches!(error.cause(), Cause::Limit { .. }) {
            return Err(error.at(line));
        }
        if self.skips {
            if layout.met.broken_lines == 0 {
                // What follows the first semicolon is advice.
                let message = error.cause().to_string();
                let cause = message.split("; ").next().unwrap_or_default();
                layout.note(format!("line {line} is skipped, like any other broken line: {cause}"));
            }
            layout.met.broken_lines += 1;
            return Ok(());
        }
        let error = error.or_else_try("--bad-lines skip leaves such lines out").at(line);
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
    pub(super) fn end(&mut self, layout: &mut Layout) {
        if self.waiting.take().is_some() {
            skip_cut("last", layout);
        }
    }
}

fn skip_cut(which: &str, layout: &mut Layout) {
    layout.met.broken_lines += 1;
    layout.note(format!("the {which} line of data is cut short, and was skipped"));
}

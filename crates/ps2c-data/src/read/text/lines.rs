//! From chunks of bytes to numbered lines of text.

use std::collections::VecDeque;
use std::io::Read;

use encoding_rs::WINDOWS_1252;

use super::cells::ends_inside_quotes;
use super::unpack::Unpacker;
use crate::error::Error;
use crate::settings::Encoding;
use crate::{limits, message};

/// The most line breaks in one quoted cell. Beyond it, a stray quote is the likelier cause.
const MAX_BREAKS_IN_CELL: usize = 100;

#[derive(Clone)]
pub(crate) struct Line {
    /// Counted from 1.
    pub(crate) number: u64,
    pub(crate) text: String,
    /// Whether the bytes are neither UTF-8 nor believable as Windows-1252.
    garbled: bool,
    /// Whether a blank line came just before it.
    pub(crate) after_blank: bool,
}

impl Line {
    /// The same line of the file, written in another way.
    pub(crate) fn with_text(&self, text: &str) -> Self {
        Self { text: text.to_owned(), ..*self }
    }

    /// Refuses garbled text. Comments and titles are not checked, as nothing comes of them.
    pub(crate) fn check_encoding(&self) -> Result<(), Error> {
        if !self.garbled {
            return Ok(());
        }
        let problem = "the text is not UTF-8, and does not look like Windows-1252";
        let remedy =
            message!("give {}, such as windows-1252, windows-1251, gbk or shift_jis", [encoding]);
        Err(Error::ambiguous(problem, remedy).at(self.number))
    }

    /// Whether the line is a comment in `.ts`, or among the tags of ARFF.
    pub(crate) fn is_comment(&self) -> bool {
        self.text.trim_start().starts_with(['#', '%'])
    }
}

pub(crate) struct Records {
    pub(crate) lines: Vec<Line>,
    /// Whether there are no more.
    pub(crate) ended: bool,
}

/// How lines make up records.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    /// A record is a line that is not a comment.
    Tagged,
    /// A record is a line of ARFF's data, where only `%` starts a comment.
    ArffData,
    /// There are no comments, and a quoted cell may span lines.
    Table,
}

impl Syntax {
    fn skips(self, line: &str) -> bool {
        match line.trim_start().chars().next() {
            None => true,
            Some('%') => self != Self::Table,
            Some('#') => self == Self::Tagged,
            Some(_) => false,
        }
    }
}

pub(crate) struct Lines<R> {
    pub(crate) source: Unpacker<R>,
    chunk: Vec<u8>,
    position: usize,
    /// Whether the last line ended in `\r`, so that a `\n` next is part of that ending.
    after_return: bool,
    count: u64,
    returned: VecDeque<Line>,
    /// The encoding of lines that are not UTF-8, if one is known from an earlier file.
    legacy: Option<Encoding>,
    /// The first line that was read as Windows-1252.
    pub(crate) first_legacy: Option<u64>,
    /// Whether a quote that is left open is noise, and does not carry a cell on to the next line.
    pub(crate) noisy: bool,
}

impl<R: Read> Lines<R> {
    pub(crate) fn new(source: Unpacker<R>, legacy: Option<Encoding>) -> Self {
        Self {
            source,
            chunk: Vec::new(),
            position: 0,
            after_return: false,
            count: 0,
            returned: VecDeque::new(),
            legacy,
            first_legacy: None,
            noisy: false,
        }
    }

    /// Makes `lines` the next to be read.
    pub(crate) fn put_back(&mut self, lines: Vec<Line>) {
        lines.into_iter().rev().for_each(|line| self.returned.push_front(line));
    }

    /// The next record that is not blank.
    pub(crate) fn next_record(&mut self, syntax: Syntax) -> Result<Option<Line>, Error> {
        let mut skipped = 0;
        while let Some(mut line) = self.next_line()? {
            if syntax.skips(&line.text) {
                skipped += 1;
                Error::check_limit(skipped, limits::MAX_SKIPPED_LINES, "blank or comment lines")?;
                continue;
            }
            if syntax == Syntax::Table && !self.noisy && ends_inside_quotes(&line.text, false) {
                self.finish_quoted_cell(&mut line)?;
            }
            line.after_blank |= skipped > 0;
            return Ok(Some(line));
        }
        Ok(None)
    }

    /// Records, until `enough` says so of their number and their bytes, or the input ends. With
    /// `live`, also as soon as more would have to be waited for and that many hold a digit.
    pub(crate) fn records_until(
        &mut self,
        syntax: Syntax,
        enough: impl Fn(usize, usize) -> bool,
        live: Option<usize>,
    ) -> Result<Records, Error> {
        let (mut lines, mut bytes, mut wanted) = (Vec::new(), 0, live);
        while !enough(lines.len(), bytes) && (wanted != Some(0) || self.has_record(syntax)) {
            let Some(line) = self.next_record(syntax)? else {
                return Ok(Records { lines, ended: true });
            };
            bytes += line.text.len();
            let counts = || usize::from(line.text.contains(|c: char| c.is_ascii_digit()));
            wanted = wanted.map(|wanted| wanted.saturating_sub(counts()));
            lines.push(line);
        }
        let next = if live.is_none() { self.next_record(syntax)? } else { None };
        let ended = live.is_none() && next.is_none();
        self.put_back(Vec::from_iter(next));
        Ok(Records { lines, ended })
    }

    /// Whether the next record has arrived.
    fn has_record(&self, syntax: Syntax) -> bool {
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let mut arrived = self.chunk[self.position..].split_inclusive(is_end);
        let is_record = |line: &[u8]| {
            line.last().is_some_and(is_end) && !syntax.skips(&String::from_utf8_lossy(line))
        };
        self.returned.iter().any(|line| !syntax.skips(&line.text)) || arrived.any(is_record)
    }

    /// Adds the lines up to the closing quote. With none, the line stays as it is, and cannot be split.
    fn finish_quoted_cell(&mut self, line: &mut Line) -> Result<(), Error> {
        let (mut rest, mut bytes) = (Vec::new(), line.text.len());
        while rest.len() < MAX_BREAKS_IN_CELL
            && let Some(next) = self.next_line()?
        {
            bytes += 1 + next.text.len();
            check_line_size(bytes).map_err(|error| error.at(line.number))?;
            let closes = !ends_inside_quotes(&next.text, true);
            rest.push(next);
            if closes {
                line.garbled |= rest.iter().any(|next| next.garbled);
                line.text.extend(rest.iter().flat_map(|next| ["\n", &next.text]));
                return Ok(());
            }
        }
        self.put_back(rest);
        Ok(())
    }

    /// The next line, whether it ends in `\n`, `\r\n` or `\r`.
    pub(crate) fn next_line(&mut self) -> Result<Option<Line>, Error> {
        if let Some(line) = self.returned.pop_front() {
            return Ok(Some(line));
        }
        let number = self.count + 1;
        let Some(bytes) = self.next_bytes().map_err(|error| error.at(number))? else {
            return Ok(None);
        };
        self.count = number;
        let (mut text, garbled) = match (String::from_utf8(bytes), self.legacy) {
            (Ok(text), _) => (text, false),
            (Err(error), Some(known)) => {
                let (text, garbled) = known.0.decode_without_bom_handling(error.as_bytes());
                (text.into_owned(), garbled)
            }
            (Err(error), None) => {
                self.first_legacy.get_or_insert(number);
                (decode_legacy(error.as_bytes()), !looks_western(error.as_bytes()))
            }
        };
        // Joining files leaves byte-order marks in the middle.
        if text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        Ok(Some(Line { number, text, garbled, after_blank: false }))
    }

    fn next_bytes(&mut self) -> Result<Option<Vec<u8>>, Error> {
        let mut bytes = Vec::new();
        loop {
            let rest = &self.chunk[self.position..];
            if rest.is_empty() {
                let Some(chunk) = self.source.next_chunk()? else {
                    return Ok((!bytes.is_empty()).then_some(bytes));
                };
                (self.chunk, self.position) = (chunk, 0);
            } else if std::mem::take(&mut self.after_return) && rest[0] == b'\n' {
                self.position += 1;
            } else {
                let end = memchr::memchr2(b'\n', b'\r', rest);
                let taken = end.unwrap_or(rest.len());
                check_line_size(bytes.len() + taken)?;
                bytes.extend_from_slice(&rest[..taken]);
                self.position += taken;
                if end.is_some() {
                    self.after_return = rest[taken] == b'\r';
                    self.position += 1;
                    return Ok(Some(bytes));
                }
            }
        }
    }
}

fn check_line_size(bytes: usize) -> Result<(), Error> {
    Error::check_limit(bytes, limits::MAX_LINE_BYTES, "bytes in a line")
}

/// Keeps what is valid UTF-8 and reads the other bytes as Windows-1252.
fn decode_legacy(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Western text has an accent or two among plain letters. Other scripts are runs of high bytes, or
/// use the bytes that Windows-1252 leaves out or gives to rare signs.
fn looks_western(bytes: &[u8]) -> bool {
    let is_rare = |byte| b"\x81\x82\x83\x86\x87\x88\x8D\x8F\x90\x9D\xA6\xA8\xAF\xB8".contains(byte);
    let is_foreign = |word: &[u8]| {
        (word.len() > 1 && !word.iter().any(u8::is_ascii) && word.iter().any(|&byte| byte >= 0xC0))
            || word.windows(3).any(|run| !run.iter().any(u8::is_ascii))
    };
    !bytes.utf8_chunks().any(|chunk| chunk.invalid().iter().any(is_rare))
        && !bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()).any(is_foreign)
}

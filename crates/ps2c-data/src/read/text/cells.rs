//! From a line to its cells. A CSV parser would not do: files here put spaces around quotes,
//! separate cells by runs of spaces, and are split a line at a time on many threads.

use std::borrow::Cow;

use crate::error::Error;
use crate::limits;
use crate::settings::Delimiter;

/// Room for a series of the greatest length, and for its label, id and other columns.
const MAX_CELLS: usize = limits::MAX_LENGTH + 1000;

#[derive(Clone, Copy)]
pub(crate) struct Splitter {
    pub(crate) delimiter: Delimiter,
    /// Whether quoting is ARFF's, with either quote and backslash escapes, and not CSV's.
    pub(crate) arff: bool,
    /// Whether a `;` closes each line, and is no part of its last cell.
    pub(crate) closed: bool,
}

impl Splitter {
    pub(crate) const ARFF: Self = Self { delimiter: Delimiter::Comma, arff: true, closed: false };

    pub(crate) fn table(delimiter: Delimiter) -> Self {
        Self { delimiter, arff: false, closed: false }
    }

    /// The cells, unquoted and trimmed.
    pub(crate) fn split(self, line: &str) -> Result<Vec<Cow<'_, str>>, Error> {
        let mut cells = Vec::new();
        self.append(line, &mut cells).map(|()| cells)
    }

    /// As [`split`](Self::split), after the `cells` of earlier lines.
    pub(crate) fn append<'a>(
        self,
        line: &'a str,
        cells: &mut Vec<Cow<'a, str>>,
    ) -> Result<(), Error> {
        let (first, second) = match self.delimiter {
            Delimiter::Tab => (b'\t', b'\t'),
            Delimiter::Semicolon => (b';', b';'),
            Delimiter::Pipe => (b'|', b'|'),
            Delimiter::Comma => (b',', b','),
            Delimiter::Space => (b' ', b'\t'),
        };
        let line = if self.closed { line.trim_end().trim_end_matches(';') } else { line };
        let runs = self.delimiter == Delimiter::Space;
        let earlier = cells.len();
        let mut rest = if runs { line.trim() } else { line };
        loop {
            let padding = |&byte: &u8| byte == b' ' || (byte == b'\t' && first != b'\t');
            rest = &rest[rest.bytes().take_while(padding).count()..];
            let quoted = self.unquote(rest)?;
            let tail = quoted.as_ref().map_or(rest, |(_, tail)| *tail);
            let end = memchr::memchr2(first, second, tail.as_bytes());
            let bare = trim(&tail[..end.unwrap_or(tail.len())]);
            cells.push(match quoted {
                None => bare.into(),
                Some((cell, _)) if bare.is_empty() => cell,
                Some(_) => return Err(Error::malformed("a cell goes on after its closing quote")),
            });
            let count = cells.len() - earlier;
            if count > MAX_CELLS {
                Error::check_limit(count, limits::MAX_LENGTH, "points in a series")?;
            }
            let Some(end) = end else { return Ok(()) };
            rest = &tail[end + 1..];
        }
    }

    /// If `text` starts with a quoted cell, its content and what follows it.
    pub(crate) fn unquote(self, text: &str) -> Result<Option<(Cow<'_, str>, &str)>, Error> {
        let quote = match text.as_bytes().first() {
            Some(b'"') => b'"',
            Some(b'\'') if self.arff => b'\'',
            _ => return Ok(None),
        };
        let escape = if self.arff { b'\\' } else { quote };
        let mut content = String::new();
        let mut rest = &text[1..];
        while let Some(at) = memchr::memchr2(quote, escape, rest.as_bytes()) {
            let (before, mut after) = (&rest[..at], rest[at + 1..].chars());
            let doubled = !self.arff && after.as_str().starts_with('"');
            if rest.as_bytes()[at] == quote && !doubled {
                let cell = if content.is_empty() {
                    trim(before).into()
                } else {
                    trim(&(content + before)).to_owned().into()
                };
                return Ok(Some((cell, after.as_str())));
            }
            content.push_str(before);
            content.extend(after.next().map(|escaped| match escaped {
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                other => other,
            }));
            rest = after.as_str();
        }
        Err(Error::malformed("a quote is opened and never closed"))
    }
}

/// Removes spaces of any kind, and the NULs that fixed-width exports pad with.
pub(crate) fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{200B}')),
    }
}

/// Whether a CSV line ends within a quoted cell, given whether it starts within one. The delimiter
/// is not known yet, so a quote opens a cell after any of them but a space; elsewhere it is an inch.
pub(crate) fn ends_inside_quotes(line: &str, mut inside: bool) -> bool {
    let mut closed_at = None;
    for at in memchr::memchr_iter(b'"', line.as_bytes()) {
        if inside {
            (inside, closed_at) = (false, Some(at + 1));
        } else {
            let before = line[..at].trim_end_matches(' ');
            inside = closed_at == Some(at)
                || before.is_empty()
                || before.ends_with([',', ';', '\t', '|']);
        }
    }
    inside
}

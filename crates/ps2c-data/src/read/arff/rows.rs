//! ARFF's lines of data, by Weka's rules: dense or sparse, with comments and weights.

use std::borrow::Cow;

use crate::error::Error;
use crate::limits;
use crate::read::build::row;
use crate::read::build::row::{Row, RowParser};
use crate::read::text::cells::{Splitter, trim};

pub(in crate::read) struct ArffParser {
    pub(super) rows: RowParser,
    /// What a sparse row means by leaving out each attribute: 0, or the first nominal value.
    pub(super) zeros: Vec<String>,
}

impl ArffParser {
    pub(in crate::read) fn width(&self) -> usize {
        self.zeros.len()
    }

    pub(in crate::read) fn parse(&self, line: &str) -> Result<Option<Row>, Error> {
        let (line, weight) = split_weight(without_comment(line).trim());
        let cells = match line.strip_prefix('{') {
            Some(entries) => self.sparse(entries)?,
            // Cells with spaces ought to be quoted, but where commas alone give the width they do.
            None => match Splitter::ARFF.split(line) {
                Ok(cells) if cells.len() >= self.width() => cells,
                by_commas => {
                    tokens(line).ok().filter(|t| t.len() == self.width()).map_or(by_commas, Ok)?
                }
            },
        };
        let weight = weight.map(|text| row::weight(text, self.width(), self.rows.notation));
        let (row, weight) = (self.rows.parse_cells(cells)?, weight.transpose()?);
        Ok(row.map(|row| Row { weight: row.weight.or(weight), ..row }))
    }

    /// The cells of `{0 1.5, 3 worn}`, given what follows its opening brace.
    fn sparse<'a>(&'a self, entries: &'a str) -> Result<Vec<Cow<'a, str>>, Error> {
        let malformed = || {
            let last = self.width() - 1;
            Error::malformed(format!(
                "a sparse row is {{index value, ...}}, with indices rising from 0 to {last}"
            ))
        };
        let mut cells: Vec<Cow<'_, str>> = self.zeros.iter().map(Into::into).collect();
        let mut tokens = tokens(entries.strip_suffix('}').ok_or_else(malformed)?)?.into_iter();
        let mut next = 0;
        while let Some(index) = tokens.next() {
            let index = index.parse().ok().filter(|index| (next..cells.len()).contains(index));
            let (index, value) = index.zip(tokens.next()).ok_or_else(malformed)?;
            (cells[index], next) = (value, index + 1);
        }
        Ok(cells)
    }
}

/// The line up to a `%` that is not in quotes.
pub(in crate::read) fn without_comment(line: &str) -> &str {
    let (mut quote, mut escaped, mut starts_cell) = (None, false, true);
    let end = line.contains('%').then(|| {
        line.find(|c: char| {
            match quote {
                Some(_) if escaped || c == '\\' => escaped = !escaped,
                Some(open) if c == open => quote = None,
                None if starts_cell && matches!(c, '\'' | '"') => quote = Some(c),
                _ => {}
            }
            starts_cell = matches!(c, ',' | ' ' | '\t' | '{');
            c == '%' && quote.is_none()
        })
    });
    &line[..end.flatten().unwrap_or(line.len())]
}

/// A row, and the `5` of the `,{5}` that may end it.
fn split_weight(line: &str) -> (&str, Option<&str>) {
    match line.strip_suffix('}').and_then(|line| line.rsplit_once('{')) {
        Some((row, weight)) if row.ends_with([',', ' ', '\t', '}']) => {
            (row.trim_end_matches([',', ' ', '\t']), Some(trim(weight)))
        }
        _ => (line, None),
    }
}

/// The cells between any run of commas, spaces and tabs.
pub(super) fn tokens(mut text: &str) -> Result<Vec<Cow<'_, str>>, Error> {
    const GAPS: [char; 3] = [',', ' ', '\t'];
    let mut tokens = Vec::new();
    loop {
        text = text.trim_start_matches(GAPS);
        if text.is_empty() {
            return Ok(tokens);
        }
        let (token, rest) = Splitter::ARFF.unquote(text)?.unwrap_or_else(|| {
            let (token, rest) = text.split_at(text.find(GAPS).unwrap_or(text.len()));
            (token.into(), rest)
        });
        tokens.push(token);
        Error::check_limit(tokens.len() / 2, limits::MAX_LENGTH, "points in a series")?;
        text = rest;
    }
}

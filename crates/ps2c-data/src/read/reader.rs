use std::fmt;
use std::io::Read;

use rayon::prelude::*;

use super::batch::Batcher;
use super::lines::{Line, Lines, Syntax};
use super::row::{Row, RowParser};
use super::table::{self, LongTable, Shape};
use super::ts::{TsParser, tag};
use super::unpack::Unpacker;
use super::{Column, Format, Layout, ReadOptions, arff};
use crate::error::quoted;
use crate::{Cause, Collection, Error, limits};

const TS_TAGS: &str = "problemname timestamps missing univariate dimension dimensions equallength \
                       serieslength classlabel targetlabel";

/// Whether so many rows, of so many bytes, are enough to work out a table's layout.
fn enough_to_judge(rows: usize, bytes: usize) -> bool {
    rows >= 2000 || (rows >= 64 && bytes >= 1 << 20) || (rows >= 4 && bytes >= 8 << 20)
}

fn enough_for_a_batch(rows: usize, bytes: usize) -> bool {
    rows >= 8192 || bytes >= 8 << 20
}

enum Body {
    Rows(RowParser),
    Ts(TsParser),
    Long(Box<LongTable>),
}

/// An open file: an iterator over batches of its series, made by [`ReadOptions::open`].
///
/// The layout is decided from the first rows, and a later row that contradicts it is an error.
/// Formats with a series per row are read in constant memory, however many rows there are. A long
/// table comes as one batch, since any row may belong to any series. No batch is empty, each has
/// its own list of classes, and the iterator ends after an error.
pub struct Reader<R> {
    name: String,
    options: ReadOptions,
    lines: Lines<R>,
    layout: Layout,
    /// None once the end or an error is reached.
    body: Option<Body>,
    /// The text of a table's header, which must not come again.
    header: Option<String>,
    batcher: Batcher,
}

impl<R: Read> Reader<R> {
    pub(super) fn new(input: R, name: &str, mut options: ReadOptions) -> Result<Self, Error> {
        let mut lines = Lines::new(Unpacker::new(input, options.encoding)?);
        for _ in 0..options.skip.unwrap_or(0) {
            lines.next_line()?.ok_or(Cause::Empty)?;
        }
        if options.format == Some(Format::Ucr) {
            options.header.get_or_insert(false);
            options.label.get_or_insert(Column::First);
        }
        let format = options.format.map_or_else(|| recognise(&mut lines), Ok)?;
        let mut layout = Layout::new(format);
        let (body, header) = match format {
            Format::Ts | Format::Arff => (open_tagged(&mut lines, &options, &mut layout)?, None),
            _ => open_table(&mut lines, &options, &mut layout)?,
        };
        if options.require_labels && layout.label.is_none() {
            let remedy = match format {
                Format::Ts => "",
                _ => "; give --label first, --label last or --label NAME",
            };
            return Err(Cause::Unlabelled(format!("found no labels{remedy}")).into());
        }
        let batcher = Batcher::new(&mut layout, &options)?;
        let name = name.to_owned();
        let mut reader = Self { name, options, lines, layout, body: Some(body), header, batcher };
        reader.describe_source();
        Ok(reader)
    }

    /// How the file is understood. Ask after reading to get every note.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// All the series that have not been read yet, as one collection.
    ///
    /// # Errors
    ///
    /// As [`read()`](crate::read()), and if no series is left.
    pub fn read_all(&mut self) -> Result<Collection, Error> {
        self.collect_rows(true)
            .unwrap_or_else(|| Err(Error::from(Cause::Empty).in_file(&self.name)))
    }

    fn collect_rows(&mut self, all: bool) -> Option<Result<Collection, Error>> {
        let body = self.body.take()?;
        let batch = self.advance(body, all).and_then(|()| {
            (!self.batcher.is_empty()).then(|| self.batcher.take(&mut self.layout)).transpose()
        });
        self.describe_source();
        batch.map_err(|error| error.in_file(&self.name)).transpose()
    }

    /// Reads a batch, or everything. Puts `body` back if there may be more.
    fn advance(&mut self, mut body: Body, all: bool) -> Result<(), Error> {
        let syntax = if self.layout.delimiter.is_some() { Syntax::Table } else { Syntax::Tagged };
        let all = all || matches!(body, Body::Long(_));
        loop {
            let records = self.lines.records_until(syntax, enough_for_a_batch)?;
            if all {
                self.lines.source.check_size()?;
            }
            records.iter().try_for_each(|record| self.check_record(record))?;
            match &mut body {
                Body::Rows(parser) => self.push_rows(&records, |text| parser.parse(text))?,
                Body::Ts(parser) => {
                    self.push_rows(&records, |text| parser.parse(text).map(Some))?
                }
                Body::Long(table) => table.extend(&records)?,
            }
            let Some(next) = self.lines.next_record(syntax)? else { break };
            self.lines.put_back(vec![next]);
            if !all && !self.batcher.is_empty() {
                self.body = Some(body);
                return Ok(());
            }
        }
        if let Body::Long(table) = body {
            table.finish(&mut self.batcher, &self.options, &mut self.layout)?;
        }
        self.batcher.check_end(&self.layout, &self.options)
    }

    fn check_record(&self, record: &Line) -> Result<(), Error> {
        if self.options.header.is_none() && self.header.as_ref() == Some(&record.text) {
            let message = "the header comes again, as if two files were joined; remove this line";
            return Err(Error::malformed(message).at(record.number));
        }
        record.check_encoding()
    }

    fn push_rows(
        &mut self,
        records: &[Line],
        parse: impl Fn(&str) -> Result<Option<Row>, Error> + Sync,
    ) -> Result<(), Error> {
        let rows: Vec<_> = records.par_iter().map(|record| parse(&record.text)).collect();
        for (row, &Line { number, .. }) in rows.into_iter().zip(records) {
            match row.map_err(|error| error.at(number))? {
                Some(row) => {
                    self.batcher.push(row, number, &self.options).map_err(|e| e.at(number))?
                }
                None => self.layout.note(table::EMPTY_ROWS),
            }
        }
        Ok(())
    }

    fn describe_source(&mut self) {
        self.layout.gzip = self.lines.source.gzip();
        if let Some(encoding) = self.lines.source.encoding() {
            self.layout.encoding = encoding;
        } else if let Some(line) = self.lines.first_legacy {
            self.layout.encoding = encoding_rs::WINDOWS_1252.name();
            self.layout.note(format!(
                "line {line} is not UTF-8 and is read as Windows-1252; --encoding changes that"
            ));
        }
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Collection, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.collect_rows(false)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut reader = f.debug_struct("Reader");
        reader.field("name", &self.name).field("layout", &self.layout).finish_non_exhaustive()
    }
}

/// `.ts` or ARFF if their tags come early, and otherwise a table, for which `Wide` stands.
fn recognise(lines: &mut Lines<impl Read>) -> Result<Format, Error> {
    let (mut seen, mut bytes, mut others) = (Vec::new(), 0, 0);
    let mut format = Format::Wide;
    while others < 20 && bytes < 4 << 20 && seen.len() < 100_000 {
        let Some(line) = lines.next_line()? else { break };
        bytes += line.text.len();
        others += usize::from(!line.is_comment() && !line.text.trim().is_empty());
        let found = tag(&line.text).and_then(|(name, rest)| match name.as_str() {
            "relation" | "attribute" => Some(Format::Arff),
            "data" if rest.is_empty() => Some(Format::Ts),
            name => TS_TAGS.split(' ').any(|known| known == name).then_some(Format::Ts),
        });
        seen.push(line);
        if let Some(found) = found {
            format = found;
            break;
        }
    }
    lines.put_back(seen);
    Ok(format)
}

fn open_tagged(
    lines: &mut Lines<impl Read>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<Body, Error> {
    let (mut tags, mut bytes) = (Vec::<Line>::new(), 0);
    loop {
        let missing = || Error::malformed("there is no @data line");
        let line = lines.next_record(Syntax::Tagged)?.ok_or_else(missing)?;
        bytes += line.text.len();
        Error::check_limit(bytes, limits::MAX_LINE_BYTES, "bytes before @data")?;
        let count = tags.len() + layout.title_lines.len();
        Error::check_limit(count, limits::MAX_SKIPPED_LINES, "lines before @data")?;
        match (tag(&line.text), tags.last_mut()) {
            (Some((name, "")), _) if name == "data" => break,
            (Some((name, _)), _) if name != "data" => tags.push(line),
            (None, None) => layout.title_lines.push(line.number),
            // The values of a nominal attribute may run over several lines.
            (None, Some(open)) if open.text.trim_end().ends_with([',', '{']) => {
                open.text.push_str(&line.text);
            }
            _ => {
                let message = format!("expected a tag or @data, got {}", quoted(&line.text));
                return Err(Error::malformed(message).at(line.number));
            }
        }
    }
    table::note_titles(layout);
    let first = lines.next_record(Syntax::Tagged)?.ok_or(Cause::Empty)?;
    let body = match layout.format {
        Format::Arff => Body::Rows(arff::parser(&tags, options, layout)?),
        _ => Body::Ts(TsParser::new(&tags, &first, options, layout)?),
    };
    lines.put_back(vec![first]);
    Ok(body)
}

/// The table's parser, and the text of its header.
fn open_table(
    lines: &mut Lines<impl Read>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(Body, Option<String>), Error> {
    let mut records = lines.records_until(Syntax::Table, enough_to_judge)?;
    let next = lines.next_record(Syntax::Table)?;
    let (shape, first_line) = table::understand(&records, next.is_none(), options, layout)?;
    let header = records.iter().find(|record| Some(record.number) == layout.header_line);
    header.map(Line::check_encoding).transpose()?;
    let header = header.map(|header| header.text.clone());
    records.retain(|record| record.number >= first_line);
    records.extend(next);
    lines.put_back(records);
    Ok(match shape {
        Shape::Wide(parser) => (Body::Rows(parser), header),
        Shape::Long(table) => (Body::Long(table), header),
    })
}

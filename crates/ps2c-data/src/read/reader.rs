//! Reads one file, in batches or whole.

use std::fmt;
use std::io::Read;

use rayon::prelude::*;

use super::body::{Body, LineFormat, open_table, open_tagged, recognise};
use super::build::bad_lines::{BadLine, BadLinePolicy};
use super::build::batch::Batcher;
use super::build::row::Row;
use super::build::target;
use super::layout::{DEFAULT_LABEL, Layout};
use super::options::ReadOptions;
use super::text::lines::{Line, Lines, Records};
use super::text::unpack::Unpacker;
use crate::error::{Cause, Error};
use crate::series::{Collection, Provenance};
use crate::settings::{BadLines, Column, Format};
use crate::{message, note};

/// A fault in one of so many first lines may be that of a title.
const TITLE_LINES: u64 = 5;

fn enough_for_a_batch(rows: usize, bytes: usize) -> bool {
    rows >= 8192 || bytes >= 8 << 20
}

/// An open file: an iterator over batches of its series, made by [`ReadOptions::open`].
///
/// The layout is decided from the first rows, and a later row that contradicts it is an error.
/// Formats with a series per row are read in constant memory, however many rows there are. A long
/// table comes as one batch, since any row may belong to any series, unless it is
/// [`segmented`](ReadOptions::segmented). No batch is empty, each has its own list of classes, and
/// the iterator ends after an error.
pub struct Reader<R> {
    name: String,
    options: ReadOptions,
    lines: Lines<R>,
    layout: Layout,
    /// None once the end or an error is reached.
    body: Option<Body>,
    line_format: LineFormat,
    broken: BadLinePolicy,
    batcher: Batcher,
}

impl<R: Read> Reader<R> {
    pub(super) fn new(input: R, name: &str, mut options: ReadOptions) -> Result<Self, Error> {
        options.settle_answer()?;
        options.settle_axis()?;
        options.forgive_as_known();
        let noisy = options.bad_lines == Some(BadLines::Skip) && options.reads_recordings();
        let source = Unpacker::new(input, options.encoding, options.live.is_some())?;
        let legacy = options.known().and_then(|known| known.encoding.as_ref()?.parse().ok());
        let mut lines = Lines::new(source, legacy);
        lines.noisy = noisy;
        let mut skipped = None;
        for _ in 0..options.skip.unwrap_or(0) {
            skipped = Some(lines.next_line()?.ok_or(Cause::Empty)?);
        }
        if options.format == Some(Format::Ucr) {
            options.header.get_or_insert(false);
            options.label.get_or_insert(Column::First);
        }
        let format = options.format.map_or_else(|| recognise(&mut lines, &options), Ok)?;
        let (mut layout, mut provenance) = (Layout::new(format), Provenance::default());
        (layout.live, layout.answer) = (options.live.is_some(), options.answer);
        let (body, line_format) = match format {
            Format::Ts | Format::Arff => (
                open_tagged(&mut lines, &options, &mut layout, &mut provenance)?,
                LineFormat::default(),
            ),
            _ => open_table(&mut lines, &options, &mut layout, &mut provenance)?,
        };
        if let Some((description, line)) = provenance.description.as_mut().zip(skipped) {
            description.remember_skipped(&line.text);
        }
        provenance.target = target::name(&layout);
        if options.default_label.is_some() && layout.label.is_none() {
            layout.label = Some(DEFAULT_LABEL.into());
            layout.note(note!(
                "default-label",
                "the file has no labels of its own, so it takes the label given to {}",
                [default_label]
            ));
        }
        if options.require_labels && layout.label.is_none() {
            return Err(options.no_answers(layout.answer, format));
        }
        let mut batcher = Batcher::new(provenance, options.segmented);
        batcher.match_channels(&mut layout, &options)?;
        let (name, broken) =
            (name.to_owned(), BadLinePolicy::new(&options, layout.format == Format::Long));
        let mut reader =
            Self { name, options, lines, layout, body: Some(body), line_format, broken, batcher };
        reader.describe_source();
        Ok(reader)
    }

    /// How the file is understood. Call this after reading to get every note.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// What the series will have as their [`Collection::provenance`].
    pub fn provenance(&self) -> &Provenance {
        &self.batcher.provenance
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
        batch.map_err(|error| self.suspect_title(error).in_file(&self.name)).transpose()
    }

    /// Above a log whose rows start with a label, a title such as `Gain,2` passes for data.
    fn suspect_title(&self, error: Error) -> Error {
        let Layout { format, header_line, title_lines, .. } = &self.layout;
        let starts_at_once = header_line.is_none() && title_lines.is_empty();
        let is_near_top = error.line().is_some_and(|line| line <= TITLE_LINES);
        if *format == Format::Long && starts_at_once && is_near_top && self.options.skip.is_none() {
            return error.advise(message!("if the first lines are a title, give {}", [skip]));
        }
        error
    }

    /// Reads a batch, or everything. Puts `body` back if there may be more.
    fn advance(&mut self, mut body: Body, all: bool) -> Result<(), Error> {
        let all = all || !body.streams();
        let live = self.options.live.filter(|_| !all).map(|_| 1);
        // A sparse row is far larger than its line.
        let least_bytes = if let Body::Arff(parser) = &body { parser.width() } else { 0 };
        let enough =
            |rows: usize, bytes: usize| enough_for_a_batch(rows, bytes.max(rows * least_bytes));
        loop {
            let Records { mut lines, ended } =
                self.lines.records_until(body.syntax(), enough, live)?;
            if all {
                self.lines.source.check_size()?;
            }
            self.screen(&mut lines)?;
            let Self { broken, layout, .. } = self;
            match &mut body {
                Body::Rows(parser) => self.push_rows(&lines, |text| parser.parse(text))?,
                Body::Arff(parser) => self.push_rows(&lines, |text| parser.parse(text))?,
                Body::Ts(parser) => self.push_rows(&lines, |text| parser.parse(text).map(Some))?,
                Body::Columns(table) => table.extend(&lines, broken, layout)?,
                Body::Pivot(table) => table.extend(&lines, broken, layout)?,
                Body::Log(table) => {
                    table.extend(&lines, broken, layout)?;
                    if !all {
                        table.give_pieces(&mut self.batcher, &self.options, ended)?;
                    }
                }
            }
            if ended {
                break;
            }
            if !all && !self.batcher.is_empty() {
                self.body = Some(body);
                return Ok(());
            }
        }
        self.broken.end(&mut self.layout);
        match body {
            Body::Log(table) => table.finish(&mut self.batcher, &self.options)?,
            Body::Pivot(table) => {
                table.finish(&mut self.batcher, &self.options, &mut self.layout)?
            }
            Body::Columns(table) => {
                table.finish(&mut self.batcher, &self.options, &mut self.layout)?
            }
            Body::Rows(_) | Body::Arff(_) | Body::Ts(_) => {}
        }
        self.layout.note_totals();
        self.batcher.check_end(&self.layout, &self.options)
    }

    /// Leaves the lines that are text and no header, as plain rows.
    fn screen(&mut self, lines: &mut Vec<Line>) -> Result<(), Error> {
        self.broken.arrive(lines)?;
        let header = self.line_format.header.as_ref().filter(|_| self.options.header.is_none());
        let fault = |line: &Line| match line.check_encoding() {
            Err(error) => Some(BadLine { error, cut: [true; 2] }),
            Ok(()) => (header == Some(&line.text)).then(|| {
                let problem = "the header is repeated, as if two files were joined";
                Error::malformed(problem).advise("remove this line").into()
            }),
        };
        let mut outcome = Ok(());
        lines.retain(|line| {
            let Some(fault) = fault(line) else { return true };
            if outcome.is_ok() {
                outcome = self.broken.meet(fault, line.number, &mut self.layout);
            }
            false
        });
        if let Some(serial) = &self.line_format.serial {
            lines.iter_mut().for_each(|line| serial.rewrite(line));
        }
        outcome
    }

    fn push_rows(
        &mut self,
        records: &[Line],
        parse: impl Fn(&str) -> Result<Option<Row>, Error> + Sync,
    ) -> Result<(), Error> {
        let rows: Vec<_> = records.par_iter().map(|record| parse(&record.text)).collect();
        for (row, &Line { number, .. }) in rows.into_iter().zip(records) {
            match row {
                Err(error) => self.broken.meet(error.into(), number, &mut self.layout)?,
                Ok(Some(row)) => {
                    if row.weight.is_some() && self.options.sample_weight.is_none() {
                        self.layout.note(note!(
                            "arff-weights",
                            "the numbers in braces are read as sample weights"
                        ));
                    }
                    self.batcher.push(row, number, &self.options).map_err(|e| e.at(number))?
                }
                Ok(None) => self
                    .layout
                    .note(note!("empty-rows", "rows whose cells are all empty were skipped")),
            }
        }
        Ok(())
    }

    /// Whether bytes that are not UTF-8 are those of broken lines, as no name or label needs them.
    fn is_noise(&self) -> bool {
        self.lines.noisy
            && self.layout.label.is_none()
            && self.layout.id.is_empty()
            && self.line_format.header.as_ref().is_none_or(|text| text.is_ascii())
    }

    fn describe_source(&mut self) {
        self.layout.gzip = self.lines.source.gzip();
        if let Some(encoding) = self.lines.source.encoding() {
            self.layout.encoding = encoding;
        } else if let Some(line) = self.lines.first_legacy.filter(|_| !self.is_noise()) {
            self.layout.encoding = encoding_rs::WINDOWS_1252.name();
            self.layout.note(note!(
                "encoding",
                "line {line} is not UTF-8 and is read as Windows-1252; {} changes that",
                [encoding]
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

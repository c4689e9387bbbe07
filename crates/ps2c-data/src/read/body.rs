//! From a file's first lines to the parser of the rest.

use std::io::Read;

use super::arff::{self, ArffParser};
use super::build::column_series::ColumnBuilder;
use super::build::log::LogBuilder;
use super::build::pivot::PivotBuilder;
use super::build::row::RowParser;
use super::guess;
use super::guess::serial::SerialFormat;
use super::guess::{TableBody, dialect};
use super::layout::Layout;
use super::options::ReadOptions;
use super::text::lines::{Line, Lines, Records, Syntax};
use super::ts::{TsParser, tag};
use crate::error::{Cause, Error};
use crate::message::quoted;
use crate::series::{Description, Provenance};
use crate::settings::Format;
use crate::{limits, message};

const TS_TAGS: &str = "problemname timestamps missing univariate dimension dimensions equallength \
                       serieslength classlabel targetlabel";

/// Whether so many rows, of so many bytes, are enough to work out a table's layout.
fn enough_to_judge(rows: usize, bytes: usize) -> bool {
    rows >= 2000 || (rows >= 64 && bytes >= 1 << 20) || (rows >= 4 && bytes >= 8 << 20)
}

pub(super) enum Body {
    Rows(RowParser),
    Ts(TsParser),
    Arff(ArffParser),
    Pivot(Box<PivotBuilder>),
    Log(Box<LogBuilder>),
    Columns(Box<ColumnBuilder>),
}

impl Body {
    pub(super) fn syntax(&self) -> Syntax {
        match self {
            Self::Ts(_) => Syntax::Tagged,
            Self::Arff(_) => Syntax::ArffData,
            Self::Rows(_) | Self::Pivot(_) | Self::Log(_) | Self::Columns(_) => Syntax::Table,
        }
    }

    /// Whether any series can be given before the file's end.
    pub(super) fn streams(&self) -> bool {
        !matches!(self, Self::Pivot(_) | Self::Columns(_))
    }
}

/// `.ts` or ARFF if their tags come early, and otherwise a table, for which `Wide` stands.
pub(super) fn recognise(
    lines: &mut Lines<impl Read>,
    options: &ReadOptions,
) -> Result<Format, Error> {
    let (mut seen, mut bytes, mut others) = (Vec::new(), 0, 0);
    let mut format = Format::Wide;
    while others < options.live.map_or(20, |rows| rows.min(20))
        && bytes < 4 << 20
        && seen.len() < 100_000
    {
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

pub(super) fn open_tagged(
    lines: &mut Lines<impl Read>,
    options: &ReadOptions,
    layout: &mut Layout,
    provenance: &mut Provenance,
) -> Result<Body, Error> {
    if options.axis.is_some() {
        return Err(Error::mismatch(message!("this format has no column for {}", [axis.name])));
    }
    let is_arff = layout.format == Format::Arff;
    let (mut tags, mut bytes) = (Vec::<Line>::new(), 0);
    loop {
        let missing = || Error::malformed("there is no @data line");
        let mut line = lines.next_record(Syntax::Tagged)?.ok_or_else(missing)?;
        if is_arff {
            line.text.truncate(arff::without_comment(&line.text).len());
        }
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
    layout.note_titles();
    let syntax = if is_arff { Syntax::ArffData } else { Syntax::Tagged };
    let first = lines.next_record(syntax)?.ok_or(Cause::Empty)?;
    let body = match layout.format {
        Format::Arff => Body::Arff(arff::parser(&tags, options, layout, provenance)?),
        _ => Body::Ts(TsParser::new(&tags, &first, options, layout)?),
    };
    if options.forgives() && provenance.description.is_none() {
        provenance.description = Some(Description::new(Format::Ts, Vec::new(), 1, options));
    }
    lines.put_back(vec![first]);
    Ok(body)
}

/// What a table's later lines are held against.
#[derive(Default)]
pub(super) struct LineFormat {
    /// The text of the header, which must not come again.
    pub(super) header: Option<String>,
    pub(super) serial: Option<SerialFormat>,
}

pub(super) fn open_table(
    lines: &mut Lines<impl Read>,
    options: &ReadOptions,
    layout: &mut Layout,
    provenance: &mut Provenance,
) -> Result<(Body, LineFormat), Error> {
    let titles = options.known().map_or(0, |known| known.lines_above);
    let live = options.live.map(|rows| rows.saturating_add(titles));
    let Records { lines: mut records, ended } =
        lines.records_until(Syntax::Table, enough_to_judge, live)?;
    let serial = SerialFormat::find(&records, |lines| {
        options.delimiter.unwrap_or_else(|| dialect::delimiter(lines))
    });
    let (shape, first_line) = match &serial {
        Some(serial) => {
            let options = options.clone().delimiter(serial.delimiter);
            guess::understand(&serial.table(&records), ended, &options, layout, provenance)?
        }
        None => guess::understand(&records, ended, options, layout, provenance)?,
    };
    layout.header_line.take_if(|_| serial.as_ref().is_some_and(SerialFormat::has_names));
    let header = records.iter().find(|record| Some(record.number) == layout.header_line);
    header.map(Line::check_encoding).transpose()?;
    let line_format = LineFormat { header: header.map(|header| header.text.clone()), serial };
    records.retain(|record| record.number >= first_line);
    lines.put_back(records);
    let body = match shape {
        TableBody::Wide(parser) => Body::Rows(parser),
        TableBody::Pivot(table) => Body::Pivot(table),
        TableBody::Log(table) => Body::Log(table),
        TableBody::Columns(table) => Body::Columns(table),
    };
    Ok((body, line_format))
}

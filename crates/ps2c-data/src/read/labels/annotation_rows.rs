//! From the rows of a table, or from Audacity's labels, to annotations.

use super::annotation_columns::AnnotationColumns;
use super::raw::{Measure, Moment, RawAnnotation, RawAnnotations};
use super::rows::{CellRow, LabelRows, TableView};
use super::span_columns::SpanColumns;
use super::stated::StatedColumns;
use super::studio;
use crate::error::Error;
use crate::message::Note;
use crate::read::build::{label_parser, row};
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::read::text::lines::Line;
use crate::read::text::number::{Notation, is_missing};
use crate::series::guard_formula;
use crate::settings::{ColumnRole, Role, TimeUnit};

/// The annotations in some lines, if they have any. A setting that names one of their columns is taken
/// out of the `options`.
pub(super) fn read(
    lines: Vec<Line>,
    events: bool,
    options: &mut ReadOptions,
) -> Result<Option<RawAnnotations>, Error> {
    if options.columns.is_empty()
        && let Some(raw) = audacity(&lines)
    {
        return Ok(Some(raw));
    }
    let rows = match LabelRows::new(lines, options) {
        // What is wrong with a table is for the reader of labels to say.
        Err(_) if options.columns.is_empty() => return Ok(None),
        rows => rows?,
    };
    if let Some(raw) = studio::ranges_in_cells(&rows.rows)? {
        return Ok(Some(raw));
    }
    let stated = StatedColumns::take(&rows, options)?;
    let Some(columns) = AnnotationColumns::find(&rows, &stated, events)? else { return Ok(None) };
    let table = columns.table;
    let reader = |span: Option<SpanColumns>, in_points| {
        span.map(|span| SpanReader::new(table, span, in_points, options)).transpose()
    };
    let (points, times) =
        (reader(columns.spans.points, true)?, reader(columns.spans.times, false)?);
    let entry = |(line, cells): &CellRow| {
        let entry = entry(&columns, [&points, &times], cells).map_err(|error| error.at(*line))?;
        Ok(RawAnnotation { line: Some(*line), ..entry })
    };
    let entries = table.body.iter().map(entry).collect::<Result<_, Error>>()?;
    let measure =
        times.as_ref().map_or(Measure::Unknown, |times| times.measure(table, points.is_some()));
    let notes = times.into_iter().filter_map(|times| times.note).collect();
    Ok(Some(RawAnnotations {
        entries,
        measure,
        naming: columns.naming,
        columns: columns.roles,
        notes,
    }))
}

fn entry(
    columns: &AnnotationColumns<'_>,
    readers: [&Option<SpanReader>; 2],
    cells: &[String],
) -> Result<RawAnnotation, Error> {
    let [points, times] =
        readers.map(|reader| reader.as_ref().map_or(Ok(None), |reader| reader.read(cells)));
    let points = points?.map(|ends| match ends {
        [Moment::Number(start), Moment::Number(end)] => Ok([start, end]),
        _ => Err(Error::malformed("a point must be a number")),
    });
    let (points, times) = (points.transpose()?, times?);
    if points.is_none() && times.is_none() {
        return Err(Error::malformed("the annotation has no time"));
    }
    let label = columns.label.map(|column| {
        let label = label_parser::class(&cells[column], Notation::POINT);
        let label = label.ok_or_else(|| Error::malformed("the label is missing"))?;
        // A spreadsheet is told to keep `+` or `-1a` as text by a quote in front.
        let bare = label.strip_prefix('\'').filter(|rest| guard_formula(rest) == label);
        Ok::<_, Error>(bare.unwrap_or(&label).to_owned())
    });
    let group = columns.group.map(|column| row::group(&cells[column], column)).transpose()?;
    let names =
        columns.names.iter().map(|&column| cells[column].clone()).filter(|name| !name.is_empty());
    Ok(RawAnnotation {
        line: None,
        names: names.collect(),
        points,
        times,
        label: label.transpose()?,
        group,
    })
}

/// Reads the cells of a span, each in the unit that its column declares.
struct SpanReader {
    columns: SpanColumns,
    notation: Notation,
    note: Option<Note>,
    /// The unit of the start, or else of the end.
    unit: Option<TimeUnit>,
    end_unit: Option<TimeUnit>,
    duration_unit: Option<TimeUnit>,
}

impl SpanReader {
    fn new(
        table: TableView<'_>,
        columns: SpanColumns,
        in_points: bool,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let unit_of =
            |column: Option<usize>| names::time_unit(table.heading(column.filter(|_| !in_points)?));
        let (end_unit, duration_unit) = (unit_of(columns.end), unit_of(columns.duration));
        let unit = unit_of(Some(columns.start)).or(end_unit);
        let evidence = table.evidence(&Vec::from_iter(columns.roles().map(|used| used.0)));
        // The setting is mainly for the recordings, which another program wrote, so it only settles a doubt.
        let in_doubt =
            evidence.is_doubtful(table.delimiter) || evidence.notation(table.delimiter).is_err();
        let declared = options.expected_decimal().filter(|_| in_doubt);
        if declared.is_none() && (in_points || unit.is_some_and(|unit| unit.to_seconds(1.0) < 1.0))
        {
            evidence.check_beyond_doubt(table.delimiter)?;
        }
        let (notation, note) = evidence.column_notation(declared, || None, table.delimiter)?;
        Ok(Self {
            columns,
            notation,
            note: note.filter(|_| in_doubt),
            unit,
            end_unit,
            duration_unit,
        })
    }

    fn measure(&self, table: TableView<'_>, has_points: bool) -> Measure {
        let name = table.heading(self.columns.start);
        let says_time =
            names::meaning(name) == Some(Meaning::Time) || names::simplify(name).contains("time");
        if self.unit.is_some() || says_time || has_points {
            Measure::Time(self.unit)
        } else {
            Measure::Unknown
        }
    }

    /// The start and the end, unless the row has no start here.
    fn read(&self, cells: &[String]) -> Result<Option<[Moment; 2]>, Error> {
        let moment = |column: Option<usize>| {
            let cell = column.map(|column| &cells[column]).filter(|cell| !is_missing(cell));
            cell.map(|cell| Moment::parse(cell, self.notation)).transpose()
        };
        let Some(start) = moment(Some(self.columns.start))? else { return Ok(None) };
        let end = match (moment(self.columns.end)?, self.unit.zip(self.end_unit)) {
            (Some(Moment::Number(end)), Some((unit, own))) if own != unit => {
                Moment::Number(own.to_seconds(end) / unit.to_seconds(1.0))
            }
            (Some(end), _) => end,
            (None, _) => match (moment(self.columns.duration)?, self.duration_unit) {
                (None, _) => start,
                (Some(Moment::Number(duration)), own) => match start {
                    Moment::Number(start) if own.is_none() || own == self.unit => {
                        Moment::Number(start + duration)
                    }
                    _ => Moment::After(own.map_or(duration, |own| own.to_seconds(duration))),
                },
                (Some(Moment::Clock(seconds)), _) => Moment::After(seconds),
                (Some(_), _) => return Err(Error::malformed("the duration is a date")),
            },
        };
        Ok(Some([start, end]))
    }
}

/// A start and an end in seconds and perhaps a text, by tabs. A line that starts with `\` holds the
/// frequencies of the one before.
fn audacity(lines: &[Line]) -> Option<RawAnnotations> {
    let is_label = |line: &&Line| !line.text.trim().is_empty() && !line.text.starts_with('\\');
    let entry = |line: &Line| {
        let mut cells = line.text.splitn(3, '\t').map(str::trim);
        let mut seconds = || {
            let cell = cells.next().filter(|cell| cell.contains(['.', ',']))?;
            cell.replace(',', ".").parse().ok().filter(|s: &f64| s.is_finite()).map(Moment::Number)
        };
        let times = Some([seconds()?, seconds()?]);
        let label = cells.next().filter(|text| !text.is_empty());
        if label.is_some_and(|text| text.contains('\t')) {
            return None;
        }
        let label = label.map(String::from);
        Some(RawAnnotation { line: Some(line.number), times, label, ..RawAnnotation::default() })
    };
    let entries = lines.iter().filter(is_label).map(entry).collect::<Option<Vec<_>>>()?;
    let roles = [Role::Start, Role::End, Role::Label].into_iter().zip(1..);
    let columns = roles
        .map(|(role, position)| ColumnRole::new(format!("column {position}"), role, false))
        .collect();
    (!entries.is_empty()).then(|| RawAnnotations {
        entries,
        measure: Measure::Elapsed,
        columns,
        ..RawAnnotations::default()
    })
}

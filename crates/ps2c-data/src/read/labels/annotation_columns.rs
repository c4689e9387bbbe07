//! Annotations in the rows of a table.

use std::collections::HashSet;

use super::raw::{Measure, Moment, RawAnnotation, RawAnnotations};
use super::rows::{Rows, rows};
use super::studio;
use super::table::take_column;
use crate::error::Error;
use crate::read::build::row;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::read::text::lines::Line;
use crate::read::text::number::Notation;

const POINTS: [&str; 6] = ["sample", "point", "index", "idx", "frame", "position"];
const LABELS: [&str; 8] =
    ["event", "eventtype", "annotation", "description", "symbol", "text", "trialtype", "name"];
const FILES: [&str; 7] =
    ["file", "filename", "filepath", "path", "recording", "record", "audiofile"];

/// The column of a start, and that of an end or of a duration.
#[derive(Clone, Copy)]
struct SpanColumns {
    start: usize,
    end: Option<usize>,
    duration: Option<usize>,
}

#[derive(Default)]
struct AnnotationColumns {
    points: Option<SpanColumns>,
    times: Option<SpanColumns>,
    label: Option<usize>,
    group: Option<usize>,
    names: Vec<usize>,
}

pub(super) fn read(
    lines: &[Line],
    events: bool,
    options: &mut ReadOptions,
) -> Result<Option<RawAnnotations>, Error> {
    if let Some(raw) = audacity(lines) {
        return Ok(Some(raw));
    }
    // What is wrong with a table is for the reader of labels to say.
    let Ok(rows) = rows(lines) else { return Ok(None) };
    if let Some(raw) = studio::cells(&rows)? {
        return Ok(Some(raw));
    }
    let mut raw = RawAnnotations::default();
    let found = without_header(&rows, events).map(|columns| (columns, &rows[..]));
    let marks = events || repeats_a_file(&rows);
    let found = found.or_else(|| Some((named(&rows[0].1, marks, &mut raw, options)?, &rows[1..])));
    let Some((columns, rows)) = found else { return Ok(None) };
    let entry = |(line, cells): &(u64, Vec<String>)| {
        let entry = columns.entry(cells).map_err(|error| error.at(*line))?;
        Ok(RawAnnotation { line: Some(*line), ..entry })
    };
    raw.entries = rows.iter().map(entry).collect::<Result<_, Error>>()?;
    Ok(Some(raw))
}

/// Such a table cannot give each file one label, so its times mean something.
fn repeats_a_file(rows: &Rows) -> bool {
    let column = rows[0].1.iter().position(|name| FILES.contains(&&*names::simplify(name)));
    let mut seen = HashSet::new();
    column.is_some_and(|column| !rows.iter().all(|(_, cells)| seen.insert(cells.get(column))))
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
        let label = cells.next().filter(|text| !text.is_empty()).map(String::from);
        Some(RawAnnotation { line: Some(line.number), times, label, ..RawAnnotation::default() })
    };
    let entries = lines.iter().filter(is_label).map(entry).collect::<Option<Vec<_>>>()?;
    (!entries.is_empty()).then_some(RawAnnotations {
        entries,
        measure: Measure::Elapsed,
        names_files: false,
    })
}

/// A start, an end and a label; or for events, a time and perhaps a label.
fn without_header(rows: &Rows, events: bool) -> Option<AnnotationColumns> {
    let first = &rows[0].1;
    let times = first.iter().take(2).take_while(|cell| Moment::parse(cell).is_ok()).count();
    let (end, label) = match (first.len(), times) {
        (3, 2) => (Some(1), Some(2)),
        (2, 1..) if events => (None, Some(1)),
        (1, 1) if events => (None, None),
        _ => return None,
    };
    Some(AnnotationColumns {
        times: Some(SpanColumns { start: 0, end, duration: None }),
        label,
        ..AnnotationColumns::default()
    })
}

fn named(
    header: &[String],
    marks: bool,
    raw: &mut RawAnnotations,
    options: &mut ReadOptions,
) -> Option<AnnotationColumns> {
    let simple = Vec::from_iter(header.iter().map(|name| names::simplify(name)));
    let all = || 0..header.len();
    let has = |c: usize, parts: &[&str]| parts.iter().any(|part| simple[c].contains(part));
    let is_start = |c: usize| has(c, &["start", "begin", "onset"]) || simple[c] == "from";
    let is_end = |c: usize| {
        let is_bound = |word| simple[c].starts_with(word) || simple[c].ends_with(word);
        ["end", "stop", "offset"].into_iter().any(is_bound) || simple[c] == "to"
    };
    // `ps2c predict` writes `row,id,start,end,label`, which count points.
    let is_timeline = simple.starts_with(&["row".into(), "id".into(), "start".into()]);
    let counts = |c: usize| {
        let unit = names::bracketed(&header[c])
            .is_some_and(|unit| POINTS.iter().any(|p| unit.contains(p)));
        unit || has(c, &POINTS) || (is_timeline && ["start", "end"].contains(&&*simple[c]))
    };
    let is_time = |c: usize| names::meaning(&header[c]) == Some(Meaning::Time) || has(c, &["time"]);
    let duration = all().find(|&c| simple[c].starts_with("dur"));
    let place = |in_points: bool| {
        let find =
            |wanted: &dyn Fn(usize) -> bool| all().find(|&c| counts(c) == in_points && wanted(c));
        // Beside a column of times, an index only counts the rows.
        let is_mark = |c: usize| match in_points {
            true => {
                !has(c, &["index", "idx"])
                    || !all().any(|c| !counts(c) && (is_time(c) || is_start(c)))
            }
            false => is_time(c),
        };
        let start = find(&is_start).or_else(|| find(&|c| is_mark(c) && !is_end(c)))?;
        let place = SpanColumns {
            start,
            end: find(&is_end),
            duration: duration.filter(|&c| counts(c) == in_points),
        };
        let is_interval = place.end.or(place.duration).is_some();
        (is_interval || marks || simple[start] == "point").then_some(place)
    };
    let (points, times) = (place(true), place(false));
    // A mark's point says nothing of where an interval ends.
    let is_interval = |place: &SpanColumns| place.end.or(place.duration).is_some();
    let points = points.filter(|own| is_interval(own) || !times.as_ref().is_some_and(is_interval));
    let used = [points, times].into_iter().flatten();
    let used = Vec::from_iter(
        used.flat_map(|place| [Some(place.start), place.end, place.duration]).flatten(),
    );
    used.first()?;

    if let Some(SpanColumns { start, .. }) = times {
        let unit = names::time_unit(&header[start]);
        let is_timed = unit.is_some() || is_time(start) || points.is_some();
        raw.measure = if is_timed { Measure::Time(unit) } else { Measure::Unknown };
    }
    let [label, group] =
        [&mut options.label, &mut options.group].map(|choice| take_column(header, choice));
    let free = || all().filter(|c| !used.contains(c) && Some(*c) != group);
    let means = |c: usize, meaning| names::meaning(&header[c]) == Some(meaning);
    let is_file = |c: usize| FILES.contains(&&*simple[c]);
    let others =
        Vec::from_iter(free().filter(|&c| names::meaning(&header[c]).is_none() && !is_file(c)));
    let label = (label.or_else(|| free().find(|&c| means(c, Meaning::Label))))
        .or_else(|| {
            free().find(|&c| means(c, Meaning::MaybeLabel) || LABELS.contains(&&*simple[c]))
        })
        .or((others.len() == 1).then(|| others[0]));
    let mut names = Vec::from_iter(all().filter(|&c| {
        !used.contains(&c) && Some(c) != label && (is_file(c) || means(c, Meaning::Id))
    }));
    names.sort_by_key(|&c| !is_file(c));
    raw.names_files =
        names.iter().any(|&c| is_file(c)) || simple.starts_with(&["row".into(), "id".into()]);
    Some(AnnotationColumns { points, times, label, group, names })
}

impl AnnotationColumns {
    fn entry(&self, cells: &[String]) -> Result<RawAnnotation, Error> {
        let moments = |place: Option<SpanColumns>| {
            let filled = |column: Option<usize>| {
                Some(&cells[column?]).filter(|cell| !["", "n/a"].contains(&&cell[..]))
            };
            let Some(start) = filled(place.map(|place| place.start)) else { return Ok(None) };
            let start = Moment::parse(start)?;
            let end = match [place.and_then(|p| p.end), place.and_then(|p| p.duration)].map(filled)
            {
                [Some(end), _] => Moment::parse(end)?,
                [None, Some(duration)] => match Moment::parse(duration)? {
                    Moment::Number(duration) | Moment::Clock(duration) => start.after(duration),
                    Moment::Date(_) => return Err(Error::malformed("the duration is a date")),
                },
                [None, None] => start,
            };
            Ok::<_, Error>(Some([start, end]))
        };
        let points = moments(self.points)?.map(|ends| match ends {
            [Moment::Number(start), Moment::Number(end)] => Ok([start, end]),
            _ => Err(Error::malformed("a point must be a number")),
        });
        let (points, times) = (points.transpose()?, moments(self.times)?);
        if points.is_none() && times.is_none() {
            return Err(Error::malformed("the annotation has no time"));
        }
        let label = self.label.map(|column| {
            let label = row::label(&cells[column], Notation::POINT);
            // A spreadsheet is told to keep `+` or `-1a` as text by a quote in front.
            let bare = |label: &str| {
                label
                    .strip_prefix('\'')
                    .filter(|rest| crate::guard_formula(rest) == label)
                    .unwrap_or(label)
                    .to_owned()
            };
            label.map(|label| bare(&label)).ok_or_else(|| Error::malformed("the label is missing"))
        });
        let group = self.group.map(|column| row::group(&cells[column], column)).transpose()?;
        let names =
            self.names.iter().map(|&column| cells[column].clone()).filter(|name| !name.is_empty());
        Ok(RawAnnotation {
            line: None,
            names: names.collect(),
            points,
            times,
            label: label.transpose()?,
            group,
        })
    }
}

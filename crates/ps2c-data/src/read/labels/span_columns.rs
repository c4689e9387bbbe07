//! Which columns of a table of annotations give their starts and ends.
//!
//! A role goes to the column that the settings choose, or else to the one with a standard name. Where
//! there are several such columns, or a loose match has a rival, the table is refused.

use super::raw::Moment;
use super::rows::TableView;
use super::span_names;
use super::span_names::{SpanName, SpanPart};
use super::stated::StatedColumns;
use crate::error::Error;
use crate::message;
use crate::read::names::{self, Meaning};
use crate::settings::Role;

/// The columns of a start, and of an end or a duration.
#[derive(Clone, Copy)]
pub(super) struct SpanColumns {
    pub(super) start: usize,
    pub(super) end: Option<usize>,
    pub(super) duration: Option<usize>,
}

impl SpanColumns {
    pub(super) fn is_interval(&self) -> bool {
        self.end.or(self.duration).is_some()
    }

    pub(super) fn roles(self) -> impl Iterator<Item = (usize, Role, bool)> {
        let roles = [
            (Some(self.start), Role::Start),
            (self.end, Role::End),
            (self.duration, Role::Duration),
        ];
        roles.into_iter().filter_map(|(column, role)| Some((column?, role, false)))
    }
}

/// A table may give each annotation in points, in time, or in both.
#[derive(Clone, Copy, Default)]
pub(super) struct Spans {
    pub(super) points: Option<SpanColumns>,
    pub(super) times: Option<SpanColumns>,
}

impl Spans {
    pub(super) fn all(self) -> impl Iterator<Item = SpanColumns> {
        self.points.into_iter().chain(self.times)
    }

    pub(super) fn has_intervals(self) -> bool {
        self.all().any(|span| span.is_interval())
    }
}

/// The columns with a name for some part of a span.
struct Search<'s> {
    table: TableView<'s>,
    stated: &'s StatedColumns,
    named: Vec<(usize, SpanName)>,
}

/// The columns of the spans, which may be marks even if `wants_marks` is false. It says whether a loose
/// match for a mark is worth a refusal.
pub(super) fn find(
    table: TableView<'_>,
    stated: &StatedColumns,
    wants_marks: bool,
) -> Result<Spans, Error> {
    let taken = stated.taken();
    let open = (0..table.names.len()).filter(|column| !taken.contains(column));
    let named = open.filter_map(|column| Some((column, SpanName::of(table.heading(column))?)));
    let search = Search { table, stated, named: named.collect() };
    let mut spans = match (stated.get(Role::Start), table.names) {
        (Some(None), _) => return Ok(Spans::default()),
        (Some(Some(start)), _) => {
            let in_points = search.counts_points(start);
            let span = Some(search.with_end(start, in_points)?);
            if in_points {
                Spans { points: span, times: None }
            } else {
                Spans { points: None, times: span }
            }
        }
        (None, []) => Spans { points: None, times: search.without_header(wants_marks) },
        (None, _) => {
            let times = search.by_names(false)?;
            // Beside a column of times, an index only counts the rows.
            let is_index = |span: &SpanColumns| {
                let name = names::simplify(table.heading(span.start));
                times.is_some()
                    && !span.is_interval()
                    && ["index", "idx"].iter().any(|word| name.contains(word))
            };
            Spans { points: search.by_names(true)?.filter(|span| !is_index(span)), times }
        }
    };
    if spans.has_intervals() {
        // A mark says nothing of where an interval ends.
        spans.points.take_if(|span| !span.is_interval());
        spans.times.take_if(|span| !span.is_interval());
    } else {
        search.refuse_loose_matches(spans, wants_marks)?;
    }
    Ok(spans)
}

impl Search<'_> {
    fn counts_points(&self, column: usize) -> bool {
        // `ps2c predict` writes `row,id,start,end,label`, which count points.
        let name = self.table.heading(column);
        span_names::counts_points(name)
            || (is_timeline(self.table) && ["start", "end"].contains(&&*names::simplify(name)))
    }

    fn with(&self, wanted: impl Fn(usize, &SpanName) -> bool) -> Vec<usize> {
        self.named
            .iter()
            .filter(|(column, name)| wanted(*column, name))
            .map(|named| named.0)
            .collect()
    }

    fn name(&self, column: usize) -> Option<&SpanName> {
        self.named.iter().find(|named| named.0 == column).map(|named| &named.1)
    }

    /// The one column with a standard name for this part. Others may repeat it in another unit.
    fn standard(
        &self,
        part: SpanPart,
        role: Role,
        in_points: bool,
    ) -> Result<Option<usize>, Error> {
        let mut found = self.with(|c, name| {
            name.part == part && name.is_standard() && self.counts_points(c) == in_points
        });
        let keyword = |column: usize| self.name(column).map(|name| name.keyword);
        // `offset` also means a position in a file, so a plainer name for the end beats it.
        if found.iter().any(|&column| keyword(column) != Some("offset")) {
            found.retain(|&column| keyword(column) != Some("offset"));
        }
        let Some((&first, others)) = found.split_first() else { return Ok(None) };
        if others
            .iter()
            .all(|&other| keyword(other) == keyword(first) && self.are_proportional(first, other))
        {
            return Ok(Some(first));
        }
        Err(self.unclear(role, &found, ""))
    }

    fn by_names(&self, in_points: bool) -> Result<Option<SpanColumns>, Error> {
        let is_other_kind =
            |role| self.stated.column(role).is_some_and(|c| self.counts_points(c) != in_points);
        if is_other_kind(Role::End) || is_other_kind(Role::Duration) {
            return Ok(None);
        }
        if let Some(start) = self.standard(SpanPart::Start, Role::Start, in_points)? {
            return self.with_end(start, in_points).map(Some);
        }
        if let Some(pair) = self.qualified_pair(in_points) {
            return Ok(Some(pair));
        }
        let mark = self.standard(SpanPart::Mark, Role::Start, in_points)?;
        let start = mark
            .or_else(|| self.sole_start().filter(|&start| self.counts_points(start) == in_points));
        start.map(|start| self.with_end(start, in_points)).transpose()
    }

    /// A loose match such as `peak_time` is still the one clear candidate if no other column could hold a start.
    fn sole_start(&self) -> Option<usize> {
        let taken = self.stated.taken();
        let is_end = |name: &SpanName| {
            name.is_standard() && matches!(name.part, SpanPart::End | SpanPart::Duration)
        };
        let could_start = |&column: &usize| {
            let has_other_role = matches!(
                names::meaning(self.table.heading(column)),
                Some(Meaning::Label | Meaning::Index)
            );
            !taken.contains(&column)
                && !has_other_role
                && !self.name(column).is_some_and(is_end)
                && self.holds_times(column)
        };
        let [start] = Vec::from_iter((0..self.table.width).filter(could_start))[..] else {
            return None;
        };
        let name =
            self.name(start).filter(|name| matches!(name.part, SpanPart::Start | SpanPart::Mark));
        name.is_some_and(|name| {
            !name.is_standard() && self.table.distinct(start) * 2 > self.table.body.len()
        })
        .then_some(start)
    }

    fn with_end(&self, start: usize, in_points: bool) -> Result<SpanColumns, Error> {
        let [end, duration] = [Role::End, Role::Duration].map(|role| self.stated.get(role));
        if end.flatten().or(duration.flatten()).is_some() {
            return Ok(SpanColumns { start, end: end.flatten(), duration: duration.flatten() });
        }
        let end = end.map_or_else(|| self.standard(SpanPart::End, Role::End, in_points), Ok)?;
        let duration = duration
            .map_or_else(|| self.standard(SpanPart::Duration, Role::Duration, in_points), Ok)?;
        // An `offset` is the end only if it never lies before the start.
        let is_offset = |&end: &usize| self.name(end).is_some_and(|name| name.keyword == "offset");
        match end.filter(|end| is_offset(end) && duration.is_some() && !self.follows(start, *end)) {
            Some(_) => Ok(SpanColumns { start, end: None, duration }),
            None => Ok(SpanColumns { start, end, duration }),
        }
    }

    /// `call_start` and `call_end` vouch for each other, if no other such pair is there, and no column
    /// with a standard name gives another end.
    fn qualified_pair(&self, in_points: bool) -> Option<SpanColumns> {
        if self.stated.has_times() {
            return None;
        }
        let starts =
            self.with(|c, name| name.part == SpanPart::Start && self.counts_points(c) == in_points);
        let pairs =
            starts.into_iter().filter(|&start| self.holds_times(start)).filter_map(|start| {
                let qualifier = &self.name(start)?.qualifier;
                let partner = |part| {
                    self.with(|c, name| {
                        name.part == part && name.qualifier == *qualifier && self.holds_times(c)
                    })
                    .pop()
                };
                let span = SpanColumns {
                    start,
                    end: partner(SpanPart::End),
                    duration: partner(SpanPart::Duration),
                };
                span.is_interval().then_some(span)
            });
        let [pair] = Vec::from_iter(pairs)[..] else { return None };
        let is_length = |column: usize| {
            let lengths = pair
                .end
                .into_iter()
                .flat_map(|end| self.pairs(pair.start, end))
                .map(|(start, end)| end - start);
            let mut both =
                lengths.zip(self.table.cells(column).filter_map(Moment::roughly)).peekable();
            both.peek().is_some() && both.all(|(length, own)| (length - own).abs() <= 0.05 * length)
        };
        let rivals = self.with(|column, name| {
            name.is_standard()
                && (name.part == SpanPart::End
                    || (name.part == SpanPart::Duration && !is_length(column)))
        });
        rivals.is_empty().then_some(pair)
    }

    /// With no interval found, refuses a table in which a loosely named column may complete one.
    fn refuse_loose_matches(&self, found: Spans, wants_marks: bool) -> Result<(), Error> {
        let loose = |part| {
            self.with(|c, name| name.part == part && !name.is_standard() && self.holds_times(c))
        };
        let is_open = |role| self.stated.get(role).is_none();
        if found.all().next().is_some() {
            let starts = found
                .all()
                .any(|span| self.name(span.start).is_none_or(|name| name.part == SpanPart::Start));
            for (part, role) in [(SpanPart::End, Role::End), (SpanPart::Duration, Role::Duration)] {
                let candidates = loose(part);
                if !candidates.is_empty()
                    && is_open(Role::End)
                    && is_open(role)
                    && (starts || wants_marks)
                {
                    let marks = message!(", or {} for point annotations", [columns = "end=none"]);
                    return Err(self.unclear(role, &candidates, marks));
                }
            }
            return Ok(());
        }
        let ends = self.with(|c, name| {
            matches!(name.part, SpanPart::End | SpanPart::Duration) && self.holds_times(c)
        });
        let (starts, marks) = (loose(SpanPart::Start), loose(SpanPart::Mark));
        let offsets = self.with(|_, name| name.keyword == "offset");
        let is_in_doubt = self.stated.has_times()
            || (!starts.is_empty() && !ends.is_empty())
            || (wants_marks && [&starts, &marks, &ends].iter().any(|found| !found.is_empty()));
        let taken = self.stated.taken();
        let unnamed = (0..self.table.width)
            .filter(|&c| !taken.contains(&c) && self.name(c).is_none() && self.holds_times(c));
        let candidates = [starts, unnamed.collect(), marks, offsets].concat();
        match is_in_doubt && !candidates.is_empty() {
            true => Err(self.unclear(Role::Start, &candidates, "")),
            false => Ok(()),
        }
    }

    /// A start, an end and a label, or a time and perhaps a label for marks. Among more columns, the only
    /// two that hold times, if they come first or the rows repeat a recording.
    fn without_header(&self, wants_marks: bool) -> Option<SpanColumns> {
        let (table, taken) = (self.table, self.stated.taken());
        let is_time =
            |column: &usize| !taken.contains(column) && Moment::is_one(&table.body[0].1[*column]);
        let times = Vec::from_iter((0..table.width).filter(is_time));
        let span = |start, end| Some(SpanColumns { start, end, duration: None });
        if self.stated.has_times() {
            let [end, duration] = [Role::End, Role::Duration].map(|role| self.stated.column(role));
            return if let [start] = times[..] {
                Some(SpanColumns { start, end, duration })
            } else {
                None
            };
        }
        // Rows that mostly share their first number are conditions or classes, and no intervals.
        let varies =
            |start: usize| table.body.len() < 4 || table.distinct(start) * 2 > table.body.len();
        let repeats_a_recording = || table.distinct(0) < table.body.len();
        match (table.width, &times[..]) {
            (3, &[0, 1, ..]) if varies(0) => span(0, Some(1)),
            (2, &[0, ..]) | (1, &[0]) if wants_marks => span(0, None),
            (3.., &[start, end]) if end == start + 1 && self.follows(start, end) => match start {
                0 if varies(0) => span(0, Some(1)),
                1.. if repeats_a_recording() => span(start, Some(end)),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether the column has cells, and nine in ten of them are numbers, times or dates.
    fn holds_times(&self, column: usize) -> bool {
        let cells = self.table.filled(column);
        let times = cells.clone().filter(|cell| Moment::is_one(cell)).count();
        times > 0 && times * 10 >= cells.count() * 9
    }

    /// The rows' values in two columns, where both have a time.
    fn pairs(&self, first: usize, second: usize) -> impl Iterator<Item = (f64, f64)> {
        let cells = self.table.cells(first).zip(self.table.cells(second));
        cells.filter_map(|(a, b)| Moment::roughly(a).zip(Moment::roughly(b)))
    }

    fn follows(&self, start: usize, end: usize) -> bool {
        self.pairs(start, end).all(|(start, end)| start <= end)
    }

    /// Whether two columns tell the same times, in other units or from other origins.
    fn are_proportional(&self, first: usize, second: usize) -> bool {
        let pairs = Vec::from_iter(self.pairs(first, second));
        let by_first = |a: &&(f64, f64), b: &&(f64, f64)| a.0.total_cmp(&b.0);
        let Some((low, high)) = pairs.iter().min_by(by_first).zip(pairs.iter().max_by(by_first))
        else {
            return true;
        };
        let slope = (high.1 - low.1) / (high.0 - low.0);
        let is_on_line = |pair: &(f64, f64)| {
            (low.1 + slope * (pair.0 - low.0) - pair.1).abs() <= 0.01 * (high.1 - low.1)
        };
        pairs.len() == 1 || (slope > 0.0 && pairs.iter().all(is_on_line))
    }

    fn unclear(
        &self,
        role: Role,
        candidates: &[usize],
        otherwise: impl std::fmt::Display,
    ) -> Error {
        let problem = match candidates {
            [_] => format!(
                "{} may or may not be the {role} of each annotation",
                self.table.list(candidates)
            ),
            _ => format!(
                "any of {} could be the {role} of each annotation",
                self.table.list(candidates)
            ),
        };
        Error::ambiguous(
            problem,
            message!("give {}{otherwise}", self.table.choices(role, candidates)),
        )
        .of_recording()
    }
}

/// Whether the table is one that `ps2c predict` wrote.
pub(super) fn is_timeline(table: TableView<'_>) -> bool {
    [0, 1].map(|column| names::simplify(table.heading(column))) == ["row", "id"]
}

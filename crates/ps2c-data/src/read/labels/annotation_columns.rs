//! The role of each column in a table of annotations.

use super::raw::{Moment, Naming};
use super::rows::{LabelRows, TableView};
use super::span_columns::{SpanColumns, Spans};
use super::span_names::{SpanName, SpanPart};
use super::stated::StatedColumns;
use super::{label_column, name_index, span_columns, span_names};
use crate::error::Error;
use crate::message;
use crate::read::names;
use crate::read::names::Meaning;
use crate::settings::{ColumnRole, Role};

const FILE_NAMES: [&str; 7] =
    ["file", "filename", "filepath", "path", "recording", "record", "audiofile"];

pub(super) struct AnnotationColumns<'t> {
    pub(super) table: TableView<'t>,
    pub(super) spans: Spans,
    pub(super) label: Option<usize>,
    pub(super) group: Option<usize>,
    /// The columns that may name a row's recording, the likeliest first.
    pub(super) names: Vec<usize>,
    pub(super) naming: Naming,
    pub(super) roles: Vec<ColumnRole>,
}

impl<'t> AnnotationColumns<'t> {
    /// None if the table has no times, or only times of marks, which are not wanted.
    pub(super) fn find(
        rows: &'t LabelRows,
        stated: &StatedColumns,
        events: bool,
    ) -> Result<Option<Self>, Error> {
        let table = rows.view(has_header(rows, stated));
        let taken = stated.taken();
        let (files, naming) = file_columns(table, stated);
        // A table that repeats a file cannot give each file one label, so its times mean something.
        let repeats_a_file = files.first().is_some_and(|&file| {
            naming == Naming::Files && table.distinct(file) < table.body.len()
        });
        let wants_marks = events || repeats_a_file || stated.has_times();
        let spans = match span_columns::find(table, stated, wants_marks) {
            // Several times and no end are only details in a file of labels.
            Err(_) if !wants_marks && !names_an_end(table) => return Ok(None),
            found => found?,
        };
        let Some(first) = spans.all().next() else { return Ok(None) };
        let is_timed =
            |column: &usize| spans.all().flat_map(SpanColumns::roles).any(|used| used.0 == *column);
        let open =
            (0..table.width).filter(|c| !taken.contains(c) && !files.contains(c) && !is_timed(c));
        let open = Vec::from_iter(open);
        let label =
            stated.get(Role::Label).map_or_else(|| label_column::of_annotations(table, &open), Ok);
        if !spans.has_intervals() {
            if !(events && stated.get(Role::Label).is_some()) {
                refuse_a_row_for_each_end(table, &open, events)?;
            }
            if !wants_marks && names::simplify(table.heading(first.start)) != "point" {
                return Ok(None);
            }
        }
        let label = label.map_err(|candidates| {
            let problem = format!("any of {} could hold the labels", table.list(&candidates));
            Error::ambiguous(problem, message!("give {}", table.choices(Role::Label, &candidates)))
                .of_recording()
        })?;
        let is_id = |&column: &usize| {
            stated.get(Role::File).is_none()
                && !is_timed(&column)
                && Some(column) != label
                && !files.contains(&column)
                && names::meaning(table.heading(column)) == Some(Meaning::Id)
        };
        let ids = Vec::from_iter((0..table.width).filter(is_id));
        let guessed = (ids.iter().map(|&column| (column, Role::Id, false)))
            .chain(files.iter().map(|&column| (column, Role::File, false)))
            .chain(label.map(|column| (column, Role::Label, false)))
            .chain(spans.all().flat_map(SpanColumns::roles));
        let roles = table.roles(guessed.chain(stated.roles()));
        let (group, names) = (stated.column(Role::Group), [files, ids].concat());
        Ok(Some(Self { table, spans, label, group, names, naming, roles }))
    }
}

/// A row with a time in it is an annotation, unless it also has a standard name for one.
fn has_header(rows: &LabelRows, stated: &StatedColumns) -> bool {
    let top = rows.top();
    let is_standard = |name: &String| SpanName::of(name).is_some_and(|name| name.is_standard());
    let has_names = || {
        !top.iter().any(|cell| Moment::is_one(cell))
            || (top.iter().any(is_standard) && !rows.top_recurs())
    };
    stated.by_name
        || match stated.column(Role::Start) {
            Some(start) => !Moment::is_one(&top[start]),
            None => !Moment::is_one(&top[0]) && has_names(),
        }
}

fn names_an_end(table: TableView<'_>) -> bool {
    let mut parts = table.names.iter().filter_map(|name| Some(SpanName::of(name)?.part));
    parts.any(|part| matches!(part, SpanPart::End | SpanPart::Duration))
}

/// The columns with a standard name for files, or else those that hold the names of files.
fn file_columns(table: TableView<'_>, stated: &StatedColumns) -> (Vec<usize>, Naming) {
    if let Some(file) = stated.get(Role::File) {
        return (Vec::from_iter(file), if file.is_some() { Naming::Files } else { Naming::Ids });
    }
    let open = (0..table.width).filter(|&column| stated.column(Role::Label) != Some(column));
    let named = Vec::from_iter(
        open.clone().filter(|&c| FILE_NAMES.contains(&&*names::simplify(table.heading(c)))),
    );
    if !named.is_empty() || span_columns::is_timeline(table) {
        return (named, Naming::Files);
    }
    let holds_files = |&column: &usize| {
        let words = span_names::words(table.heading(column));
        let could_name_files = words.is_empty()
            || words.iter().any(|word| FILE_NAMES.contains(&&**word) || word == "audio");
        could_name_files
            && !table.body.is_empty()
            && table.cells(column).all(name_index::is_file_name)
    };
    let mut found = Vec::from_iter(open.filter(holds_files));
    // Without a header, text in front of the times can only name the recording.
    if found.is_empty()
        && table.names.is_empty()
        && stated.column(Role::Label) != Some(0)
        && !Moment::is_one(&table.body[0].1[0])
        && table.width > 3
    {
        found.push(0);
    }
    let naming = if found.is_empty() { Naming::Ids } else { Naming::PerhapsFiles };
    (found, naming)
}

/// Refuses intervals that have a row for their start and another for their end. As events, `start` and
/// `stop` may be the labels themselves, if no other column could hold any.
fn refuse_a_row_for_each_end(
    table: TableView<'_>,
    open: &[usize],
    events: bool,
) -> Result<(), Error> {
    let says = |column: usize, words: &[&str]| {
        table
            .cells(column)
            .filter(|cell| words.iter().any(|word| cell.eq_ignore_ascii_case(word)))
            .count()
    };
    let tells_ends = |&&column: &&usize| {
        let (starts, ends) =
            (says(column, &["start", "begin", "onset"]), says(column, &["stop", "end", "offset"]));
        starts > 0 && ends > 0 && (starts + ends) * 2 > table.body.len()
    };
    let Some(&column) = open.iter().find(tells_ends) else { return Ok(()) };
    let others = Vec::from_iter(open.iter().copied().filter(|&other| other != column));
    if events && label_column::of_annotations(table, &others) == Ok(None) {
        return Ok(());
    }
    let problem = format!(
        "each interval has a row for its start and a row for its end, judging by {}",
        table.list(&[column])
    );
    let remedy = "write one row for each interval, such as `2.0,8.0,feed` under the header `start,end,label`";
    Err(Error::ambiguous(problem, remedy).of_recording())
}

//! Gives a table the layout and the roles of a known one, such as a model's training table, where they fit.

use super::end_columns::known_share;
use super::sample::{Cell, CellPosition, Record, Sample};
use super::{answers, trend};
use crate::note;
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::options::ReadOptions;
use crate::read::options::answer::Answer;
use crate::read::options::remember::ColumnMap;
use crate::read::text::cells::Splitter;
use crate::read::text::lines::Line;
use crate::series::Description;
use crate::settings::{Column, Delimiter, Format};

/// The delimiter that was given then, if it parts the last line into as many cells, or one fewer.
pub(super) fn delimiter(known: &Description, lines: &[Line]) -> Option<Delimiter> {
    let cells = Splitter::table(known.delimiter?).split(&lines.last()?.text).ok()?;
    known.delimiter.filter(|_| matches!(known.width.checked_sub(cells.len()), Some(0 | 1)))
}

/// Whether the row has the names of all the known columns of values.
pub(super) fn is_header(known: &Description, row: &Record<'_>) -> bool {
    let texts = || row.cells.iter().map(|cell| &*cell.text);
    let first = known.values.first().and_then(|&column| known.names.get(column));
    let starts = first.map(|name| names::key(name));
    row.cells.len() >= known.values.len()
        && starts.is_some_and(|key| texts().any(|text| names::key(text) == key))
        && known.has_values_at(&known.places_by_name(texts()))
}

/// Gives the options the `skip` and `header = no` of a table without names, if the lines that
/// they pass over are again no data. Returns the number of records to pass over.
pub(super) fn start(
    known: &Description,
    lines: &[Line],
    records: &[Record<'_>],
    options: &mut ReadOptions,
) -> usize {
    let Some(last) = records.last().filter(|_| known.names.is_empty()) else { return 0 };
    let has_more_text = |row: &Record<'_>| row.count(Cell::is_text) > last.count(Cell::is_text);
    let skip = known.skip.filter(|_| options.skip.is_none()).unwrap_or(0) as u64;
    let mut above = records.iter().take_while(|row| row.line <= skip).count();
    // `Rate,50` is the line that `Rate,100` was.
    let starts_alike = |row: &Record<'_>| {
        row.cells[0].is_text()
            && row.cells.len() < last.cells.len()
            && known.last_skipped.starts_with(row.text(0))
            && !known.last_skipped[row.text(0).len()..].starts_with(char::is_alphanumeric)
    };
    let was_skipped = |row: &Record<'_>| {
        lines.iter().any(|line| line.number == row.line && known.was_skipped(&line.text))
            || has_more_text(row)
            || starts_alike(row)
    };
    if above > 0 && above < records.len() && was_skipped(&records[above - 1]) {
        options.skip = known.skip;
    } else {
        above = 0;
    }
    if known.header == Some(false) && !has_more_text(&records[above]) {
        options.header.get_or_insert(false);
    }
    above
}

/// The options, with the uses that the known table gave to the columns that this one has too.
pub(super) fn columns(
    known: &Description,
    sample: &Sample<'_>,
    given: &ReadOptions,
    layout: &mut Layout,
) -> ReadOptions {
    let says_long = given.time.is_some() || !given.channels.is_empty();
    let is_other = given.format.is_some_and(|format| format != known.format)
        || (known.format == Format::Wide && says_long);
    let places = match known.format {
        _ if is_other => None,
        Format::Columns => None,
        _ if sample.has_header() && !known.names.is_empty() => {
            Some(known.places_by_name(sample.names.iter().map(String::as_str)))
        }
        Format::Long => long_by_position(known, sample, given.answer),
        Format::Wide if known.names.is_empty() && !sample.has_header() => {
            wide_by_position(known, sample, given)
        }
        _ => None,
    };
    let Some(places) = places else { return given.clone() };
    // A new column that could tell series apart must not be left out unasked.
    let is_spare = |column: usize| {
        known.format == Format::Long && !sample.profile(CellPosition::Column(column)).is_discrete()
    };
    let mut options = known.recall(&places, &sample.names, sample.width, is_spare, given);
    if known.format == Format::Arff {
        options.format = given.format;
    }
    // Rows may differ in length, so the last cell is not at one position.
    let ends_in_label =
        known.label.is_some_and(|label| label + 1 == known.width && places[label].is_some());
    if known.format == Format::Wide && !sample.has_header() && ends_in_label {
        options.label = given.label.clone().or(Some(Column::Last));
    }
    if options.channels != given.channels {
        let pairs = known.values.windows(2);
        if pairs.into_iter().any(|pair| (pair[0] < pair[1]) != (places[pair[0]] < places[pair[1]]))
        {
            layout.note(note!(
                "channel-order",
                "the channels were reordered by name to match the expected order"
            ));
        }
        let is_new = |column: &usize| !places.contains(&Some(*column));
        let new = (0..sample.width).filter(|column| is_new(column) && is_spare(*column));
        let new = new.map(|column| sample.name(column));
        let new: Vec<_> = new.filter(|name| names::meaning(name).is_none()).collect();
        if !new.is_empty() {
            layout.note(note!("new-columns-left-out", "left out: {}", names::list(&new)));
        }
    }
    options
}

/// A log has the same columns, or lacks the label, or has only the channels.
fn long_by_position(known: &Description, sample: &Sample<'_>, answer: Answer) -> Option<ColumnMap> {
    let ways = [
        known.places_without(|_| false),
        known.places_without(|column| Some(column) == known.label),
        known.places_without(|column| !known.values.contains(&column)),
    ];
    ways.into_iter().find(|places| {
        let at = |columns: &[usize]| Vec::from_iter(columns.iter().filter_map(|&c| places[c]));
        let is_discrete = |&column: &usize| {
            sample.is_empty(column) || sample.profile(CellPosition::Column(column)).is_discrete()
        };
        let rises = |&column: &usize| {
            let steps = trend::steps(&sample.groups(&at(&known.id)), column);
            steps.iter().filter(|&&step| step >= 0.0).count() * 4 >= steps.len() * 3
        };
        // With a column fewer, the one that is missing may not be the label.
        let shifted = sample.width < known.width && sample.rows.len() >= trend::ENOUGH_ROWS;
        let is_channel = |&column: &usize| {
            !sample.is_text(column)
                && !(shifted && (sample.comes_in_runs(column) || sample.keeps_time(column)))
        };
        places.iter().flatten().count() == sample.width
            && at(&known.values).iter().all(is_channel)
            && at(&known.id).iter().all(is_discrete)
            && at(known.label.as_slice())
                .iter()
                .all(|label| answers::could_hold(answer, is_discrete(label)))
            && at(&known.time).iter().take(1).all(rises)
    })
}

/// Rows have their labels if they are as long as before or, where lengths differ, if the classes
/// are where they were. Otherwise they must be one cell shorter.
fn wide_by_position(
    known: &Description,
    sample: &Sample<'_>,
    given: &ReadOptions,
) -> Option<ColumnMap> {
    let all = known.places_without(|_| false);
    let ragged =
        given.hints.as_ref().is_some_and(|hints| hints.lengths.start() != hints.lengths.end());
    let has_classes = answers::has_known_classes(given, || {
        known.label.zip(given.hints.as_ref()).is_none_or(|(label, hints)| {
            let place = if label + 1 == known.width {
                CellPosition::FromEnd(0)
            } else {
                CellPosition::Column(label)
            };
            known_share(sample, place, hints) > if ragged { 0.5 } else { 0.0 }
        })
    });
    let mut aside = known.id.iter().chain(&known.ignored).peekable();
    let has_aside = aside.peek().is_some();
    let leads = aside.all(|&column| known.values.first().is_some_and(|&first| column < first));
    let places = match known.width.checked_sub(sample.width) {
        Some(0) if has_classes != Some(false) && !ragged => all,
        Some(1)
            if !ragged && known.label.is_some() && !(has_aside && has_classes == Some(true)) =>
        {
            known.places_without(|column| Some(column) == known.label)
        }
        _ if ragged && has_aside && leads && has_classes == Some(true) => all,
        _ => return None,
    };
    let values = known.values.iter().filter_map(|&column| places[column]);
    let fits = values.filter(|&place| place + 1 < sample.width).all(|place| !sample.is_text(place));
    let within = |place: Option<usize>| place.map(|place| place.min(sample.width - 1));
    fits.then(|| places.into_iter().map(within).collect())
}

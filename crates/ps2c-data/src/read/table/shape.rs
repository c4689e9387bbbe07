//! Whether a table is wide, with a series per row, or long, with a row per time point, or has a
//! series in each column. The first of [`RULES`] that has an answer decides.

use std::collections::BTreeSet;

use super::plan::Plan;
use super::sample::{Place, Record, Sample};
use super::{columns, edges, roles, trend};
use crate::Error;
use crate::error::quoted;
use crate::read::names::{self, Meaning, Run};
use crate::read::stamp::Stamp;
use crate::read::{Format, Layout, ReadOptions};

/// More columns than this, all numbered, are taken for time points and not for channels.
pub(super) const MANY_COLUMNS: usize = 24;
/// So few values are more likely channels than a whole series.
const FEW_COLUMNS: usize = 6;

/// A table of series seldom has so many rows of one class, and then more of it later.
const LONG_RUN: usize = 64;

type Answer = Option<Result<Format, Error>>;

const LONG: Answer = Some(Ok(Format::Long));
const WIDE: Answer = Some(Ok(Format::Wide));

const RULES: [fn(&Table<'_, '_>) -> Answer; 9] = [
    stated,
    with_ids,
    trained_channels,
    series_in_columns,
    timed_without_id,
    hidden_id,
    takes,
    log,
    one_of_many,
];

struct Table<'t, 'a> {
    sample: &'t Sample<'a>,
    plan: &'t Plan,
    options: &'t ReadOptions,
    /// The free columns whose names differ only in a number.
    runs: Vec<Run>,
    /// Whether those are named like time points, as `t0, t1` are and `ch0, ch1` are not.
    numbered: bool,
    many: bool,
    timed: bool,
}

pub(super) fn format(
    sample: &Sample<'_>,
    plan: &Plan,
    options: &ReadOptions,
) -> Result<Format, Error> {
    let runs = names::runs(&sample.names, &plan.free);
    let numbered = !runs.is_empty() && !runs.iter().all(Run::names_channels);
    let (many, timed) = (plan.free.len() > MANY_COLUMNS, !plan.time.is_empty());
    let table = Table { sample, plan, options, runs, numbered, many, timed };
    RULES.iter().find_map(|rule| rule(&table)).unwrap_or(Ok(Format::Wide))
}

/// Noisy channels, as of muscles, are a log that no rule finds. All that shows is its long runs.
pub(super) fn note_long_runs(sample: &Sample<'_>, plan: &Plan, layout: &mut Layout) {
    let has_long_runs = |label: usize| {
        let changes = sample.rows.windows(2).filter(|r| r[0].text(label) != r[1].text(label));
        sample.comes_back(label) && changes.count() * LONG_RUN <= sample.rows.len()
    };
    let label = plan.label.map(|place| sample.column(place));
    if plan.values.len() < MANY_COLUMNS && plan.id.is_empty() && label.is_some_and(has_long_runs) {
        layout.note("each row is read as a series; if the rows are time points, give --segment");
    }
}

fn wide_or_long(problem: String) -> Answer {
    let remedy = "give --format wide for a series per row, or --format long for a row per time \
                  point, with --id for the column that tells series apart";
    Some(Err(Error::ambiguous(problem, remedy)))
}

/// `--format`, or an option that only a long table has: `--time`, `--channels`, `--channel-key`.
fn stated(table: &Table<'_, '_>) -> Answer {
    let Table { plan, options, timed, .. } = *table;
    let long = (timed && options.time.is_some())
        || !plan.channels.is_empty()
        || plan.channel_key.is_some();
    options.format.or(long.then_some(Format::Long)).map(Ok)
}

/// `id,time,x,y`, where ids repeat, is long, and `id,t0,t1`, where they do not, is wide.
fn with_ids(table: &Table<'_, '_>) -> Answer {
    let Table { sample, plan, options, numbered, many, timed, .. } = *table;
    let ids = roles::series_id(sample, &plan.id, options);
    let id = quoted(&sample.name(*ids.first()?));
    let groups = sample.groups(&ids);
    if groups.len() == sample.rows.len() {
        // `sample,x,y,z` counts the rows of one recording.
        if let answer @ Some(_) = log(table).filter(|_| !timed) {
            return answer;
        }
        // A long table sorted by time shows each id once before it shows any again.
        if !timed && !numbered && !sample.complete && plan.free.len() <= 8 {
            return wide_or_long(format!(
                "{id} does not repeat in the first rows, but might later"
            ));
        }
        return if timed && !numbered { LONG } else { WIDE };
    }
    if !numbered || (timed && !many) {
        return LONG;
    }
    let relabelled = plan.label_column().is_some_and(|label| {
        groups.iter().any(|rows| rows.iter().any(|row| row.text(label) != rows[0].text(label)))
    });
    let few_repeats = sample.complete && groups.len() * 2 > sample.rows.len();
    if !timed && (relabelled || few_repeats || table.is_named_as_times()) {
        return WIDE;
    }
    wide_or_long(format!(
        "{id} repeats, as in a long table, but the columns are numbered like time points"
    ))
}

/// `time,x,y`, for a model of the channels `x` and `y`, is one new recording.
fn trained_channels(table: &Table<'_, '_>) -> Answer {
    let trained = table.options.known_channels();
    let found = table.plan.free.iter().map(|&column| names::key(&table.sample.name(column)));
    let same = trained.len() == table.plan.free.len()
        && found.collect::<BTreeSet<_>>() == trained.iter().map(|name| names::key(name)).collect();
    LONG.filter(|_| same && !trained.is_empty())
}

/// `wavelength,red_1,red_2` over `900,...` and `902,...` has a series in each column. It is read so
/// only if asked, or if the training data was.
fn series_in_columns(table: &Table<'_, '_>) -> Answer {
    let Table { sample, plan, options, .. } = *table;
    let &first = plan.time.first().or(plan.free.first())?;
    if options.known().is_some_and(|known| known.format == Format::Columns) {
        return columns::could_be_axis(sample, first).then_some(Ok(Format::Columns));
    }
    let in_run = table.runs.iter().any(|run| run.columns.iter().any(|column| column.0 == first));
    let counts = trend::usual_step(&trend::steps(&sample.groups(&[]), first)) == Some(1.0);
    let stands_apart = !table.runs.is_empty() && !in_run && !counts && table.numbered;
    let name = sample.name(first);
    let found = !table.timed
        && plan.label.is_none()
        && plan.free.len() > 2
        && plan.free.iter().all(|&column| !sample.is_text(column))
        && (names::is_axis(&name) || stands_apart)
        && columns::could_be_axis(sample, first);
    found.then(|| {
        Err(Error::ambiguous(
            format!("{} looks like an axis, with a series in each column beside it", quoted(&name)),
            "give --format columns, or --format wide for a series per row",
        ))
    })
}

/// `time,x,y` is one recording where that is expected, and may otherwise have lost its ids.
fn timed_without_id(table: &Table<'_, '_>) -> Answer {
    let Table { sample, plan, options, numbered, many, .. } = *table;
    let time = quoted(&sample.name(*plan.time.first()?));
    if numbered && many && plan.label.is_some() {
        return None;
    }
    let expected = options.reads_recordings() || sample.has_takes(trend::ENOUGH_ROWS / 2);
    if (options.id.is_some() && !numbered)
        || (expected && !(numbered && many))
        || table.fits_model()
    {
        return LONG;
    }
    let error = Error::ambiguous(
        format!("there is a time column, {time}, but no id column"),
        "give --id with the column that tells series apart, --segment to cut one long recording, \
         or --format long if the file is one series, wide for a series per row, or columns for one \
         in each column",
    );
    Some(Err(if numbered && many { error } else { error.of_recording() }))
}

/// In `1,0,0.5` `1,1,0.1` `1,2,0.4` `2,0,0.3` `2,1,0.9` `2,2,0.7`, the first column seems to be an
/// id, though nothing names it so: beside it another column rises from the same start for each of
/// its values, or holds dates, or the labels follow it.
fn hidden_id(table: &Table<'_, '_>) -> Answer {
    let Table { sample, plan, many, numbered, .. } = *table;
    let first = &plan.free[..plan.free.len().min(3)];
    let is_id = |&id: &usize| {
        let groups = sample.groups(&[id]);
        let counts = |&time: &usize| {
            let value = |row: &Record<'_>| row.cells.get(time).and_then(|cell| cell.number());
            let is_date = |row: &Record<'_>| {
                value(row).is_none() && Stamp::parse_text(row.text(time)).is_some()
            };
            let rises = |rows: &Vec<&Record<'_>>| {
                value(rows[0]) == value(groups[0][0])
                    && rows.is_sorted_by(|a, b| value(a).is_some() && value(a) < value(b))
            };
            time != id && (sample.rows.iter().all(is_date) || groups.iter().all(rises))
        };
        // With a header, the label too must follow the id, and there must be more ids than labels.
        let splits_classes =
            plan.label_column().filter(|_| sample.has_header()).is_some_and(|label| {
                sample.groups(&[id, label]).len() == groups.len()
                    && sample.groups(&[label]).len() < groups.len()
            });
        groups.len() > 1
            && groups.len() * 3 <= sample.rows.len()
            && sample.profile(Place::Column(id)).is_discrete()
            && (first.iter().any(counts) || splits_classes)
    };
    if many || numbered || (table.is_log() && roles::clock(sample, &plan.free).is_some()) {
        return None;
    }
    let id = quoted(&sample.name(first.iter().copied().find(is_id)?));
    wide_or_long(format!("{id} looks like an id that repeats"))
}

/// `x,y,z` over blocks of rows with blank lines between them has a take in each block.
fn takes(table: &Table<'_, '_>) -> Answer {
    let Table { sample, plan, options, numbered, many, .. } = *table;
    let named = sample.has_header() && !numbered && !many && plan.label.is_none();
    let parted = options.id.is_none() && sample.has_takes(trend::ENOUGH_ROWS / 2);
    LONG.filter(|_| parted && (named || table.is_log()) && !table.has_trained_length())
}

/// `7010,0.5,0.1,walk` `7030,0.6,0.2,walk` are the rows of a [log](Table::is_log). They are never
/// taken for series, and are read as a recording only where one is expected.
fn log(table: &Table<'_, '_>) -> Answer {
    let Table { sample, plan, options, .. } = *table;
    if !table.is_log() || table.has_trained_length() {
        return None;
    }
    if options.reads_recordings() || options.hints.is_some() {
        return LONG;
    }
    let clock = roles::clock(sample, &plan.free).map(|clock| format!(" --time {}", clock + 1));
    let error = Error::ambiguous(
        "the rows look like the time points of a recording, not like a series each",
        format!(
            "give --segment runs, or --segment with a length such as 128, to cut it; or --format \
             long{} if it is one series; or --format wide for a series per row",
            clock.unwrap_or_default()
        ),
    );
    Some(Err(error.of_recording()))
}

/// Among many files, `x,y,z` or a tall table of few columns is one recording, if it has no labels
/// for its rows.
fn one_of_many(table: &Table<'_, '_>) -> Answer {
    let Table { sample, plan, options, numbered, many, .. } = *table;
    let lone_column = plan.free.len() == 1 && options.hints.is_some() && sample.rows.len() > 1;
    let varies = |c: usize| sample.profile(Place::Column(c)).distinct > 1;
    let labels_rows = |&column: &usize| {
        table.could_label_rows(column)
            && varies(column)
            && !(options.segmented && sample.comes_in_runs(column))
    };
    let tall = !many
        && sample.rows.len() > 4 * plan.free.len().saturating_sub(1)
        && !table.is_named_as_times();
    let found = (options.reads_recordings() || lone_column)
        && (tall || (sample.has_header() && !numbered && sample.rows.len() > 1))
        && !plan.label_column().iter().chain(&plan.free).any(labels_rows);
    LONG.filter(|_| found && !table.has_trained_length())
}

impl Table<'_, '_> {
    /// `t0, t1, t2`
    fn is_named_as_times(&self) -> bool {
        let is_time = |run: &Run| names::meaning(&run.stem) == Some(Meaning::Time);
        !self.runs.is_empty() && self.runs.iter().all(is_time)
    }

    /// Whether each row has about as many values as the model's series, which were rows too.
    fn has_trained_length(&self) -> bool {
        let (columns, known) = (self.plan.free.len(), self.options.known());
        self.options.hints.as_ref().is_some_and(|hints| {
            (*hints.lengths.start()..=hints.lengths.end().saturating_add(2)).contains(&columns)
                && hints.channel_names.is_empty()
                && known.is_none_or(|known| known.format != Format::Long)
        })
    }

    /// Whether, beside a second clock, the columns are the model's channels, or one for a model of one.
    fn fits_model(&self) -> bool {
        let Self { sample, plan, options, .. } = *self;
        let trained = options.known_channels();
        let is_trained = |column: &usize| {
            trained.iter().any(|name| names::key(name) == names::key(&sample.name(*column)))
        };
        let others =
            plan.free.iter().filter(|column| !is_trained(column) && !sample.keeps_time(**column));
        let lone = trained.len() <= 1 && plan.free.len() == 1;
        options.hints.is_some() && (lone || (!trained.is_empty() && others.count() == 0))
    }

    /// The label itself, text that repeats, or at either end the numbers of classes: `1, 2, 1, 3`.
    fn could_label_rows(&self, column: usize) -> bool {
        let Self { sample, plan, .. } = *self;
        let (place, at_end) = (Place::Column(column), [plan.free.first(), plan.free.last()]);
        plan.label == Some(place)
            || (sample.is_text(column) && sample.profile(place).distinct * 2 <= sample.rows.len())
            || (at_end.contains(&Some(&column)) && edges::numbers_classes(sample, place))
    }

    /// Whether the rows are time points. There are twice as many as columns, their labels come in
    /// runs, and one of these holds:
    ///
    /// - the values are smooth down the rows, and there is a clock or there are few of them;
    /// - any two of: a clock, a label that comes back, at most six values.
    ///
    /// Numbered columns, such as `emg1, emg2`, must be few and smooth, with a label that comes back.
    fn is_log(&self) -> bool {
        let Self { sample, plan, numbered, .. } = *self;
        let tall = !sample.complete || sample.rows.len() >= 2 * plan.free.len();
        if self.is_named_as_times() || !tall || sample.rows.len() < trend::ENOUGH_ROWS {
            return false;
        }
        let label = plan.label.map(|place| sample.column(place));
        let ends = plan.free.iter().take(4).chain(plan.free.iter().rev().take(4)).copied();
        let ends: BTreeSet<usize> = ends.chain(label).collect();
        let in_runs: Vec<_> = ends.iter().copied().filter(|&c| sample.comes_in_runs(c)).collect();
        let flickers =
            |c: &usize| !in_runs.contains(c) && (label == Some(*c) || self.could_label_rows(*c));
        if label.iter().any(flickers) || (in_runs.is_empty() && ends.iter().any(flickers)) {
            return false;
        }
        let clock = roles::clock(sample, &[&plan.id[..], &plan.free].concat());
        let is_value = |c: &usize| Some(*c) != clock && !in_runs.contains(c) && !sample.is_text(*c);
        let values: Vec<_> = plan.free.iter().copied().filter(is_value).collect();
        let comes_back = in_runs.iter().any(|&column| sample.comes_back(column));
        let few = values.len() <= FEW_COLUMNS;
        // An id that counts is a clock too, but that alone does not make short series into a log.
        let signs = [clock.is_some_and(|c| !plan.id.contains(&c)), comes_back, few];
        let smooth = || sample.is_smooth(&values[..values.len().min(MANY_COLUMNS)], &in_runs);
        if numbered {
            return comes_back && values.len() <= 2 * FEW_COLUMNS && smooth();
        }
        !values.is_empty()
            && (signs.into_iter().filter(|&sign| sign).count() >= 2
                || ((clock.is_some() || values.len() <= 2 * FEW_COLUMNS) && smooth()))
    }
}

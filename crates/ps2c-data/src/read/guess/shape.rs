//! Whether a table is wide, with a series per row, or long, with a row per time point, or has a
//! series in each column.
//!
//! What the file is read for comes first, and its content second. Where recordings are expected, it is long
//! unless one of [`SIGNS_OF_SERIES`] says otherwise. Anywhere else it is wide unless one of [`RULES`]
//! does. In each list, the first rule that has an answer decides. [`check_series`] then refuses a wide
//! reading that is absurd, whichever rule gave it.

use std::collections::BTreeSet;

use super::numbered::NumberedColumns;
use super::plan::{ColumnPlan, is_trained};
use super::sample::{CellPosition, Record, Sample};
use super::{
    answers, counters, end_columns, long_roles, numbered, series_columns, time_column, trend,
};
use crate::error::Error;
use crate::message::quoted;
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::read::time::stamp::Stamp;
use crate::settings::Format;
use crate::{message, note};

/// More columns than this, all numbered, are taken for time points and not for channels.
pub(super) const MANY_COLUMNS: usize = 24;
/// So few values are more likely channels than a whole series.
const FEW_COLUMNS: usize = 6;

/// A table of series seldom has so many rows of one class, and then more of it later.
const LONG_RUN: usize = 64;

const LIKE_A_LOG: &str =
    "the rows look like the time points of a recording, not like one series per row";

type FormatVerdict = Option<Result<Format, Error>>;
type Rule = fn(&Evidence<'_, '_>) -> FormatVerdict;

const LONG: FormatVerdict = Some(Ok(Format::Long));
const WIDE: FormatVerdict = Some(Ok(Format::Wide));

const SIGNS_OF_SERIES: &[Rule] = &[
    stated,
    like_the_first,
    trained_channels,
    series_in_columns,
    an_id_for_each_row,
    timed,
    trained_length,
    hidden_id,
    log,
    named_as_points,
    a_label_for_each_row,
    many_values,
    few_rows,
];

const RULES: &[Rule] = &[
    stated,
    with_ids,
    trained_channels,
    series_in_columns,
    timed_without_id,
    hidden_id,
    blocks,
    log,
    lone_column,
];

struct Evidence<'t, 'a> {
    sample: &'t Sample<'a>,
    plan: &'t ColumnPlan,
    options: &'t ReadOptions,
    /// The free columns whose names differ only in a number.
    runs: Vec<NumberedColumns>,
    /// Whether those are named like time points, as `t0, t1` are and `ch0, ch1` are not.
    numbered: bool,
    many: bool,
    timed: bool,
}

pub(super) fn format(
    sample: &Sample<'_>,
    plan: &ColumnPlan,
    options: &ReadOptions,
) -> Result<Format, Error> {
    let table = Evidence::new(sample, plan, options);
    let (rules, otherwise) = match options.reads_recordings() {
        true => (SIGNS_OF_SERIES, Format::Long),
        false => (RULES, Format::Wide),
    };
    rules.iter().find_map(|rule| rule(&table)).unwrap_or(Ok(otherwise))
}

/// Refuses series of one point, and series of a few points from rows that run on, or whose labels
/// are only a first column of dozens of whole numbers. Noisy channels, as of muscles, show none of
/// that, and get a note if their labels come back in long runs.
pub(super) fn check_series(
    sample: &Sample<'_>,
    plan: &ColumnPlan,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(), Error> {
    let (points, rows) = (plan.values.len(), sample.rows.len());
    if points >= MANY_COLUMNS {
        return Ok(());
    }
    let table = Evidence::new(sample, plan, options);
    if table.has_trained_length() {
        return Ok(());
    }
    if points == 1 && rows > 1 {
        return Err(table.is_recording("each row would be a series of one point"));
    }
    let label = plan.label.map(|place| sample.column(place));
    let labels = Vec::from_iter(label.filter(|_| !plan.label_by_custom));
    let is_plain = table.is_named_as_times() || labels.iter().any(|&c| !sample.comes_in_runs(c));
    let runs_on = || points <= FEW_COLUMNS && !is_plain && sample.is_smooth(&plan.values, &labels);
    let classes = || sample.profile(CellPosition::Column(label.unwrap_or(0))).distinct;
    let has_dozens =
        || plan.label_by_custom && points <= 2 * FEW_COLUMNS && classes() > 2 * FEW_COLUMNS;
    if rows >= 2 * trend::ENOUGH_ROWS && plan.id.is_empty() && (runs_on() || has_dozens()) {
        return Err(table.is_recording(LIKE_A_LOG));
    }
    let has_long_runs = |label: usize| {
        let changes = sample.rows.windows(2).filter(|r| r[0].text(label) != r[1].text(label));
        sample.comes_back(label) && changes.count() * LONG_RUN <= rows
    };
    let is_short =
        || points <= FEW_COLUMNS && rows >= LONG_RUN && !sample.has_header() && !is_plain;
    if options.hints.is_none()
        && plan.id.is_empty()
        && (label.is_some_and(has_long_runs)
            || (is_short() && (label.is_none() || plan.label_by_custom)))
    {
        layout.note(note!(
            "rows-as-series",
            "each row is read as a series; if the rows are time points, give {}",
            [segment]
        ));
    }
    Ok(())
}

fn wide_or_long(problem: String) -> FormatVerdict {
    let remedy = message!(
        "give {} for a series per row, or {} for a row per time point, with {} for the \
            column that tells series apart",
        [format = "wide"],
        [format = "long"],
        [id]
    );
    Some(Err(Error::ambiguous(problem, remedy)))
}

/// `format`, or an option that only a long table has: `time`, `channels`, `channel_key`.
fn stated(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { plan, options, timed, .. } = *table;
    let long = (timed && options.time.is_some())
        || !plan.channels.is_empty()
        || !plan.channel_key.is_empty();
    options.format.or(long.then_some(Format::Long)).map(Ok)
}

/// The first of several files settles the role of all.
fn like_the_first(table: &Evidence<'_, '_>) -> FormatVerdict {
    let first = table.options.like.as_ref()?.format;
    matches!(first, Format::Long | Format::Wide).then_some(Ok(first))
}

/// `id,f1,f2` over `p1,...` and `p2,...`. An id that counts, as `sample_id` may, only numbers the rows.
fn an_id_for_each_row(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, options, numbered, timed, .. } = *table;
    let ids = long_roles::series_id(sample, &plan.id, options);
    let differ = !ids.is_empty() && sample.groups(&ids).len() == sample.rows.len();
    let counts = || options.id.is_none() && ids.iter().any(|&id| sample.keeps_time(id));
    let is_measured = || {
        options.id.is_none()
            && ids.iter().any(|&id| long_roles::is_measurement(sample, id))
            && time_column::clock(sample, &plan.free).is_some()
    };
    WIDE.filter(|_| {
        differ
            && (!timed || numbered)
            && (table.is_named_as_times() || !(counts() || is_measured()))
    })
}

/// `time,x,y` is a recording, as is any table below its rate. Beside many numbered columns, a time
/// may be that of each series.
fn timed(table: &Evidence<'_, '_>) -> FormatVerdict {
    LONG.filter(|_| {
        (table.timed && !(table.numbered && table.many)) || table.sample.stated_rate.is_some()
    })
}

/// The rows are as long as the model's series.
fn trained_length(table: &Evidence<'_, '_>) -> FormatVerdict {
    WIDE.filter(|_| table.has_trained_length())
}

/// `t0,t1,t2`, or an axis such as `900.0,903.7,907.4`.
fn named_as_points(table: &Evidence<'_, '_>) -> FormatVerdict {
    let is_axis = matches!(&table.runs[..], [run] if ["", "date"].contains(&&*run.stem) && run.counted().is_none());
    WIDE.filter(|_| table.is_named_as_times() || is_axis)
}

/// `1,0.5,0.1` `2,0.4,0.3` `1,0.2,0.6`: the label changes from row to row. Rows that will not be cut
/// may also be sorted by class, if they have more than a few values.
fn a_label_for_each_row(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, options, .. } = *table;
    let counts = |id: usize| {
        sample.keeps_time(id) || counters::cycle(sample, &sample.groups(&[]), id).is_some()
    };
    let series = sample.groups(&Vec::from_iter(plan.id.iter().copied().filter(|&id| !counts(id))));
    let is_label = |&column: &usize| {
        let values = plan.free.iter().filter(|&&other| other != column).count();
        let is_sorted =
            values > FEW_COLUMNS && (values > 2 * FEW_COLUMNS || !sample.comes_back(column));
        table.could_label_rows(column)
            && !long_roles::is_constant(&series, column)
            && (!trend::has_runs(&series, column) || (is_sorted && !options.segmented))
    };
    // Beside a clock, other text that flickers is a status, or names a sensor.
    let has_clock =
        || plan.free.iter().take(4).any(|&column| time_column::is_real_time(sample, column));
    WIDE.filter(|_| match plan.label {
        Some(_) if answers::may_change_on_each_row(options, table.many) => false,
        Some(label) => is_label(&sample.column(label)),
        None => plan.free.iter().any(is_label) && (table.many || !has_clock()),
    })
}

/// Dozens of values that have no names but numbers are time points, unless the rows are far more
/// and run on.
fn many_values(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, numbered, many, .. } = *table;
    let runs_on = || {
        let labels = Vec::from_iter(plan.label_column());
        let values = &plan.free[plan.free.len() / 2 - MANY_COLUMNS / 2..][..MANY_COLUMNS];
        sample.rows.len() >= 4 * plan.free.len()
            && sample.is_smooth(values, &labels)
            && !sample.is_smooth_along(values)
    };
    let has_counter = || {
        let cycle = counters::cycle(sample, &sample.groups(&[]), plan.free[0]);
        cycle.is_some_and(|cycle| cycle.period >= 128.0)
    };
    let keeps_time = || {
        plan.label.is_none()
            && (plan.time.iter().any(|&time| sample.keeps_time(time)) || has_counter())
    };
    WIDE.filter(|_| many && (numbered || !sample.has_header()) && !runs_on() && !keeps_time())
}

/// Rows without names of channels that differ in length, or are few for their width.
fn few_rows(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, numbered, .. } = *table;
    let is_named = sample.has_header() && !numbered && sample.rows.len() > 1;
    let few = sample.complete && sample.rows.len() <= 4 * plan.free.len().saturating_sub(1);
    let has_series = !plan.id.is_empty() && sample.groups(&plan.id).len() * 2 <= sample.rows.len();
    WIDE.filter(|_| {
        !is_named && !has_series && (few || (!sample.has_header() && sample.is_ragged()))
    })
}

/// `id,time,x,y`, where ids repeat, is long, and `id,t0,t1`, where they do not, is wide.
fn with_ids(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, options, numbered, many, timed, .. } = *table;
    let ids = long_roles::series_id(sample, &plan.id, options);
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
fn trained_channels(table: &Evidence<'_, '_>) -> FormatVerdict {
    let trained = table.options.known_channels();
    let found = table.plan.free.iter().map(|&column| names::key(&table.sample.name(column)));
    let same = trained.len() == table.plan.free.len()
        && found.collect::<BTreeSet<_>>() == trained.iter().map(|name| names::key(name)).collect();
    LONG.filter(|_| same && !trained.is_empty())
}

/// `wavelength,red_1,red_2` over `900,...` and `902,...` has a series in each column. It is read so
/// only if asked, or if the training data was.
fn series_in_columns(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, options, .. } = *table;
    let &first = plan.time.first().or(plan.free.first())?;
    if options.known().is_some_and(|known| known.format == Format::Columns) {
        return series_columns::could_be_axis(sample, first).then_some(Ok(Format::Columns));
    }
    let in_run = table.runs.iter().any(|run| run.columns.iter().any(|column| column.0 == first));
    let counts = trend::usual_step(&trend::steps(&sample.groups(&[]), first)) == Some(1.0);
    let stands_apart =
        table.numbered && !in_run && !counts && (table.many || !options.reads_recordings());
    let name = sample.name(first);
    let found = !table.timed
        && plan.label.is_none()
        && plan.free.len() > 2
        && plan.free.iter().all(|&column| !sample.is_text(column))
        && (names::is_axis(&name) || stands_apart)
        && series_columns::could_be_axis(sample, first);
    found.then(|| {
        Err(Error::ambiguous(
            format!("{} looks like an axis, with a series in each column beside it", quoted(&name)),
            message!(
                "give {}, or {} for a series per row",
                [format = "columns"],
                [format = "wide"]
            ),
        ))
    })
}

/// `time,x,y` is one recording for a model of its channels, and may otherwise have lost its ids.
fn timed_without_id(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, options, numbered, many, .. } = *table;
    let time = quoted(&sample.name(*plan.time.first()?));
    if numbered && many && plan.label.is_some() {
        return None;
    }
    let has_blocks = sample.has_blocks(trend::ENOUGH_ROWS / 2);
    if (options.id.is_some() && !numbered)
        || (has_blocks && !(numbered && many))
        || table.fits_model()
    {
        return LONG;
    }
    let error = Error::ambiguous(
        format!("there is a time column, {time}, but no id column"),
        message!(
            "give {} with the column that tells series apart, {} to cut long recordings, or {} \
             if the file is one series; the format `wide` reads a series per row, and `columns` a \
             series per column",
            [id],
            [segment],
            [format = "long"]
        ),
    );
    Some(Err(if numbered && many { error } else { error.of_recording() }))
}

/// In `1,0,0.5` `1,1,0.1` `1,2,0.4` `2,0,0.3` `2,1,0.9` `2,2,0.7`, the first column seems to be an
/// id, though nothing names it so: beside it another column rises from the same start for each of
/// its values, or holds dates, or the labels follow it.
fn hidden_id(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, many, numbered, .. } = *table;
    let first = &plan.free[..plan.free.len().min(3)];
    // A quiet channel of a recording repeats too, beside any dates and under any one label.
    let is_lone = !table.options.reads_recordings();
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
            time != id && ((is_lone && sample.rows.iter().all(is_date)) || groups.iter().all(rises))
        };
        // With a header, the label too must follow the id, and there must be more ids than labels.
        let splits_classes =
            plan.label_column().filter(|_| is_lone && sample.has_header()).is_some_and(|label| {
                sample.groups(&[id, label]).len() == groups.len()
                    && sample.groups(&[label]).len() < groups.len()
            });
        groups.len() > 1
            && groups.len() * 3 <= sample.rows.len()
            && sample.profile(CellPosition::Column(id)).is_discrete()
            && (first.iter().any(counts) || splits_classes)
    };
    if many
        || numbered
        || !plan.id.is_empty()
        || (table.is_log() && time_column::clock(sample, &plan.free).is_some())
    {
        return None;
    }
    let id = quoted(&sample.name(first.iter().copied().find(is_id)?));
    wide_or_long(format!("{id} looks like an id that repeats"))
}

/// `x,y,z` over blocks of rows with blank lines between them has a recording in each block.
fn blocks(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, options, numbered, many, .. } = *table;
    let named = sample.has_header() && !numbered && !many && plan.label.is_none();
    let parted = options.id.is_none() && sample.has_blocks(trend::ENOUGH_ROWS / 2);
    LONG.filter(|_| parted && (named || table.is_log()) && !table.has_trained_length())
}

/// `7010,0.5,0.1,walk` `7030,0.6,0.2,walk` are the rows of a [log](Evidence::is_log). They are never
/// taken for series, and are read as a recording only where one is expected.
fn log(table: &Evidence<'_, '_>) -> FormatVerdict {
    let options = table.options;
    if !table.is_log() || table.has_trained_length() {
        return None;
    }
    if options.reads_recordings() || options.hints.is_some() {
        return LONG;
    }
    Some(Err(table.is_recording(LIKE_A_LOG)))
}

/// A value on each line is one series to a model.
fn lone_column(table: &Evidence<'_, '_>) -> FormatVerdict {
    let Evidence { sample, plan, options, .. } = *table;
    let is_lone = plan.free.len() == 1 && sample.rows.len() > 1 && options.hints.is_some();
    let labels_rows = plan.label.is_some_and(|label| sample.profile(label).distinct > 1);
    LONG.filter(|_| is_lone && !labels_rows && !table.has_trained_length())
}

impl<'t, 'a> Evidence<'t, 'a> {
    fn new(sample: &'t Sample<'a>, plan: &'t ColumnPlan, options: &'t ReadOptions) -> Self {
        let runs = numbered::runs(&sample.names, &plan.free);
        let numbered = !runs.is_empty() && !runs.iter().all(NumberedColumns::names_channels);
        let (many, timed) = (plan.free.len() > MANY_COLUMNS, !plan.time.is_empty());
        Self { sample, plan, options, runs, numbered, many, timed }
    }

    /// The refusal of a recording that would be read as series.
    fn is_recording(&self, problem: &str) -> Error {
        let clock = time_column::clock(self.sample, &self.plan.free);
        let time = clock.map(|clock| message!(" {}", [time = clock + 1])).unwrap_or_default();
        let remedy = message!(
            "give {}, or {} with a length such as 128, to cut the recording into segments; or \
             {}{time} if it is one series; or {} for a series per row",
            [segment = "runs"],
            [segment],
            [format = "long"],
            [format = "wide"]
        );
        Error::ambiguous(problem, remedy).of_recording()
    }

    /// `t0, t1, t2`
    fn is_named_as_times(&self) -> bool {
        let is_time = |run: &NumberedColumns| names::meaning(&run.stem) == Some(Meaning::Time);
        !self.runs.is_empty() && self.runs.iter().all(is_time)
    }

    /// Whether each row has about as many values as the model's series of one channel.
    fn has_trained_length(&self) -> bool {
        let (columns, known) = (self.plan.free.len(), self.options.known());
        self.options.hints.as_ref().is_some_and(|hints| {
            (*hints.lengths.start()..=hints.lengths.end().saturating_add(2)).contains(&columns)
                && match known.filter(|known| known.format == Format::Long) {
                    Some(log) => log.values.len() == 1 && columns > log.width.max(FEW_COLUMNS),
                    None => hints.channel_names.is_empty(),
                }
        })
    }

    /// Whether, beside a second clock, the columns are the model's channels, or one for a model of one.
    fn fits_model(&self) -> bool {
        let Self { sample, plan, options, .. } = *self;
        let trained = options.known_channels();
        let others = plan.free.iter().filter(|column| {
            !is_trained(sample, **column, options) && !sample.keeps_time(**column)
        });
        let lone = trained.len() <= 1 && plan.free.len() == 1;
        options.hints.is_some() && (lone || (!trained.is_empty() && others.count() == 0))
    }

    /// The label itself, text that repeats, or at either end the numbers of classes, `1, 2, 1, 3`,
    /// which a quiet channel could not be taken for: they stand beside fractions, or many values
    /// that vary far more, or very many.
    fn could_label_rows(&self, column: usize) -> bool {
        let Self { sample, plan, .. } = *self;
        let (place, at_end) = (CellPosition::Column(column), [plan.free.first(), plan.free.last()]);
        let is_apart = || {
            let profile = |column: usize| sample.profile(CellPosition::Column(column));
            let varies_more =
                || profile(plan.free[plan.free.len() / 2]).distinct >= 4 * profile(column).distinct;
            plan.free.len() > 2 * FEW_COLUMNS + 1
                || (plan.free.len() > FEW_COLUMNS + 1 && varies_more())
                || plan
                    .free
                    .iter()
                    .any(|&other| profile(other).fractions > 0 && !sample.keeps_time(other))
        };
        // Classes may be listed in turn too, so the less the table is like a log, the longer the cycle must be.
        let is_counter = || {
            let is_narrow = plan.free.len() <= 2 * FEW_COLUMNS + 1;
            let least_period =
                match self.options.segmented || (is_narrow && self.options.reads_recordings()) {
                    _ if self.many => 128.0,
                    true => 0.0,
                    false => 16.0,
                };
            counters::cycle(sample, &sample.groups(&[]), column)
                .is_some_and(|c| c.period >= least_period)
        };
        plan.label == Some(place)
            || (sample.is_text(column) && sample.profile(place).distinct * 2 <= sample.rows.len())
            || (at_end.contains(&Some(&column))
                && end_columns::numbers_classes(sample, place)
                && is_apart()
                && !is_counter())
    }

    /// Whether the rows are time points. The lines above give their rate, or there are twice as many as columns, their labels come in
    /// runs, and one of these holds:
    ///
    /// - the values are smooth down the rows, and there is a clock or there are few of them;
    /// - any two of: a clock, a label that comes back, at most six values.
    ///
    /// Numbered columns, such as `emg1, emg2`, must be few and smooth, with a label that comes back.
    fn is_log(&self) -> bool {
        let Self { sample, plan, numbered, .. } = *self;
        let tall = !sample.complete || sample.rows.len() >= 2 * plan.free.len();
        if sample.stated_rate.is_some() {
            return true;
        }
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
        let clock = time_column::clock(sample, &[&plan.id[..], &plan.free].concat());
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

//! Settles the roles in a long table, which has a row per time point, and makes its parser.

use super::plan::ColumnPlan;
use super::sample::{Cell, CellPosition, Record, Sample};
use super::trend::RowGroups;
use super::{answers, counters, dialect, long_roles, time_column, time_unit, trend};
use crate::error::Error;
use crate::message::quoted;
use crate::read::build::gap_filler::GapRule;
use crate::read::build::long_rows::{Blocks, LongParser};
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::read::text::number::Missing;
use crate::read::time::clock::Scale;
use crate::read::time::timestamps::is_shuffled;
use crate::settings::{BadLines, Column};
use crate::{limits, message, note};

/// A blank line parts two blocks unless the time goes on across it by at most so many usual steps.
const STRAY_BLANK_STEPS: f64 = 5.0;

/// The columns, and the rule for their gaps if the rows can be given as they come.
pub(super) fn columns(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(LongParser, Option<GapRule>), Error> {
    Error::check_limit(plan.free.len().max(plan.channels.len()), limits::MAX_CHANNELS, "channels")?;
    // The rows of a long table are equally wide, so their last cell is a column.
    plan.label = plan.label.map(|place| CellPosition::Column(sample.column(place)));
    let label = plan.label_column();
    plan.free.retain(|&column| Some(column) != label);
    settle_id_and_time(sample, plan, options)?;
    let in_blocks = plan.id.is_empty() && options.id.is_none() && sample.has_blocks(2);
    let series = if in_blocks { sample.blocks() } else { sample.groups(&plan.id) };
    if plan.channel_key.is_empty() && options.channel_key.is_none() {
        long_roles::find_channel_key(sample, plan, &series);
    }
    if !plan.label_settled {
        long_roles::find_label(sample, plan, &series, options, layout)?;
    }
    if plan.id.is_empty() && options.id.is_none() && options.reads_recordings() {
        long_roles::find_id(sample, plan, options, layout);
    } else if plan.id.len() > 1 && options.id.is_none() {
        let id: Vec<_> = plan.id.iter().map(|&column| sample.name(column)).collect();
        layout.note(note!(
            "id-columns",
            "{} together identify a series; {} changes that",
            names::list(&id),
            [id]
        ));
    }
    let series = if plan.id.is_empty() { series } else { sample.groups(&plan.id) };
    if let Some(label) = plan.label_column() {
        answers::check_classes(series.iter().filter_map(|rows| rows[0].cells.get(label)), options)?;
    }
    long_roles::check_one_sensor(sample, plan, &series, options)?;
    settle_channels(sample, plan, &series, options, layout)?;
    let (clock_spec, stamp_format) = time_unit::find(sample, plan, &series, options, layout);
    if matches!(clock_spec.scale, Scale::Count(_) | Scale::Order) {
        note_unused_time(sample, plan, options, layout);
    }

    let is_numeric = |column: usize| plan.values.contains(&column) || plan.time.contains(&column);
    let numeric = Vec::from_iter((0..sample.width).map(is_numeric));
    let is_numeric = |column: usize| numeric.get(column) == Some(&true);
    let notation = dialect::notation(sample, is_numeric, options)?;
    layout.decimal = notation.mark;
    let labels = dialect::label_parser(
        sample,
        sample.texts(plan.label),
        (is_numeric, notation),
        options,
        layout,
    )?;
    let steps = plan.time.last().map(|&time| trend::steps(&series, time)).unwrap_or_default();
    let shuffled =
        is_shuffled(steps.iter().filter(|&&step| step < 0.0).count(), steps.len().max(10));
    let step = trend::usual_step(&steps);
    let blocks = blocks(sample, plan, step, options, layout).filter(|_| !shuffled);
    let is_noisy = options.bad_lines == Some(BadLines::Skip);
    let kind = |&time: &usize| {
        let middle = sample.rows[sample.rows.len() / 2..].iter().take(3);
        let kinds = Vec::from_iter(
            middle.map(|row| Some(stamp_format.parse(row.text(time), notation)?.kind)),
        );
        kinds[0].filter(|_| {
            (is_noisy || options.reads_recordings()) && kinds.iter().all(|kind| *kind == kinds[0])
        })
    };
    let has_values = |&column: &usize| {
        let has_value = |row: &Record<'_>| row.cells.get(column).and_then(Cell::number).is_some();
        (sample.name(column), sample.rows.iter().map(has_value).collect())
    };
    let used = plan.id.iter().chain(&plan.time).chain(&plan.values).chain(&plan.channel_key);
    let used = used.chain(&plan.group).chain(&plan.weight).copied().chain(plan.label_column());
    let filled = sample.rows.iter().map(|row| row.width).max().unwrap_or(0).min(sample.width);
    let columns = LongParser {
        splitter: sample.splitter,
        notation,
        missing: Missing::new(&options.missing),
        width: sample.width,
        least_width: used.map(|column| column + 1).fold(filled, usize::max),
        label: plan.label_column(),
        labels,
        id: plan.id.clone(),
        time: plan.time.clone(),
        kinds: plan.time.iter().map(kind).collect(),
        clock_spec,
        axis: plan.time_is_axis.then(|| sample.names.get(plan.time[0]).cloned()),
        stamp_format,
        is_noisy,
        channel_key: plan.channel_key.clone(),
        channels: plan.values.clone(),
        names: plan.values.iter().map(|&column| sample.name(column)).collect(),
        group: plan.group,
        weight: plan.weight,
        blank: plan.blank.clone(),
        blocks,
    };
    let streams = options.segmented && !shuffled && plan.channel_key.is_empty();
    let placeholder = plan.values.is_empty().then(|| (String::new(), Vec::new()));
    let channels = plan.values.iter().map(has_values).chain(placeholder);
    Ok((columns, streams.then(|| GapRule::new(channels, options))))
}

fn settle_id_and_time(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    options: &ReadOptions,
) -> Result<(), Error> {
    if options.id.is_none() {
        long_roles::check_ids(sample, plan, options)?;
    }
    let mut id = long_roles::series_id(sample, &plan.id, options);
    // In a recording, an id that is new on every row only counts the rows.
    let time_runs = plan.time.last().is_none_or(|&time| sample.keeps_time(time));
    let time_moves = plan
        .time
        .last()
        .is_none_or(|&time| sample.profile(CellPosition::Column(time)).distinct > 1);
    let counts = |&column: &usize| {
        let is_new = || {
            sample.rows.len() >= trend::ENOUGH_ROWS
                && !sample.profile(CellPosition::Column(column)).repeats()
        };
        (time_runs && sample.keeps_time(column))
            || counters::only_wraps(sample, &sample.groups(&[]), column)
                && options.reads_recordings()
                && time_moves
                && time_runs
            || (options.reads_recordings() && time_moves && is_new())
    };
    id.retain(|column| options.id.is_some() || !counts(column));
    let counters: Vec<_> = plan.id.iter().copied().filter(|column| !id.contains(column)).collect();
    plan.id = id;
    if let Some(group) = plan.group.filter(|_| plan.id.is_empty()) {
        plan.ignored.retain(|&column| column != group);
        plan.id.push(group);
    }
    time_column::settle(sample, plan, counters, options)
}

fn settle_channels(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    series: &RowGroups<'_, '_>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<(), Error> {
    let mut channels = plan.channels.clone();
    if channels.is_empty() {
        // Text with digits in front, such as `1.5 V`, is a channel with bad numbers.
        let is_note = |&column: &usize| {
            let numeric =
                |cell: &Cell<'_>| cell.text.trim_start_matches('-').starts_with(char::is_numeric);
            let counts_rows = names::meaning(&sample.name(column)) == Some(Meaning::Index);
            // A column of comments may have nothing but its name, and no cell in any row.
            let is_unused = sample.is_empty(column)
                && (names::is_remark(&sample.name(column))
                    || sample.rows.iter().all(|row| row.width <= column));
            is_unused
                || (sample.is_text(column)
                    && (counts_rows
                        || long_roles::is_constant(series, column)
                        || !sample.cells(CellPosition::Column(column)).any(numeric)))
        };
        let notes: Vec<_>;
        (notes, channels) = plan.free.iter().partition(|column| is_note(column));
        plan.unasked.extend(notes);
        if plan.time.is_empty() && options.time.is_none() && channels.len() > 1 {
            long_roles::check_no_counter(sample, series, &channels)?;
        }
        let (time, label) = (plan.time.last().copied(), plan.label_column());
        let is_copy = |&column: &usize| {
            time_column::is_second_clock(sample, series, time, column, options)
                || label.is_some_and(|label| {
                    long_roles::is_second_label(sample, label, column, options)
                })
        };
        let (copies, others): (Vec<_>, Vec<_>) = channels.iter().copied().partition(is_copy);
        if !others.is_empty() {
            plan.unasked.extend(copies);
            channels = others;
        }
        if options.hints.is_none() && channels.len() > 1 {
            long_roles::note_constants(sample, series, &channels, layout);
        }
    } else {
        plan.ignored.append(&mut plan.free);
    }
    let needs_values =
        !(options.values_optional && plan.label.is_some() && plan.channel_key.is_empty());
    if (channels.is_empty() && needs_values) || (!plan.channel_key.is_empty() && channels.len() > 1)
    {
        let problem = format!("found {} columns of values", channels.len());
        return Err(Error::ambiguous(
            problem,
            message!("name the ones to read with {}", [channels]),
        ));
    }
    if sample.has_header() && plan.channel_key.is_empty() {
        layout.channels = channels.iter().map(|&column| sample.name(column)).collect();
        layout.units = channels.iter().map(|&column| sample.unit(column).to_owned()).collect();
        if layout.units.iter().all(String::is_empty) {
            layout.units.clear();
        }
    }
    plan.values = channels;
    Ok(())
}

/// A model that was trained with `time = none` leaves out the times of a new file too.
fn note_unused_time(
    sample: &Sample<'_>,
    plan: &ColumnPlan,
    options: &ReadOptions,
    layout: &mut Layout,
) {
    let has_rate = options.hints.as_ref().is_some_and(|hints| hints.rate.is_some());
    let is_time = |&&column: &&usize| {
        names::meaning(&sample.name(column)) == Some(Meaning::Time) && sample.keeps_time(column)
    };
    if has_rate
        && options.time != Some(Column::None)
        && let Some(name) = plan.ignored.iter().find(is_time).map(|&column| sample.name(column))
    {
        layout.note(note!(
            "time-unused",
            "{} is left out, so it does not set the sampling rate; to use it, give its name to {}",
            quoted(&name),
            [time]
        ));
    }
}

/// Whether blank lines part the series: if nothing else does, and they do not follow every row.
fn blocks(
    sample: &Sample<'_>,
    plan: &ColumnPlan,
    step: Option<f64>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Option<Blocks> {
    if !plan.id.is_empty() {
        return None;
    }
    let longest_step = STRAY_BLANK_STEPS * step.unwrap_or(0.0);
    let parts = |pair: &[Record<'_>]| {
        let time = |row: &Record<'_>| row.time(*plan.time.last()?);
        let step = time(&pair[1]).zip(time(&pair[0])).map(|(now, last)| now - last);
        pair[1].after_blank && step.is_none_or(|step| !(0.0..=longest_step).contains(&step))
    };
    let partings = sample.rows.windows(2).filter(|pair| parts(pair)).count();
    let wanted = options.id.is_none() && (partings + 1) * 2 <= sample.rows.len().max(2);
    if wanted && partings > 0 {
        layout.note(note!(
            "blank-lines",
            "blank lines split the file into series; {} joins them",
            [id = "none"]
        ));
    } else if !options.reads_recordings() {
        layout
            .note(note!("one-series", "there is no id column, so the file is read as one series"));
    }
    wanted.then_some(Blocks { seen: partings > 0, longest_step })
}

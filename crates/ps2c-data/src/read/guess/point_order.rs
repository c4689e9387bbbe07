//! The order of a wide table's time points, and what they stand for.

use std::collections::BTreeMap;

use super::numbered::NumberedColumns;
use super::sample::{Sample, is_monotone};
use crate::error::Error;
use crate::read::build::row::CellUse;
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::options::ReadOptions;
use crate::read::options::hints::Hints;
use crate::series::Axis;
use crate::settings::Format;
use crate::{limits, message, note};

/// Gives each value its channel and position, if the names call for other than the file's order:
/// `x_0, y_0, x_1, y_1`, or `t0, t10, t1`.
pub(super) fn by_number(
    runs: &[NumberedColumns],
    values: usize,
    roles: &mut [CellUse],
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<bool, Error> {
    let counted = runs.iter().map(NumberedColumns::counted).collect::<Option<Vec<_>>>();
    let is_counted = counted.is_some();
    let Some(channels) = counted.or_else(|| on_one_axis(runs)) else { return Ok(false) };
    let Some(first) = channels.first() else { return Ok(false) };
    let rectangular =
        first.len() * channels.len() == values && channels.iter().all(|c| c.len() == first.len());
    // Lags count backwards.
    let lags = runs[0].stem.to_lowercase().contains("lag");
    let has_digits =
        runs.iter().any(|run| run.stem.contains(char::is_numeric) && !run.names_channels());
    // A model of one channel as long as the whole row was trained on the columns in the file's order.
    let is_one_channel =
        |hints: &Hints| hints.channel_names.is_empty() && hints.lengths.contains(&values);
    if !rectangular
        || lags
        || (runs.len() == 1 && (first.is_sorted() || has_digits))
        || (has_digits && runs.iter().all(|run| names::is_period(&run.stem)))
        || ((has_digits || !is_counted) && options.hints.as_ref().is_some_and(is_one_channel))
    {
        return Ok(false);
    }
    if has_digits || !is_counted {
        let stems = names::list(&Vec::from_iter(runs.iter().map(|run| &run.stem)));
        layout.note(note!(
            "channels-by-name",
            "the columns are read as the channels {stems}; {} and {} make each row one channel",
            [header = "no"],
            [skip = layout.header_line.unwrap_or(1)]
        ));
    }
    Error::check_limit(runs.len(), limits::MAX_CHANNELS, "channels")?;
    for (channel, columns) in channels.iter().enumerate() {
        for (position, &column) in columns.iter().enumerate() {
            roles[column] = CellUse::Point { channel, position };
        }
    }
    if runs.len() > 1 {
        layout.channels = runs.iter().map(|run| run.stem.clone()).collect();
    } else {
        layout.note(note!("column-order", "the columns were sorted by the numbers in their names"));
    }
    Ok(true)
}

/// The columns of each run, if there are several runs and all have the same numbers in one order, as
/// in `x_10, x_20, y_10, y_20`.
fn on_one_axis(runs: &[NumberedColumns]) -> Option<Vec<Vec<usize>>> {
    let [first, _, ..] = runs else { return None };
    let numbers = |run: &NumberedColumns| Vec::from_iter(run.columns.iter().map(|column| column.1));
    let axis = numbers(first);
    (is_monotone(&axis) && runs.iter().all(|run| numbers(run) == axis)).then(|| {
        runs.iter().map(|run| run.columns.iter().map(|column| column.0).collect()).collect()
    })
}

/// Puts the values in the order that their names had in the known table, if that was another.
pub(super) fn as_known(
    sample: &Sample<'_>,
    values: &[usize],
    roles: &mut [CellUse],
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<bool, Error> {
    let known =
        options.known().filter(|known| known.format == Format::Wide && known.channels.len() < 2);
    let Some(known) = known.filter(|_| sample.has_header()) else { return Ok(false) };
    let places = known.places_by_name(values.iter().map(|&column| &*sample.names[column]));
    let order: Vec<_> = known.values.iter().filter_map(|&column| places[column]).collect();
    if order.is_sorted() {
        return Ok(false);
    }
    if order.len() != values.len() || order.len() != known.values.len() {
        let problem = "the time points have some of the training data's names, in another order";
        return Err(Error::ambiguous(
            problem,
            message!(
                "reorder them, or give {} {} to read by position",
                [header = "no"],
                [skip = 1]
            ),
        ));
    }
    for (position, place) in order.into_iter().enumerate() {
        roles[values[place]] = CellUse::Point { channel: 0, position };
    }
    layout.note(note!(
        "column-order",
        "the columns were reordered by name to match the training data"
    ));
    Ok(true)
}

/// The numbers in the names of `values`, if they do more than count: `900, 903.7` or `900nm, 902nm`.
pub(super) fn axis(runs: &[NumberedColumns], values: &[usize]) -> Option<Axis> {
    let [run] = runs else { return None };
    let numbers = BTreeMap::from_iter(run.columns.iter().copied());
    let values: Vec<f64> = values.iter().map(|c| numbers.get(c).copied()).collect::<Option<_>>()?;
    (run.counted().is_none() && is_monotone(&values))
        .then_some(Axis::Positions { name: None, values })
}

//! Recordings that each become one series.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

use ps2c_signal::Pace;
use rayon::prelude::*;

use super::axis::Interpolation;
use super::counts::Counts;
use super::rate::Times;
use super::settings::Settings;
use crate::series::channels;
use crate::{Collection, Error};

/// The series at the settings's rate, or None if they all are already.
pub(super) fn resample(
    settings: &Settings,
    data: &Collection,
    counts: &mut Counts,
) -> Result<Option<Collection>, Error> {
    let Some(target) = settings.target else {
        let reading = Interpolation::new(settings.trained_axis.as_ref(), data);
        counts.interpolated |= reading.is_some();
        return reading.map(|reading| reading.apply(data)).transpose();
    };
    // The times in one table may be shares of a cycle, or in another unit than in training.
    let is_kept = |row: usize, pace: Pace| {
        let length = data.series(row).len();
        let resampled = (length as f64 * target.rate() / pace.rate()).round() as usize;
        let loses_length = |lengths: &RangeInclusive<usize>| {
            lengths.contains(&length) && !lengths.contains(&resampled)
        };
        data.recordings().is_some_and(|all| all[row].file.is_none())
            && !pace.matches(target.rate())
            && settings.trained_lengths.as_ref().is_some_and(loses_length)
    };
    let kept = AtomicUsize::new(0);
    let convert = |row: usize| {
        let (times, series) = (Times::of(data, row, settings.assumed), data.series(row));
        let Some(pace) = times.pace() else { return Ok(None) };
        if is_kept(row, pace) {
            kept.fetch_add(1, Ordering::Relaxed);
            return Ok(None);
        }
        let all = || times.all(series.len());
        let has_break = || all().windows(2).any(|pair| pace.is_break(pair[1] - pair[0]));
        let bridged = || (target.is_on_grid() && has_break()).then_some(ps2c_signal::Change::Grid);
        let Some(change) = target.change(pace).or_else(bridged) else { return Ok(None) };
        let name = |error: ps2c_signal::Error| Error::from(error).about(data, row);
        let values = match times.even_rate() {
            Some(rate) => target.convert_even(rate, &channels(series)),
            None => target.convert(&all(), &channels(series)),
        };
        Ok(Some((change, values.map_err(name)?)))
    };
    let converted: Vec<Result<_, Error>> = (0..data.len()).into_par_iter().map(convert).collect();
    let converted = converted.into_iter().collect::<Result<Vec<_>, _>>()?;
    counts.kept += kept.into_inner();
    if converted.iter().all(Option::is_none) {
        return Ok(None);
    }
    converted.iter().flatten().for_each(|(change, _)| counts.count(*change));
    let series = converted.iter().zip(data.iter()).map(|(converted, series)| match converted {
        Some((_, values)) => values.iter().map(Vec::as_slice).collect(),
        None => channels(series),
    });
    Ok(Some(data.with_values(series)?))
}

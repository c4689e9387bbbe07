//! A whole recording at the sampling rate of training, from which windows are cut at chosen places.

use std::ops::Range;

use ps2c_data::{Part, Span};
use ps2c_signal::{Segment, Segmenter, mirrored};

use super::counts::Counts;
use super::rate::Times;
use super::segments::time;
use super::settings::Settings;
use crate::{Collection, Error};

/// The parts of a recording that have no break in their times.
pub(super) struct Stretches<'a> {
    pub(super) all: Vec<Segment>,
    times: Times<'a>,
}

/// Refuses recordings that come in pieces, since an annotation may be in any piece.
pub(super) fn check_whole(batch: &Collection, setting: &str) -> Result<(), Error> {
    if batch.recordings().is_some_and(|all| all.iter().any(|one| one.part != Part::Whole)) {
        return Err(Error::Recording(format!("for {setting}, recordings must be read whole")));
    }
    Ok(())
}

/// The `length` points around `middle`, mirrored where they hang over an end.
pub(super) fn cut_around(channels: &[Vec<f64>], middle: usize, length: usize) -> Vec<Vec<f64>> {
    let first = middle as isize - (length / 2) as isize;
    let cut = |all: &Vec<f64>| {
        (first..first + length as isize).map(|at| all[mirrored(at, all.len())]).collect()
    };
    channels.iter().map(cut).collect()
}

impl<'a> Stretches<'a> {
    /// Those that hold at least half a window of `length` points.
    pub(super) fn of(
        settings: &Settings,
        batch: &'a Collection,
        row: usize,
        length: usize,
        counts: &mut Counts,
    ) -> Result<Self, Error> {
        let (times, series) = (Times::of(batch, row, settings.assumed), batch.series(row));
        let mut segmenter = Segmenter::new(series.channels(), None, 1, settings.target)?;
        let (mut values, channels) =
            (vec![0.0; series.channels()], crate::series::channels(series));
        for point in 0..series.len() {
            values.iter_mut().zip(&channels).for_each(|(value, channel)| *value = channel[point]);
            segmenter.push(times.at(point, 0), &values, 0)?;
        }
        segmenter.finish()?;
        counts.add(&segmenter);
        let (all, short): (Vec<_>, Vec<_>) =
            segmenter.take().partition(|one| one.channels[0].len() > length / 2);
        counts.add_short(short.iter().map(|stretch| stretch.rows.len()));
        Ok(Self { all, times })
    }

    pub(super) fn length(&self, stretch: usize) -> usize {
        self.all[stretch].channels[0].len()
    }

    /// The stretch that has the middle of these points of the recording, and their places in it.
    pub(super) fn find(&self, points: &Range<usize>) -> Option<(usize, Range<usize>)> {
        let middle = points.start.midpoint(points.end);
        let stretch = self.all.partition_point(|stretch| stretch.rows.end <= middle);
        let Segment { rows, times, .. } =
            self.all.get(stretch).filter(|one| one.rows.contains(&middle))?;
        let length = self.length(stretch);
        let place = |row: usize| match row.clamp(rows.start, rows.end - 1) {
            row if rows.len() == length => row - rows.start,
            row => ((self.times.at(row, 0) - times.start) / (times.end - times.start)
                * length as f64)
                .round() as usize,
        };
        Some((stretch, place(points.start)..place(points.end - 1) + 1))
    }

    /// The recording's point, before any resampling, at this place in a stretch.
    pub(super) fn source_point(&self, stretch: usize, place: usize) -> usize {
        let rows = &self.all[stretch].rows;
        rows.start + place * rows.len() / self.length(stretch)
    }

    /// The values of the window around a point of a stretch, and where the window lies.
    pub(super) fn window(
        &self,
        (stretch, middle): (usize, usize),
        length: usize,
    ) -> (Vec<Vec<f64>>, Span) {
        let (Segment { channels, times, breaks, .. }, points) =
            (&self.all[stretch], self.length(stretch));
        let row = |place: usize| self.source_point(stretch, place);
        let at = |place: usize| {
            let share = place as f64 / points as f64;
            self.times
                .in_seconds
                .then(|| time(self.times.origin, times.start + share * (times.end - times.start)))
        };
        let (start, end) =
            (middle.saturating_sub(length / 2), points.min(middle + length - length / 2));
        let mut span = Span::default();
        (span.points, span.times) =
            (row(start)..row(end), at(start).zip(at(end)).map(|(a, b)| a..b));
        (span.breaks, span.middle) = (*breaks, Some((row(middle), at(middle))));
        (cut_around(channels, middle, length), span)
    }
}

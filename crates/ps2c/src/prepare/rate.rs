//! The rates of recordings.

use std::borrow::Cow;

use ps2c_data::{Clock, Cutting};
use ps2c_signal::{Pace, Target};

use super::label_runs::{Faults, Labelling};
use crate::Collection;

/// So many stretches between breaks, of at most so many points, are packets that were stamped late.
const BURST: usize = 32;

/// From one burst to the next, this many times the usual wait is a pause in the recording.
const PAUSE: f64 = 5.0;

/// The times of a recording's points.
pub(super) struct Times<'a> {
    listed: Option<&'a [f64]>,
    /// What a listed time, or else a point's number, is divided by.
    rate: f64,
    pub(super) origin: f64,
    /// Whether the times are seconds, and not counts of points.
    pub(super) in_seconds: bool,
}

impl<'a> Times<'a> {
    /// Those of a series, which has the rate `assumed` if it has none of its own.
    pub(super) fn of(data: &'a Collection, row: usize, assumed: Option<f64>) -> Self {
        let assumed = data.provenance().rate().or(assumed);
        let (listed, rate, origin) = match data.recordings().and_then(|all| all[row].clock.as_ref())
        {
            Some(Clock::Seconds { origin, times }) => (Some(&times[..]), Some(1.0), *origin),
            Some(Clock::Rate(rate)) => (None, Some(*rate), 0.0),
            Some(Clock::Counts(counts)) => (Some(&counts[..]), assumed, 0.0),
            _ => (None, assumed, 0.0),
        };
        Self { listed, rate: rate.unwrap_or(1.0), origin, in_seconds: rate.is_some() }
    }

    /// The time of a point of a piece that follows `before` others.
    pub(super) fn at(&self, point: usize, before: usize) -> f64 {
        self.listed.map_or((before + point) as f64, |times| times[point]) / self.rate
    }

    pub(super) fn all(&self, points: usize) -> Cow<'a, [f64]> {
        match self.listed {
            Some(times) if self.rate == 1.0 => times.into(),
            _ => (0..points).map(|point| self.at(point, 0)).collect(),
        }
    }

    /// The rate, if it alone gives the times.
    pub(super) fn even_rate(&self) -> Option<f64> {
        self.listed.is_none().then_some(self.rate)
    }

    /// See [`Timing::spread_rate`]. It is measured from the start of each burst to that of the next,
    /// unless the recording breaks between them.
    fn spread_rate(&self, points: usize) -> Option<f64> {
        let (times, pace) = (self.listed.filter(|_| self.in_seconds)?, self.pace());
        let starts_burst = |&point: &usize| {
            let step = (times[point] - times[point - 1]) / self.rate;
            step > 0.0 && pace.is_none_or(|pace| pace.is_break(step))
        };
        let starts = Vec::from_iter((1..points).filter(starts_burst));
        let turn = |pair: &[usize]| (pair[1] - pair[0], self.at(pair[1], 0) - self.at(pair[0], 0));
        let mut turns = Vec::from_iter(starts.windows(2).map(turn));
        turns.sort_by(|a, b| a.1.total_cmp(&b.1));
        let longest = PAUSE * turns.get(turns.len() / 2)?.1;
        turns.retain(|turn| turn.1 <= longest);
        let (count, seconds) = turns.iter().fold((0, 0.0), |sum, t| (sum.0 + t.0, sum.1 + t.1));
        let rate = count as f64 / seconds;
        let is_bursty = starts.len() >= BURST && starts.len() * BURST >= points;
        let wanted = (pace.is_none() || is_bursty) && times.is_sorted() && rate.is_normal();
        format!("{rate:.2e}").parse().ok().filter(|_| wanted)
    }

    pub(super) fn pace(&self) -> Option<Pace> {
        match self.listed {
            Some(times) => Pace::of(times.iter().map(|time| time / self.rate)),
            None => Pace::of([0.0, self.rate.recip()]),
        }
    }
}

/// The rate of a series, if it has times in seconds.
pub(super) fn own(data: &Collection, row: usize) -> Option<f64> {
    pace(data, row).map(Pace::rate)
}

/// Whether any of the series has times in seconds.
pub(super) fn any_in_seconds(data: &Collection) -> bool {
    (0..data.len()).any(|row| Times::of(data, row, None).in_seconds)
}

fn pace(data: &Collection, row: usize) -> Option<Pace> {
    Some(Times::of(data, row, None)).filter(|times| times.in_seconds)?.pace()
}

/// The rate for training on these series, if they have any. If they are left at different rates,
/// `mixed` gets the lowest and the highest.
pub(super) fn shared(
    data: &Collection,
    cutting: &Cutting,
    mixed: &mut Option<(f64, f64)>,
) -> Option<f64> {
    let Some(recordings) = data.recordings() else { return data.provenance().rate() };
    let mut paces: Vec<Pace> = (0..data.len()).filter_map(|row| pace(data, row)).collect();
    paces.sort_by(|a, b| a.rate().total_cmp(&b.rate()));
    let median = paces.get(paces.len() / 2)?.rate();
    // The times in one table may be anything that orders its points, such as shares of a cycle.
    let is_one_table = recordings.iter().all(|recording| recording.file.is_none());
    if is_one_table && cutting.segment.is_none() && !paces.iter().all(|pace| pace.matches(median)) {
        *mixed = Some((paces[0].rate(), paces[paces.len() - 1].rate()));
        return None;
    }
    Target::new(median).ok().map(Target::rate)
}

/// A summary of the timestamps and the labels of some recordings.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// The lowest, the median and the highest sampling rate in hertz, if any recording has one.
    pub rates: Option<[f64; 3]>,
    /// The sampling rate that spreads the points evenly, to three digits. It is given only if the
    /// timestamps mostly repeat or come in short bursts, so that their differences do not show the
    /// rate.
    pub spread_rate: Option<f64>,
    /// Whether every recording is evenly sampled, apart from its breaks.
    pub even: bool,
    /// The total duration in seconds, without breaks, if every recording has a sampling rate.
    pub seconds: Option<f64>,
    /// The number of breaks in the timestamps.
    pub breaks: usize,
    /// The length in points of each run that has one label and no break, in order.
    pub runs: Vec<(Option<String>, usize)>,
}

impl Timing {
    /// Whether any run has a label.
    pub fn has_labels(&self) -> bool {
        self.runs.iter().any(|run| run.0.is_some())
    }

    /// As [`of`](Self::of), for annotations that [stand alone](Cutting::keeps_annotations_apart): each
    /// is one run, even where others overlap it. The notes are on those that overlap or lie outside.
    pub fn of_annotations(recordings: &Collection, cutting: &Cutting) -> (Self, Vec<String>) {
        let (mut runs, mut faults) = (Vec::new(), Faults::default());
        let as_given = &Cutting::new().events(true);
        for (row, series) in recordings.iter().enumerate() {
            let labelling =
                Labelling { data: recordings, row, cutting: as_given, assumed: cutting.rate };
            let mut end = 0;
            for event in labelling.events(&mut faults) {
                runs.extend((event.points.start > end).then(|| (None, event.points.start - end)));
                runs.push((Some(event.label.into()), event.points.len()));
                end = end.max(event.points.end);
            }
            runs.extend((series.len() > end).then(|| (None, series.len() - end)));
        }
        let notes = faults.notes(cutting).map(String::from).collect();
        (Self { runs, ..Self::of(recordings, cutting.rate) }, notes)
    }

    /// Measures `recordings`. Those without timestamps are given the sampling rate `assumed`.
    pub fn of(recordings: &Collection, assumed: Option<f64>) -> Self {
        let mut timing = Self { even: true, seconds: Some(0.0), ..Self::default() };
        let (mut rates, as_given) = (Vec::new(), Cutting::new());
        for (row, series) in recordings.iter().enumerate() {
            let times = Times::of(recordings, row, assumed);
            let pace = times.pace();
            let rate = pace.filter(|_| times.in_seconds).map(Pace::rate);
            rates.extend(rate);
            timing.spread_rate = timing.spread_rate.or_else(|| times.spread_rate(series.len()));
            timing.even &= pace.is_none_or(Pace::is_even);
            timing.seconds =
                timing.seconds.zip(rate).map(|(sum, rate)| sum + series.len() as f64 / rate);
            let step = |point: usize| times.at(point, 0) - times.at(point - 1, 0);
            let labelling = Labelling { data: recordings, row, cutting: &as_given, assumed };
            for (points, label) in labelling.runs(&mut Faults::default()) {
                let mut start = points.start;
                for point in points.start.max(1)..points.end {
                    if pace.is_some_and(|pace| pace.is_break(step(point))) {
                        timing.breaks += 1;
                        timing.runs.extend(
                            (point > start).then(|| (label.map(String::from), point - start)),
                        );
                        start = point;
                    }
                }
                timing.runs.push((label.map(String::from), points.end - start));
            }
        }
        rates.sort_by(f64::total_cmp);
        timing.rates = rates.last().map(|&highest| [rates[0], rates[rates.len() / 2], highest]);
        timing
    }
}

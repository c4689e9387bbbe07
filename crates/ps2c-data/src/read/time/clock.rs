//! From the stamps of a recording to seconds.

use super::packets::{Packets, Spacer};
use super::stamp::{DAY, EPOCH, HOUR, StampKind, TICKS_PER_UNIT};
use super::timestamps::Timestamps;
use crate::message::Note;
use crate::note;
use crate::read::layout::Layout;
use crate::series::Clock;
use crate::settings::TimeUnit;

/// Where numbers start again: at the end of a register, or of a day in seconds or milliseconds.
pub(crate) const NUMBER_PERIODS: [i128; 7] =
    [1 << 8, 1 << 16, 1 << 24, 1 << 31, 1 << 32, 86_400, 86_400_000];
/// In hours: `59:59.9` and the end of summer time, `12:59:59` with no AM or PM, and `59:59`.
const HOUR_PERIODS: [i128; 3] = [1, 12, 60];

pub(crate) fn restart_note() -> Note {
    note!("clock-restart", "the timestamps go backwards, and the rows keep the file's order")
}

/// What the stamps of a column measure.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    /// Time, in this unit. Dates and times of day are in seconds.
    Time(TimeUnit),
    /// Time, at so many to the second.
    Ticks(f64),
    /// Points, each adding so much.
    Count(f64),
    /// Only the order of the points.
    Order,
}

/// How to read the clock of a table.
#[derive(Clone, Copy)]
pub(crate) struct ClockSpec {
    pub(crate) scale: Scale,
    /// The usual step of the stamps as they are written, or 0 if it is not known.
    pub(crate) step: f64,
    /// The seconds at which a table without stamps starts.
    pub(crate) start: f64,
    /// If the rows come in packets, and are to be spaced evenly.
    pub(crate) packets: Option<Packets>,
}

impl ClockSpec {
    /// If a step back is a wrap, after which the clock runs on, what it falls short by.
    pub(crate) fn wrap(self, step: i128, kind: Option<StampKind>) -> Option<i128> {
        let usual = self.step * TICKS_PER_UNIT as f64;
        // A period of few steps is too easily met by a restart, or by two rows that changed places.
        let least = usual * if kind == Some(StampKind::Number) { 250.0 } else { 3.0 };
        let runs_on = |&period: &i128| {
            (0.5..=1.5).contains(&((step + period) as f64 / usual)) && period as f64 >= least
        };
        match kind? {
            StampKind::Number => {
                NUMBER_PERIODS.into_iter().map(|period| period * TICKS_PER_UNIT).find(runs_on)
            }
            kind => {
                let midnight = kind == StampKind::TimeOfDay && (-DAY..-DAY / 2).contains(&step);
                let mut periods = HOUR_PERIODS.into_iter().map(|hours| hours * HOUR);
                periods.find(runs_on).or(midnight.then_some(DAY))
            }
        }
    }
}

/// Follows the time along one recording.
#[derive(Clone, Copy)]
pub(crate) struct ClockReader {
    clock_spec: ClockSpec,
    /// The last point's time, under each order of dates that is still possible.
    last: Option<[Option<i128>; 3]>,
    origin: f64,
    elapsed: i128,
    count: f64,
    spacer: Spacer,
}

impl ClockReader {
    pub(crate) fn new(clock_spec: ClockSpec) -> Self {
        Self {
            clock_spec,
            last: None,
            origin: 0.0,
            elapsed: 0,
            count: -1.0,
            spacer: Spacer::default(),
        }
    }

    /// The time of the next point, since the first. None if the stamps only give an order.
    pub(crate) fn read(
        &mut self,
        timestamps: &Timestamps,
        point: usize,
        line: u64,
        layout: &mut Layout,
    ) -> Option<f64> {
        if self.clock_spec.scale == Scale::Order {
            return None;
        }
        let now = timestamps.readings(point);
        match self.last.replace(now) {
            None => self.origin = origin(now, timestamps.kind()) as f64 / TICKS_PER_UNIT as f64,
            Some(last) => {
                // From 01/02 to 02/02 is a day or a month, and a recording takes the shorter step.
                let steps = now.iter().zip(last).filter_map(|(now, last)| Some((*now)? - last?));
                let step = steps.min_by_key(|step| step.abs()).unwrap_or(0);
                self.elapsed += step;
                if step < 0 {
                    let period = self.clock_spec.wrap(step, timestamps.kind());
                    self.elapsed += period.unwrap_or(0);
                    note_jump(period.is_some(), self.clock_spec.scale, line, layout);
                }
            }
        }
        let elapsed = (self.elapsed / TICKS_PER_UNIT) as f64
            + (self.elapsed % TICKS_PER_UNIT) as f64 / TICKS_PER_UNIT as f64;
        Some(match (self.clock_spec.scale, self.clock_spec.packets) {
            (Scale::Count(step), _) => self.count(elapsed, step),
            (_, Some(packets)) => self.spacer.next(self.seconds(elapsed), packets),
            _ => self.seconds(elapsed),
        })
    }

    fn seconds(&self, stamp: f64) -> f64 {
        match self.clock_spec.scale {
            Scale::Time(unit) => unit.to_seconds(stamp),
            Scale::Ticks(rate) => stamp / rate,
            Scale::Count(_) | Scale::Order => stamp,
        }
    }

    /// A count that was saved to five digits, as `1.0001e+05`, is the next one if it rounds to it.
    fn count(&mut self, elapsed: f64, step: f64) -> f64 {
        let (shown, next) = (self.origin + elapsed, self.count + 1.0);
        let rounded = shown >= 1e5 && shown % 10.0 == 0.0;
        let is_next = rounded && (elapsed - next * step).abs() <= 1e-4 * shown;
        self.count = if is_next { next } else { elapsed / step };
        self.count
    }

    /// The clock of points at these times, which are the numbers of their rows if none was read.
    /// Those say something only if there is a rate, or rows were `left_out`.
    pub(crate) fn clock(&self, mut times: Vec<f64>, left_out: bool) -> Option<Clock> {
        match self.clock_spec.scale {
            Scale::Order => left_out.then_some(Clock::Counts(times)),
            Scale::Count(_) => Some(Clock::Counts(times)),
            Scale::Time(_) | Scale::Ticks(_) => {
                if self.last.is_none() {
                    times.iter_mut().for_each(|row| *row = self.seconds(*row));
                }
                Some(Clock::Seconds {
                    origin: self.clock_spec.start + self.seconds(self.origin),
                    times,
                })
            }
        }
    }
}

fn note_jump(wraps: bool, scale: Scale, line: u64, layout: &mut Layout) {
    if wraps {
        layout.counts.wraps += 1;
        layout.note(note!("clock-wrap", "the timestamps wrap around, and were unwrapped"));
    } else {
        layout.counts.restarts += 1;
        let note = match scale {
            Scale::Count(_) => note!(
                "clock-restart",
                "{}; if it is only a counter that wraps, {} leaves it out",
                restart_note(),
                [ignore]
            ),
            _ => restart_note(),
        };
        layout.note_at(line, note);
    }
}

/// A date counts from 1970, or from its own midnight if it can be read in two ways.
fn origin(readings: [Option<i128>; 3], kind: Option<StampKind>) -> i128 {
    let mut readings = readings.into_iter().flatten();
    let first = readings.next().unwrap_or(0);
    match kind {
        Some(StampKind::Date) if readings.any(|other| other != first) => first.rem_euclid(DAY),
        // pandas writes a duration as a number of days, which are not those of a calendar.
        Some(StampKind::Date) if first > EPOCH / 2 => first - EPOCH,
        _ => first,
    }
}

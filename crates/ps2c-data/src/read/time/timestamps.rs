//! Putting the points of a series in order of time.

use super::stamp::{DAY, ORDERS, Stamp, StampKind};
use crate::error::Error;
use crate::message;
use crate::message::quoted;
use crate::read::text::number::Notation;
use crate::settings::DateOrder;

/// A time, from one column or from two such as a date and a time of day.
pub(crate) type Time = [i128; 2];

/// The times of a run of points, with the ways of reading their dates that are still possible.
pub(crate) struct Timestamps {
    /// `columns` stamps for each point.
    stamps: Vec<Stamp>,
    columns: usize,
    /// The kind of each column's first stamp.
    kinds: [Option<StampKind>; 2],
    /// Never empty.
    orders: Vec<DateOrder>,
}

pub(crate) fn parse_stamp(cell: &str, notation: Notation) -> Result<Stamp, Error> {
    Stamp::parse(cell, notation).ok_or_else(|| not_a_time(cell))
}

pub(crate) fn not_a_time(cell: &str) -> Error {
    let problem = match cell {
        "" => "the time is missing".to_owned(),
        _ => format!("the time {} is not a number, a date or a time of day", quoted(cell)),
    };
    Error::ambiguous(
        problem,
        message!("correct it, or give {} to keep the file's order", [time = "none"]),
    )
}

pub(crate) fn mixed_times() -> Error {
    Error::malformed("the times mix numbers, dates and times of day")
}

/// Whether more than one step in ten goes back. Fewer are wraps and restarts.
pub(crate) fn is_shuffled(back: usize, steps: usize) -> bool {
    back * 10 > steps
}

/// Whether `times` run forward but for jumps back that are wraps or restarts, and so are in their
/// true order. They are not if they are shuffled, or if the rows after a jump only came late: those
/// fill holes among the others.
pub(crate) fn restarts(times: &[f64]) -> bool {
    let mut steps = Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]));
    let back = steps.iter().filter(|&&step| step < 0.0).count();
    if back == 0 || is_shuffled(back, steps.len()) {
        return false;
    }
    steps.retain(|&step| step > 0.0);
    let middle = steps.len() / 2;
    let usual = if steps.is_empty() {
        0.0
    } else {
        *steps.select_nth_unstable_by(middle, f64::total_cmp).1
    };
    let (mut in_order, mut late) = (Vec::<f64>::new(), Vec::new());
    for &time in times {
        let is_late = in_order.last().is_some_and(|&last| time < last);
        if is_late { &mut late } else { &mut in_order }.push(time);
    }
    let fills_hole = |&time: &f64| match in_order.partition_point(|&other| other < time) {
        0 => time < in_order[0] && in_order[0] - time <= 2.5 * usual,
        next => time < in_order[next] && in_order[next] - in_order[next - 1] > 1.5 * usual,
    };
    !late.iter().all(fills_hole)
}

impl Timestamps {
    /// `columns` is 1 or 2.
    pub(crate) fn new(columns: usize, stated: Option<DateOrder>) -> Self {
        let orders = stated.map_or(ORDERS.to_vec(), |order| vec![order]);
        Self { stamps: Vec::new(), columns, kinds: [None; 2], orders }
    }

    pub(crate) fn push(&mut self, stamp: Stamp) -> Result<(), Error> {
        if *self.kinds[self.stamps.len() % self.columns].get_or_insert(stamp.kind) != stamp.kind {
            return Err(mixed_times());
        }
        if self.orders.iter().all(|&order| stamp.at(order).is_none()) {
            let problem = format!("this date does not exist in the order {}", self.orders[0]);
            return Err(Error::ambiguous(
                problem,
                message!("write all dates alike, and check {}", [date_order]),
            ));
        }
        self.orders.retain(|&order| stamp.at(order).is_some());
        self.stamps.push(stamp);
        Ok(())
    }

    /// Forgets the points, but not what they showed of the dates.
    pub(crate) fn clear(&mut self) {
        self.stamps.clear();
    }

    pub(crate) fn kind(&self) -> Option<StampKind> {
        self.kinds[0]
    }

    /// A point's time as one number, under each of [`ORDERS`] that is still possible. A time with
    /// no date has just one reading.
    pub(crate) fn readings(&self, point: usize) -> [Option<i128>; 3] {
        if self.columns == 1 && self.kind() != Some(StampKind::Date) {
            return [self.stamps[point].at(self.orders[0]), None, None];
        }
        let reading = |order| self.time_in(point, order).iter().sum();
        ORDERS.map(|order| self.orders.contains(&order).then(|| reading(order)))
    }

    pub(crate) fn time(&self, point: usize) -> Time {
        self.time_in(point, self.orders[0])
    }

    fn time_in(&self, point: usize, order: DateOrder) -> Time {
        let stamps = &self.stamps[point * self.columns..][..self.columns];
        [0, 1].map(|column| stamps.get(column).and_then(|stamp| stamp.at(order)).unwrap_or(0))
    }

    /// Whether the clock [`restarts`] along these points, however their dates are read.
    pub(crate) fn restarts(&self, points: &[usize]) -> bool {
        let is_date = self.kind() == Some(StampKind::Date);
        let under = |&order: &DateOrder| {
            let time = |&point: &usize| self.time_in(point, order).iter().sum::<i128>();
            let since_first = |point| (time(point) - time(&points[0])) as f64;
            let times = Vec::from_iter(points.iter().map(since_first));
            restarts(&times) && !(is_date && are_blocks_of_a_calendar(times))
        };
        (self.columns == 1 || is_date)
            && !points.is_sorted_by_key(|&point| self.time(point))
            && self.orders.iter().all(under)
    }

    /// Sorts the points of one series, which come in the file's order. Dates may be ambiguous as
    /// long as every reading puts them in the same order.
    pub(crate) fn sort(&self, points: &mut [usize]) -> Result<(), Error> {
        if self.passes_midnight(points) {
            let problem = "the times of day seem to pass midnight, and there is no date";
            return Err(Error::ambiguous(
                problem,
                message!("give {} to keep the file's order", [time = "none"]),
            ));
        }
        points.sort_by_key(|&point| self.time(point));
        for &order in &self.orders[1..] {
            if !points.is_sorted_by_key(|&point| self.time_in(point, order)) {
                let first = self.orders[0];
                return Err(Error::ambiguous(
                    format!(
                        "the dates are ambiguous: they sort differently as {first} and as {order}"
                    ),
                    message!("give {} or {}", [date_order = first], [date_order = order]),
                ));
            }
        }
        Ok(())
    }

    /// Whether sorted points have steps that differ by more than the lengths of months do.
    pub(crate) fn is_uneven(&self, points: &[usize]) -> bool {
        let uneven = |&order: &DateOrder| {
            let time = |point| self.time_in(point, order)[0];
            let steps = points.windows(2).map(|pair| (time(pair[1]) - time(pair[0])) as f64);
            let steps = steps.filter(|&step| step > 0.0);
            steps.clone().fold(0.0, f64::max) > 1.9 * steps.fold(f64::INFINITY, f64::min)
        };
        self.columns == 1 && self.orders.iter().all(uneven)
    }

    /// Whether times of day lie on both sides of midnight with most of a day between them, or
    /// run forward but for a jump back to the morning.
    fn passes_midnight(&self, points: &[usize]) -> bool {
        if self.columns > 1
            || self.stamps.first().is_none_or(|stamp| stamp.kind != StampKind::TimeOfDay)
        {
            return false;
        }
        let steps = |times: &[i128]| times.windows(2).map(|t| t[1] - t[0]).collect::<Vec<_>>();
        let mut times: Vec<_> = points.iter().map(|&point| self.time(point)[0]).collect();
        let back: Vec<_> = steps(&times).into_iter().filter(|&step| step < 0).collect();
        times.sort_unstable();
        !back.is_empty()
            && times.last().is_some_and(|&last| last < DAY)
            && (back.iter().all(|&step| step < -DAY / 2)
                || steps(&times).iter().any(|&step| step > DAY / 2))
    }
}

/// Whether dates go back by days, to fit end to end with the others, as where February's rows stand
/// above January's.
fn are_blocks_of_a_calendar(mut times: Vec<f64>) -> bool {
    let extremes = |times: &[f64]| {
        let steps = times.windows(2).map(|pair| pair[1] - pair[0]);
        (steps.clone().fold(f64::INFINITY, f64::min), steps.fold(0.0, f64::max))
    };
    let (back, forward) = extremes(&times);
    times.sort_by(f64::total_cmp);
    let (least, most) = extremes(&times);
    back < -DAY as f64 && least > 0.0 && most <= 1.5 * forward
}

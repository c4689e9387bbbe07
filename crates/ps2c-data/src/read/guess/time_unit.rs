//! What the clock of a long table measures, and in which unit. A unit that is stated is never guessed.

use super::plan::ColumnPlan;
use super::sample::{Cell, CellPosition, Record, Sample, StatedRate};
use super::trend;
use super::trend::RowGroups;
use crate::message::{Note, quoted};
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::options::ReadOptions;
use crate::read::time::clock::{ClockSpec, Scale};
use crate::read::time::packets::Packets;
use crate::read::time::stamp::{ORDERS, Stamp, StampFormat, TICKS_PER_UNIT};
use crate::read::time::timestamps::is_shuffled;
use crate::series::Axis;
use crate::settings::{DateOrder, TimeUnit};
use crate::{message, note};

const DECIMAL_UNITS: [TimeUnit; 4] =
    [TimeUnit::Seconds, TimeUnit::Milliseconds, TimeUnit::Microseconds, TimeUnit::Nanoseconds];

/// The column of the times, and what its first rows show.
struct Times<'t, 'a> {
    sample: &'t Sample<'a>,
    series: &'t RowGroups<'t, 'a>,
    options: &'t ReadOptions,
    /// The last, if a date has a column of its own.
    column: usize,
    is_lone: bool,
    /// As messages call it.
    name: String,
}

/// Works out the clock, and says so in `layout`.
pub(super) fn find(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    series: &RowGroups<'_, '_>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> (ClockSpec, StampFormat) {
    let date_order = options.date_order.or(options.known().and_then(|known| known.date_order));
    let mut stamp_format = StampFormat { digits: false, date_order };
    let mut clock_spec = ClockSpec { scale: Scale::Order, step: 0.0, start: 0.0, packets: None };
    if let Some(&column) = plan.time.last() {
        let name = names::list(&Vec::from_iter(plan.time.iter().map(|&time| sample.name(time))));
        let times = Times { sample, series, options, column, is_lone: plan.time.len() == 1, name };
        let stated = times.stated_unit();
        plan.unit_stated = stated.is_some();
        stamp_format.digits = times.is_lone && stated.is_none() && times.are_dates_in_digits();
        let step = times.usual_step(|row| match stamp_format.digits {
            true => seconds(Stamp::parse_digits(row.text(column))?, ORDERS[0]),
            false => row.time(column),
        });
        let (scale, how) =
            if stamp_format.digits || plan.time.iter().all(|&time| sample.is_text(time)) {
                stamp_format.date_order = date_order.or_else(|| times.order_of_months(layout));
                times.of_text(stated, layout)
            } else if times.is_lone {
                times.of_numbers(stated, step, layout)
            } else {
                (Scale::Order, "used only to order the rows".into())
            };
        let packets = match scale {
            Scale::Time(unit) if options.reads_recordings() && plan.channel_key.is_empty() => {
                times.packets(unit, layout)
            }
            _ => None,
        };
        clock_spec = ClockSpec { scale, step: step.unwrap_or(0.0), start: 0.0, packets };
        plan.time_is_axis = times.is_lone
            && (times.is_axis() && (scale == Scale::Order || names::is_axis(&sample.name(column))));
        layout.clock = Some(format!("{}, {how}", times.name));
    }
    let step = match clock_spec.scale {
        Scale::Count(step) => Some(step),
        _ => (plan.time.is_empty() && options.time.is_none()).then_some(1.0),
    };
    if let Some((StatedRate { hertz, start, line }, step)) = sample.stated_rate.zip(step) {
        (clock_spec.scale, clock_spec.start) = (Scale::Ticks(hertz * step), start);
        layout.clock = Some(format!("{}, as line {line} says", Axis::Time { rate: hertz }));
        layout.note(note!(
            "stated-rate",
            "the sampling rate is taken from line {line}; {} ignores it",
            [time = "none"]
        ));
    }
    (clock_spec, stamp_format)
}

fn seconds(stamp: Stamp, order: DateOrder) -> Option<f64> {
    Some(stamp.at(order)? as f64 / TICKS_PER_UNIT as f64)
}

/// The unit that the options give, or else a column's name or its unit: `time_ms`, `Time (s)`.
pub(super) fn stated_unit(
    sample: &Sample<'_>,
    column: usize,
    options: &ReadOptions,
) -> Option<TimeUnit> {
    let name = sample.name(column);
    let own = names::time_unit(&name).or(names::time_unit(sample.unit(column)));
    match options.axis {
        Some(_) => None,
        None => options.time_unit.or(own.filter(|_| !sample.is_axis(column))),
    }
}

impl Times<'_, '_> {
    /// The unit of the model's or the first file's times, if they had this column, and whether it
    /// was stated.
    fn known_unit(&self) -> Option<(TimeUnit, bool)> {
        let name = self.sample.names.get(self.column);
        let known = self.options.known().filter(|known| known.has_time_named(name))?;
        Some((known.time_unit?, known.unit_stated))
    }

    fn stated_unit(&self) -> Option<TimeUnit> {
        let remembered = self.known_unit().filter(|known| known.1).map(|known| known.0);
        stated_unit(self.sample, self.column, self.options).or(remembered)
    }

    /// Whether the column holds positions, such as wavelengths. A model that read it as times still does.
    fn is_axis(&self) -> bool {
        let by_unit = self.sample.is_axis(self.column) && self.known_unit().is_none();
        self.options.axis.is_some() || names::is_axis(&self.sample.name(self.column)) || by_unit
    }

    /// Whether the numbers could be the wavelengths of a spectrum, for all that the column's name says.
    fn could_be_axis(&self, step: Option<f64>) -> bool {
        let first = self.cells().find_map(Cell::number).unwrap_or(0.0);
        let name = self.sample.name(self.column);
        !self.options.segmented
            && names::meaning(&name).is_none()
            && !names::hints_at_clock(&name)
            && (100.0..30_000.0).contains(&first)
            && step.is_some_and(|step| step > 0.1)
    }

    /// Rows that arrive in packets share nearly one timestamp. They are spaced evenly if the rate
    /// that is expected is the one that this gives, and otherwise a note names that rate.
    fn packets(&self, unit: TimeUnit, layout: &mut Layout) -> Option<Packets> {
        let steps = trend::steps(self.series, self.column);
        let found = Packets::find(&Vec::from_iter(steps.into_iter().map(|s| unit.to_seconds(s))))?;
        let stated = self.options.near_rate.into_iter().chain(self.options.expected_rate());
        let Some(rate) = stated.into_iter().find(|rate| (rate / found.rate - 1.0).abs() <= 0.05)
        else {
            let rate = format!("{:.2e}", found.rate).parse().unwrap_or(found.rate);
            layout.note(note!(
                "bursts",
                "the times come in bursts; if the rows are evenly spaced, give {}",
                [rate = rate]
            ));
            return None;
        };
        let rate_text = Axis::Time { rate };
        layout.note(note!(
            "bursts-spaced",
            "the times come in bursts, so the rows are spaced evenly at {rate_text}"
        ));
        Some(Packets { rate, ..found })
    }

    fn cells(&self) -> impl Iterator<Item = &Cell<'_>> + Clone {
        self.sample.cells(CellPosition::Column(self.column))
    }

    /// The steps within each series, sorted by time first if its rows are not mostly in order.
    fn steps(&self, time: impl Fn(&Record<'_>) -> Option<f64>) -> Vec<f64> {
        let steps = self.series.iter().flat_map(|rows| {
            let mut times = Vec::from_iter(rows.iter().filter_map(|row| time(row)));
            let back = times.windows(2).filter(|pair| pair[1] < pair[0]).count();
            if is_shuffled(back, times.len().saturating_sub(1)) {
                times.sort_by(f64::total_cmp);
            }
            Vec::from_iter(times.windows(2).map(|pair| pair[1] - pair[0]))
        });
        steps.filter(|&step| step > 0.0).collect()
    }

    fn usual_step(&self, time: impl Fn(&Record<'_>) -> Option<f64>) -> Option<f64> {
        trend::usual_step(&self.steps(time))
    }

    /// `20240131, 20240201`. Microseconds that pass 20,240,131 in steps of 10,000 spell the same day
    /// of one year after another, and are no dates.
    fn are_dates_in_digits(&self) -> bool {
        let year = |cell: &Cell<'_>| 10_f64.powi(cell.text.len().min(17) as i32 - 4);
        self.known_unit().is_none()
            && !names::is_counter(&self.sample.name(self.column))
            && self.cells().all(|cell| Stamp::parse_digits(&cell.text).is_some())
            && self
                .cells()
                .next()
                .zip(self.usual_step(|row| row.time(self.column)))
                .is_some_and(|(cell, step)| step < year(cell))
    }

    /// `01/01/2000, 02/01/2000, ..., 12/01/2000, 01/01/2001` are months, since as days they would
    /// leave out most of each year. Within one year they could be either, and are taken for days.
    fn order_of_months(&self, layout: &mut Layout) -> Option<DateOrder> {
        const MONTH: std::ops::RangeInclusive<f64> = 28.0 * 86_400.0..=92.0 * 86_400.0;
        // A date that starts with its year has one reading.
        self.cells()
            .next()
            .filter(|cell| !cell.text.bytes().take(4).all(|b| b.is_ascii_digit()))?;
        let [days_first, months_first] = [DateOrder::Dmy, DateOrder::Mdy].map(|order| {
            let time = |text: &str| seconds(Stamp::parse_text(text)?, order);
            let exist = self.cells().all(|cell| time(&cell.text).is_some());
            exist.then(|| (order, self.steps(|row| time(row.text(self.column)))))
        });
        let both = [days_first?, months_first?];
        let is_monthly =
            |steps: &[f64]| !steps.is_empty() && steps.iter().all(|s| MONTH.contains(s));
        let [(order, _), (other, steps)] =
            match both.each_ref().map(|reading| is_monthly(&reading.1)) {
                [true, false] => [&both[0], &both[1]],
                [false, true] => [&both[1], &both[0]],
                _ => return None,
            };
        let skips = steps.iter().any(|step| step > MONTH.end());
        let (read, instead) = if skips { ("months", other) } else { ("days", order) };
        layout.note(note!(
            "date-order",
            "the day and month are ambiguous, so the dates are read as {read} apart; {} changes \
             that",
            [date_order = instead]
        ));
        skips.then_some(*order)
    }

    /// Dates and times of day are in seconds. `03:19` is hours and minutes, unless the unit of its
    /// last part is stated to be seconds.
    fn of_text(&self, stated: Option<TimeUnit>, layout: &mut Layout) -> (Scale, String) {
        let has_two_parts = |cell: &Cell<'_>| {
            let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
            cell.text
                .split_once(':')
                .is_some_and(|(first, second)| is_digits(first) && is_digits(second))
        };
        let is_short = self.is_lone && self.cells().all(has_two_parts);
        let (scale, how) = match stated {
            _ if !is_short => (Scale::Time(TimeUnit::Seconds), "as dates or times of day"),
            Some(TimeUnit::Seconds) => {
                layout.time_unit = stated;
                (Scale::Ticks(60.0), "in minutes and seconds")
            }
            Some(_) => (Scale::Time(TimeUnit::Seconds), "in hours and minutes"),
            None => {
                let name = &self.name;
                layout.note(note!(
                    "time-unit",
                    "{name} is read as hours and minutes; {} makes it minutes and seconds",
                    [time_unit = "s"]
                ));
                (Scale::Time(TimeUnit::Seconds), "in hours and minutes (guessed)")
            }
        };
        (scale, how.into())
    }

    fn of_numbers(
        &self,
        stated: Option<TimeUnit>,
        step: Option<f64>,
        layout: &mut Layout,
    ) -> (Scale, String) {
        let name = self.sample.name(self.column);
        let (scale, in_doubt) = match stated {
            _ if self.options.axis.is_some() => (Scale::Order, false),
            Some(unit) => (Scale::Time(unit), false),
            None if self.is_axis() => (Scale::Order, false),
            None if names::is_counter(&name) => (step.map_or(Scale::Order, Scale::Count), false),
            None => self.guess(step),
        };
        let Scale::Time(unit) = scale else {
            let how = match scale {
                Scale::Order if self.is_axis() => "positions on an axis",
                Scale::Order => "used only to order the rows",
                _ => "a count",
            };
            return (scale, how.into());
        };
        layout.time_unit = Some(unit);
        let is_known = self.options.known().is_some_and(|known| known.time_unit == Some(unit));
        let is_unusual = unit != TimeUnit::Seconds && self.options.reads_recordings();
        let could_be_axis = self.could_be_axis(step);
        if stated.is_none() && !is_known && (in_doubt || is_unusual || could_be_axis) {
            let mut text = message!(
                "{} is read as times in {unit}; {} changes that",
                quoted(&name),
                [time_unit]
            );
            if could_be_axis {
                let axis = self.sample.reference(self.column);
                text = message!(
                    "{text}, and {} makes them positions, such as wavelengths",
                    [axis = axis]
                );
            }
            layout.note(Note::new("time-unit", text));
        }
        (scale, format!("in {unit}{}", if stated.is_none() { " (guessed)" } else { "" }))
    }

    /// What the numbers alone suggest, and whether another unit is about as likely.
    ///
    /// | Times | Are |
    /// |---|---|
    /// | `1700000000`, with 0, 3, 6 or 9 more digits | Since 1970, in s, ms, us or ns |
    /// | `45000.5, 45000.50001` | Days, as a spreadsheet counts them |
    /// | `0, 1, 2` | A count |
    /// | `0, 0.02, 0.04` | Seconds |
    /// | `0, 16.667, 33.333` | ms, if that makes the rate a whole number of hertz |
    /// | `0, 20, 40`; `0, 20000, 40000`; `0, 20000000` | ms; us; ns |
    ///
    /// Steps of two seconds or more are in doubt, unless they are whole minutes since 1970: a clock
    /// that counts milliseconds since it started also passes 1,700,000,000. Where a rate is expected,
    /// a guess of the last row gives way if its own rate is under an eighth of that, or over 125 times
    /// it. One in doubt gives way if its rate is under a 64th, from which nothing can be resampled.
    fn guess(&self, step: Option<f64>) -> (Scale, bool) {
        let first = self.cells().find_map(Cell::number).unwrap_or(0.0);
        let whole = self.sample.profile(CellPosition::Column(self.column)).is_discrete();
        let seconds = |unit: TimeUnit| unit.to_seconds(step.unwrap_or(0.0));
        // A phone's nanoseconds since it started pass through this range too, in steps that would be
        // hours, but not whole minutes.
        let since_1970 = DECIMAL_UNITS.into_iter().find(|&unit| {
            (8e8..4e9).contains(&unit.to_seconds(first))
                && (seconds(unit) < 1000.0 || seconds(unit) % 60.0 == 0.0)
        });
        let is_slow = |unit: TimeUnit| seconds(unit) >= 2.0;
        let usual = match (since_1970, step) {
            (Some(unit), _) if !is_slow(unit) || seconds(unit) % 60.0 == 0.0 => {
                return (Scale::Time(unit), false);
            }
            (Some(unit), _) => unit,
            (None, None) => return (Scale::Order, false),
            (None, Some(..1e-4)) if (3e4..7e4).contains(&first) => {
                return (Scale::Time(TimeUnit::Days), false);
            }
            (None, Some(step)) if !whole => {
                let off = |value: f64| (value - value.round()).abs();
                let is_rate =
                    (2.0..100.0).contains(&step) && off(1e3 / step) < 0.02 && off(2.0 * step) > 0.1;
                if is_rate { TimeUnit::Milliseconds } else { TimeUnit::Seconds }
            }
            (None, Some(1.0)) => return (Scale::Count(1.0), false),
            (None, Some(..1e3)) => TimeUnit::Milliseconds,
            (None, Some(..1e6)) => TimeUnit::Microseconds,
            _ => TimeUnit::Nanoseconds,
        };
        let in_doubt = is_slow(usual) && (since_1970.is_some() || !whole);
        let expected = self.options.expected_rate();
        let is_near = |&unit: &TimeUnit| {
            expected.is_none_or(|rate| (0.008..=8.0).contains(&(seconds(unit) * rate)))
        };
        let is_too_slow = expected.is_some_and(|rate| seconds(usual) * rate > 64.0);
        let known = self.options.known().and_then(|known| known.time_unit);
        let others =
            DECIMAL_UNITS.into_iter().filter(|_| if in_doubt { is_too_slow } else { whole });
        let units = known.into_iter().chain([usual]).chain(others);
        let unit =
            units.filter(|_| since_1970.is_none() || is_too_slow).find(is_near).unwrap_or(usual);
        (Scale::Time(unit), in_doubt || (!whole && unit != TimeUnit::Seconds))
    }
}

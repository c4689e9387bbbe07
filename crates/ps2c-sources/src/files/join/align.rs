//! The points of a joined recording, and where each lies in each of its files.

use ps2c_data::message::Note;
use ps2c_data::{Clock, Error, message, note};
use ps2c_signal::Pace;

use super::sensor::Sensor;
use crate::wording::quoted;

/// Where a time lies among a sensor's points: after this `point`, by this `share` of the step to the next.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub(super) point: usize,
    pub(super) share: f64,
}

/// The joined points are those of the fastest sensor at which all the sensors were running.
pub(super) struct Alignment<'s> {
    /// One of the sensors, for messages.
    first: &'s Sensor,
    pub(super) clock: Option<Clock>,
    /// For each sensor, the position of each joined point.
    pub(super) positions: Vec<Vec<Position>>,
}

/// The times of some points, in seconds from one origin for all sensors.
struct Times {
    seconds: Vec<f64>,
    pace: Pace,
}

fn seconds(clock: Option<&Clock>, points: usize, from: f64) -> Vec<f64> {
    match clock {
        Some(Clock::Seconds { origin, times }) => times.iter().map(|t| origin - from + t).collect(),
        Some(Clock::Rate(rate)) => (0..points).map(|n| n as f64 / rate - from).collect(),
        _ => Vec::new(),
    }
}

fn no_times(sensor: &Sensor) -> Error {
    let problem = format!(
        "{} cannot be joined, because it has no increasing timestamps",
        quoted(&sensor.name)
    );
    let remedy = message!("give {} or {}, or leave it out with {}", [time], [time_unit], [ignore]);
    Error::ambiguous(problem, remedy)
}

/// Refuses two files without times that have different numbers of rows.
fn check_same_length(first: &Sensor, other: &Sensor) -> Result<(), Error> {
    let [rows, other_rows] = [first, other].map(|sensor| sensor.data.max_length());
    if rows == other_rows || first.span().is_some() || other.span().is_some() {
        return Ok(());
    }
    let [first, other] = [first, other].map(|sensor| quoted(&sensor.name));
    Err(Error::ambiguous(
        format!(
            "its files have no times, so they are joined row by row, but {first} has {rows} rows \
             and {other} has {other_rows}"
        ),
        message!("make the lengths equal, give {}, or leave one out with {}", [time], [ignore]),
    ))
}

impl Times {
    fn of(sensor: &Sensor, origin: f64) -> Result<Self, Error> {
        let seconds = seconds(sensor.recording.clock.as_ref(), sensor.data.max_length(), origin);
        match Pace::of(seconds.iter().copied()) {
            Some(pace) if seconds.is_sorted() => Ok(Self { seconds, pace }),
            _ => Err(no_times(sensor)),
        }
    }

    /// Times since 1970 are rounded to a fraction of a microsecond, so closer times than this are equal.
    fn slack(&self) -> f64 {
        1e-3 / self.pace.rate()
    }

    /// The last point at or before a time.
    fn point(&self, time: f64) -> Option<usize> {
        self.seconds.partition_point(|&own| own <= time + self.slack()).checked_sub(1)
    }

    /// None outside the times, and in a break.
    fn position(&self, time: f64) -> Option<Position> {
        let point = self.point(time)?;
        let since = time - self.seconds[point];
        if since <= self.slack() {
            return Some(Position { point, share: 0.0 });
        }
        let step = self.seconds.get(point + 1)? - self.seconds[point];
        (!self.pace.is_break(step)).then_some(Position { point, share: since / step })
    }
}

impl<'s> Alignment<'s> {
    pub(super) fn of(sensors: &[&'s Sensor], notes: &mut Vec<Note>) -> Result<Self, Error> {
        let (first, length) = (sensors[0], sensors[0].data.max_length());
        let clock = &first.recording.clock;
        if sensors.iter().all(|s| s.data.max_length() == length && s.recording.clock == *clock) {
            if sensors.len() > 1 && first.span().is_none() {
                notes.push(note!(
                    "joined-by-rows",
                    "its files have no times, and are joined row by row"
                ));
            }
            let rows = Vec::from_iter((0..length).map(|point| Position { point, share: 0.0 }));
            return Ok(Self { first, clock: clock.clone(), positions: vec![rows; sensors.len()] });
        }
        sensors.iter().try_for_each(|other| check_same_length(first, other))?;
        let origin = first.span().map_or(0.0, |span| span.start);
        let all = sensors.iter().map(|sensor| Times::of(sensor, origin));
        let all = all.collect::<Result<Vec<_>, _>>()?;
        let highest = all.iter().map(|times| times.pace.rate()).fold(0.0, f64::max);
        let fastest = all.iter().position(|times| times.pace.matches(highest)).unwrap_or(0);
        let (mut times, mut positions) = (Vec::new(), vec![Vec::new(); sensors.len()]);
        for (point, &time) in all[fastest].seconds.iter().enumerate() {
            let position = |(sensor, own): (usize, &Times)| match sensor == fastest {
                true => Some(Position { point, share: 0.0 }),
                false => own.position(time),
            };
            if let Some(found) = all.iter().enumerate().map(position).collect::<Option<Vec<_>>>() {
                positions.iter_mut().zip(found).for_each(|(all, position)| all.push(position));
                times.push(time);
            }
        }
        let &[start, _, ..] = &times[..] else {
            let remedy = message!(
                "give {} with a column whose timestamps are comparable across the files, or leave one out with {}",
                [time],
                [ignore]
            );
            return Err(Error::ambiguous("the times of its files do not overlap", remedy));
        };
        let name = quoted(&sensors[fastest].name);
        notes.push(note!(
            "joined-by-times",
            "its files were interpolated linearly at the times of {name}"
        ));
        if times.len() < all[fastest].seconds.len() {
            let share = 100.0 * (1.0 - times.len() as f64 / all[fastest].seconds.len() as f64);
            // Sensors never start at quite the same time, and equal notes of many folders are told once.
            let how_many =
                if share > 10.0 { format!("{share:.0}% of its") } else { "a few".into() };
            notes.push(note!(
                "join-overlap",
                "left out {how_many} points, because some sensors were not running at those times"
            ));
        }
        times.iter_mut().for_each(|time| *time -= start);
        Ok(Self { first, clock: Some(Clock::Seconds { origin: origin + start, times }), positions })
    }

    pub(super) fn len(&self) -> usize {
        self.positions[0].len()
    }

    /// For each joined point, its row in a file that holds only labels or targets: the last row at or
    /// before its time. A file with a row for each change has no breaks, and its last row holds to the
    /// end. In any other file, a row holds for one usual step at most, before a break or the end.
    pub(super) fn rows_in(
        &self,
        file: &Sensor,
        notes: &mut Vec<Note>,
    ) -> Result<Vec<Option<usize>>, Error> {
        let rows = file.data.max_length();
        if file.recording.runs.is_empty() && file.recording.targets.is_empty() {
            // It has one label or target throughout.
            return Ok(vec![Some(0); self.len()]);
        }
        if rows == self.len() && (file.recording.clock == self.clock || file.span().is_none()) {
            return Ok((0..rows).map(Some).collect());
        }
        check_same_length(self.first, file)?;
        let origin = self.first.span().ok_or_else(|| no_times(self.first))?.start;
        let own = Times::of(file, origin)?;
        let lists_changes = file.recording.runs.len() == rows;
        let row = |time: f64| {
            let point = own.point(time)?;
            let is_near = time - own.seconds[point] < own.pace.rate().recip();
            (lists_changes || is_near || own.position(time).is_some()).then_some(point)
        };
        let name = quoted(&file.name);
        let note =
            note!("join-labels", "each point takes the last row of {name} at or before its time");
        notes.push(note.about(name));
        Ok(seconds(self.clock.as_ref(), self.len(), origin).into_iter().map(row).collect())
    }
}

//! What the times of a file of annotations mean on the clocks of its recordings.

use super::raw::{Measure, Moment, RawAnnotation, RawAnnotations};
use crate::error::Error;
use crate::message::Note;
use crate::read::options::ReadOptions;
use crate::series::{Annotation, Collection, Placer};
use crate::settings::TimeUnit;
use crate::{message, note};

/// The label of annotations that have none.
pub(super) const NAMELESS: &str = Annotation::NAMELESS;
const DAY: f64 = 86_400.0;
/// A clock that starts later than so many seconds counts from 1970.
const DATED: f64 = 1e8;

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// That of the recording's clock.
    Clock,
    /// The recording's first point.
    Start,
    /// The midnight before that.
    Midnight,
    /// The numbers are points.
    Point,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct TimeBase {
    zero: Origin,
    unit: TimeUnit,
    /// A place in the orders of day and month.
    order: usize,
}

const PLAIN: TimeBase = TimeBase { zero: Origin::Clock, unit: TimeUnit::Seconds, order: 0 };

impl TimeBase {
    /// The first reading under which the most annotations lie inside their recordings. Whole numbers
    /// that fit as points too are points only if they then reach much further.
    pub(super) fn best(
        raw: &RawAnnotations,
        entries: &[(usize, &RawAnnotation)],
        (placers, data): (&[Placer<'_>], &Collection),
        clock_unit: Option<TimeUnit>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let timed = Vec::from_iter(entries.iter().filter(|entry| entry.1.points.is_none()));
        let Some(&&(row, first)) = timed.first() else { return Ok(PLAIN) };
        let is_dated = placers[row].time(0).is_some_and(|time| time > DATED);
        // The share that lies inside, and how far into a recording the furthest of those reaches.
        let fit = |reading: Self| {
            let (mut inside, mut touching, mut reach) = (0, 0, 0.0_f64);
            for &&(row, entry) in &timed {
                // An annotation that ends before it starts is refused later, with its line.
                let ordered = |a: Annotation| Annotation {
                    start: a.start.min(a.end),
                    end: a.start.max(a.end),
                    ..a
                };
                let placed = reading
                    .timed(entry, &placers[row])
                    .and_then(|a| placers[row].place(&ordered(a)));
                let Some((points, is_inside)) = placed else { continue };
                (inside, touching) = (inside + usize::from(is_inside), touching + 1);
                reach = reach.max(points.end as f64 / data.series(row).len() as f64);
            }
            ((inside + touching) as f64 / (2 * timed.len()) as f64, reach)
        };
        let fits = Self::candidates(raw, first, (is_dated, clock_unit), options);
        let fits = fits.into_iter().map(|reading| (reading, fit(reading)));
        let mut best =
            fits.rev().max_by(|a, b| a.1.0.total_cmp(&b.1.0)).unwrap_or((PLAIN, (0.0, 0.0)));
        // A labelling tool copies the times of the points that it shows.
        let copies_the_clock = raw.measure == Measure::TimeColumn
            && clock_unit.is_some()
            && best.1.0 == 1.0
            && timed.iter().all(|&&(row, entry)| best.0.is_on_points(entry, &placers[row]));
        if Self::may_be_points(raw, entries) && !copies_the_clock {
            let (points, merit) =
                (Self { zero: Origin::Point, ..PLAIN }, |(share, reach): (f64, f64)| {
                    share.powi(8) * reach
                });
            if merit(fit(points)) > 1.5 * merit(best.1) {
                best = (points, fit(points));
            }
        }
        let placer = &placers[row];
        match [0, data.series(row).len()].map(|point| placer.time(point)) {
            _ if best.1.0 >= 0.5 => Ok(best.0),
            [Some(start), Some(end)] if placer.takes_seconds() => {
                let span =
                    Annotation::new(start, end, "the recording").to_string().replace('`', "");
                let own = best
                    .0
                    .timed(first, placer)
                    .map(|own| format!(", and the first annotation is {own}"));
                let problem =
                    format!("most annotations lie outside {span}{}", own.unwrap_or_default());
                Err(Error::ambiguous(
                    problem,
                    message!(
                        "name the unit in the header, as in `start_ms` or `start_point`, and check {}",
                        [rate]
                    ),
                ))
            }
            [Some(_), _] => Err(Error::ambiguous(
                "the recording's timestamps go backwards, so an annotation's time may match two \
                 places",
                "give points, in columns such as `start_point`",
            )),
            _ => Err(Error::ambiguous(
                "the annotations have times, and the recording has none",
                message!("give {}, or points in columns such as `start_point`", [rate]),
            )),
        }
    }

    fn candidates(
        raw: &RawAnnotations,
        first: &RawAnnotation,
        (is_dated, clock_unit): (bool, Option<TimeUnit>),
        options: &ReadOptions,
    ) -> Vec<Self> {
        let from = |zero| Self { zero, ..PLAIN };
        let counted = |unit| [Origin::Clock, Origin::Start].map(|zero| Self { unit, ..from(zero) });
        match (first.times.map(|times| times[0]), raw.measure) {
            (Some(Moment::Date(_)), _) => {
                let orders =
                    options.date_order.map_or(0..3, |order| order as usize..order as usize + 1);
                // A log whose dates can be read in two ways counts from its own midnight.
                let zero = if is_dated { Origin::Clock } else { Origin::Midnight };
                orders
                    .flat_map(|order| {
                        [Origin::Clock, zero].map(|zero| Self { order, ..from(zero) })
                    })
                    .collect()
            }
            (Some(Moment::Clock(_)), _) => [Origin::Midnight, Origin::Start].map(from).into(),
            (_, Measure::Elapsed) => vec![from(Origin::Start), PLAIN],
            (_, Measure::Time(Some(unit))) => counted(unit).into(),
            _ => {
                use TimeUnit::{Microseconds, Milliseconds, Nanoseconds, Seconds};
                let unix =
                    [Milliseconds, Microseconds, Nanoseconds].map(|unit| Self { unit, ..PLAIN });
                let own = clock_unit.map(|unit| Self { unit, ..PLAIN });
                let seconds = counted(Seconds);
                // Seconds are far fewer than a clock's milliseconds, and fit whenever those do not.
                let is_coarse = clock_unit.is_some_and(|unit| unit.to_seconds(1.0) > 1.0);
                let (early, late) = if is_coarse || raw.measure == Measure::TimeColumn {
                    (own, None)
                } else {
                    (None, own)
                };
                early
                    .into_iter()
                    .chain(seconds)
                    .chain(late)
                    .chain(unix.into_iter().filter(|_| is_dated))
                    .collect()
            }
        }
    }

    /// Whether the annotation starts at the very time of a point.
    fn is_on_points(self, entry: &RawAnnotation, placer: &Placer<'_>) -> bool {
        self.timed(entry, placer).is_some_and(|annotation| {
            let time = placer.place(&annotation).and_then(|(points, _)| placer.time(points.start));
            time.is_some_and(|time| (time - annotation.start).abs() <= 1e-6)
        })
    }

    fn may_be_points(raw: &RawAnnotations, entries: &[(usize, &RawAnnotation)]) -> bool {
        let is_whole = |moment: &Moment| matches!(moment, Moment::Number(n) if n.fract() == 0.0);
        matches!(raw.measure, Measure::Unknown | Measure::TimeColumn)
            && entries.iter().flat_map(|entry| entry.1.times.iter().flatten()).all(is_whole)
    }

    /// What was guessed, if anything was.
    pub(super) fn note(
        self,
        raw: &RawAnnotations,
        entries: &[(usize, &RawAnnotation)],
    ) -> Option<Note> {
        let timed = entries.iter().find(|entry| entry.1.points.is_none())?.1.times?;
        let how = match (self.zero, timed[0]) {
            (_, Moment::Date(_)) => return None,
            _ if raw.measure == Measure::Elapsed && self.zero == Origin::Start => return None,
            (Origin::Point, _) => "points".into(),
            (Origin::Start, _) => "times from the start of the recording".into(),
            (Origin::Midnight, _) => return None,
            _ if raw.measure == Measure::Time(Some(self.unit)) => return None,
            _ if self == PLAIN && !Self::may_be_points(raw, entries) => return None,
            _ => format!("times in {}", self.unit),
        };
        if raw.measure == Measure::TimeColumn {
            return Some(note!("annotation-unit", "the annotations' positions are read as {how}"));
        }
        Some(note!(
            "annotation-unit",
            "the annotations' positions are read as {how}; to state the unit, use a header such \
             as `start_s` or `start_point`"
        ))
    }

    fn timed(self, entry: &RawAnnotation, placer: &Placer<'_>) -> Option<Annotation> {
        let start = || placer.time(0);
        let place = |moment: Moment| {
            let seconds = match moment {
                Moment::Number(point) if self.zero == Origin::Point => return Some(point),
                Moment::Number(number) => self.unit.to_seconds(number),
                Moment::Clock(seconds) => seconds,
                Moment::Date(all) if self.zero == Origin::Midnight => {
                    all[self.order]?.rem_euclid(DAY)
                }
                Moment::Date(all) => all[self.order]?,
                Moment::After(_) => return None,
            };
            Some(match self.zero {
                Origin::Start => start()? + seconds,
                Origin::Midnight => {
                    let (start, on_day) = (start()?, (start()? / DAY).floor() * DAY + seconds);
                    if on_day < start - DAY / 2.0 { on_day + DAY } else { on_day }
                }
                Origin::Clock | Origin::Point => seconds,
            })
        };
        let [start, end] = entry.times?;
        let label = entry.label.as_deref().unwrap_or(NAMELESS);
        let start = place(start)?;
        let end = if let Moment::After(seconds) = end { start + seconds } else { place(end)? };
        let annotation = Annotation::new(start, end, label);
        Some(Annotation { in_points: self.zero == Origin::Point, ..annotation })
    }

    /// An entry that has both points and times must have them agree, or one was corrected alone.
    pub(super) fn annotation(
        self,
        entry: &RawAnnotation,
        placer: &Placer<'_>,
    ) -> Result<Annotation, Error> {
        let timed = self.timed(entry, placer);
        let counted = entry.points.map(|[start, end]| {
            let label = entry.label.as_deref().unwrap_or(NAMELESS);
            Annotation { in_points: true, ..Annotation::new(start, end, label) }
        });
        if let (Some(counted), Some(timed)) = (&counted, &timed)
            && let (Some((own, _)), Some((other, _))) = (placer.place(counted), placer.place(timed))
            && own.start.abs_diff(other.start).max(own.end.abs_diff(other.end)) > SLACK
        {
            let problem = format!("{counted} is not the same place as {timed}");
            return Err(entry.blame(Error::ambiguous(problem, "empty the cells that are wrong")));
        }
        match counted.or(timed) {
            Some(annotation) if annotation.start <= annotation.end => Ok(annotation),
            Some(annotation) => {
                Err(entry.blame(Error::malformed(format!("{annotation} ends before it starts"))))
            }
            None => {
                Err(entry
                    .blame(Error::malformed("this time is not in the same format as the others")))
            }
        }
    }
}

/// The points by which resampling may part a time from its point.
const SLACK: usize = 3;

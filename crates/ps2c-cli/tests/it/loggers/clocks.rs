//! The ways in which loggers write the time.

use rand::RngExt;

use super::known::{Random, pick};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Face {
    /// Seconds, with a fraction.
    Seconds,
    /// Whole numbers of this unit, of which a second has so many.
    Whole(&'static str, u64),
    /// `16.667`
    FractionalMilliseconds,
    /// `2024-03-01T09:00:00.020Z`
    Iso,
    /// `2024-03-01 09:00:00.020 CET`
    Zoned,
    /// `01.03.2024` and `09:00:00.020`, in two columns.
    DateAndTime,
    /// `09:00:00.020`
    TimeOfDay,
    /// `09:00:00:020`
    Colons,
    /// `12:59:59.980`, and then `01:00:00.000`.
    TwelveHours,
    /// `59:59.980`, and then `00:00.000`.
    Minutes,
}

#[derive(Debug)]
pub(super) struct Clock {
    pub(super) face: Face,
    pub(super) rate: f64,
    /// Its reading at the first point, in nanoseconds.
    start: u64,
    /// The number at which it starts again.
    register: Option<u64>,
    pub(super) name: String,
}

const SECOND: u64 = 1_000_000_000;

impl Clock {
    pub(super) fn new(random: &mut Random) -> Self {
        use Face::*;
        let (ms, us, ns) = (Whole("ms", 1000), Whole("us", 1_000_000), Whole("ns", SECOND));
        let numbers = [Seconds, Seconds, Seconds, ms, ms, ms, us, us, ns, FractionalMilliseconds];
        let texts = [Iso, Iso, Zoned, DateAndTime, TimeOfDay, Colons, TwelveHours, Minutes];
        let is_number = random.random_bool(0.6);
        let face = pick(random, if is_number { &numbers } else { &texts[..] });
        let rate = match face {
            FractionalMilliseconds => pick(random, &[30.0, 52.0, 60.0, 128.0]),
            _ => pick(random, &[10.0, 25.0, 50.0, 52.0, 100.0, 200.0]),
        };
        // So long before the clock comes round, a recording still sees it.
        let shortly = (random.random_range(2.0..80.0) / rate * 1e3) as u64 * 1_000_000;
        let since_boot = random.random_range(0..20_000_000) * 1_000_000;
        let since_1970 = 1_709_283_600 * SECOND + since_boot;
        let (start, register) = match (face, random.random_range(0..10)) {
            (Whole(_, per_second @ ..SECOND), 0 | 1) => {
                let register =
                    if per_second == 1000 { pick(random, &[1 << 16, 1 << 32]) } else { 1 << 32 };
                (register * (SECOND / per_second) - shortly, Some(register))
            }
            (Seconds | Whole(..), 2..=4) => (since_1970, None),
            (_, 5..=7) if is_number => (0, None),
            _ if is_number => (since_boot, None),
            (TwelveHours, 0..5) => (13 * 3600 * SECOND - shortly, None),
            (_, 0..=4) => (24 * 3600 * SECOND - shortly, None),
            _ => (since_boot, None),
        };
        let name = match face {
            Whole(unit, _) if random.random_bool(0.5) => {
                format!("{}{unit}", pick(random, &["time_", "t_", "uptime_"]))
            }
            _ => pick(random, &["time", "Time", "timestamp", "t", "SampleTime", "Zeit"]).into(),
        };
        Self { face, rate, start, register, name }
    }

    /// The unit of its numbers, as `--time-unit` takes it.
    pub(super) fn unit(&self) -> Option<&'static str> {
        match self.face {
            Face::Seconds => Some("s"),
            Face::Whole(unit, _) => Some(unit),
            Face::FractionalMilliseconds => Some("ms"),
            _ => None,
        }
    }

    pub(super) fn names(&self) -> Vec<String> {
        match self.face {
            Face::DateAndTime => vec!["Date".into(), "Time".into()],
            _ => vec![self.name.clone()],
        }
    }

    pub(super) fn cells(&self, tick: usize) -> Vec<String> {
        let now = self.start + (tick as f64 * 1e9 / self.rate).round() as u64;
        let (seconds, milli) = (now / SECOND, now / 1_000_000 % 1000);
        let (day, hour) = (14 + seconds / 86_400, seconds / 3600 % 24);
        let minutes = format!("{:02}:{:02}", seconds / 60 % 60, seconds % 60);
        let time = format!("{hour:02}:{minutes}.{milli:03}");
        vec![match self.face {
            Face::Seconds => format!("{seconds}.{:04}", now / 100_000 % 10_000),
            Face::Whole(_, per_second) => {
                (now / (SECOND / per_second) % self.register.unwrap_or(u64::MAX)).to_string()
            }
            Face::FractionalMilliseconds => format!("{:.3}", now as f64 / 1e6),
            Face::Iso => format!("2024-03-{day}T{time}Z"),
            Face::Zoned => format!("2024-03-{day} {time} CET"),
            Face::DateAndTime => return vec![format!("{day}.03.2024"), time],
            Face::TimeOfDay => time,
            Face::Colons => time.replace('.', ":"),
            Face::TwelveHours => format!("{:02}:{minutes}.{milli:03}", (hour + 11) % 12 + 1),
            Face::Minutes => format!("{minutes}.{milli:03}"),
        }]
    }
}

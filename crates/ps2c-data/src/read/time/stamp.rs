//! From a cell to a point in time. Dates count from the start of the year 1.

use crate::read::text::number::Notation;
use crate::settings::DateOrder;

/// Ticks in a second, or in 1 of a numeric time. Nanoseconds since 1970 fit exactly.
pub(crate) const TICKS_PER_UNIT: i128 = 1_000_000_000_000_000_000;
pub(crate) const HOUR: i128 = 3600 * TICKS_PER_UNIT;
pub(crate) const DAY: i128 = 24 * HOUR;
/// The start of 1970.
pub(crate) const EPOCH: i128 = 719_162 * DAY;
pub(crate) const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

const MONTHS: &str =
    "january february march april may june july august september october november december";
const FILLERS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// Zones by their letters, and their hours ahead of UTC. `CST` is the American one.
const ZONES: [(&str, i128); 16] = [
    ("hst", -10),
    ("akst", -9),
    ("akdt pst", -8),
    ("pdt mst", -7),
    ("mdt cst", -6),
    ("cdt est", -5),
    ("edt", -4),
    ("wet", 0),
    ("west bst cet mez", 1),
    ("cest mesz eet sast", 2),
    ("eest msk", 3),
    ("hkt sgt awst", 8),
    ("jst kst", 9),
    ("aest", 10),
    ("aedt", 11),
    ("nzst", 12),
];
const NO_SUCH_DAY: i32 = i32::MIN;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StampKind {
    Number,
    /// A time of day or a duration.
    TimeOfDay,
    Date,
}

#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    pub(crate) kind: StampKind,
    /// The day under each of [`ORDERS`].
    days: [i32; 3],
    ticks: i128,
}

impl Stamp {
    pub(crate) fn parse(cell: &str, notation: Notation) -> Option<Self> {
        let number = |ticks| Self { kind: StampKind::Number, days: [0; 3], ticks };
        if let Ok(whole) = cell.parse::<i64>() {
            return Some(number(i128::from(whole) * TICKS_PER_UNIT));
        }
        if let Some(value) = notation.parse(cell) {
            // Scaling the parts apart makes `3.0` and `3` the same time.
            let fraction = (value.fract() * TICKS_PER_UNIT as f64) as i128;
            return (value.abs() < 1e19).then(|| number(value as i128 * TICKS_PER_UNIT + fraction));
        }
        Self::parse_text(cell)
    }

    /// A date that is only digits, from `20240131` to `20240131101500250`.
    pub(crate) fn parse_digits(cell: &str) -> Option<Self> {
        let fits = matches!(cell.len(), 8 | 10 | 12 | 14 | 17)
            && cell.bytes().all(|byte| byte.is_ascii_digit())
            && ("1950".."2100").contains(&&cell[..4]);
        let (date, time) = fits.then(|| cell.split_at(8))?;
        let time = format!("{time:0<9}");
        let (clock, fraction) = time.split_at(6);
        let exists = &clock[..2] < "24" && &clock[4..] < "60";
        Self::parse_text(&format!("{date}t{clock}.{fraction}")).filter(|_| exists)
    }

    /// A date, a time of day, or both.
    pub(crate) fn parse_text(cell: &str) -> Option<Self> {
        // The name of a zone in brackets adds nothing to the offset before it.
        let cell = cell.split_once('[').filter(|_| cell.ends_with(']')).map_or(cell, |cut| cut.0);
        if cell.len() > 64 {
            return None;
        }
        if !cell.is_ascii() {
            let spaced = cell.replace(['\u{A0}', '\u{202F}'], " ");
            return spaced.is_ascii().then(|| Self::parse_text(&spaced)).flatten();
        }
        let text = with_colons(cell.to_ascii_lowercase());
        let Some(colon) = text.find(':') else {
            return Some(Self { kind: StampKind::Date, days: parse_date(&text)?, ticks: 0 });
        };
        let date = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
        let (ticks, year) = parse_clock(&text[date.len()..], !date.is_empty())?;
        let clock = |days: i16| Self {
            kind: StampKind::TimeOfDay,
            days: [0; 3],
            ticks: ticks + i128::from(days) * DAY,
        };
        if date.is_empty() {
            return Some(clock(0));
        }
        let date = date.strip_suffix('t').unwrap_or(date).trim();
        // Python's durations go from `23:59:59` to `1 day, 0:00:00`.
        if let Some(days) = date.strip_suffix(" day,").or_else(|| date.strip_suffix(" days,")) {
            return days.parse().ok().map(clock);
        }
        // pandas writes a duration as `0 days 00:00:01`.
        let days = match date.strip_suffix(" days").or_else(|| date.strip_suffix(" days +")) {
            Some(days) => [days.parse::<i16>().ok()?.into(); 3],
            None => parse_date(&format!("{date} {year}"))?,
        };
        Some(Self { kind: StampKind::Date, days, ticks })
    }

    /// The time in ticks, if the date exists when read in `order`.
    pub(crate) fn at(&self, order: DateOrder) -> Option<i128> {
        let day = self.days[order as usize];
        (day != NO_SUCH_DAY).then(|| i128::from(day) * DAY + self.ticks)
    }
}

/// Gives the times of `20240131t101500`, `20240131t1015` and `2024-01-31t10` their colons.
fn with_colons(mut text: String) -> String {
    let digits = |from: usize| text.bytes().skip(from).take_while(u8::is_ascii_digit).count();
    let date = match digits(0) {
        8 => 8,
        4 if digits(5) == 2 && digits(8) == 2 => 10,
        _ => return text,
    };
    let (time, is_marked) = (date + 1, text.as_bytes().get(date) == Some(&b't'));
    match digits(time) {
        6 if is_marked || date == 8 => {
            [4, 2].into_iter().for_each(|at| text.insert(time + at, ':'))
        }
        4 if is_marked => text.insert(time + 2, ':'),
        2 if is_marked && !text[time + 2..].starts_with([':', '.', ',']) => {
            text.insert_str(time + 2, ":00");
        }
        _ => {}
    }
    text
}

/// The ticks since midnight UTC, and the year if it follows the time as in C's `ctime`.
///
/// Alone, `10:00.5` is minutes and seconds, as spreadsheets write them. Where it is `dated`, it is
/// ISO 8601's hours and decimal minutes.
fn parse_clock(text: &str, dated: bool) -> Option<(i128, &str)> {
    let end = text.find(|c: char| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(text.len());
    let whole = &text[..end];
    // `10:00:00:020`. Two digits there would be a frame of video.
    let after_colon = || {
        let has_four = |cut: &(&str, &str)| cut.1.len() >= 3 && cut.0.matches(':').count() == 2;
        whole.rsplit_once(':').filter(has_four)
    };
    let (clock, digits) = whole.split_once(['.', ',']).or_else(after_colon).unwrap_or((whole, ""));
    let parts: Vec<i128> = clock
        .split(':')
        .map(|part| part.parse::<u32>().ok().map(i128::from))
        .collect::<Option<_>>()?;
    let fraction: i128 = format!("{digits:0<18.18}").parse().ok()?;
    let (mut hours, minutes, seconds, fraction) = match parts[..] {
        [hours, minutes] if dated || digits.is_empty() => (hours, minutes, 0, 60 * fraction),
        [minutes, seconds] => (minutes / 60, minutes % 60, seconds, fraction),
        [hours, minutes, seconds] => (hours, minutes, seconds, fraction),
        _ => return None,
    };

    let (mut offset, mut year) = (None, "");
    for word in text[end..].split_whitespace() {
        match word.trim_start_matches("utc").trim_start_matches("gmt") {
            "" | "z" => {}
            "am" | "a.m." => hours %= 12,
            "pm" | "p.m." => hours = hours % 12 + 12,
            zone if zone.starts_with(['+', '-']) => offset = Some(parse_offset(zone)?),
            digits if digits.len() == 4 && digits.parse::<u16>().is_ok() => year = digits,
            // A name may also follow the offset, which then holds.
            name => offset = offset.or(Some(parse_zone(name)?)),
        }
    }
    let total = (hours * 60 + minutes - offset.unwrap_or(0)) * 60 + seconds;
    (minutes < 60 && seconds <= 60).then_some((total * TICKS_PER_UNIT + fraction, year))
}

/// The minutes that a zone such as `cet` is ahead of UTC.
fn parse_zone(name: &str) -> Option<i128> {
    let listed = ZONES.iter().find(|zone| zone.0.split(' ').any(|known| known == name));
    match name {
        "ist" => Some(330),
        "nzdt" => Some(13 * 60),
        _ => listed.map(|zone| zone.1 * 60),
    }
}

/// The minutes in `+01:00`, `+0100` or `+1`.
fn parse_offset(zone: &str) -> Option<i128> {
    let digits = zone[1..].replace(':', "");
    let value = i128::from(digits.parse::<u16>().ok()?);
    let minutes = if digits.len() > 2 { value / 100 * 60 + value % 100 } else { value * 60 };
    Some(if zone.starts_with('-') { -minutes } else { minutes })
}

/// The day under each of [`ORDERS`], if it exists under any.
fn parse_date(text: &str) -> Option<[i32; 3]> {
    let (mut numbers, mut month, mut quarter) = (Vec::new(), None, false);
    let runs = text.as_bytes().chunk_by(|a, b| {
        (a.is_ascii_digit() && b.is_ascii_digit())
            || (a.is_ascii_alphabetic() && b.is_ascii_alphabetic())
    });
    for run in runs {
        let run = str::from_utf8(run).ok()?;
        let among =
            |names: &str| names.split(' ').position(|n| run.len() > 2 && n.starts_with(run));
        match run {
            " " | "-" | "/" | "." | "," | "st" | "nd" | "rd" | "th" | "of" | "at" => {}
            "q" => quarter = true,
            _ if run.starts_with(|c: char| c.is_ascii_digit()) => {
                numbers.push((run.parse::<i32>().ok()?, run.len()));
            }
            _ if among(FILLERS).is_some() => {}
            _ => month = Some(among(MONTHS)? as i32 + 1),
        }
    }
    let year = |(value, digits)| match digits {
        4 => value,
        2 if value < 69 => 2000 + value,
        2 => 1900 + value,
        _ => 0,
    };
    let certain = |year, month, day| [day_number(year, month, day); 3];
    let days = match (month, &numbers[..]) {
        (None, &[(y, 4), (q, 1)] | &[(q, 1), (y, 4)]) if quarter => certain(y, q * 3 - 2, 1),
        _ if quarter => return None,
        (None, &[(all, 8)]) => certain(all / 10_000, all / 100 % 100, all % 100),
        (None, &[(y, 4), (m, _)] | &[(m, _), (y, 4)]) | (Some(m), &[(y, 4)]) => certain(y, m, 1),
        (None, &[(y, 4), (m, _), (d, _)]) | (Some(m), &[(y, 4), (d, _)]) => certain(y, m, d),
        (Some(m), &[(d, _), y]) => certain(year(y), m, d),
        (None, &[(d, _), (m, _), (y, 4)]) if text.contains('.') => certain(y, m, d),
        (None, &[a, b, c]) => [
            day_number(year(c), b.0, a.0),
            day_number(year(c), a.0, b.0),
            day_number(year(a), b.0, c.0),
        ],
        _ => return None,
    };
    (days != [NO_SUCH_DAY; 3]).then_some(days)
}

/// Days since the start of the Gregorian year 1.
fn day_number(year: i32, month: i32, day: i32) -> i32 {
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i32::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    if year < 1 || !(1..=12).contains(&month) || !(1..=lengths[month as usize - 1]).contains(&day) {
        return NO_SUCH_DAY;
    }
    let past = year - 1;
    let in_year: i32 = lengths[..month as usize - 1].iter().sum();
    past * 365 + past / 4 - past / 100 + past / 400 + in_year + day - 1
}

/// How the times of a table are written.
#[derive(Clone, Copy)]
pub(crate) struct StampFormat {
    /// Whether they are dates that have only digits, such as `20240131`.
    pub(crate) digits: bool,
    pub(crate) date_order: Option<DateOrder>,
}

impl StampFormat {
    pub(crate) fn parse(self, cell: &str, notation: Notation) -> Option<Stamp> {
        if self.digits { Stamp::parse_digits(cell) } else { Stamp::parse(cell, notation) }
    }
}

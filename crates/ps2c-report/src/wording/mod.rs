//! The phrases and numbers that both forms of a report use.

mod classes;
pub(crate) mod events;
mod evidence;
mod model;
mod statistics;

pub(crate) use self::classes::{claim, difference, shape, trait_scale, trait_value};
pub(crate) use self::evidence::{decision, line, rankings, signed};
pub(crate) use self::model::{channel, condition, coverage, model, place, row, score, trust};
pub(crate) use self::statistics::{given_channel, habit, statistic};

/// The most characters shown of a label, an id or a name.
const MAX_NAME: usize = 80;

/// A user's text on one line, with nothing that steers a terminal or reverses what follows it.
pub(crate) fn plain(text: &str) -> String {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let visible = |c: char| if steers(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(visible).collect()
}

/// The same, but a very long one loses its middle, since names tend to differ at their ends.
pub(crate) fn name(text: &str) -> String {
    let mut shown: Vec<char> = text.chars().collect();
    if shown.len() > MAX_NAME {
        shown.splice(MAX_NAME / 2..=shown.len() - MAX_NAME / 2, ['…']);
    }
    plain(&String::from_iter(shown))
}

/// "1 class", "2,048 shapelets".
pub(crate) fn count(number: usize, noun: &str) -> String {
    let ending = match noun {
        _ if number == 1 || noun.ends_with("series") => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{} {noun}{ending}", grouped(number))
}

pub(crate) fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A whole percentage, which is 0% or 100% only if the share is exactly that.
pub(crate) fn percent(share: f64) -> String {
    match (100.0 * share).round() {
        0.0 if share > 0.0 => "<1%".into(),
        100.0 if share < 1.0 - 1e-12 => ">99%".into(),
        whole => format!("{whole}%"),
    }
}

/// `value` with the digits that show a tenth of `range` or better.
pub(crate) fn number(value: f64, range: f64) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let digits = |size: f64| size.abs().log10().floor() as i32;
    let last = digits(if range > 0.0 { range } else { value }) - 1;
    if last < -6 || digits(value) > 8 {
        return format!("{value:.*e}", (digits(value) - last).clamp(0, 15) as usize);
    }
    ps2c::words::decimals(value, (-last).max(0) as usize)
}

/// Both ends of a stretch of a recording, to the second, if its clock tells dates.
pub(crate) fn dates(ends: [f64; 2]) -> Option<[String; 2]> {
    let [start, end] = ends.map(|seconds| {
        let date = chrono::DateTime::from_timestamp(seconds.round() as i64, 0);
        date.filter(|_| ps2c::is_date(seconds)).map(|date| date.naive_utc().to_string())
    });
    Some([start?, end?])
}

/// As [`plain`], with quotation marks for the pairs of backticks in which a terminal shows names.
pub(crate) fn quoted(text: &str) -> String {
    let (text, mut marks) = (plain(text), ['“', '”'].into_iter().cycle());
    let is_paired = text.matches('`').count() % 2 == 0;
    text.chars()
        .map(|c| if c == '`' && is_paired { marks.next().unwrap_or(c) } else { c })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_show_the_digits_that_differ() {
        assert_eq!(number(1_000_000.001_23, 0.002), "1000000.0012");
        assert_eq!(number(-1.873, 3.7), "-1.9");
        assert_eq!([number(-0.001, 0.5), signed(-0.0001)], ["0.00", "+0.000"]);
        assert_eq!(number(2.5e-30, 5e-30), "2.5e-30");
        assert_eq!(number(1234.5, 900.0), "1234");
        assert_eq!([0.0, 0.001, 0.999, 1.0].map(percent), ["0%", "<1%", ">99%", "100%"]);
        assert_eq!(count(2048, "class"), "2,048 classes");
    }

    #[test]
    fn names_are_one_short_harmless_line() {
        assert_eq!(name("a\u{1b}[2J\n\u{202e}é"), "a\\u{1b}[2J\\n\\u{202e}é");
        let long = name(&format!("a{}z", "é".repeat(500)));
        assert!(long.starts_with('a') && long.ends_with('z') && long.chars().count() == MAX_NAME);
    }
}

//! Tables of whole series: targets with grouped thousands, and channels with digits in their names.

use rand::RngExt;

use super::case::{Answer, Case};
use super::known::{ELECTRODES, Random, noise, pick};

/// How a locale writes a table: its delimiter, decimal mark, and mark between thousands.
#[derive(Clone, Copy)]
struct Locale(char, char, &'static str);

const LOCALES: [Locale; 8] = [
    Locale(';', ',', "."),
    Locale('\t', ',', "."),
    Locale(';', ',', "\u{A0}"),
    Locale(';', ',', ""),
    Locale(',', '.', ","),
    Locale('\t', '.', ","),
    Locale(';', '.', "'"),
    Locale(',', '.', ""),
];

impl Locale {
    fn number(self, value: f64, decimals: usize) -> String {
        let Self(delimiter, mark, thousands) = self;
        let plain = format!("{:.decimals$}", value.abs());
        let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
        let groups = whole.as_bytes().rchunks(3).rev().map(|group| str::from_utf8(group).unwrap());
        let sign = if value < 0.0 { "-" } else { "" };
        let text = format!(
            "{sign}{}{}",
            Vec::from_iter(groups).join(thousands),
            fraction.replace('.', &mark.to_string())
        );
        if text.contains(delimiter) { format!("\"{text}\"") } else { text }
    }

    fn line(self, cells: impl IntoIterator<Item = String>) -> String {
        Vec::from_iter(cells).join(&self.0.to_string()) + "\n"
    }
}

/// Series with a target: in a row of a wide table, in a long table, or in a file of its own.
pub(super) fn targets(random: &mut Random) -> Case {
    let (locale, count, length) = (pick(random, &LOCALES), random.random_range(4..14), 6);
    let (decimals, range) = pick(
        random,
        &[
            (0, (500, 3000)),
            (0, (1000, 90_000)),
            (0, (-2000, 3_000_000)),
            (1, (5000, 30_000)),
            (3, (1000, 90_000)),
        ],
    );
    let mut target = || f64::from(random.random_range(range.0..range.1)) / 10_f64.powi(decimals);
    let targets = Vec::from_iter((0..count).map(|_| target()));
    let series = Vec::from_iter((0..count).map(|_| noise(random, length)));
    let target = |row: usize| locale.number(targets[row], decimals as usize);
    let values = |row: usize| series[row].iter().map(move |&value| locale.number(value, 2));
    let id = |row: usize| format!("p{row}");
    let header = |first: &str| {
        locale.line([first.to_owned()].into_iter().chain((0..length).map(|t| format!("t{t}"))))
    };
    let wide = |first: &str, cell: &dyn Fn(usize) -> String| {
        header(first)
            + &String::from_iter(
                (0..count).map(|row| locale.line([cell(row)].into_iter().chain(values(row)))),
            )
    };
    let mut case = Case { given: vec![("target", "rpm".into())], ..Case::default() };
    let data = match random.random_range(0..3) {
        0 => wide("rpm", &target),
        1 => {
            let rows = (0..count)
                .flat_map(|row| values(row).enumerate().map(move |(t, value)| (row, t, value)));
            let rows = rows
                .map(|(row, t, value)| locale.line([id(row), t.to_string(), value, target(row)]));
            locale.line(["id", "step", "x", "rpm"].map(String::from)) + &String::from_iter(rows)
        }
        _ => {
            let rows = (0..count).rev().map(|row| locale.line([id(row), target(row)]));
            case.files.push((
                "labels.csv".into(),
                locale.line(["id", "rpm"].map(String::from)) + &String::from_iter(rows),
            ));
            case.given.push(("labels", "labels.csv".into()));
            wide("id", &id)
        }
    };
    case.files.push(("data".into(), data));
    case.known.push(("decimal", if locale.1 == ',' { "comma" } else { "point" }.into()));
    case.series = targets
        .iter()
        .zip(&series)
        .map(|(&target, values)| (Answer::Target(target), vec![values.clone()]))
        .collect();
    case
}

/// A wide table of several channels, with names such as `C3_0` or `emg2_t15`.
pub(super) fn wide_channels(random: &mut Random) -> Case {
    let (locale, channels, length) =
        (pick(random, &LOCALES), random.random_range(2..6), random.random_range(8..16));
    let stem = pick(random, &["", "", "emg", "ch", "x", "IMU"]);
    let (joint, first, step) =
        pick(random, &[("_", 0, 1), ("_", 1, 1), ("_t", 0, 1), (" ", 0, 1), ("_", 0, 4)]);
    let mut columns = Vec::from_iter((0..channels).flat_map(|c| (0..length).map(move |t| (c, t))));
    if random.random_bool(0.3) {
        columns.sort_by_key(|&(_, t)| t);
    }
    let name = |&(c, t): &(usize, usize)| match stem {
        "" => format!("{}{joint}{}", ELECTRODES[c], first + step * t),
        _ => format!("{stem}{}{joint}{}", c + 1, first + step * t),
    };
    let mut text = locale.line(["label".to_owned()].into_iter().chain(columns.iter().map(name)));
    let mut case = Case::default();
    for label in ["left", "right"].repeat(3) {
        let series = Vec::from_iter((0..channels).map(|_| noise(random, length)));
        text += &locale.line(
            [label.to_owned()]
                .into_iter()
                .chain(columns.iter().map(|&(c, t)| locale.number(series[c][t], 2))),
        );
        case.series.push((Answer::Label(label.into()), series));
    }
    case.files.push(("data".into(), text));
    case
}

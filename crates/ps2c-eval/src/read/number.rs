//! Numbers as spreadsheets of any locale write them.

const MISSING: [&str; 13] =
    ["", "na", "n/a", "#n/a", "nan", "null", "none", "\\n", "?", "-", "--", "–", "—"];

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The character between a number's whole part and its fraction. The other one groups thousands.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    /// The convention that `cell` proves, if only one can read it.
    pub(super) fn shown_by(cell: &str) -> Option<Self> {
        match (Self::Point.parse(cell), Self::Comma.parse(cell)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        }
    }

    /// The finite number that `cell` spells. `85%` is 0.85.
    pub(super) fn parse(self, cell: &str) -> Option<f64> {
        let (mark, grouping) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (cell, scale) = cell.strip_suffix('%').map_or((cell, 1.0), |n| (n.trim_end(), 100.0));
        let (sign, cell) = cell.strip_prefix(['-', '−']).map_or(("", cell), |rest| ("-", rest));
        let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));

        let groups: Vec<_> =
            whole.split([grouping, ' ', '\u{A0}', '\u{202F}', '\'', '’']).collect();
        let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
        let thousands =
            |group: &&str| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit());
        if groups.len() > 1 && !(leads && groups[1..].iter().all(thousands)) {
            return None;
        }
        let point = if whole.len() < cell.len() { "." } else { "" };
        let value: f64 = format!("{sign}{}{point}{fraction}", groups.concat()).parse().ok()?;
        value.is_finite().then_some(value / scale)
    }
}

pub(super) fn is_number(cell: &str) -> bool {
    Decimal::Point.parse(cell).or_else(|| Decimal::Comma.parse(cell)).is_some()
}

//! The delimiter and the decimal mark.

use super::sample::Sample;
use crate::error::Error;
use crate::message;
use crate::message::quoted;
use crate::read::options::ReadOptions;
use crate::read::text::cells::Splitter;
use crate::read::text::lines::Line;
use crate::read::text::number::{Notation, is_grouped};
use crate::read::time::stamp::Stamp;
use crate::settings::{DecimalMark, Delimiter};

/// How the lines are split: at `given` or else at the likeliest delimiter, and without the `;` that
/// may close each, as in `1,walk,0.5;`.
pub(super) fn splitter(lines: &[Line], given: Option<Delimiter>) -> Splitter {
    let delimiter = given.unwrap_or_else(|| delimiter(lines));
    let closed = lines.iter().filter(|line| line.text.trim_end().ends_with(';')).count();
    let closed = delimiter != Delimiter::Semicolon && closed * 2 > lines.len();
    Splitter { closed, ..Splitter::table(delimiter) }
}

/// The delimiter that leaves the most text inside numbers: `1,5;2,5` is two numbers when split at
/// semicolons, and only two stray digits when split at commas.
pub(crate) fn delimiter(lines: &[Line]) -> Delimiter {
    // Of equal scores the last wins.
    let marks = [Delimiter::Comma, Delimiter::Pipe, Delimiter::Semicolon, Delimiter::Tab];
    let scores = marks.map(|delimiter| Score::of(lines, delimiter));
    let best = scores.into_iter().max_by_key(|s| (s.bytes, s.cells > 0)).unwrap_or(scores[0]);
    // Spaces also occur within labels, as in `Class 1`, so they must win clearly.
    let spaces = Score::of(lines, Delimiter::Space);
    let sound = best.delimiter != Delimiter::Comma && best.numbers * 2 > best.cells;
    if (!sound && spaces.bytes > 2 * best.bytes) || (best.cells == 0 && spaces.cells > 0) {
        Delimiter::Space
    } else {
        best.delimiter
    }
}

/// What a delimiter makes of the starts of some lines, counting only those that it splits.
#[derive(Clone, Copy)]
struct Score {
    delimiter: Delimiter,
    cells: usize,
    /// The cells that are numbers or dates, and their bytes.
    numbers: usize,
    bytes: usize,
}

impl Score {
    fn of(lines: &[Line], delimiter: Delimiter) -> Self {
        let splitter = Splitter::table(delimiter);
        let rows = lines.iter().step_by(lines.len() / 50 + 1).filter_map(|line| {
            let end =
                (0..=line.text.len().min(2000)).rfind(|&end| line.text.is_char_boundary(end))?;
            let start = line.text[..end].trim_end().trim_end_matches(';');
            // Cutting the line short may have left a quote open.
            let cut = || splitter.split(&start[..start.rfind('"')?]).ok();
            splitter.split(start).ok().or_else(cut).filter(|cells| cells.len() > 1)
        });
        let mut score = Self { delimiter, cells: 0, numbers: 0, bytes: 0 };
        for cell in rows.flatten() {
            score.cells += 1;
            let is_date = || cell.len() >= 8 && Stamp::parse_text(&cell).is_some();
            if Notation::parse_any(&cell).is_some() || (delimiter != Delimiter::Space && is_date())
            {
                score.numbers += 1;
                score.bytes += cell.len();
            }
        }
        score
    }
}

/// How the numbers in the columns that are `wanted` are written.
pub(super) fn notation(
    sample: &Sample<'_>,
    wanted: impl Fn(usize) -> bool,
    options: &ReadOptions,
) -> Result<Notation, Error> {
    if let Some(mark) = options.decimal {
        return Ok(Notation { mark, stated: true });
    }
    let (mut points, mut commas, mut hundreds) = (0_usize, 0_usize, false);
    // The first cell such as `1,234` or `1.234`, whose mark could also group thousands.
    let mut unclear = None;
    for row in &sample.rows {
        let cells =
            row.cells.iter().enumerate().filter(|(c, cell)| wanted(*c) && cell.number().is_some());
        for (_, cell) in cells {
            let digits = cell.text.trim_start_matches(['-', '+', '−']);
            match digits.bytes().rfind(|byte| matches!(byte, b'.' | b',')) {
                None => hundreds |= digits.len() == 3,
                Some(mark) if is_grouped(digits, |c| c == char::from(mark)) => {
                    unclear.get_or_insert((mark, row.line, &cell.text));
                }
                Some(b'.') => points += 1,
                Some(_) => commas += 1,
            }
        }
    }
    match options.known().and_then(|known| known.decimal) {
        Some(mark @ DecimalMark::Point) if commas == 0 => {
            return Ok(Notation { mark, stated: true });
        }
        Some(mark @ DecimalMark::Comma) if points == 0 => {
            return Ok(Notation { mark, stated: true });
        }
        _ => {}
    }
    let mark = match unclear {
        Some((mark, line, text)) if points + commas == 0 => {
            // Beside a bare 999, 1,001 may well be a thousand and one.
            let unusual = mark == b',' || sample.splitter.delimiter == Delimiter::Semicolon;
            if unusual
                && (hundreds || (mark == b',' && sample.splitter.delimiter == Delimiter::Comma))
            {
                let problem = format!("{} may have a fraction or group thousands", quoted(text));
                let remedy = message!("give {} or {}", [decimal = "point"], [decimal = "comma"]);
                return Err(Error::ambiguous(problem, remedy).at(line));
            }
            if mark == b',' { DecimalMark::Comma } else { DecimalMark::Point }
        }
        _ if commas > points => DecimalMark::Comma,
        _ => DecimalMark::Point,
    };
    Ok(Notation { mark, stated: false })
}

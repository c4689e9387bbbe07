//! The delimiter and the decimal mark.

use super::sample::Sample;
use crate::error::Error;
use crate::read::build::label_parser::LabelParser;
use crate::read::layout::Layout;
use crate::read::options::ReadOptions;
use crate::read::text::cells::Splitter;
use crate::read::text::decimal_mark::MarkEvidence;
use crate::read::text::lines::Line;
use crate::read::text::number::Notation;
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
    let evidence = evidence(sample, wanted);
    match options.known().and_then(|known| known.decimal) {
        Some(mark @ DecimalMark::Point) if evidence.commas == 0 => {
            Ok(Notation { mark, stated: true })
        }
        Some(mark @ DecimalMark::Comma) if evidence.points == 0 => {
            Ok(Notation { mark, stated: true })
        }
        _ => evidence.notation(sample.splitter.delimiter),
    }
}

fn evidence(sample: &Sample<'_>, wanted: impl Fn(usize) -> bool) -> MarkEvidence {
    let mut evidence = MarkEvidence::default();
    for row in &sample.rows {
        for (column, cell) in row.cells.iter().enumerate() {
            if wanted(column) && cell.number().is_some() {
                evidence.add(&cell.text, row.line);
            }
        }
    }
    evidence
}

/// The parser of the label `cells`, each with its line. The columns for which `is_value` holds are
/// written in the notation of `values`.
pub(super) fn label_parser<'c>(
    sample: &Sample<'_>,
    cells: impl IntoIterator<Item = (u64, &'c str)>,
    (is_value, values): (impl Fn(usize) -> bool, Notation),
    options: &ReadOptions,
    layout: &mut Layout,
) -> Result<LabelParser, Error> {
    let (parser, note) = LabelParser::new(values, options, || {
        let (declared, others) =
            (values.stated.then_some(values.mark), || evidence(sample, is_value).proven());
        MarkEvidence::of(cells).column_notation(declared, others, sample.splitter.delimiter)
    })?;
    note.into_iter().for_each(|note| layout.note(note));
    Ok(parser)
}

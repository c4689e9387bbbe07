//! Whether the first or the last of a row's numbers is a label or an id and not a time point.

use std::collections::BTreeSet;

use super::sample::{Cell, CellPosition, Profile, Sample};
use crate::error::Error;
use crate::message;
use crate::read::options::ReadOptions;
use crate::read::options::hints::Hints;
use crate::series::Key;

/// More rows than this, all with different labels, are taken to have ids.
pub(super) const MAX_SINGLE_CLASSES: usize = 20;
/// Below this chance a column is unlike its neighbours, and below the second it is strikingly so.
const UNLIKE: f64 = 0.02;
const STRIKING: f64 = 1e-4;
/// The chance given to a column such as `0.5, 1.5, 0.5, ...`, which has fractions, but far fewer
/// different values than those beside it.
const FEW_FRACTIONS: f64 = 0.01;
/// With fewer rows than these, it says nothing that a column has few values, that it counts up, or
/// that its numbers are not those that classes usually have.
const ROWS_TO_REPEAT: usize = 6;
const ROWS_TO_COUNT: usize = 5;
const ROWS_TO_NUMBER: usize = 8;

/// The column at one end of the values.
pub(super) struct EndColumn {
    pub(super) place: CellPosition,
    pub(super) profile: Profile,
    /// Roughly, the chance that a time point would look as much like a label as this does.
    chance: f64,
}

impl EndColumn {
    /// Whether it is unlike the values beside it.
    pub(super) fn stands_out(&self) -> bool {
        self.chance < UNLIKE
    }

    /// Whether it is so unlike them that it cannot be passed over for the usual first column.
    pub(super) fn is_striking(&self) -> bool {
        self.chance < STRIKING && self.profile.distinct > 1
    }

    fn could_be_label(&self) -> bool {
        self.profile.is_discrete() || (self.stands_out() && self.profile.distinct > 1)
    }
}

/// The first and the last of `values`, if there are at least two.
pub(super) fn edges(
    sample: &Sample<'_>,
    values: &[usize],
    ends_in_label: bool,
) -> Option<[EndColumn; 2]> {
    let (&[first, second, ..], &[.., before_last, last]) = (values, values) else { return None };
    let [last_place, before_last] = match sample.has_header() {
        true => [last, before_last].map(CellPosition::Column),
        false => [0, 1].map(|back| CellPosition::FromEnd(back + usize::from(ends_in_label))),
    };
    let (mut inner, mut whole) = (0.0, 0.0);
    for row in &sample.rows {
        let end = if sample.has_header() { last } else { row.cells.len() - 1 };
        let cells = row.cells.get(second..end.min(row.cells.len())).unwrap_or_default();
        for cell in cells.iter().filter(|cell| cell.number().is_some()) {
            inner += 1.0;
            whole += f64::from(u8::from(!cell.is_fraction()));
        }
    }
    let share: f64 = (whole + 0.5) / (inner + 1.0);
    let edge = |place, share: f64, spread: usize| {
        let profile = sample.profile(place);
        let few =
            profile.count >= ROWS_TO_REPEAT && profile.distinct * 2 <= profile.count.min(spread);
        let chance = match (few, profile.is_discrete()) {
            (true, true) => 0.0,
            (false, true) => share.powi(profile.count as i32),
            (true, false) if profile.distinct * 4 <= spread => FEW_FRACTIONS,
            _ => 1.0,
        };
        EndColumn { place, profile, chance }
    };
    // Series often settle on a few values as they end, so the last is judged by its neighbour.
    let neighbour = sample.profile(before_last);
    let neighbour_share = 1.0 - neighbour.fractions as f64 / neighbour.count.max(1) as f64;
    let spread = [second, values[values.len() / 2]]
        .map(|c| sample.profile(CellPosition::Column(c)).distinct);
    Some([
        edge(CellPosition::Column(first), share, spread[0].max(spread[1])),
        edge(last_place, share.max(neighbour_share), neighbour.distinct),
    ])
}

/// Whether the edge is all different whole numbers that count up, or are unlike the values.
pub(super) fn could_be_id(sample: &Sample<'_>, edge: &EndColumn) -> bool {
    let numbers: Vec<_> = sample.cells(edge.place).filter_map(Cell::number).collect();
    let counts =
        numbers.len() >= ROWS_TO_COUNT && numbers.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
    let profile = edge.profile;
    profile.is_discrete()
        && !profile.repeats()
        && profile.count > 1
        && (counts || edge.stands_out())
}

/// The share of the cells at `place` that are classes of the model.
pub(super) fn known_share(sample: &Sample<'_>, place: CellPosition, hints: &Hints) -> f64 {
    let classes: BTreeSet<_> = hints.classes.iter().map(|class| Key::of(class)).collect();
    let is_class = |cell: &&Cell<'_>| {
        classes.contains(&Key::of(&cell.text))
            || (cell.number().is_some() && classes.contains(&Key::of(&cell.text.replace(',', "."))))
    };
    sample.cells(place).filter(is_class).count() as f64 / sample.cells(place).count().max(1) as f64
}

pub(super) fn unsure(problem: &str) -> Error {
    Error::ambiguous(
        problem,
        message!("give {}, {} or {}", [label = "first"], [label = "last"], [label = "none"]),
    )
}

/// Which edge is the label, if either is. `points` is the number of values in every row, edges
/// included, if that is the same in all.
pub(super) fn label(
    sample: &Sample<'_>,
    edges: &[EndColumn; 2],
    points: Option<usize>,
    options: &ReadOptions,
) -> Result<Option<CellPosition>, Error> {
    match &options.hints {
        Some(hints) => by_model(sample, edges, points, hints, options.require_labels),
        None => by_looks(sample, edges, options.require_labels),
    }
}

const BOTH: &str = "the first and the last column both look like labels";
const EITHER: &str = "it is unclear whether the rows have a label or only time points";

/// With no model, a column is the label if it looks like one.
///
/// | Rows | Label |
/// |---|---|
/// | `1,0.52,0.48` `2,0.13,0.20` ... | First |
/// | `0.52,0.48,1` `0.13,0.20,2` ... | Last |
/// | `1,0.52,0.48,7` `2,0.13,0.20,9` ... | Refused: both |
/// | `1,52,48` `2,13,20` `1,40,47` ... | First, as it numbers classes |
/// | `0.52,0.48` `0.13,0.20` ... | None |
fn by_looks(
    sample: &Sample<'_>,
    [first, last]: &[EndColumn; 2],
    required: bool,
) -> Result<Option<CellPosition>, Error> {
    let found = |edge: &EndColumn| match required || edge.profile.is_discrete() {
        true => Ok(Some(edge.place)),
        false => Err(unsure(EITHER)),
    };
    let only_last = || match last.could_be_label() && last.stands_out() {
        true if last.profile.distinct == 1 && !required => Err(unsure(EITHER)),
        true => found(last),
        false => Ok(None),
    };
    if !first.could_be_label() {
        return only_last();
    }
    let Profile { count, distinct, .. } = first.profile;
    match (first.stands_out(), last.is_striking()) {
        (true, true) => Err(unsure(BOTH)),
        (true, false) if sample.has_header() && distinct == 1 && !required => Ok(None),
        (true, false) => found(first),
        (false, true) => found(last),
        // Whole numbers throughout: only the UCR convention speaks for a label.
        _ if !sample.has_header()
            && (count < ROWS_TO_NUMBER || numbers_classes(sample, first.place)) =>
        {
            found(first)
        }
        _ => only_last(),
    }
}

/// Whether the column repeats the numbers that classes are usually given: 1, 2, 3, or 0, 1, or -1, 1.
pub(super) fn numbers_classes(sample: &Sample<'_>, place: CellPosition) -> bool {
    let Profile { count, distinct, fractions, .. } = sample.profile(place);
    let usual = -1.0..=distinct as f64;
    distinct * 2 <= count
        && fractions == 0
        && sample.cells(place).filter_map(Cell::number).all(|value| usual.contains(&value))
}

/// With a model, its classes and its length decide. For the classes `1` and `2`, and 3 points:
///
/// | Rows | Label |
/// |---|---|
/// | `0.5,0.4,0.6` | None: it has the training length |
/// | `1,0.5,0.4,0.6` | First: one more value, and a known class |
/// | `1,0.5,0.4,2` | Refused: both |
/// | `7,0.5,0.4,0.6` `8,0.1,0.2,0.3` ... | First, of classes that training lacked |
/// | `0.7,0.5,0.4,0.6` | None: a longer series |
fn by_model(
    sample: &Sample<'_>,
    edges: &[EndColumn; 2],
    points: Option<usize>,
    hints: &Hints,
    required: bool,
) -> Result<Option<CellPosition>, Error> {
    let known = |edge: &EndColumn| known_share(sample, edge.place, hints);
    let (shortest, longest) = (*hints.lengths.start(), *hints.lengths.end());
    let extra = points.filter(|_| shortest == longest).and_then(|n| n.checked_sub(longest));
    let varied = |edge: &EndColumn| edge.profile.distinct > 1;
    // A test file may hold classes that training lacked.
    let fits = |edge: &&EndColumn| known(edge) == 1.0 || (known(edge) > 0.0 && edge.stands_out());
    let mut fitting: Vec<_> = edges.iter().filter(fits).collect();
    if extra == Some(0) {
        return match fitting.iter().any(|edge| edge.is_striking()) {
            true => Err(unsure(
                "the rows are exactly as long as the training series, but one column looks like a \
                 label",
            )),
            false => Ok(None),
        };
    }
    if fitting.iter().any(|edge| edge.is_striking()) {
        fitting.retain(|edge| edge.is_striking());
    }
    let one_more = extra == Some(1);
    // A series that starts or ends at 0 is common, and so is a class named 0.
    let is_zero =
        |edge: &EndColumn| sample.cells(edge.place).all(|cell| cell.number() == Some(0.0));
    match fitting[..] {
        [edge] if one_more || required || (edge.stands_out() && !is_zero(edge)) => {
            Ok(Some(edge.place))
        }
        [_] => Err(unsure(EITHER)),
        [_, _] => Err(unsure(BOTH)),
        _ if one_more && edges[0].stands_out() && edges[0].profile.is_discrete() => {
            Ok(Some(edges[0].place))
        }
        _ if one_more && edges.iter().any(|edge| edge.profile.is_discrete()) => Err(unsure(EITHER)),
        _ if edges.iter().any(|e| e.stands_out() && e.profile.is_discrete() && varied(e)) => {
            Err(unsure(EITHER))
        }
        _ => Ok(None),
    }
}

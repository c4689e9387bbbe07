//! Sets the label, the id and other columns of a wide table apart from its time points, where their
//! names do not. Each of [`RULES`] takes what it finds from what those before it left.

use super::end_columns;
use super::end_columns::{EndColumn, MAX_SINGLE_CLASSES};
use super::numbered::NumberedColumns;
use super::plan::{ColumnPlan, MAX_SET_APART, several_labels};
use super::sample::{CellPosition, Sample};
use crate::error::Error;
use crate::message::quoted;
use crate::read::layout::Layout;
use crate::read::names;
use crate::read::names::Meaning;
use crate::read::options::ReadOptions;
use crate::{message, note};

/// Stems that programs give to every column of a table saved without names, the label's included.
const DEFAULT_STEMS: [&str; 7] = ["", "v", "x", "c", "col", "column", "var"];

type Outcome = Result<(), Error>;

const RULES: [fn(&mut WideColumns<'_, '_>) -> Outcome; 8] = [
    text_at_the_ends,
    text_that_ends_each_row,
    label_among_the_odd,
    leading_id,
    rival_label,
    label_at_an_edge,
    one_series_a_class,
    id_or_left_out,
];

struct WideColumns<'c, 'a> {
    sample: &'c Sample<'a>,
    plan: &'c mut ColumnPlan,
    options: &'c ReadOptions,
    layout: &'c mut Layout,
    values: &'c mut Vec<usize>,
    /// Columns that are surely not time points, and have no use yet.
    odd: Vec<CellPosition>,
    /// Whether the names do not tell which columns are time points, so that their cells must.
    unnamed: bool,
}

/// Gives a use to the free columns that are not `values`, and to those of them that are no time
/// points after all.
pub(super) fn settle(
    sample: &Sample<'_>,
    plan: &mut ColumnPlan,
    runs: &[NumberedColumns],
    values: &mut Vec<usize>,
    options: &ReadOptions,
    layout: &mut Layout,
) -> Outcome {
    let is_odd = |column: &&usize| values.binary_search(column).is_err();
    let odd = plan.free.iter().filter(is_odd).copied().map(CellPosition::Column).collect();
    let unnamed = match runs {
        [] => true,
        [run] => !plan.label_settled && DEFAULT_STEMS.contains(&&*run.stem.to_lowercase()),
        _ => false,
    };
    let mut columns = WideColumns { sample, plan, options, layout, values, odd, unnamed };
    RULES.iter().try_for_each(|rule| rule(&mut columns))
}

/// The `p1` and `worn` of `p1,0.5,0.1,worn` are odd, and so is the `7` of `7,worn,0.5,0.1`. Text in
/// the middle is a mistake.
fn text_at_the_ends(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let WideColumns { sample, values, odd, unnamed, .. } = columns;
    let is_discrete = |column: usize| sample.profile(CellPosition::Column(column)).is_discrete();
    let is_apart = |&column: &usize| {
        let meaning = || sample.names.get(column).and_then(|name| names::meaning(name));
        sample.is_text(column) || (meaning() == Some(Meaning::MaybeLabel) && is_discrete(column))
    };
    if *unnamed {
        let id_first =
            matches!(values[..], [id, label, _, ..] if sample.is_text(label) && is_discrete(id));
        let from = usize::from(id_first);
        let leading = values[from..].iter().take(MAX_SET_APART).take_while(|c| is_apart(c)).count();
        odd.extend(values.drain(..from + leading).map(CellPosition::Column));
        while let Some(column) =
            values.pop_if(|c| sample.has_header() && odd.len() <= MAX_SET_APART && is_apart(c))
        {
            odd.push(CellPosition::Column(column));
        }
    }
    Error::check_limit(odd.len(), MAX_SET_APART, "columns that are not time points")
}

/// With no header, the `worn` of `0.5,0.1,worn` can only be the label, however long the row is.
fn text_that_ends_each_row(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let (sample, end) = (columns.sample, CellPosition::FromEnd(0));
    if sample.has_header() || !columns.wants_label() || columns.values.len() < 2 {
        return Ok(());
    }
    let last = sample.profile(end);
    if last.is_text() {
        columns.plan.label = Some(end);
        if !last.repeats() && columns.odd.iter().any(|&place| sample.profile(place).repeats()) {
            return Err(end_columns::unsure("the first and the last column both hold text"));
        }
    }
    Ok(())
}

/// Of the odd columns, the label is the one that holds the model's classes, or else is named like
/// `activity`, or else repeats.
fn label_among_the_odd(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let WideColumns { sample, options, .. } = *columns;
    if !columns.wants_label() {
        return Ok(());
    }
    let with = |wanted: &dyn Fn(CellPosition) -> bool| {
        let found = columns.odd.iter().filter(|&&place| wanted(place));
        Vec::from_iter(found.map(|&place| sample.column(place)))
    };
    let known = with(&|place| {
        options
            .hints
            .as_ref()
            .is_some_and(|hints| end_columns::known_share(sample, place, hints) >= 0.5)
    });
    let named =
        with(&|place| names::meaning(&sample.place_name(place)) == Some(Meaning::MaybeLabel));
    let repeating = with(&|place| {
        let profile = sample.profile(place);
        profile.is_discrete() && profile.repeats()
    });
    match [known, named, repeating].into_iter().find(|found| !found.is_empty()).as_deref() {
        Some(&[column]) => columns.take_label(CellPosition::Column(column)),
        Some(several) if !options.predicting() => return Err(several_labels(sample, several)),
        _ => {}
    }
    Ok(())
}

/// In `7,0.5,0.1,1` `8,0.4,0.3,2` `9,0.2,0.6,1`, the first column is an id: whole numbers that all
/// differ, and are too many to be classes or stand beside a better label.
fn leading_id(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let WideColumns { sample, options, ref plan, .. } = *columns;
    let wanted = options.id.is_none() && plan.id.is_empty();
    let Some([first, _]) = wanted.then(|| columns.edges(0)).flatten() else { return Ok(()) };
    let before_label = plan.label_column().is_none_or(|label| columns.values[0] < label);
    if !before_label || !end_columns::could_be_id(sample, &first) {
        return Ok(());
    }
    let other_label =
        columns.edges(1).is_some_and(|edges| edges.iter().any(EndColumn::is_striking));
    let not_classes = match &options.hints {
        Some(hints) => end_columns::known_share(sample, first.place, hints) < 0.5,
        None => first.profile.count > MAX_SINGLE_CLASSES,
    };
    let is_id = match plan.label {
        Some(_) => first.profile.count >= 3,
        None if plan.label_settled => first.profile.count >= 5,
        None => other_label || not_classes,
    };
    if is_id {
        let id = columns.values.remove(0);
        let name = quoted(&sample.name(id));
        columns.layout.note(note!(
            "id-column",
            "the ids are taken from {name}; {} reads that column as values",
            [id = "none"]
        ));
        columns.plan.id.push(id);
    }
    Ok(())
}

/// `a,0.5,0.1,1` `a,0.4,0.3,2` ... is refused: beside a label that was only guessed, another column
/// looks like one.
fn rival_label(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let WideColumns { sample, ref plan, .. } = *columns;
    let Some(label) = plan.label.filter(|_| !plan.label_settled) else { return Ok(()) };
    let mut edges = columns.edges(0).into_iter().flatten();
    let Some(rival) = edges.find(|edge| edge.is_striking() && edge.profile.is_discrete()) else {
        return Ok(());
    };
    let [label, rival] = [label, rival.place].map(|place| quoted(&sample.place_name(place)));
    Err(Error::ambiguous(
        format!("{label} and {rival} both look like labels"),
        message!(
            "give {} for one, and {} or {} for the other if it is not a time point",
            [label],
            [id],
            [ignore]
        ),
    ))
}

/// The `1` of `1,0.52,0.48` or of `0.52,0.48,1`, as [`end_columns::label`] judges it.
fn label_at_an_edge(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let WideColumns { sample, options, .. } = *columns;
    let Some(edges) = columns.wants_label().then(|| columns.edges(0)).flatten() else {
        return Ok(());
    };
    // Beside a column of text that may be the label, numbers need more than a custom.
    let is_alone = columns.odd.is_empty() && columns.plan.id.is_empty();
    if !is_alone && options.hints.is_none() && !edges.iter().any(EndColumn::stands_out) {
        return Ok(());
    }
    let even = sample.rows.iter().all(|row| row.cells.len() == sample.width);
    let points = even.then_some(columns.values.len());
    if let Some(place) = end_columns::label(sample, &edges, points, options)? {
        if place == edges[0].place && !edges[0].stands_out() && options.hints.is_none() {
            columns.plan.label_by_custom = true;
            columns.plan.guess_label(place, sample, columns.layout);
        }
        columns.take_label(place);
    }
    Ok(())
}

/// `a,0.5,0.1` `b,0.4,0.3`: a few rows that all differ in their text are classes of one series each.
fn one_series_a_class(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let WideColumns { sample, options, ref odd, .. } = *columns;
    if columns.wants_label() && options.hints.is_none() && sample.rows.len() <= MAX_SINGLE_CLASSES {
        let text = odd.iter().rfind(|&&place| sample.profile(place).is_text());
        let whole = || odd.iter().rfind(|&&place| sample.profile(place).is_discrete());
        text.or_else(whole).copied().into_iter().for_each(|place| columns.take_label(place));
    }
    Ok(())
}

/// The first odd column that differs on every row is the id, and the others are left out.
fn id_or_left_out(columns: &mut WideColumns<'_, '_>) -> Outcome {
    let WideColumns { sample, plan, options, odd, .. } = columns;
    for place in odd.drain(..) {
        let profile = sample.profile(place);
        let wanted = plan.id.is_empty() && options.id.is_none();
        let is_id = wanted && profile.is_discrete() && !profile.repeats();
        if is_id { &mut plan.id } else { &mut plan.unasked }.push(sample.column(place));
    }
    Ok(())
}

impl WideColumns<'_, '_> {
    fn wants_label(&self) -> bool {
        !self.plan.label_settled && self.plan.label.is_none()
    }

    fn take_label(&mut self, place: CellPosition) {
        self.odd.retain(|&other| other != place);
        self.values.retain(|&column| CellPosition::Column(column) != place);
        if self.sample.has_header() || place != CellPosition::Column(0) {
            self.plan.guess_label(place, self.sample, self.layout);
        } else {
            self.plan.label = Some(place);
        }
    }

    /// The first and the last of the values from `from` on, unless their names vouch for them.
    fn edges(&self, from: usize) -> Option<[EndColumn; 2]> {
        let ends_in_label = self.plan.label == Some(CellPosition::FromEnd(0));
        let values = self.values.get(from..).filter(|_| self.unnamed)?;
        end_columns::edges(self.sample, values, ends_in_label)
    }
}

//! The held-out predictions, as CSV.

use anyhow::Result;
use ps2c::{Evaluation, Outcome};

use crate::csv_output::CsvOutput;
use crate::output::Output;

/// Folds come in the order of the data, and resamples one after another.
pub(super) fn write(evaluation: &Evaluation, output: Output) -> Result<()> {
    let (Evaluation { runs, held_out, .. }, confusion) =
        (evaluation, evaluation.outcomes.confusion());
    let (labels, mut outcomes) = (confusion.classes(), Vec::from_iter(evaluation.outcomes.rows()));
    let classes = &labels[..labels.len() - confusion.unseen().len()];
    if held_out.is_some() {
        outcomes.sort_by_key(|outcome| {
            (outcome.source, outcome.span.as_ref().map(|span| span.points.start))
        });
    }
    let all = |has: fn(&Outcome) -> bool| outcomes.iter().all(|outcome| has(outcome));
    let (ids, spans, groups) =
        (all(|o| o.id.is_some()), all(|o| o.span.is_some()), all(|o| o.group.is_some()));
    let run = if held_out.is_some() { "fold" } else { "resample" };
    let columns = [
        ("row", true),
        ("id", ids),
        ("start", spans),
        ("end", spans),
        ("group", groups),
        (run, true),
        ("actual", true),
        ("label", true),
    ];
    let names = columns.into_iter().filter(|column| column.1).map(|column| column.0.to_owned());

    let mut csv = CsvOutput::new(output);
    csv.set_header(&Vec::from_iter(names.chain(classes.iter().map(|class| format!("p_{class}")))))?;
    csv.write(outcomes.len(), |place, cells| {
        let Outcome { run, source, id, span, group, actual, predicted, probabilities, .. } =
            outcomes[place];
        cells.number(1 + if spans && held_out.is_some() { place } else { *source })?;
        id.iter().filter(|_| ids).try_for_each(|id| cells.text(id))?;
        let ends =
            span.iter().filter(|_| spans).flat_map(|span| [span.points.start, span.points.end]);
        ends.into_iter().try_for_each(|point| cells.number(point))?;
        group.iter().filter(|_| groups).try_for_each(|group| cells.text(group))?;
        cells.number(runs[*run].fold.unwrap_or(runs[*run].resample))?;
        actual.iter().chain([predicted]).try_for_each(|&class| cells.text(&labels[class]))?;
        (0..classes.len())
            .try_for_each(|class| cells.number(probabilities.get(class).unwrap_or(&0.0)))
    })?;
    csv.finish()
}

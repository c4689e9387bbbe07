//! An evaluation of regressors, as text and as CSV.

use anyhow::Result;
use ps2c::words::number;
use ps2c::{Errors, Evaluation, HeldOut, RegressionMetrics, Residual, Residuals, Run};

use crate::csv_output::CsvOutput;
use crate::describe::{WORST_GROUPS, costs};
use crate::output::Output;
use crate::terminal;

pub(in crate::tasks) fn text(evaluation: &Evaluation, metrics: &RegressionMetrics) -> String {
    let (Evaluation { runs, held_out, .. }, errors) = (evaluation, metrics.errors);
    let beside = |own, mean| format!("{} (mean baseline: {})", number(own), number(mean));
    let mut scores = vec![
        ("RMSE", beside(errors.rmse, errors.baseline_rmse)),
        ("MAE", beside(errors.mae, errors.baseline_mae)),
        ("R²", r2(&errors)),
    ];
    let verdict = match errors.beats_chance {
        true => "better than the mean baseline",
        false => "not significantly better than the mean baseline",
    };
    scores.push(("verdict", verdict.into()));
    let coverage = metrics.coverage.zip(metrics.interval);
    scores.extend(coverage.map(|(found, wanted)| {
        (
            "coverage",
            format!(
                "{}% prediction intervals cover {:.1}% of the targets",
                number(1e2 * wanted),
                1e2 * found
            ),
        )
    }));
    scores.extend(costs(evaluation));
    let mut parts = vec![terminal::facts(evaluation.facts.iter().cloned().chain(scores))];

    if !matches!(runs[..], [Run { resample: 0, .. }]) {
        let name = |run: &Run| run.fold.unwrap_or(run.resample).to_string();
        let rows = runs.iter().filter_map(|run| Some((name(run), run.errors?)));
        parts.push(table(run_name(evaluation), rows));
    }
    let mut groups = Vec::from_iter(evaluation.group_errors());
    groups.sort_by(|a, b| b.1.rmse.total_cmp(&a.1.rmse));
    let by_id = *held_out == Some(HeldOut::Recordings);
    let worst = groups.iter().take(WORST_GROUPS).map(|group| (group.0.to_owned(), group.1));
    let name = if by_id { "worst recordings" } else { "worst groups" };
    parts.extend((groups.len() > 1).then(|| table(name, worst)));
    parts.join("\n")
}

fn run_name(evaluation: &Evaluation) -> &'static str {
    if evaluation.held_out.is_some() { "fold" } else { "resample" }
}

fn r2(errors: &Errors) -> String {
    errors.r2.map_or("none".into(), |r2| format!("{r2:.4}"))
}

fn table(name: &str, rows: impl Iterator<Item = (String, Errors)>) -> String {
    let mut cells = vec![[name, "series", "RMSE", "MAE", "R²"].map(String::from).to_vec()];
    cells.extend(rows.map(|(name, errors)| {
        vec![name, errors.series.to_string(), number(errors.rmse), number(errors.mae), r2(&errors)]
    }));
    terminal::table(&cells, |column| column > 0)
}

/// Folds come in the order of the data, and resamples one after another.
pub(super) fn write(evaluation: &Evaluation, residuals: &Residuals, output: Output) -> Result<()> {
    let (mut rows, is_folded) = (Vec::from_iter(residuals.rows()), evaluation.held_out.is_some());
    if is_folded {
        rows.sort_by_key(|row| (row.source, row.span.as_ref().map(|span| span.points.start)));
    }
    let all = |has: fn(&Residual) -> bool| rows.iter().all(|row| has(row));
    let (ids, spans, groups) =
        (all(|r| r.id.is_some()), all(|r| r.span.is_some()), all(|r| r.group.is_some()));
    let columns = [
        ("row", true),
        ("id", ids),
        ("start,end", spans),
        ("group", groups),
        (run_name(evaluation), true),
        ("actual,value", true),
        ("low,high", evaluation.interval.is_some()),
    ];
    let names = columns.iter().filter(|column| column.1).flat_map(|column| column.0.split(','));
    let mut csv = CsvOutput::new(output);
    csv.set_header(&Vec::from_iter(names.map(String::from)))?;
    csv.write(rows.len(), |place, cells| {
        let (row, run) = (rows[place], &evaluation.runs[rows[place].run]);
        cells.number(1 + if spans && is_folded { place } else { row.source })?;
        row.id.iter().filter(|_| ids).try_for_each(|id| cells.text(id))?;
        let span = row.span.iter().filter(|_| spans);
        span.flat_map(|s| [s.points.start, s.points.end]).try_for_each(|at| cells.number(at))?;
        row.group.iter().filter(|_| groups).try_for_each(|group| cells.text(group))?;
        cells.number(run.fold.unwrap_or(run.resample))?;
        cells.number(row.actual)?;
        cells.estimate(row.value, row.margin)
    })?;
    csv.finish()
}

//! The residuals of an evaluation of regressors, its errors by group, and the coverage of its intervals.

use maud::{Markup, html};
use ps2c::words::number;
use ps2c::{RegressionMetrics, Residual};

use super::plot::{HEIGHT, WIDTH, svg, x};
use super::ticks::{self, x_axis, y_axis};
use crate::curve::{bounds, fraction};
use crate::wording::{grouped, name, percent};

/// The most dots in the plot, and the most groups in the table.
const DOTS: usize = 2000;
const GROUPS: usize = 16;

pub(super) fn plot(target: &str, rows: &[Residual]) -> Markup {
    let range = bounds(&Vec::from_iter(rows.iter().map(|row| row.value)));
    let reach = rows.iter().map(|row| (row.actual - row.value).abs()).fold(0.0, f64::max);
    let dot = |row: &Residual| {
        let shares =
            [fraction(row.value, range), fraction(row.actual - row.value, (-reach, reach))];
        let [across, up] = shares.map(|share| 0.02 + 0.96 * share);
        format!("M{} {:.1}h.1", x(across), HEIGHT * (1.0 - up))
    };
    let dots = String::from_iter(rows.iter().step_by(rows.len().div_ceil(DOTS).max(1)).map(dot));
    let marks =
        html! { path.rule d=(format!("M0 {}H{WIDTH}", HEIGHT / 2.0)) {} path.own d=(dots) {} };
    html! {
        p {
            "A residual is the true value minus the prediction. A slope or a curve shows a bias, "
            "and a funnel shows that the errors are larger at one end."
        }
        .plot.scatter {
            (y_axis(&ticks::linear((-reach, reach), 0.02, ticks::MANY), "residual"))
            (svg("", "Residuals against predictions", marks))
            (x_axis(&ticks::linear(range, 0.02, ticks::MANY), &format!("predicted {target}")))
        }
    }
}

/// Nothing unless there are several groups.
pub(super) fn groups(metrics: &RegressionMetrics) -> Option<Markup> {
    let mut groups = Vec::from_iter(&metrics.groups);
    groups.sort_by(|a, b| b.1.rmse.total_cmp(&a.1.rmse));
    (groups.len() > 1).then(|| html! {
        @if groups.len() > GROUPS { p { "The " (GROUPS) " groups with the highest RMSE, of " (grouped(groups.len())) "." } }
        .scroll { table.matrix {
            tr { th { "Group" } th { "Series" } th { "RMSE" } th { "MAE" } }
            @for (group, errors) in groups.iter().take(GROUPS) { tr {
                th { bdi { (name(group)) } }
                td { (grouped(errors.series)) } td { (number(errors.rmse)) } td { (number(errors.mae)) }
            } }
        } }
    })
}

/// The coverage in all, and in each quarter of the predictions. Nothing without intervals.
pub(super) fn coverage(metrics: &RegressionMetrics, rows: &[Residual]) -> Option<Markup> {
    let (wanted, found) = metrics.interval.zip(metrics.coverage)?;
    let mut rows = Vec::from_iter(rows);
    rows.sort_by(|a, b| a.value.total_cmp(&b.value));
    let mean = |part: &[&Residual], of: fn(&Residual) -> f64| {
        part.iter().map(|row| of(row)).sum::<f64>() / part.len() as f64
    };
    let covers =
        |row: &Residual| f64::from(row.margin.is_some_and(|m| (row.actual - row.value).abs() <= m));
    Some(html! {
        p { (number(100.0 * wanted)) "% prediction intervals covered " (percent(found)) " of the true values." }
        .scroll { table.matrix {
            tr { th { "Predictions" } th { "Series" } th { "Coverage" } th { "Mean half-width" } }
            @for part in rows.chunks(rows.len().div_ceil(4).max(1)) { tr {
                th { (number(part[0].value)) " to " (number(part[part.len() - 1].value)) }
                td { (grouped(part.len())) }
                td { (percent(mean(part, covers))) }
                td { (number(mean(part, |row| row.margin.unwrap_or(0.0)))) }
            } }
        } }
    })
}

//! The summary for a terminal.

use ps2c::explain::Row;

use crate::curve::{averaged, bounds, fraction};
use crate::outline::{Outline, picture};
use crate::picks::{Picks, largest};
use crate::wording::{self, count, name, percent};

const BLOCKS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
/// The widths of the sparklines of a shapelet and of a series.
const SHAPELET_WIDTH: usize = 12;
const SERIES_WIDTH: usize = 60;
const MAX_RULES: usize = 12;
/// The parts of a ranking that are named.
const RANKED: usize = 3;

pub(crate) fn summary(outline: &Outline<'_>) -> String {
    let mut lines = Vec::from_iter(outline.title.map(name));
    let (verdict, reasons) = wording::trust(outline);
    lines.extend(
        [verdict.to_owned()]
            .into_iter()
            .chain(reasons)
            .chain([wording::model(outline.model, Some(outline.model.classes().len()))]),
    );
    if !outline.is_guessing() {
        classes(outline, &mut lines);
        rankings(outline, &mut lines);
    }
    rules(outline, &mut lines);
    if let Some(picks) = &outline.picks {
        for (group, rows) in &picks.groups {
            lines.extend([String::new(), group.heading().into()]);
            rows.iter().for_each(|row| prediction(outline, picks, row, &mut lines));
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

pub(crate) fn sparkline(values: &[f64], width: usize) -> String {
    let values = averaged(values, width);
    let range = bounds(&values);
    values.iter().map(|&value| block(fraction(value, range))).collect()
}

fn block(height: f64) -> char {
    BLOCKS[((height * 8.0) as usize).min(7)]
}

fn classes(outline: &Outline<'_>, lines: &mut Vec<String>) {
    lines.extend([String::new(), "What separates the classes".into()]);
    if !outline.model.has_examples() {
        lines.push(
            "  The model file stores no training series, so the classes cannot be compared.".into(),
        );
    }
    for class in &outline.classes {
        let series = count(class.series, "training series");
        lines.push(format!("  class {} ({series})", name(&class.label)));
        let differences =
            class.traits.iter().map(|found| wording::difference(outline, class, found));
        let habits = class.habits.iter().map(|habit| wording::habit(outline.model, habit));
        lines.extend(differences.chain(habits).map(|(what, size)| format!("    {what}: {size}")));
        for evidence in &class.shapelets {
            let s = &evidence.shapelet;
            let untested = || {
                format!(
                    "not validated on held-out series: the model uses this {}",
                    wording::shape(outline, s)
                )
            };
            lines.push(format!(
                "    {:SHAPELET_WIDTH$} {} (shapelet {}), {} in training {}",
                sparkline(&s.values, SHAPELET_WIDTH),
                wording::claim(outline, evidence).unwrap_or_else(untested),
                s.index,
                wording::place(outline, s),
                wording::row(s.source_row, s.source_id.as_deref()),
            ));
        }
        if class.traits.is_empty() && class.habits.is_empty() && class.shapelets.is_empty() {
            lines.push("    no single feature separates this class from all the others".into());
        }
    }
    if outline.classes_left_out() > 0 {
        lines.push(format!("  and {}", count(outline.classes_left_out(), "more class")));
    }
}

fn rankings(outline: &Outline<'_>, lines: &mut Vec<String>) {
    lines.extend([String::new(), "Feature importance".into()]);
    for (heading, parts) in wording::rankings(outline) {
        let first = largest(&Vec::from_iter(parts.iter().map(|part| part.1)), RANKED).into_iter();
        let named = first.map(|place| format!("{} ({})", parts[place].0, percent(parts[place].1)));
        lines.push(format!("  {}: {}", heading.to_lowercase(), Vec::from_iter(named).join(", ")));
    }
}

fn rules(outline: &Outline<'_>, lines: &mut Vec<String>) {
    if !outline.rules.is_empty() {
        lines.extend([String::new(), "Decision rules".into()]);
    }
    for rule in outline.rules.iter().take(MAX_RULES) {
        lines.push(format!("  class {} ({})", name(&rule.label), wording::coverage(rule)));
        for (k, test) in rule.conditions.iter().enumerate() {
            let (verb, inequality) = wording::condition(test);
            let shape =
                sparkline(&picture(&outline.explainer.shapelet(test.shapelet)), SHAPELET_WIDTH);
            let lead = if k == 0 { "if the series" } else { "          and" };
            let index = test.shapelet;
            lines.push(format!("    {lead} {verb} shapelet {index} {shape} ({inequality})"));
        }
    }
    if let Some(more @ 1..) = outline.rules.len().checked_sub(MAX_RULES) {
        lines.push(format!("  and {}", count(more, "more rule")));
    }
}

fn prediction(outline: &Outline<'_>, picks: &Picks<'_>, row: &Row, lines: &mut Vec<String>) {
    let wrong = row.actual.as_deref().filter(|&actual| actual != row.label);
    let ([series, predicted, rival], account) = (wording::decision(outline, row), &row.account);
    let wrong = wrong.map(|actual| format!("; true class {}", name(actual))).unwrap_or_default();
    let strange = if row.familiarity == Some(0.0) { "; unfamiliar" } else { "" };
    lines.push(format!("  {series}: predicted {predicted} over {rival}{wrong}{strange}"));
    let values = picks.data.series(row.row - 1);
    for channel in largest(&account.breakdown.by_channel, 1) {
        let series = sparkline(values.channel(channel), SERIES_WIDTH);
        let channel_name = wording::channel(outline.model, channel).unwrap_or_default();
        lines.push(format!("    series            {series} {channel_name}"));
        let saliency = averaged(&account.saliency[channel], SERIES_WIDTH);
        let (low, high) = bounds(&saliency);
        let tallest = high.max(-low);
        for (side, sign) in [("for", 1.0), ("against", -1.0)] {
            let heights = saliency.iter().map(|value| sign * value / tallest);
            let bars: String = heights.map(|h| if h > 0.04 { block(h) } else { ' ' }).collect();
            if !bars.trim().is_empty() {
                lines.push(format!("    evidence {side:7}  {bars}"));
            }
        }
    }
    let named = account
        .lines
        .iter()
        .map(|line| (line.contribution, wording::line(outline, line, values.len()).0));
    let sums = [
        (account.rest + account.intercept, "other features and the intercept"),
        (account.lead, "margin (total)"),
    ];
    let all = named.chain(sums.map(|(sum, text)| (sum, text.to_owned())));
    lines.extend(all.map(|(amount, text)| format!("    {:>7}  {text}", wording::signed(amount))));
    let nearest = account
        .nearest
        .iter()
        .map(|n| format!("{} of class {}", wording::row(n.row, n.id.as_deref()), name(&n.label)));
    let nearest = Vec::from_iter(nearest).join(", ");
    lines.extend((!nearest.is_empty()).then(|| format!("    nearest training series: {nearest}")));
}

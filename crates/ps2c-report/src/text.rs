//! The summary for a terminal.

use ps2c::explain::{Row, Speaks};

use crate::curve::{averaged, bounds, fraction};
use crate::outline::Outline;
use crate::picks::{Picks, salient_channels};
use crate::wording::{self, count, name, percent};

const BLOCKS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
/// The widths of the sparklines of a shapelet and of a series.
const SHAPELET_WIDTH: usize = 12;
const SERIES_WIDTH: usize = 60;
const MAX_RULES: usize = 12;

pub(crate) fn summary(outline: &Outline<'_>) -> String {
    let mut lines = Vec::from_iter(outline.title.map(name));
    lines.push(wording::model(outline.model));
    classes(outline, &mut lines);
    rules(outline, &mut lines);
    if let Some(picks) = &outline.picks {
        lines.extend([String::new(), wording::outcome(picks)]);
        for (group, rows) in &picks.groups {
            lines.extend([String::new(), group.heading().into()]);
            rows.iter().for_each(|row| prediction(outline, picks, row, &mut lines));
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn sparkline(values: &[f64], width: usize) -> String {
    let values = averaged(values, width);
    let range = bounds(&values);
    values.iter().map(|&value| block(fraction(value, range))).collect()
}

fn block(height: f64) -> char {
    BLOCKS[((height * 8.0) as usize).min(7)]
}

fn classes(outline: &Outline<'_>, lines: &mut Vec<String>) {
    lines.extend([String::new(), "What separates the classes (% of the evidence for each)".into()]);
    for class in &outline.portraits {
        let series = count(class.series, "training series");
        lines.push(format!("  class {} ({series})", name(&class.label)));
        for evidence in class.lacked.iter().chain(&class.shown) {
            let s = &evidence.shapelet;
            lines.push(format!(
                "    {} {:SHAPELET_WIDTH$} {:>4}  {} (shapelet {}), {} in training {}",
                if evidence.speaks == Speaks::For { "has  " } else { "lacks" },
                sparkline(&s.values, SHAPELET_WIDTH),
                percent(evidence.importance),
                wording::shape(outline, s),
                s.index,
                wording::place(outline.model, s.channel, s.start, s.end),
                wording::row(s.source_row, s.source_id.as_deref()),
            ));
        }
    }
    if outline.classes_left_out() > 0 {
        lines.push(format!("  and {}", count(outline.classes_left_out(), "more class")));
    }
}

fn rules(outline: &Outline<'_>, lines: &mut Vec<String>) {
    if !outline.rules.is_empty() {
        lines.extend([String::new(), "The tree's rules".into()]);
    }
    for rule in outline.rules.iter().take(MAX_RULES) {
        lines.push(format!("  class {} ({})", name(&rule.label), wording::coverage(rule)));
        for (k, test) in rule.conditions.iter().enumerate() {
            let (verb, inequality) = wording::condition(test);
            let shape =
                sparkline(&outline.explainer.shapelet(test.shapelet).values, SHAPELET_WIDTH);
            let lead = if k == 0 { "if it" } else { "  and" };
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
    lines.push(format!(
        "  {}: class {} ({}) over class {} ({}){}",
        wording::row(row.row, row.id.as_deref()),
        name(&row.label),
        percent(row.probability),
        name(&row.runner_up),
        percent(row.runner_up_probability),
        wrong.map(|actual| format!(", but labelled {}", name(actual))).unwrap_or_default(),
    ));
    for channel in salient_channels(row, 1) {
        let series = sparkline(picks.data.series(row.row - 1).channel(channel), SERIES_WIDTH);
        let channel_name = wording::channel(outline.model, channel).unwrap_or_default();
        lines.push(format!("    series   {series} {channel_name}"));
        let saliency = averaged(&row.saliency[channel], SERIES_WIDTH);
        let (low, high) = bounds(&saliency);
        let tallest = high.max(-low);
        if tallest == 0.0 {
            lines.push("    decided by shapes that it lacks".into());
        }
        for (side, sign) in [("for    ", 1.0), ("against", -1.0)] {
            let heights = saliency.iter().map(|value| sign * value / tallest);
            let bars: String = heights.map(|h| if h > 0.04 { block(h) } else { ' ' }).collect();
            if !bars.trim().is_empty() {
                lines.push(format!("    {side}  {bars}"));
            }
        }
    }
}

//! The Markdown report, and the parts that are saved for it.

use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use crate::files::write_whole;

/// A figure with the bound that it must reach and the one that it aims for.
#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Measure {
    name: String,
    value: f64,
    unit: String,
    must: f64,
    aim: Option<f64>,
    higher_is_better: bool,
}

impl Measure {
    pub(super) fn at_least(name: &str, value: f64, unit: &str, must: f64, aim: f64) -> Self {
        Self { higher_is_better: true, ..Self::at_most(name, value, unit, must, Some(aim)) }
    }

    pub(super) fn at_most(name: &str, value: f64, unit: &str, must: f64, aim: Option<f64>) -> Self {
        Self { name: name.into(), value, unit: unit.into(), must, aim, higher_is_better: false }
    }

    fn verdict(&self) -> &'static str {
        let meets =
            |bound| if self.higher_is_better { self.value >= bound } else { self.value <= bound };
        match (meets(self.must), self.aim.is_some_and(meets)) {
            (false, _) => "**missed**",
            (true, false) => "reached",
            (true, true) => "aim reached",
        }
    }

    fn cells(&self) -> Vec<String> {
        let sign = if self.higher_is_better { '≥' } else { '≤' };
        let bound = |bound| format!("{sign} {bound}{}", self.unit);
        vec![
            self.name.clone(),
            figure(self.value) + &self.unit,
            bound(self.must),
            self.aim.map(bound).unwrap_or_default(),
            self.verdict().into(),
        ]
    }
}

/// What one part of the benchmark found.
#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Section {
    pub(super) title: String,
    pub(super) measures: Vec<Measure>,
    /// Markdown.
    pub(super) details: String,
}

#[derive(Debug, Deserialize, Serialize)]
pub(super) struct Saved {
    /// The hardware and versions that it was measured with.
    pub(super) setting: String,
    pub(super) quick: bool,
    pub(super) section: Section,
}

impl Saved {
    pub(super) fn write(&self, path: &Path) -> Result<()> {
        write_whole(path, serde_json::to_string_pretty(self)?)
    }

    pub(super) fn read(path: &Path) -> Result<Self> {
        let read = || anyhow::Ok(serde_json::from_slice(&std::fs::read(path)?)?);
        read().with_context(|| format!("cannot read {}; measure it again", path.display()))
    }
}

pub(super) fn render(setting: &str, parts: &[Saved]) -> String {
    let mut text = format!("{setting}\n\n");
    if parts.iter().any(|part| part.quick) {
        text +=
            "**Measured with `--quick`: the inputs are too small for the targets to apply.**\n\n";
    }
    let rows = parts.iter().flat_map(|part| &part.section.measures).map(Measure::cells);
    text += &table(&["Measure", "Result", "Must reach", "Aim", "Verdict"], rows);
    for Saved { setting: own, section, .. } in parts {
        text += &format!("\n### {}\n\n{}", section.title, section.details);
        if own != setting {
            text += &format!("\nFrom an earlier run: {own}\n");
        }
    }
    text
}

pub(super) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut text =
        format!("| {} |\n|---|{}\n", header.join(" | "), "--:|".repeat(header.len() - 1));
    for row in rows {
        text += &format!("| {} |\n", row.join(" | "));
    }
    text
}

/// At least three significant digits.
pub(super) fn figure(value: f64) -> String {
    let decimals = (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verdicts_follow_the_direction_of_the_bound() {
        let faster = |value| Measure::at_least("", value, "×", 2.0, 5.0).verdict();
        assert_eq!([1.9, 2.0, 5.1].map(faster), ["**missed**", "reached", "aim reached"]);
        let smaller = |value| Measure::at_most("", value, "×", 4.0, Some(1.0)).verdict();
        assert_eq!([4.1, 4.0, 0.9].map(smaller), ["**missed**", "reached", "aim reached"]);
        assert_eq!(smaller(f64::NAN), "**missed**");
    }
}

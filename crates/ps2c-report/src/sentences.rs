//! The reasons for one prediction, as sentences.

use ps2c::explain::Explainer;
use ps2c::{Collection, Error, words};

use crate::Report;
use crate::digest::Digest;
use crate::html::capital;
use crate::outline::Outline;
use crate::wording::{self, name, percent};

/// For a classifier, or for an event of the class `event`.
pub(crate) fn of_label(
    report: &Report<'_>,
    (data, index): (&Collection, usize),
    event: Option<&str>,
) -> Result<Vec<String>, Error> {
    let outline = Outline::new(report, None, None, 0)?;
    let row = match event {
        Some(label) => outline.explainer.row_against(data, index, label, ps2c::BACKGROUND),
        None => outline.explainer.row(data, index),
    }?;
    let (account, length) = (&row.account, data.series(index).len());
    let [label, rival] = [&row.label, &account.rival].map(|label| name(label));
    let favours = |amount: f64| {
        let side = if amount < 0.0 { &rival } else { &label };
        format!("{} towards {side}", words::decimals(amount.abs(), 3))
    };
    let mut all = vec![format!(
        "Predicted {label} ({}) over {rival} ({}), by a margin of {}.",
        percent(row.probability),
        percent(account.rival_probability),
        words::decimals(account.lead, 3)
    )];
    for line in &account.lines {
        let (what, _) = wording::line(&outline, line, length);
        all.push(format!("{}. This contributes {}.", capital(&what), favours(line.contribution)));
    }
    all.push(format!(
        "The other features and the intercept contribute {}.",
        favours(account.rest + account.intercept)
    ));
    all.extend(outline.is_guessing().then(|| GUESSING.into()));
    Ok(with_familiarity(all, row.familiarity))
}

pub(crate) fn of_value(
    report: &Report<'_>,
    (data, index): (&Collection, usize),
) -> Result<Vec<String>, Error> {
    let digest = Digest::new(report, None, 0)?;
    let row = Explainer::new(report.model).matches(0).reckoning(data, index)?;
    let [value, start] = [row.value, row.intercept].map(words::number);
    let mut all =
        vec![format!("Predicted {value} for {}, from an intercept of {start}.", digest.target)];
    let mut lines = digest.ledger(data.series(index).len(), &row);
    // The last line is the intercept.
    lines.pop();
    for (place, amount) in lines {
        let verb = if amount < 0.0 { "lowers" } else { "raises" };
        all.push(format!(
            "The contribution of {place} {verb} the prediction by {}.",
            words::number(amount.abs())
        ));
    }
    all.extend((!digest.reasons.beats_chance).then(|| GUESSING.into()));
    Ok(with_familiarity(all, row.familiarity))
}

const GUESSING: &str = "The model was not significantly better than chance on held-out series, so this explanation may be meaningless.";

fn with_familiarity(mut sentences: Vec<String>, familiarity: Option<f64>) -> Vec<String> {
    let warning = "The series is unlike anything in training, so the prediction is unreliable.";
    sentences.extend((familiarity == Some(0.0)).then(|| warning.into()));
    sentences
}

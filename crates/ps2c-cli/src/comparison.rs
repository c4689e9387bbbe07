//! What `compare` says of tables of scores, in the command and in Python.

use std::collections::BTreeMap;

use ps2c_eval::{Comparison, Error, Scores, Table};
use serde_json::{Value, json};

/// The scores of these named tables, and notes on what was guessed or left out.
pub fn join(tables: &[(Table, String)]) -> Result<(Scores, Vec<String>), Error> {
    let scores = Scores::join(tables.iter().map(|(table, name)| (name.as_str(), table)))?;
    let mut left_out: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for out in scores.left_out() {
        left_out.entry(out.lacking.join(", ")).or_default().push(out.dataset.as_str());
    }
    let left_out = left_out.into_iter().map(|(lacking, datasets)| {
        format!("left out, with no score for {lacking}: {}", datasets.join(", "))
    });
    let notes = scores.notes().iter().map(ToString::to_string).chain(left_out).collect();
    Ok((scores, notes))
}

/// The output of `compare --json`, for a comparison at this `alpha`.
pub fn json(comparison: &Comparison, alpha: f64) -> Value {
    let standings = comparison.standings();
    let ranks = standings.iter().map(|s| (&s.classifier, s.mean_rank));
    let means = standings.iter().map(|s| (&s.classifier, s.mean_score));
    let mut pairs = Vec::new();
    for (place, first) in standings.iter().map(|s| &s.classifier).enumerate() {
        for second in standings[place + 1..].iter().map(|s| &s.classifier) {
            pairs.extend(comparison.pair(first, second).map(|pair| {
                json!({
                    "first": first, "second": second,
                    "wins": pair.wins, "ties": pair.ties, "losses": pair.losses,
                    "p": pair.p, "holm_p": pair.holm_p, "differ": pair.differ,
                })
            }));
        }
    }
    let (scores, friedman) = (comparison.scores(), comparison.friedman());
    let left_out = scores.left_out().iter().map(|out| (&out.dataset, &out.lacking));
    json!({
        "ranks": ranks.collect::<BTreeMap<_, _>>(),
        "means": means.collect::<BTreeMap<_, _>>(),
        "friedman": { "chi2": friedman.chi2, "f": friedman.f, "p": friedman.p },
        "alpha": alpha,
        "cd": comparison.critical_difference(),
        "cliques": comparison.cliques(),
        "pairs": pairs,
        "datasets": scores.datasets(),
        "left_out": left_out.collect::<BTreeMap<_, _>>(),
    })
}

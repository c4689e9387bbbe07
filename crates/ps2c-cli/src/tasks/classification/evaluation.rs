//! An evaluation of classifiers, as text.

use ps2c::{ClassificationMetrics, Evaluation, HeldOut, Run, words};

use crate::confusion;
use crate::describe::{WORST_GROUPS, costs};
use crate::terminal::{self, seconds};

pub(in crate::tasks) fn text(evaluation: &Evaluation, metrics: &ClassificationMetrics) -> String {
    let (Evaluation { runs, held_out, .. }, confusion) =
        (evaluation, evaluation.outcomes.confusion());
    let run = if held_out.is_some() { "fold" } else { "resample" };
    let accuracy = match metrics.accuracy_deviation {
        None => confusion::accuracy(confusion).unwrap_or_default(),
        Some(deviation) => {
            let mean = metrics.accuracy;
            format!("{mean:.4} (mean of {} {run}s, standard deviation {deviation:.4})", runs.len())
        }
    };
    let baseline = confusion.commonest().map(|(label, share)| {
        format!("{share:.4} (always predicting the majority class, `{label}`)")
    });
    let scores = [
        ("accuracy", accuracy),
        ("baseline", baseline.unwrap_or_default()),
        ("verdict", metrics.score.as_ref().map(words::verdict).unwrap_or_default()),
        ("balanced accuracy", format!("{:.4}", metrics.balanced_accuracy)),
        ("macro F1", format!("{:.4}", metrics.macro_f1)),
        (
            "ROC AUC",
            metrics.auc.map_or("undefined for a single class".into(), |auc| format!("{auc:.4}")),
        ),
        ("log loss", format!("{:.4}", metrics.log_loss)),
    ];
    let counted =
        evaluation.outcomes.label_runs().filter(|_| held_out.is_some() || runs.len() == 1);
    let counted =
        counted.map(|[actual, given]| ("label runs", format!("{given} predicted, {actual} true")));
    let rejected = (metrics.rejected > 0).then(|| {
        (
            "rejected",
            format!("{} of {}, which count as errors", metrics.rejected, confusion.right().1),
        )
    });
    let scores = scores.into_iter().chain(rejected).chain(counted).chain(costs(evaluation));
    let mut parts = vec![terminal::facts(evaluation.facts.iter().cloned().chain(scores))];
    let several = !matches!(runs[..], [Run { resample: 0, .. }]);
    parts.extend(several.then(|| run_table(run, runs)));
    parts.push(class_table(evaluation));
    parts.extend(worst_groups(evaluation));
    let heading = several.then(|| format!("Summed over the {run}s:\n"));
    parts.push(heading.unwrap_or_default() + &confusion::table(confusion));
    parts.join("\n")
}

fn run_table(name: &str, runs: &[Run]) -> String {
    let mut rows =
        vec![[name, "accuracy", "log loss", "fit", "predict"].map(String::from).to_vec()];
    rows.extend(runs.iter().map(|run| {
        vec![
            run.fold.unwrap_or(run.resample).to_string(),
            format!("{:.4}", run.accuracy),
            format!("{:.4}", run.log_loss),
            seconds(run.fit_seconds),
            seconds(run.predict_seconds),
        ]
    }));
    terminal::table(&rows, |_| true)
}

fn class_table(evaluation: &Evaluation) -> String {
    let mut rows =
        vec![["class", "series", "precision", "recall", "F1"].map(String::from).to_vec()];
    for (label, scores) in evaluation.outcomes.confusion().by_class() {
        let shares =
            [scores.precision, scores.recall, scores.f1].map(|share| format!("{share:.3}"));
        rows.push(
            [label.to_owned(), scores.series.to_string()].into_iter().chain(shares).collect(),
        );
    }
    terminal::table(&rows, |column| column > 0)
}

fn worst_groups(evaluation: &Evaluation) -> Option<String> {
    let accuracy = |&(right, all): &(usize, usize)| right as f64 / all as f64;
    let mut groups = Vec::from_iter(evaluation.groups());
    groups.sort_by(|a, b| accuracy(&a.1).total_cmp(&accuracy(&b.1)).then(b.1.1.cmp(&a.1.1)));
    let name = if evaluation.held_out == Some(HeldOut::Recordings) {
        "worst recordings"
    } else {
        "worst groups"
    };
    let mut rows = vec![[name, "series", "accuracy"].map(String::from).to_vec()];
    for (group, counts) in groups.iter().take(WORST_GROUPS) {
        rows.push(vec![
            group.to_string(),
            counts.1.to_string(),
            format!("{:.3}", accuracy(counts)),
        ]);
    }
    (groups.len() > 1).then(|| terminal::table(&rows, |column| column > 0))
}

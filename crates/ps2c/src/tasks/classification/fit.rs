//! Fitting a classifier, in memory or in parts.

use ndarray::ArrayView1;
use ps2c_data::{Labels, find_class};
use ps2c_learn::Odds;
use ps2c_transform::Gauge;

use super::baseline::Scored;
use super::{Classifier, Estimate, LabelRuns};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::heads::{
    self, FittedClassifier, FittedHead, TrainingFeatures, first_highest, ridge_params,
};
use crate::prepare::Prepared;
use crate::tasks::{FittedTask, Learned, Refit, SummedRows};
use crate::units::class_cases;
use crate::{Collection, Error, Model, Params, weights};

/// The labels, which must have at least two classes.
pub(in crate::tasks) fn strata(series: &Collection) -> Result<Labels, Error> {
    let labels = series.labels().ok_or(Error::Unlabelled)?;
    match labels.classes().len() {
        count @ ..2 => Err(Error::TooFewClasses(count)),
        _ => Ok(labels.clone()),
    }
}

/// The series whose own weight times their label's is above 0, and their rows.
pub(in crate::tasks) fn weighted<'a>(
    params: &Params,
    data: &'a Prepared<'_>,
) -> Result<(Prepared<'a>, Vec<usize>), Error> {
    let labels = data.labels().ok_or(Error::Unlabelled)?;
    match weights::of_classes(params, labels.classes())? {
        Some(by_class) => weights::weighted(data, Some(&|row| by_class[labels.indices()[row]])),
        None => weights::weighted(data, None),
    }
}

pub(in crate::tasks) fn learn(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<Learned, Error> {
    let (head, statistics, classifier) = fit_head(features, folds, true)?;
    let classifier = Classifier { label_runs: LabelRuns::of(features.training.data), ..classifier };
    Ok(Learned { head, statistics, task: FittedTask::Classification(classifier) })
}

/// The head, the statistics that it reads, and its held-out accuracy.
pub(in crate::tasks) fn fit_head(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
    favour_rare: bool,
) -> Result<(FittedHead, Vec<Gauge>, Classifier), Error> {
    let FittedClassifier { head, statistics, held_out, bias } =
        heads::classifier(features, folds, favour_rare)?;
    let estimate = held_out.and_then(|held_out| estimate(features.training, held_out));
    Ok((head, statistics, Classifier { estimate, bias, label_runs: LabelRuns::default() }))
}

fn estimate(training: &Training<'_>, Odds { rows, odds }: Odds) -> Option<Estimate> {
    let log_probabilities = |odds: ArrayView1<'_, f64>| {
        let top = odds.fold(f64::NEG_INFINITY, |top, &own| top.max(own));
        let total = top + odds.fold(0.0, |sum, own| sum + (own - top).exp()).ln();
        Vec::from_iter(odds.iter().map(|own| own - total))
    };
    let scores = Vec::from_iter(odds.outer_iter().map(log_probabilities));
    let (cases, share) = training.cases(&rows);
    let scored = cases.into_iter().zip(&scores).map(|(case, scores)| Scored {
        case,
        is_right: first_highest(scores.iter().copied().enumerate()) == case.class,
        scores,
    });
    let mut estimate = Estimate::of(&Vec::from_iter(scored), share, training.units.kind())?;
    // The rows that were scored do not show that the rest of their runs were trained on.
    let all = training.cases(&Vec::from_iter(0..training.data.len())).0;
    let whole_runs = class_cases(all.into_iter()).len();
    if whole_runs < estimate.cases {
        (estimate.cases, estimate.auc_beats_chance) = (whole_runs, false);
    }
    Some(estimate)
}

pub(in crate::tasks) fn summed_rows(
    first: &Model,
    part: &Collection,
    class_weights: &[f64],
) -> Result<SummedRows, Error> {
    let labels = part.labels().ok_or(Error::Unlabelled)?;
    let classes =
        Vec::from_iter(labels.classes().iter().map(|label| find_class(first.classes(), label)));
    let mut summed = Vec::new();
    for (row, &label) in labels.indices().iter().enumerate() {
        let own = weights::of_row(part, row);
        match (classes[label], labels.label(row)) {
            _ if own == 0.0 => {}
            (Some(class), _) => summed.push((row, class, own * class_weights[class])),
            (None, label) if weights::of_label(&first.params, label) == 0.0 => {}
            (None, label) => {
                return Err(Error::Parts(format!("the sample had no series labelled {label:?}")));
            }
        }
    }
    Ok(summed.into_iter().collect())
}

pub(in crate::tasks) fn refit(
    params: &Params,
    head: &mut FittedHead,
    classifier: &Classifier,
    Refit { sums, x, targets, .. }: Refit<'_>,
) -> Result<(), Error> {
    head.replace_ridge(ridge_params(params).fit_sums(sums, x, targets, &|_| true)?.0)?;
    classifier.bias.iter().try_for_each(|bias| head.add_bias(bias))
}

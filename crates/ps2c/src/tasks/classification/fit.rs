//! Fitting a classifier, in memory or in parts.

use ps2c_data::{Labels, find_class};
use ps2c_learn::{Ridge, RidgeParts};
use ps2c_transform::Gauge;

use super::{Classifier, Estimate, LabelRuns};
use crate::discover::Training;
use crate::features::SelectionFold;
use crate::heads::{self, FittedClassifier, FittedHead, TrainingFeatures, ridge_params};
use crate::prepare::Prepared;
use crate::tasks::{FittedTask, Learned, Refit, SummedRows};
use crate::units::{Case, cases};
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
    let (head, statistics, classifier) = fit_head(features, folds)?;
    let classifier = Classifier { label_runs: LabelRuns::of(features.training.data), ..classifier };
    Ok(Learned { head, statistics, task: FittedTask::Classification(classifier) })
}

/// The head, the statistics that it reads, and its held-out accuracy.
pub(in crate::tasks) fn fit_head(
    features: &TrainingFeatures<'_>,
    folds: Option<&[SelectionFold]>,
) -> Result<(FittedHead, Vec<Gauge>, Classifier), Error> {
    let Training { data, strata, units, .. } = features.training;
    let FittedClassifier { head, statistics, accuracy } = heads::classifier(features, folds)?;
    let estimate = accuracy.map(|(accuracy, series)| Estimate {
        accuracy,
        chance: majority_share(&strata.sizes()),
        series,
        held_out: units.kind(),
        cases: cases((0..data.len()).map(|row| Case::of(data, row, strata.of_row[row])))
            .min(series),
    });
    Ok((head, statistics, Classifier { estimate, label_runs: LabelRuns::default() }))
}

fn majority_share(sizes: &[usize]) -> f64 {
    sizes.iter().max().copied().unwrap_or(0) as f64 / sizes.iter().sum::<usize>() as f64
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
    classifier: &mut Classifier,
    Refit { sums, x, targets, is_optimistic, sizes, .. }: Refit<'_>,
) -> Result<(), Error> {
    let (mut ridge, tested) = ridge_params(params).fit_sums(sums, x, targets, &|_| true)?;
    if let Some(first) = head.ridge().filter(|_| is_optimistic) {
        let parts = RidgeParts { temperature: first.temperature(), ..ridge.to_parts() };
        ridge = Ridge::from_parts(parts)?.with_clip(ridge.clip())?;
    }
    if let Some(estimate) = &mut classifier.estimate {
        estimate.chance = majority_share(sizes);
        // The accuracy of a blend includes its trees, which were not tested again.
        if let Some(tested) = tested.filter(|_| !is_optimistic && head.blend().is_none()) {
            (estimate.accuracy, estimate.series, estimate.cases) =
                (tested.accuracy, tested.rows, tested.rows);
        }
    }
    head.replace_ridge(ridge)
}

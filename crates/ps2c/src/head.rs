//! The fitted head, whichever kind it is.

use ndarray::Array2;
use ps2c_learn::{
    ExtraTreesParams, Familiarity, FamiliarityBuilder, Forest, LeftOut, Ridge, RidgeParams,
    Targets, TreeParams,
};
use ps2c_transform::Transform;
use rand::Rng;

use crate::discover::{BLOCK, Training};
use crate::familiar::descriptor_matrix;
use crate::features::metered_matrix;
use crate::progress::{Callback, Meter};
use crate::random::{Unit, stream};
use crate::{Error, Estimate, Head, Params, Stage, weights};

/// Neighbouring columns are one feature of shapelets with one frame, so their sizes compare. A
/// column that barely varies in training is scaled as if it varied by this share of the others.
const FLOOR: f64 = 0.25;

#[derive(Clone, Debug)]
pub(crate) enum FittedHead {
    /// Either linear head.
    Ridge(Ridge),
    /// Extra trees, or a single tree.
    Forest(Forest),
}

/// How linear heads did on series that were left out of both their fit and their selection.
pub(crate) struct Trial {
    /// Training rows.
    pub(crate) rows: Vec<usize>,
    /// For each, the log odds of each class, less a constant.
    pub(crate) odds: Array2<f64>,
}

/// What is learned from the features, which are computed only once.
pub(crate) struct Learned {
    pub(crate) head: FittedHead,
    pub(crate) estimate: Option<Estimate>,
    pub(crate) familiarity: Familiarity,
}

pub(crate) fn learn(
    training: &Training<'_>,
    transform: &Transform,
    trial: Option<Trial>,
    callback: Callback<'_>,
) -> Result<Learned, Error> {
    let Training { params, data, labels, .. } = *training;
    // Half of the bar is for the features and half for the head.
    let meter = Meter::new(callback, Stage::Learning, 2 * data.len());
    let progress = |done: f64| meter.peek((done * data.len() as f64) as usize).is_ok();
    let groups = training.units.shared();
    let familiarity =
        FamiliarityBuilder::new(data.len(), transform.width(), 2 * data.channels(), groups)?;
    let features = |rows: &[usize]| {
        // Every series was checked when the scales were fitted, so only the user can stop it.
        let x =
            metered_matrix(transform, data, rows, &meter).or(Err(ps2c_learn::Error::Cancelled))?;
        familiarity.add(rows, x.view(), descriptor_matrix(data, rows).view()).map(|()| x)
    };
    let all_features = || features(&Vec::from_iter(0..data.len()));
    let targets = Targets::new(labels.indices(), labels.classes().len())
        .weights(weights::differing(data))
        .groups(groups);
    let (class_weight, mut tested) = (params.class_weight.named(), None);
    let head = match params.head {
        Head::Ridge | Head::Discriminant => {
            let (mut ridge, estimate) = ridge_params(params).fit_targets(
                targets,
                transform.width(),
                features,
                &progress,
            )?;
            // A head that was fitted to the rest of a series' group has not been tested by it.
            let honest = |left_out: LeftOut| (left_out == LeftOut::Group) == groups.is_some();
            tested = estimate.filter(|found| honest(found.left_out)).map(|e| (e.accuracy, e.rows));
            // Neither have shapelets that were kept for how well they fit it.
            if let Some(Trial { rows, odds }) = trial {
                let classes = Vec::from_iter(rows.iter().map(|&row| labels.indices()[row]));
                let weights = weights::differing(data)
                    .map(|all| Vec::from_iter(rows.iter().map(|&row| all[row])));
                let targets =
                    Targets::new(&classes, labels.classes().len()).weights(weights.as_deref());
                ridge = ridge.tempered(odds.view(), targets, class_weight)?;
                let guesses =
                    odds.outer_iter().map(|odds| first_highest(odds.iter().copied().enumerate()));
                let right = guesses.zip(&classes).filter(|(guess, class)| guess == *class).count();
                tested = (!rows.is_empty()).then(|| (right as f64 / rows.len() as f64, rows.len()));
            }
            FittedHead::Ridge(ridge)
        }
        Head::ExtraTrees => FittedHead::Forest(
            ExtraTreesParams::new()
                .trees(params.trees)
                .seed(stream(params.seed, Unit::Head).next_u64())
                .class_weight(class_weight)
                .fit_targets(all_features()?.view(), targets, &progress)?,
        ),
        Head::Tree => FittedHead::Forest(
            TreeParams::new().max_depth(params.max_depth).class_weight(class_weight).fit_targets(
                all_features()?.view(),
                targets,
                &progress,
            )?,
        ),
    };
    let estimate = tested.map(|(accuracy, series)| Estimate {
        accuracy,
        chance: labels.counts().into_iter().max().unwrap_or(0) as f64 / data.len() as f64,
        series,
        held_out: training.units.kind(),
        cases: training.units.cases(0..data.len(), labels.indices()).min(series),
    });
    Ok(Learned { head, estimate, familiarity: familiarity.finish()? })
}

pub(crate) fn ridge_params(params: &Params) -> RidgeParams {
    RidgeParams::new()
        .class_weight(params.class_weight.named())
        .deviation_floor(BLOCK, FLOOR)
        .clip(params.clip)
        .families(params.family)
        .discriminant(params.head == Head::Discriminant)
}

impl FittedHead {
    /// Turns each row of scores into probabilities. A forest's scores are that already.
    pub(crate) fn probabilities(&self, scores: &Array2<f64>) -> Array2<f64> {
        let mut probabilities = scores.clone();
        if let Self::Ridge(ridge) = self {
            for mut row in probabilities.rows_mut() {
                let top = row.fold(f64::NEG_INFINITY, |top, &score| top.max(score));
                row.mapv_inplace(|score| ((score - top) * ridge.temperature()).exp());
                row /= row.sum();
            }
        }
        probabilities
    }
}

/// The class that is predicted from these (class, score): the first with the highest score.
pub(crate) fn first_highest(scores: impl IntoIterator<Item = (usize, f64)>) -> usize {
    let best = scores.into_iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
    best.map_or(0, |best| best.0)
}

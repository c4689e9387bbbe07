//! The head: the classifier or regressor on the features. Only this folder matches on [`FittedHead`].

mod blended;
mod class_ranges;
mod classifier;
mod forest;
mod linear;
mod regressor;
mod training;

use ndarray::{Array2, Axis};
use ps2c_learn::{Blend, ClassBias, Forest, Ridge, RidgeParts};
use rayon::prelude::*;

pub(crate) use self::class_ranges::ClassRange;
pub(crate) use self::classifier::{FittedClassifier, classifier};
pub(crate) use self::linear::ridge_params;
pub(crate) use self::regressor::{FittedRegressor, regressor};
pub(crate) use self::training::TrainingFeatures;
use crate::Error;
use crate::features::{FeatureRow, Features};
use crate::prepare::Prepared;

/// Trees get their features about this many cells at a time, so that the cells stay in cache.
const BATCH_CELLS: usize = 1 << 17;

/// A head gives a score for each of its outputs: one for each class, or a standardised value.
#[derive(Clone, Debug)]
pub(crate) struct FittedHead(Variant);

#[derive(Clone, Debug)]
enum Variant {
    /// The ridge, or its discriminant.
    Linear(Ridge),
    /// A linear head, and trees on the statistics whose votes add to its scores.
    Blended { ridge: Ridge, blend: Blend, class_ranges: Vec<ClassRange> },
    /// Extra trees, or a single tree.
    Forest(Forest),
}

/// Takes a row's number and its main features, while those are at hand.
type Observer<'a, T> = &'a (dyn Fn(usize, &[f32]) -> Result<Option<T>, Error> + Sync);

impl From<Ridge> for FittedHead {
    fn from(ridge: Ridge) -> Self {
        Self(Variant::Linear(ridge))
    }
}

impl From<Forest> for FittedHead {
    fn from(forest: Forest) -> Self {
        Self(Variant::Forest(forest))
    }
}

/// The parts, for the model file and for code that runs a model elsewhere.
impl FittedHead {
    /// `ridge` has been [scaled](Blend::scale) already.
    pub(crate) fn blended(ridge: Ridge, blend: Blend, class_ranges: Vec<ClassRange>) -> Self {
        Self(Variant::Blended { ridge, blend, class_ranges })
    }

    pub(crate) fn ridge(&self) -> Option<&Ridge> {
        match &self.0 {
            Variant::Linear(ridge) | Variant::Blended { ridge, .. } => Some(ridge),
            Variant::Forest(_) => None,
        }
    }

    pub(crate) fn forest(&self) -> Option<&Forest> {
        if let Variant::Forest(forest) = &self.0 { Some(forest) } else { None }
    }

    pub(crate) fn blend(&self) -> Option<&Blend> {
        if let Variant::Blended { blend, .. } = &self.0 { Some(blend) } else { None }
    }

    pub(crate) fn class_ranges(&self) -> &[ClassRange] {
        if let Variant::Blended { class_ranges, .. } = &self.0 { class_ranges } else { &[] }
    }

    /// Adds to the log odds of each class, in the intercepts of a linear head.
    pub(crate) fn add_bias(&mut self, bias: &ClassBias) -> Result<(), Error> {
        if let Variant::Linear(ridge) | Variant::Blended { ridge, .. } = &mut self.0 {
            *ridge = bias.add_to(ridge)?;
        }
        Ok(())
    }

    /// Replaces the ridge with one that was fitted to more series. The temperature stays, and so do
    /// any trees with their weight.
    pub(crate) fn replace_ridge(&mut self, refitted: Ridge) -> Result<(), Error> {
        match &mut self.0 {
            Variant::Blended { ridge, blend, .. } => {
                *ridge = blend.scale(&refitted, ridge.temperature())?
            }
            Variant::Linear(ridge) => {
                let parts = RidgeParts { temperature: ridge.temperature(), ..refitted.to_parts() };
                *ridge = Ridge::from_parts(parts)?.with_clip(refitted.clip())?;
            }
            Variant::Forest(_) => {}
        }
        Ok(())
    }
}

/// Predicting.
impl FittedHead {
    pub(crate) fn outputs(&self) -> usize {
        match &self.0 {
            Variant::Linear(ridge) | Variant::Blended { ridge, .. } => ridge.classes(),
            Variant::Forest(forest) => forest.classes(),
        }
    }

    pub(crate) fn scores(&self, row: &FeatureRow) -> Result<Vec<f64>, Error> {
        Ok(match &self.0 {
            Variant::Linear(ridge) => ridge.scores(&row.main)?,
            Variant::Blended { ridge, blend, .. } => {
                let mut scores = ridge.scores(&row.main)?;
                blend.add_votes(&row.statistics, &mut scores)?;
                scores
            }
            Variant::Forest(forest) => forest.probabilities(&row.main)?,
        })
    }

    /// The scores of every series, and whatever `observe` returns for each.
    pub(crate) fn score_matrix<T: Send>(
        &self,
        features: &Features,
        data: &Prepared<'_>,
        observe: Observer<'_, T>,
    ) -> Result<(Array2<f64>, Vec<T>), Error> {
        let (mut scores, mut observed) = (Array2::zeros((data.len(), self.outputs())), Vec::new());
        if let Variant::Forest(forest) = &self.0 {
            let batch = (BATCH_CELLS / features.width()).max(1024);
            let parts = scores.axis_chunks_iter_mut(Axis(0), batch);
            for (first, mut part) in (0..).step_by(batch).zip(parts) {
                let x = features.matrix(data, &Vec::from_iter(first..first + part.nrows()))?;
                part.assign(&forest.probability_matrix(x.view())?);
                let rows = x.as_slice().unwrap_or_default().par_chunks(x.ncols()).enumerate();
                observed.par_extend(rows.map(|(row, main)| observe(first + row, main)));
            }
        } else {
            let cells = scores.as_slice_mut().unwrap_or_default();
            let rows = cells.par_chunks_mut(self.outputs()).enumerate().with_max_len(8);
            observed.par_extend(rows.map(|(row, scores)| {
                let own = features.row(data, row)?;
                scores.copy_from_slice(&self.scores(&own)?);
                observe(row, &own.main)
            }));
        }
        Ok((scores, observed.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?))
    }

    /// Turns each row of a classifier's scores into probabilities. A forest's scores are that already.
    pub(crate) fn probabilities(&self, scores: &Array2<f64>) -> Array2<f64> {
        let mut probabilities = scores.clone();
        if let Some(ridge) = self.ridge() {
            for mut row in probabilities.rows_mut() {
                let top = row.fold(f64::NEG_INFINITY, |top, &score| top.max(score));
                row.mapv_inplace(|score| ((score - top) * ridge.temperature()).exp());
                row /= row.sum();
            }
        }
        probabilities
    }
}

/// Explaining. A score is its intercept plus the contributions of the main features and the statistics.
impl FittedHead {
    pub(crate) fn intercepts(&self) -> Vec<f64> {
        match &self.0 {
            Variant::Linear(ridge) => ridge.intercepts().to_vec(),
            Variant::Blended { ridge, blend, .. } => {
                let pairs = ridge.intercepts().iter().zip(blend.forest().baseline());
                pairs.map(|(intercept, share)| intercept + blend.weight() * share).collect()
            }
            Variant::Forest(forest) => forest.baseline().to_vec(),
        }
    }

    /// What each main feature adds to the score of one output.
    pub(crate) fn contributions(&self, row: &FeatureRow, output: usize) -> Result<Vec<f64>, Error> {
        Ok(match &self.0 {
            Variant::Linear(ridge) | Variant::Blended { ridge, .. } => {
                ridge.contributions(&row.main, output)
            }
            Variant::Forest(forest) => forest.contributions(&row.main, output),
        }?)
    }

    /// For each main column, the value that parts high from low: the training mean for a linear head,
    /// and the mean threshold for trees. It is NaN if no tree tests the column.
    pub(crate) fn neutral_values(&self) -> Vec<f64> {
        match &self.0 {
            Variant::Linear(ridge) | Variant::Blended { ridge, .. } => ridge.means().to_vec(),
            Variant::Forest(forest) => forest::mean_thresholds(forest),
        }
    }

    /// Holds main features within the range to which the head responds.
    pub(crate) fn clip(&self, x: &mut Array2<f32>) {
        self.ridge().into_iter().for_each(|ridge| linear::clip(ridge, x));
    }

    /// Classes × main columns: each column's share of what sets the class apart. `gaps` has the
    /// difference between each class's mean features and those of the other classes, if known.
    pub(crate) fn importances(&self, gaps: Option<&Array2<f64>>) -> Array2<f64> {
        match &self.0 {
            Variant::Linear(ridge) | Variant::Blended { ridge, .. } => {
                linear::importances(ridge, gaps)
            }
            Variant::Forest(forest) => forest.importances(),
        }
    }
}

/// The class that is predicted from these (class, score): the first with the highest score.
pub(crate) fn first_highest(scores: impl IntoIterator<Item = (usize, f64)>) -> usize {
    let best = scores.into_iter().reduce(|best, next| if next.1 > best.1 { next } else { best });
    best.map_or(0, |best| best.0)
}

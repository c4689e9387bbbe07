//! A bias for each class, which keeps rare classes from never being predicted.

use std::collections::BTreeSet;

use ndarray::{Array1, ArrayView2, Axis, aview1};

use crate::calibrate::softmax;
use crate::error::check_size;
use crate::{ClassWeight, Error, Ridge, Targets};

/// The precision of the normal prior on each bias, against a log loss in which a group counts once.
const PRIOR: f64 = 4.0;
const STEPS: usize = 40;
const CEILING_STEPS: usize = 4;

/// What is added to the log odds of each class.
///
/// A ridge on ±1 targets has one scale for all classes, which suits the common ones. With a
/// temperature alone, a rare class seldom has the highest score even where its series stand out.
#[derive(Debug, Clone, PartialEq)]
pub struct ClassBias(Vec<f64>);

impl ClassBias {
    /// These finite biases, one for each class.
    pub fn new(biases: Vec<f64>) -> Result<Self, Error> {
        match biases.iter().find(|bias| !bias.is_finite()) {
            Some(bias) => Err(Error::parameter("a bias", "finite", bias)),
            None => Ok(Self(biases)),
        }
    }

    /// The biases with the least penalised log loss on `odds`, which has a row of log odds for each of
    /// `targets`, from a model that was fitted without that row. With rows of fewer than two classes,
    /// they are all 0.
    pub fn fit(
        odds: ArrayView2<f64>,
        targets: Targets,
        class_weight: ClassWeight,
    ) -> Result<Self, Error> {
        let mut biases = Array1::<f64>::zeros(odds.ncols());
        let (rows, labels) = match targets.check(class_weight) {
            Err(Error::TooFewClasses { .. }) => return Ok(Self(biases.to_vec())),
            checked => checked?,
        };
        check_size("rows of odds", targets.rows(), odds.nrows())?;
        check_size("columns of odds", labels.classes(), odds.ncols())?;
        let units =
            targets.groups_of(&rows).map_or(rows.len(), |all| BTreeSet::from_iter(all).len());
        let (odds, prior) = (odds.select(Axis(0), &rows), PRIOR * rows.len() as f64 / units as f64);
        // The loss is convex. Each step is Newton's for one class at a time, halved since all move at once.
        for _ in 0..STEPS {
            let (mut slopes, mut curvatures) =
                (&biases * prior, Array1::from_elem(biases.len(), prior));
            for (row, own) in odds.outer_iter().enumerate() {
                let (mut shares, weight) = ((&own + &biases).to_vec(), labels.weight_of(row));
                softmax(&mut shares, 1.0);
                for (class, share) in shares.into_iter().enumerate() {
                    slopes[class] += weight * share;
                    curvatures[class] += weight * share * (1.0 - share);
                }
                slopes[labels.of_row[row]] -= weight;
            }
            let step = (slopes / curvatures).mapv(|step| 0.5 * step.clamp(-2.0, 2.0));
            biases -= &step;
            if step.iter().all(|step| step.abs() < 1e-2) {
                break;
            }
        }
        Self::new(biases.to_vec())
    }

    /// Also divides each class's odds by its size to this `power`: logit adjustment (Menon et al.,
    /// 2021). 0 aims at accuracy and 1 at balanced accuracy.
    ///
    /// That rule assumes calibrated `odds`, which are those of [`fit`](Self::fit). A model that is
    /// merely unsure gives a rare class too much already. So no class is raised beyond a mean
    /// probability of one over the number of classes or, if that is more, what the rule would give
    /// the class in a model that knew only the classes' sizes.
    pub fn favouring_rare(
        self,
        odds: ArrayView2<f64>,
        sizes: &[usize],
        power: f64,
    ) -> Result<Self, Error> {
        check_size("sizes of classes", self.0.len(), sizes.len())?;
        check_size("columns of odds", self.0.len(), odds.ncols())?;
        let sizes = Array1::from_iter(sizes.iter().map(|&size| size.max(1) as f64));
        let full = sizes.mapv(|size| power * (sizes.fold(1.0, |a: f64, &b| a.max(b)) / size).ln());
        let ceilings = sizes.powf(1.0 - power) / sizes.powf(1.0 - power).sum();
        let ceilings =
            ceilings.mapv(|share| share.max(1.0 / sizes.len() as f64) * odds.nrows() as f64);
        let (fitted, mut raised) = (Array1::from(self.0), full);
        for _ in 0..CEILING_STEPS {
            let (biases, mut totals) = (&fitted + &raised, Array1::<f64>::zeros(sizes.len()));
            for own in odds.outer_iter() {
                let mut shares = (&own + &biases).to_vec();
                softmax(&mut shares, 1.0);
                totals += &aview1(&shares);
            }
            let excesses = (totals / &ceilings).mapv(|ratio| ratio.max(1.0).ln());
            raised = (raised - &excesses).mapv(|own| own.max(0.0));
        }
        Self::new((fitted + raised).to_vec())
    }

    /// One for each class.
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    /// `ridge` with these biases in its intercepts, so that its contributions still add up.
    pub fn add_to(&self, ridge: &Ridge) -> Result<Ridge, Error> {
        check_size("biases", ridge.classes(), self.0.len())?;
        let mut parts = ridge.to_parts();
        for (intercept, bias) in parts.intercepts.iter_mut().zip(&self.0) {
            *intercept += bias / ridge.temperature();
        }
        Ridge::from_parts(parts)?.with_clip(ridge.clip())
    }
}

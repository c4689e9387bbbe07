//! A hidden Markov chain over a recording's segments.

use ndarray::{Array1, Array2};
use ps2c_data::Provenance;

use crate::params::Weighting;
use crate::{ClassWeight, Error, Model};

const MAX_CLASSES: usize = 1000;
/// On a stream, an answer waits until so many segments' lengths have followed it.
const DELAY: f64 = 2.0;
/// The mean probabilities are taken over at most so many training series of each class.
const PROBES: usize = 12;

/// The Markov chain that smooths predictions over the segments of a recording, from [`Model::chain`].
///
/// A segment's evidence for a class is (p / divisor)^power. The divisor is the square root of the
/// class's mean predicted probability in training. Dividing by the mean itself would let rare classes
/// take over, and not dividing would erase them. The class prior is not used, since a model with low
/// confidence gives rare classes more probability than their prior.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// The transition matrix: row i has the probability of each class after a segment of class i.
    pub transitions: Array2<f64>,
    /// One for each class.
    pub divisors: Vec<f64>,
    /// The fraction of a segment that is new. It discounts the repeated evidence of overlapping
    /// segments.
    pub power: f64,
    /// On a stream, the number of further segments that a prediction waits for. They span two segment
    /// lengths.
    pub delay: usize,
}

impl Chain {
    /// A probability counts as at least this, so that no one segment can rule a class out.
    pub const FLOOR: f64 = 1e-4;

    pub(super) fn evidence(&self, probabilities: &[f64]) -> impl Iterator<Item = f64> {
        let own = probabilities.iter().zip(&self.divisors);
        own.map(|(p, divisor)| (p.max(Self::FLOOR) / divisor).powf(self.power))
    }
}

impl Model {
    /// The chain for segments that were cut as `provenance` says, such as the model's own.
    ///
    /// A model that saw no change of class, as one of whole files does, assumes that each class lasts
    /// 20 segments.
    pub fn chain(&self, provenance: &Provenance) -> Result<Chain, Error> {
        let label_runs = &self.classifier()?.label_runs;
        let classes = self.classes().len();
        ps2c_data::Error::check_limit(classes, MAX_CLASSES, "classes to smooth")?;
        let (length, hop) = provenance.segment_and_hop().unwrap_or((1, 1));
        let power = (hop as f64 / length as f64).min(1.0);
        let trained = self.provenance().segment_and_hop().map_or(length, |own| own.0);
        let (step, same) = ((hop as f64 / trained as f64).min(1.0), Array2::<f64>::eye(classes));
        let divisors = match self.params.class_weight == Weighting::from(ClassWeight::Balanced) {
            // The probabilities have then been divided by the whole share already.
            true => self.shares().map(|share| share.powf(-0.5)).collect(),
            false => self.mean_probabilities()?.into_iter().map(f64::sqrt).collect(),
        };
        Ok(Chain {
            transitions: (label_runs.transitions(classes) - &same) * step + same,
            divisors,
            power,
            delay: (DELAY / power).ceil() as usize,
        })
    }

    fn shares(&self) -> impl Iterator<Item = f64> {
        let all = self.record.sizes.iter().sum::<usize>().max(1) as f64;
        self.record.sizes.iter().map(move |&size| size.max(1) as f64 / all)
    }

    /// Stores what smoothing needs of the examples, so that they can be dropped.
    pub(crate) fn keep_mean_probabilities(&mut self) {
        let means = self.mean_probabilities().unwrap_or_default();
        if let Some(classifier) = self.task.classifier_mut() {
            classifier.label_runs.means = means;
        }
    }

    /// The mean probability of each class over the training data, judged by the examples.
    fn mean_probabilities(&self) -> Result<Vec<f64>, Error> {
        let kept = &self.classifier()?.label_runs.means;
        // Examples that are spectrograms lack the statistics of their sound.
        if !self.has_examples() || (self.bands() > 0 && self.statistics() > 0) {
            return Ok(if kept.is_empty() { self.shares().collect() } else { kept.clone() });
        }
        let (mut means, strata) =
            (Array1::zeros(self.classes().len()), &self.record.example_strata);
        for (class, share) in self.shares().enumerate() {
            let own = Vec::from_iter((0..strata.len()).filter(|&row| strata[row] == class));
            let rows =
                Vec::from_iter(own.iter().copied().step_by(own.len().div_ceil(PROBES).max(1)));
            let predictions = self.predictions(&self.record.examples.select(&rows), false)?;
            for probabilities in predictions.probabilities.outer_iter() {
                means.scaled_add(share / rows.len() as f64, &probabilities);
            }
        }
        Ok(means.iter().map(|mean: &f64| mean.max(Chain::FLOOR)).collect())
    }
}

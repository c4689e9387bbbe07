//! Counts of true against predicted classes, and the figures that follow from them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use serde::Serialize;

use crate::{find_class, limits};

/// A sparse confusion matrix. A score over no series is NaN.
#[derive(Clone, Debug, Default)]
pub struct Confusion {
    classes: Vec<String>,
    known: usize,
    /// For each true class, the count of each predicted class.
    counts: Vec<BTreeMap<usize, usize>>,
    loss: f64,
}

/// The scores of one class. A ratio whose denominator is 0 is reported as 0.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ClassScores {
    /// The support: the number of series whose true label is this class.
    pub series: usize,
    /// True positives / (true positives + false positives).
    pub precision: f64,
    /// True positives / (true positives + false negatives).
    pub recall: f64,
    /// The harmonic mean of precision and recall.
    pub f1: f64,
}

impl Confusion {
    /// No counts yet, for a classifier that knows these `classes`.
    pub fn new(classes: &[String]) -> Self {
        let known = classes.len();
        Self { classes: classes.to_vec(), known, counts: vec![BTreeMap::new(); known], loss: 0.0 }
    }

    /// The place of a label among the [`classes`](Self::classes), to which a new one is added.
    pub fn place(&mut self, label: &str) -> usize {
        // A stream may bring new labels without end. Past the limit they share the last row.
        if self.unseen().len() > limits::MAX_CLASSES {
            return find_class(&self.classes[..self.known], label)
                .unwrap_or(self.classes.len() - 1);
        }
        find_class(&self.classes, label).unwrap_or_else(|| {
            self.classes.push(label.to_owned());
            self.counts.push(BTreeMap::new());
            self.classes.len() - 1
        })
    }

    /// Counts a series whose true class was given this `probability`.
    ///
    /// # Panics
    ///
    /// Unless `actual` and `predicted` are places in the classes.
    pub fn add(&mut self, actual: usize, predicted: usize, probability: f64) {
        assert!(predicted < self.classes.len(), "there is no class {predicted}");
        *self.counts[actual].entry(predicted).or_default() += 1;
        self.loss -= probability.clamp(f64::EPSILON, 1.0 - f64::EPSILON).ln();
    }

    /// The known classes, then the [unseen](Self::unseen) ones.
    pub fn classes(&self) -> &[String] {
        &self.classes
    }

    /// The labels that were not among the known classes.
    pub fn unseen(&self) -> &[String] {
        &self.classes[self.known..]
    }

    /// Each true class that has any series, with their number.
    pub fn sizes(&self) -> impl Iterator<Item = (usize, usize)> {
        self.counts.iter().map(|row| row.values().sum()).enumerate().filter(|size| size.1 > 0)
    }

    /// The series of the class `actual` that were classified as `predicted`.
    pub fn count(&self, actual: usize, predicted: usize) -> usize {
        self.counts.get(actual).and_then(|row| row.get(&predicted)).copied().unwrap_or(0)
    }

    /// Each true and predicted class that occur together, ascending, with their count.
    pub fn cells(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        let rows = self.counts.iter().enumerate();
        rows.flat_map(|(actual, row)| {
            row.iter().map(move |(&given, &count)| (actual, given, count))
        })
    }

    /// The number of correctly classified series, and the total.
    pub fn right(&self) -> (usize, usize) {
        self.sizes()
            .fold((0, 0), |sum, (class, size)| (sum.0 + self.count(class, class), sum.1 + size))
    }

    /// The share of series that were classified correctly.
    pub fn accuracy(&self) -> f64 {
        let (right, all) = self.right();
        right as f64 / all as f64
    }

    /// The mean recall of the classes that have any series.
    pub fn balanced_accuracy(&self) -> f64 {
        let recalls =
            self.sizes().map(|(class, size)| self.count(class, class) as f64 / size as f64);
        recalls.sum::<f64>() / self.sizes().count() as f64
    }

    /// The mean F1 of the classes that have any series.
    pub fn macro_f1(&self) -> f64 {
        let classes = self.by_class();
        let present = classes.iter().filter(|class| class.1.series > 0);
        present.clone().map(|class| class.1.f1).sum::<f64>() / present.count() as f64
    }

    /// The mean of −ln p(true class), with p kept [`f64::EPSILON`] away from 0 and 1.
    pub fn log_loss(&self) -> f64 {
        self.loss / self.right().1 as f64
    }

    /// The majority class and its share of the series, which is the majority-class baseline.
    pub fn commonest(&self) -> Option<(&str, f64)> {
        let (class, size) = self.sizes().min_by_key(|size| Reverse(size.1))?;
        Some((&self.classes[class], size as f64 / self.right().1 as f64))
    }

    /// The scores of each class that was there or was predicted.
    pub fn by_class(&self) -> Vec<(&str, ClassScores)> {
        let mut sums = vec![(0, 0); self.classes.len()];
        for (actual, predicted, count) in self.cells() {
            sums[actual].0 += count;
            sums[predicted].1 += count;
        }
        let scores = |(class, (series, given)): (usize, (usize, usize))| {
            let share = |of: usize| self.count(class, class) as f64 / of.max(1) as f64;
            let (precision, recall, f1) =
                (share(given), share(series), 2.0 * share(series + given));
            (&*self.classes[class], ClassScores { series, precision, recall, f1 })
        };
        sums.into_iter().enumerate().filter(|sums| sums.1 != (0, 0)).map(scores).collect()
    }
}

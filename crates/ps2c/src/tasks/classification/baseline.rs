//! Whether a classifier is significantly better than the majority-class baseline.

use serde::Serialize;
use statrs::distribution::{Binomial, ContinuousCDF, DiscreteCDF, Normal};

use crate::HeldOut;
use crate::units::{Case, SIGNIFICANCE, class_cases};

/// Classes are imbalanced if the commonest has this many times an even share.
const IMBALANCED: f64 = 1.25;

/// The held-out accuracy from a fit. Each training series is scored by features and a head that were
/// fitted without it.
///
/// A model from a file of format 2 or 3 chose its features with those series, so its estimate is
/// optimistic.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The fraction of series that were classified correctly.
    pub accuracy: f64,
    /// The majority-class baseline: the share of the commonest class among those series.
    pub chance: f64,
    /// The number of series that were scored.
    pub series: usize,
    /// The unit that was held out.
    pub held_out: HeldOut,
    /// The number of independent cases: see [`Score::cases`](crate::explain::Score::cases).
    pub cases: usize,
    /// See [`Score::auc`](crate::explain::Score::auc).
    pub auc: Option<f64>,
    /// See [`Score::auc_beats_chance`](crate::explain::Score::auc_beats_chance).
    pub auc_beats_chance: bool,
}

/// A model's accuracy on series that it had not learned from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The fraction of series that were classified correctly.
    pub accuracy: f64,
    /// The majority-class baseline: the share of the commonest class.
    pub chance: f64,
    /// The number of series that were scored.
    pub series: usize,
    /// Whether series were held out by their group, recording or time block.
    pub grouped: bool,
    /// The number of independent cases (the effective sample size). A group or a recording that has
    /// only one class counts once. So do the segments of one run of a label, and the duplicates of one
    /// series. A run that was partly used for training does not count.
    pub cases: usize,
    /// Whether the accuracy is above the baseline at the 1% level, by a binomial test on the cases,
    /// or else [the AUC](Self::auc_beats_chance) is above ½.
    pub beats_chance: bool,
    /// The area under the ROC curve of each class against the rest, averaged over the classes.
    pub auc: Option<f64>,
    /// Whether the classes are imbalanced and the AUC is above ½ at the 1% level, by Mann and Whitney's
    /// test on the cases. A model can rank rare series well and still not beat the baseline's accuracy.
    pub auc_beats_chance: bool,
}

/// One held-out series: where it came from with its class, whether it got that class, and any
/// score for each class that rises with the class's probability.
pub(super) struct Scored<'a> {
    pub(super) case: Case<'a>,
    pub(super) is_right: bool,
    pub(super) scores: &'a [f64],
}

impl From<Estimate> for Score {
    fn from(estimate: Estimate) -> Self {
        let Estimate { accuracy, chance, series, held_out, cases, auc, auc_beats_chance } =
            estimate;
        let beats_chance =
            auc_beats_chance || p_of_accuracy(accuracy, chance, cases) < SIGNIFICANCE;
        let grouped = held_out != HeldOut::Series;
        Self { accuracy, chance, series, grouped, cases, beats_chance, auc, auc_beats_chance }
    }
}

impl Estimate {
    /// Of which only this `share` of the cases are independent, as where series repeat. None without series.
    pub(super) fn of(rows: &[Scored<'_>], share: f64, held_out: HeldOut) -> Option<Self> {
        let mut sizes = vec![0; rows.iter().map(|row| row.case.class).max()? + 1];
        let mut cases = vec![0.0; sizes.len()];
        rows.iter().for_each(|row| sizes[row.case.class] += 1);
        class_cases(rows.iter().map(|row| row.case))
            .into_iter()
            .for_each(|class| cases[class] += share);
        let present = Vec::from_iter((0..sizes.len()).filter(|&class| sizes[class] > 0));
        let chance = *sizes.iter().max()? as f64 / rows.len() as f64;
        let auc = macro_auc(rows, &present);
        let is_imbalanced = chance * present.len() as f64 >= IMBALANCED;
        let cases_by_class = Vec::from_iter(present.iter().map(|&class| cases[class]));
        Some(Self {
            accuracy: rows.iter().filter(|row| row.is_right).count() as f64 / rows.len() as f64,
            chance,
            series: rows.len(),
            held_out,
            cases: cases.iter().sum::<f64>().round() as usize,
            auc,
            auc_beats_chance: is_imbalanced
                && auc.is_some_and(|auc| p_of_auc(auc, &cases_by_class) < SIGNIFICANCE),
        })
    }
}

impl Score {
    /// Computes a score from each series' true label, whether it was classified correctly, and its
    /// group if it has one. There is no score without series. For segments, use
    /// [`Outcomes`](crate::Outcomes).
    pub fn of<'a>(
        outcomes: impl IntoIterator<Item = (&'a str, bool, Option<&'a str>)>,
    ) -> Option<Self> {
        let mut classes = ps2c_data::Confusion::default();
        let scored = |(label, is_right, group)| {
            let case = Case { group, id: None, span: None, class: classes.place(label), part: 0 };
            Scored { case, is_right, scores: &[] }
        };
        let rows = Vec::from_iter(outcomes.into_iter().map(scored));
        let grouped = rows.iter().any(|row| row.case.group.is_some());
        Some(Self { grouped, ..Estimate::of(&rows, 1.0, HeldOut::Series)?.into() })
    }

    /// Whether there are enough cases for a perfect score to be significantly above the baseline.
    pub fn can_tell(self) -> bool {
        p_of_accuracy(1.0, self.chance, self.cases) < SIGNIFICANCE
    }
}

/// The mean AUC of the `present` classes, if there are several and the rows have scores.
fn macro_auc(rows: &[Scored<'_>], present: &[usize]) -> Option<f64> {
    let of_class = |&class: &usize| {
        let score = |row: &Scored<'_>| {
            (row.scores.get(class).copied().unwrap_or(0.0), row.case.class == class)
        };
        let mut sorted = Vec::from_iter(rows.iter().map(score));
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut own, mut others, mut wins) = (0.0, 0.0, 0.0);
        for tied in sorted.chunk_by(|a, b| a.0 == b.0) {
            let here = tied.iter().filter(|entry| entry.1).count() as f64;
            let rest = tied.len() as f64 - here;
            wins += here * (others + rest / 2.0);
            (own, others) = (own + here, others + rest);
        }
        wins / (own * others)
    };
    let is_defined = present.len() > 1 && rows.iter().any(|row| !row.scores.is_empty());
    is_defined.then(|| present.iter().map(of_class).sum::<f64>() / present.len() as f64)
}

/// How often so many guesses, each right with probability `chance`, would reach this `accuracy`.
fn p_of_accuracy(accuracy: f64, chance: f64, guesses: usize) -> f64 {
    let right = (accuracy * guesses as f64 + 1e-9) as u64;
    let tail = Binomial::new(chance, guesses as u64).ok().zip(right.checked_sub(1));
    tail.map_or(1.0, |(binomial, fewer)| binomial.sf(fewer))
}

/// How often random scores would reach this mean `auc`, given the cases of each class.
fn p_of_auc(auc: f64, cases: &[f64]) -> f64 {
    let (all, classes) = (cases.iter().sum::<f64>(), cases.len() as f64);
    let variances = cases.iter().map(|own| (all + 1.0) / (12.0 * own * (all - own)));
    // The AUCs have one degree of freedom fewer than there are classes: those of two classes are equal.
    let variance = variances.sum::<f64>() / (classes * (classes - 1.0));
    if variance.is_finite() { Normal::standard().sf((auc - 0.5) / variance.sqrt()) } else { 1.0 }
}

#[test]
fn the_tails_are_those_of_the_tables() {
    assert!((p_of_accuracy(0.9, 0.5, 10) - 11.0 / 1024.0).abs() < 1e-9);
    assert_eq!(p_of_accuracy(0.0, 0.5, 10), 1.0);
    assert!((p_of_auc(0.6, &[50.0, 50.0]) - 0.0424).abs() < 1e-4);
}

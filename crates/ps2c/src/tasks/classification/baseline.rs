//! Whether an accuracy is significantly above the majority-class baseline.

use ps2c_data::Confusion;
use serde::Serialize;
use statrs::distribution::{Binomial, DiscreteCDF};

use crate::HeldOut;
use crate::units::{Case, SIGNIFICANCE, cases};

/// How often a model's head was right about training series that it had been fitted without.
///
/// The shapelets were chosen with those series, so it runs somewhat high. [`Folds`](crate::Folds)
/// hold them out of everything.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The share that got their own label.
    pub accuracy: f64,
    /// The share of the commonest class, which always guessing it would score.
    pub chance: f64,
    /// The number of series that it rests on.
    pub series: usize,
    /// What was left out together.
    pub held_out: HeldOut,
    /// How many of those count as independent: see [`Score::cases`](crate::explain::Score::cases).
    pub cases: usize,
}

/// A model's accuracy on series that it had not learned from.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The share that got their own label.
    pub accuracy: f64,
    /// The share of the commonest class, which always guessing it would score.
    pub chance: f64,
    /// The number of series that it rests on.
    pub series: usize,
    /// Whether series were held out by their group, recording or stretch of time.
    pub grouped: bool,
    /// How many of the series are independent evidence. A group or a recording that has only one
    /// class counts once, and so do the segments of one run of a label.
    pub cases: usize,
    /// Whether so many guesses would score so high less than once in a hundred times.
    pub beats_chance: bool,
}

impl From<Estimate> for Score {
    fn from(Estimate { accuracy, chance, series, held_out, cases }: Estimate) -> Self {
        Self::new([accuracy, chance], series, cases, held_out != HeldOut::Series)
    }
}

impl Score {
    fn new([accuracy, chance]: [f64; 2], series: usize, cases: usize, grouped: bool) -> Self {
        let beats_chance = chance_of_accuracy(accuracy, chance, cases) < SIGNIFICANCE;
        Self { accuracy, chance, series, grouped, cases, beats_chance }
    }

    pub(super) fn counted(confusion: &Confusion, cases: usize, grouped: bool) -> Option<Self> {
        let shares = [confusion.accuracy(), confusion.commonest()?.1];
        Some(Self::new(shares, confusion.right().1, cases, grouped))
    }

    /// From each series' true label, whether it got that, and its group if it has one. There is no
    /// score without series. For segments, use [`Outcomes`](crate::Outcomes).
    pub fn of<'a>(
        outcomes: impl IntoIterator<Item = (&'a str, bool, Option<&'a str>)>,
    ) -> Option<Self> {
        // The first class stands for any wrong one.
        let (mut confusion, mut units) = (Confusion::new(&["\0".into()]), Vec::new());
        for (label, is_right, group) in outcomes {
            let class = confusion.place(label);
            confusion.add(class, if is_right { class } else { 0 }, 1.0);
            units.push(Case { group, id: None, span: None, class });
        }
        let grouped = units.iter().any(|unit| unit.group.is_some());
        Self::counted(&confusion, cases(units.into_iter()), grouped)
    }

    /// Whether there are so many cases that getting them all right would beat chance.
    pub(crate) fn can_tell(self) -> bool {
        chance_of_accuracy(1.0, self.chance, self.cases) < SIGNIFICANCE
    }
}

/// How often so many guesses, each right with probability `chance`, would reach this `accuracy`.
fn chance_of_accuracy(accuracy: f64, chance: f64, guesses: usize) -> f64 {
    let right = (accuracy * guesses as f64 + 1e-9) as u64;
    let tail = Binomial::new(chance, guesses as u64).ok().zip(right.checked_sub(1));
    tail.map_or(1.0, |(binomial, fewer)| binomial.sf(fewer))
}

#[test]
fn the_tail_is_that_of_the_tables() {
    assert!((chance_of_accuracy(0.9, 0.5, 10) - 11.0 / 1024.0).abs() < 1e-9);
    assert_eq!(chance_of_accuracy(0.0, 0.5, 10), 1.0);
}

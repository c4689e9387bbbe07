//! Chooses a detector's threshold from its detections in held-out excerpts.

use super::excerpts::{Chosen, Detection, LEAST_SCORE};
use super::{DEFAULT_THRESHOLD, EventEstimate};
use crate::HeldOut;

/// Thresholds are tried this far apart in log odds, up to these log odds.
const STEP: f64 = 0.1;
const HIGHEST: f64 = 14.0;
/// The F1 of a few hundred events is jagged, so it is smoothed by a Gaussian kernel of this deviation in
/// log odds. Where a gap parts events from background, the threshold then lies well inside the gap.
const BANDWIDTH: f64 = 0.7;
/// The F1 that a threshold must gain for each unit of log odds that it lies from the default.
const PULL: f64 = 1e-4;

/// The detections of all the folds.
#[derive(Default)]
pub(super) struct Curve {
    /// Each one's score, whether it is true, and its weight.
    detections: Vec<(f64, bool, f64)>,
    events: Tally,
    points: Tally,
}

/// A count in the sample, and the same count weighted to stand for all the recordings.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: usize,
    weighted: f64,
}

impl Tally {
    fn add(&mut self, count: usize, weight: f64) {
        self.count += count;
        self.weighted += count as f64 * weight;
    }
}

fn log_odds(probability: f64) -> f64 {
    (probability / (1.0 - probability)).ln()
}

/// The probability with these log odds, rounded so that its distance from 0 or 1 has three digits.
fn rounded_probability(log_odds: f64) -> f64 {
    let probability = 1.0 / (1.0 + (-log_odds).exp());
    let scale = 10_f64.powf(2.0 - probability.min(1.0 - probability).log10().floor());
    (probability * scale).round() / scale
}

impl Curve {
    pub(super) fn add(&mut self, excerpts: &[Chosen<'_>], detections: &[Detection]) {
        for own in excerpts {
            self.events.add(own.events(), own.weight);
            self.points.add(own.scored.len(), own.weight);
        }
        let weighted =
            |found: &Detection| (found.score, found.is_true, excerpts[found.excerpt].weight);
        self.detections.extend(detections.iter().map(weighted));
    }

    fn at(&self, threshold: f64, held_out: HeldOut, rate: Option<f64>) -> EventEstimate {
        let (mut matched, mut alarms) = (Tally::default(), Tally::default());
        for &(_, is_true, weight) in self.detections.iter().filter(|own| own.0 >= threshold) {
            if is_true { &mut matched } else { &mut alarms }.add(1, weight);
        }
        let share = |of: f64| if of > 0.0 { matched.weighted / of } else { 0.0 };
        let found = matched.weighted + alarms.weighted;
        EventEstimate {
            threshold,
            held_out,
            actual: self.events.count,
            matched: matched.count,
            false_alarms: alarms.count,
            recall: share(self.events.weighted),
            precision: share(found),
            f1: 2.0 * share(found + self.events.weighted),
            false_per_hour: rate.map(|rate| alarms.weighted * 3600.0 * rate / self.points.weighted),
            seconds: rate.map(|rate| self.points.count as f64 / rate),
        }
    }

    /// The threshold with the best F1 or, if so many `false_alarms` an hour are allowed, the one with the best
    /// recall among those that keep to that. None if no event was held out. `rate` is the sampling rate.
    pub(super) fn best(
        &self,
        false_alarms: Option<f64>,
        held_out: HeldOut,
        rate: Option<f64>,
    ) -> Option<EventEstimate> {
        if self.events.count == 0 {
            return None;
        }
        let steps = (0..).map(|step| log_odds(LEAST_SCORE) + STEP * f64::from(step));
        let grid = Vec::from_iter(steps.take_while(|&odds| odds <= HIGHEST));
        let scores = Vec::from_iter(
            grid.iter().map(|&odds| self.at(rounded_probability(odds), held_out, rate)),
        );
        let merit = |place: usize| {
            let kernel = |odds: &f64| (-0.5 * ((odds - grid[place]) / BANDWIDTH).powi(2)).exp();
            let sum: f64 = grid.iter().zip(&scores).map(|(odds, own)| kernel(odds) * own.f1).sum();
            sum / grid.iter().map(kernel).sum::<f64>()
                - PULL * (grid[place] - log_odds(DEFAULT_THRESHOLD)).abs()
        };
        let merits = Vec::from_iter((0..grid.len()).map(merit));
        // The lowest thresholds only serve a wanted rate: with few events, their F1 can be best by chance.
        let allowed = |&place: &usize| match false_alarms {
            Some(wanted) => scores[place].false_per_hour.is_some_and(|own| own <= wanted),
            None => scores[place].threshold >= super::scans::LEAST_SCORE,
        };
        let rank = |place: usize| (false_alarms.map(|_| scores[place].matched), merits[place]);
        let best =
            (0..grid.len()).filter(allowed).reduce(|a, b| if rank(b) > rank(a) { b } else { a });
        Some(scores[best.unwrap_or(grid.len() - 1)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An hour at 1 Hz with ten events, which all have a detection.
    fn curve(events: [f64; 10], alarms: &[f64]) -> Curve {
        let all = events.iter().map(|&score| (score, true, 1.0));
        Curve {
            detections: all.chain(alarms.iter().map(|&score| (score, false, 1.0))).collect(),
            events: Tally { count: 10, weighted: 10.0 },
            points: Tally { count: 3600, weighted: 3600.0 },
        }
    }

    #[test]
    fn the_threshold_lies_in_the_gap_between_alarms_and_events() {
        let best =
            curve([0.999; 10], &[0.7, 0.8, 0.9]).best(None, HeldOut::Groups, Some(1.0)).unwrap();
        assert!((0.97..0.995).contains(&best.threshold) && best.f1 == 1.0, "{best:?}");
    }

    #[test]
    fn a_wanted_rate_gets_the_most_recall_that_it_allows() {
        let mut events = [0.99; 10];
        (events[0], events[1]) = (0.2, 0.6);
        let curve = curve(events, &[0.1, 0.3, 0.4, 0.5, 0.8]);
        let at = |wanted| curve.best(Some(wanted), HeldOut::Groups, Some(1.0)).unwrap();
        let found = [0.5, 1.0, 4.0].map(at).map(|own| (own.matched, own.false_alarms));
        assert_eq!(found, [(8, 0), (9, 1), (10, 4)]);
        assert!(at(0.5).doubt_about(0.5).unwrap().contains("too little background"));
        assert_eq!(at(4.0).doubt_about(4.0), None);
    }
}

//! What a fit has measured of an event detector.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::HeldOut;
use crate::words::{count, duration, number};

/// A rate of false alarms is stated once so many have been seen, or so many seconds scanned.
const ENOUGH_ALARMS: usize = 5;
const ENOUGH_SECONDS: f64 = 3600.0;
/// If none is seen in a time in which so many are expected, the true rate is lower with 95% confidence.
pub(super) const RULE_OF_THREE: f64 = 3.0;

/// A detector's threshold, and its scores at that threshold on held-out training recordings. Events of
/// every label count alike, and a detection may be off by a quarter of a segment.
///
/// Long recordings are sampled. The counts are then those in the sample, and the precision, the F1 and
/// the rate are weighted to stand for all the recordings. The threshold was chosen on these same scans, so
/// the scores are slightly optimistic.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EventEstimate {
    /// The score that a detection needs.
    pub threshold: f64,
    /// What was held out.
    #[serde(serialize_with = "name")]
    pub held_out: HeldOut,
    /// The true events.
    #[serde(rename = "true")]
    pub actual: usize,
    /// The true events that were detected.
    pub matched: usize,
    /// The detections that match no true event.
    pub false_alarms: usize,
    /// The share of the true events that were detected.
    pub recall: f64,
    /// The share of the detections that match a true event.
    pub precision: f64,
    /// The harmonic mean of the two.
    pub f1: f64,
    /// The false alarms in an hour, if the sampling rate is known.
    pub false_per_hour: Option<f64>,
    /// The time that was scanned, if the sampling rate is known.
    pub seconds: Option<f64>,
}

fn name<S: Serializer>(held_out: &HeldOut, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(held_out.name())
}

impl EventEstimate {
    /// Whether enough was scanned to estimate a false alarm rate: at least an hour, or at least five
    /// false alarms.
    pub fn supports_rate(&self) -> bool {
        self.seconds
            .is_some_and(|seconds| seconds >= ENOUGH_SECONDS || self.false_alarms >= ENOUGH_ALARMS)
    }

    /// Why a model with this estimate may not keep to the `wanted` false alarms an hour.
    pub(crate) fn doubt_about(&self, wanted: f64) -> Option<String> {
        let (seconds, rate) = self.seconds.zip(self.false_per_hour)?;
        let needed = 3600.0 * RULE_OF_THREE / wanted;
        if rate > wanted {
            let rate = number(rate);
            return Some(format!(
                "no threshold meets ⟦false_alarms={wanted}⟧: the highest threshold still gives {rate} \
                 false alarms an hour on held-out recordings"
            ));
        }
        (seconds < needed).then(|| {
            let [seconds, needed] = [seconds, needed].map(duration);
            format!(
                "there is too little background to support ⟦false_alarms={wanted}⟧: {seconds} could be scanned, \
                 and that rate needs {needed}, so expect more false alarms"
            )
        })
    }
}

/// Such as `recall 0.97 (170 of 175 events), with 1.8 false alarms an hour (3 in 1.7 h)`.
impl fmt::Display for EventEstimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { recall, matched, actual, false_alarms, .. } = *self;
        write!(f, "recall {recall:.2} ({matched} of {}), with ", count(actual, "event"))?;
        let alarms = count(false_alarms, "false alarm");
        match self.false_per_hour.zip(self.seconds.map(duration)) {
            Some((rate, time)) if self.supports_rate() => {
                write!(f, "{rate:.1} false alarms an hour ({false_alarms} in {time})")
            }
            Some((_, time)) => {
                write!(
                    f,
                    "{alarms} in {time}, which is too little background to estimate a false alarm rate"
                )
            }
            None => write!(
                f,
                "{alarms}; false alarms an hour cannot be computed without a sampling rate"
            ),
        }
    }
}

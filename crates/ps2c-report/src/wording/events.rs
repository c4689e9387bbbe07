//! How far to trust an event detector, in terms of events.

use ps2c::words;

use super::count;
use crate::outline::Outline;

/// A detector of a lower F1 misses or invents more events than it finds.
pub(crate) const LEAST_F1: f64 = 0.5;

/// The verdict, then the sentences that it rests on.
pub(super) fn trust(outline: &Outline<'_>) -> (&'static str, Vec<String>) {
    let (verdict, estimate) = match outline.trust.event_estimate {
        Some(own) => (
            match own.f1 >= LEAST_F1 {
                true => "This model finds events in recordings that it has not seen.",
                false => "This model misses or invents more events than it finds.",
            },
            format!(
                "On {} held out in training, at its threshold of {}, it had {own}.",
                own.held_out.name(),
                own.threshold
            ),
        ),
        None => (
            "How well this model finds events has not been measured.",
            format!(
                "It has no held-out estimate, since {}.",
                words::why_no_event_estimate(outline.model)
            ),
        ),
    };
    let here = outline.detections.map(|own| match own.scans.any_event() {
        scores if own.is_labelled && outline.trust.seen_in_training => format!(
            "On these recordings it has {scores}. It was trained on some of them, so that is optimistic."
        ),
        scores if own.is_labelled => format!("On these recordings it has {scores}."),
        scores => format!("In these recordings it detects {}.", count(scores.found, "event")),
    });
    (verdict, [estimate].into_iter().chain(here).collect())
}

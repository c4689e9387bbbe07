//! How far to trust an event detector, in terms of events.

use ps2c::words;

use super::count;
use crate::outline::Outline;

/// The least F1 of a detector that the verdict calls useful. The verdicts quote this figure.
pub(crate) const LEAST_F1: f64 = 0.5;

/// The verdict, then the sentences that it rests on.
pub(super) fn trust(outline: &Outline<'_>) -> (&'static str, Vec<String>) {
    let (verdict, estimate) = match outline.trust.event_estimate {
        Some(own) => (
            match own.f1 >= LEAST_F1 {
                true => "This model detects events in held-out recordings.",
                false => "This model detects events poorly: its held-out F1 is below 0.5.",
            },
            format!(
                "On {} held out during training, at a threshold of {}, the model had {own}.",
                own.held_out.name(),
                own.threshold
            ),
        ),
        None => (
            "This model's detection performance has not been measured.",
            format!(
                "The model has no held-out score, because {}.",
                words::why_no_event_estimate(outline.model)
            ),
        ),
    };
    let here = outline.detections.map(|own| match own.scans.any_event() {
        scores if own.is_labelled && outline.trust.seen_in_training => format!(
            "On these recordings the model scores {scores}. Some of them are training recordings, so this score is optimistic."
        ),
        scores if own.is_labelled => format!("On these recordings the model scores {scores}."),
        scores => format!("In these recordings the model detects {}.", count(scores.found, "event")),
    });
    (verdict, [estimate].into_iter().chain(here).collect())
}

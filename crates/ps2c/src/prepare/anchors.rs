//! One segment at each annotation, for when the places are known and only the class is in question.

use std::mem;

use ps2c_data::Annotation;

use super::counts::Counts;
use super::label_runs::Labelling;
use super::segments::{BATCH_VALUES, Each, Owner, Ready, gather};
use super::settings::Settings;
use super::stretches::{Stretches, check_whole};
use crate::{Collection, Error};

#[derive(Debug, Default)]
pub(super) struct Anchors {
    /// The number of recordings so far.
    recordings: usize,
}

impl Anchors {
    /// Gives `each` the segments of whole recordings, in the order of their annotations.
    pub(super) fn push<E: From<Error>>(
        &mut self,
        settings: &Settings,
        batch: &Collection,
        counts: &mut Counts,
        each: Each<'_, E>,
    ) -> Result<(), E> {
        check_whole(batch, "⟦anchor⟧")?;
        let (length, offset) = (settings.sizes()?.0.unwrap_or(0), settings.anchor_points()?);
        let mut cutting = settings.cutting.clone();
        if !settings.labelled {
            // The marks to be classified may have any label, or none.
            cutting.classes.clear();
        }
        let mut hand_on = |ready: Vec<Ready>, counts: &mut Counts| {
            let series = gather(ready, batch.channel_names()).map_err(Error::from)?;
            counts.give(&series);
            each(series.with_provenance(settings.provenance(batch)))
        };
        let mut ready = Vec::new();
        for row in 0..batch.len() {
            let stretches = Stretches::of(settings, batch, row, length, counts)
                .map_err(|error| error.about(batch, row))?;
            let owner = Owner::of(batch, row, self.recordings);
            let labelling =
                Labelling { data: batch, row, cutting: &cutting, assumed: settings.assumed };
            for mark in labelling.events(&mut counts.faults) {
                let found = stretches.find(&(mark.points.start..mark.points.start + 1));
                let place = found.and_then(|(stretch, points)| {
                    let start = points.start.checked_add_signed(offset)?;
                    (start + length <= stretches.length(stretch))
                        .then_some((stretch, start + length / 2))
                });
                let Some(place) = place else {
                    counts.cut_off_anchors += 1;
                    continue;
                };
                let (channels, mut span) = stretches.window(place, length);
                let has_label = settings.labelled || mark.label != Annotation::NAMELESS;
                (span.recording, span.middle) = (self.recordings, None);
                span.label = has_label.then(|| mark.label.into());
                ready.push(Ready { channels, span, target: None, owner: owner.clone() });
                if ready.len() * length * batch.channels() >= BATCH_VALUES {
                    hand_on(mem::take(&mut ready), counts)?;
                }
            }
            self.recordings += 1;
        }
        if ready.is_empty() { Ok(()) } else { hand_on(ready, counts) }
    }
}

//! The events that a detector finds in the windows that are being explained.

use std::collections::HashMap;

use serde::Serialize;

use crate::{Collection, Deciding, Error, Event, Finder, Model};

/// A detected event, as `ps2c predict` gives it, with a reference to the explanation of its window.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Detection {
    /// The [row](super::Row::row) of the window around it, from 1.
    pub row: usize,
    /// Its recording's id.
    pub id: String,
    /// See [`Event::point`].
    pub point: usize,
    /// The same in seconds, if the sampling rate is known.
    pub time: Option<f64>,
    /// Its class.
    pub label: String,
    /// See [`Event::score`].
    pub score: f64,
}

/// None unless the `windows` are those of a scan by an event detector.
pub(super) fn of(model: &Model, windows: &Collection) -> Result<Option<Vec<Detection>>, Error> {
    let spans = windows.spans().unwrap_or_default();
    if !spans.iter().any(|span| span.follows && span.middle.is_some()) || !model.finds_events() {
        return Ok(None);
    }
    let mut finder = Finder::new(model, &Deciding::new())?;
    let mut events = finder.push(windows, &model.classify(windows)?)?;
    events.extend(finder.finish());
    let middles =
        (1..).zip(spans).filter_map(|(row, span)| Some(((span.recording, span.middle?.0), row)));
    let rows = HashMap::<_, usize>::from_iter(middles);
    let detection = |Event { id, recording, point, time, class, score, .. }: Event| Detection {
        row: rows[&(recording, point)],
        label: model.classes()[class].clone(),
        id,
        point,
        time,
        score,
    };
    Ok(Some(events.into_iter().map(detection).collect()))
}

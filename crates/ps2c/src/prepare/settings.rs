//! The settings of a cutter, checked and with their rate.

use std::ops::RangeInclusive;
use std::sync::Arc;

use ps2c_data::{Axis, Cutting, Events, Extent, Provenance, Segmenting, limits};
use ps2c_signal::Target;

use super::axis::Interpolation;
use super::rate;
use crate::{Collection, Error, memory};

#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) cutting: Cutting,
    /// The rate of the result, if it has one.
    pub(super) target: Option<Target>,
    /// The rate of recordings that have no times.
    pub(super) assumed: Option<f64>,
    /// Whether the result must have labels, so that a segment lies within one run.
    pub(super) labelled: bool,
    /// The axis of the model's own series.
    pub(super) trained_axis: Option<Axis>,
    /// The lengths of the model's own series, where the rate is only a guess from their times.
    pub(super) trained_lengths: Option<RangeInclusive<usize>>,
    /// What the events of training were like.
    pub(super) events: Option<Events>,
}

impl Settings {
    pub(super) fn new(
        cutting: Cutting,
        rate: Option<f64>,
        assumed: Option<f64>,
        trained_axis: Option<Axis>,
    ) -> Result<Self, Error> {
        let target = |rate| {
            Target::new(rate).map_err(|e| Error::Recording(format!("⟦rate⟧ is out of range: {e}")))
        };
        assumed.map(target).transpose()?;
        if cutting.hop.is_some() && !matches!(cutting.segment, Some(Segmenting::Every(_))) {
            return Err(Error::Recording("⟦hop=⟧ needs ⟦segment=⟧ with a length".into()));
        }
        if cutting.target_at.is_some() && cutting.segment.is_none() {
            return Err(Error::Recording("⟦target_at=⟧ needs ⟦segment=⟧".into()));
        }
        if cutting.events && !matches!(cutting.segment, Some(Segmenting::Every(_))) {
            let message =
                "⟦events=⟧ needs ⟦segment=⟧ with a length that holds one event, such as 1s";
            return Err(Error::Recording(message.into()));
        }
        check_anchor(&cutting)?;
        let on_grid = cutting.rate.is_some() || has_duration(&cutting);
        let target = rate.map(target).transpose()?.map(|target| target.on_grid(on_grid));
        let settings = Self {
            cutting,
            target,
            assumed,
            labelled: false,
            trained_axis,
            trained_lengths: None,
            events: None,
        };
        if settings.target.is_some() || !has_duration(&settings.cutting) {
            settings.sizes()?;
        }
        Ok(settings)
    }

    /// The length of a segment, or None for runs, and the hop.
    pub(super) fn sizes(&self) -> Result<(Option<usize>, usize), Error> {
        let Some(Segmenting::Every(length)) = self.cutting.segment else { return Ok((None, 1)) };
        let hop = self.cutting.hop.unwrap_or(length);
        Ok((Some(self.points("⟦segment⟧", length, 2)?), self.points("⟦hop⟧", hop, 1)?))
    }

    /// The points from an annotation to the start of its segment.
    pub(super) fn anchor_points(&self) -> Result<isize, Error> {
        let Some(offset) = self.cutting.anchor else { return Ok(0) };
        let (points, most) = (offset.points(self.target.map(Target::rate)), limits::MAX_LENGTH);
        let message = match points {
            Some(points) if points.abs() <= most as f64 => return Ok(points.round() as isize),
            Some(_) => format!("⟦anchor⟧ must be within {most} points of 0, got {offset}"),
            None => format!(
                "⟦anchor⟧ {offset} needs a sampling rate; give ⟦rate=⟧ in hertz, or a number of points"
            ),
        };
        Err(Error::Recording(message))
    }

    fn points(&self, flag: &str, extent: Extent, least: usize) -> Result<usize, Error> {
        let (points, at) = match (extent, self.target.map(Target::rate)) {
            (Extent::Points(points), _) => (points as f64, String::new()),
            (Extent::Seconds(seconds), Some(rate)) => {
                let points = (seconds * rate).round();
                (points, format!(", which is {points} at {}", Axis::Time { rate }))
            }
            _ => {
                return Err(Error::Recording(format!(
                    "{flag} {extent} needs a sampling rate, but the timestamps are missing, have no unit \
                     or repeat; give ⟦rate=⟧ in hertz, ⟦time_unit=⟧, or a number of points"
                )));
            }
        };
        let most = limits::MAX_LENGTH;
        if !(least as f64..=most as f64).contains(&points) {
            return Err(Error::Recording(format!(
                "{flag} must be from {least} to {most} points, got {extent}{at}"
            )));
        }
        Ok(points as usize)
    }

    /// Refuses beforehand a hop so short that the segments would be too many to hold.
    pub(super) fn check_size(&self, recordings: &Collection) -> Result<(), Error> {
        let (Some(length), hop) = self.sizes()? else { return Ok(()) };
        if self.cutting.keeps_annotations_apart() {
            return Ok(());
        }
        let points = |row: usize| {
            let own = rate::own(recordings, row);
            let ratio = self.target.zip(own).map_or(1.0, |(target, own)| target.rate() / own);
            (recordings.series(row).len() as f64 * ratio - length as f64).max(0.0)
        };
        let segments = (0..recordings.len()).map(points).sum::<f64>() / hop as f64;
        let values = segments * length as f64 * recordings.channels() as f64;
        if values > limits::MAX_VALUES as f64 {
            let most = limits::MAX_VALUES;
            let message = format!(
                "the segments would hold more than the limit of {most} values; give a longer ⟦hop=⟧ or a lower ⟦rate=⟧"
            );
            return Err(Error::Recording(message));
        }
        // They are made in parts, which are then joined.
        memory::check("the segments", 20.0 * values, "give a longer ⟦hop=⟧ or a lower ⟦rate=⟧")
    }

    /// The provenance of what is made of these recordings.
    pub(super) fn provenance(&self, raw: &Collection) -> Arc<Provenance> {
        let mut provenance = raw.provenance().clone();
        provenance.axis = match self.target {
            Some(target) => Some(Axis::Time { rate: target.rate() }),
            // Segments start at different positions.
            None if self.cutting.segment.is_some() => None,
            None if Interpolation::new(self.trained_axis.as_ref(), raw).is_some() => {
                self.trained_axis.clone()
            }
            None => provenance.axis,
        };
        // Series that were cut before are still segments of that kind.
        if self.cutting != Cutting::new() {
            provenance.cutting = self.cutting.clone();
        }
        provenance.events = self.events.clone().or(provenance.events);
        Arc::new(provenance)
    }
}

fn check_anchor(cutting: &Cutting) -> Result<(), Error> {
    let message = match cutting.segment {
        _ if cutting.anchor.is_none() => return Ok(()),
        _ if cutting.events => {
            "⟦anchor=⟧ classifies events at known positions, and ⟦events=⟧ detects events at unknown positions; give only one"
        }
        _ if cutting.hop.is_some() => {
            "⟦anchor=⟧ puts one segment at each annotation, so it takes no ⟦hop=⟧"
        }
        Some(Segmenting::Every(_)) => return Ok(()),
        _ => "⟦anchor=⟧ needs ⟦segment=⟧ with a length, such as 800ms",
    };
    Err(Error::Recording(message.into()))
}

/// Whether the segment or the hop is given in seconds.
pub(super) fn has_duration(cutting: &Cutting) -> bool {
    matches!(cutting.segment, Some(Segmenting::Every(Extent::Seconds(_))))
        || matches!(cutting.hop, Some(Extent::Seconds(_)))
}

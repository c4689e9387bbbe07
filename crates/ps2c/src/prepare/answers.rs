//! The labels and targets of series and segments.

use std::collections::VecDeque;
use std::ops::Range;

use ps2c_data::{TargetAt, mean_target};

use super::counts::Counts;
use super::settings::Settings;
use crate::{Collection, Error};

/// The targets of a recording's points, for as long as a segment may need them.
#[derive(Debug, Default)]
pub(super) struct PointTargets {
    targets: VecDeque<f64>,
    /// The points that have been forgotten.
    first: usize,
    /// The last point's target, and whether its run is an odd one.
    run: (u64, bool),
    /// Whether a segment has its last target, and not the mean.
    is_at_end: bool,
}

impl PointTargets {
    pub(super) fn new(place: Option<TargetAt>) -> Self {
        Self { is_at_end: place == Some(TargetAt::End), ..Self::default() }
    }

    /// Takes a point of a series. Returns a tag that is 1 or 2, and changes when the target does.
    pub(super) fn push(&mut self, data: &Collection, row: usize, point: usize) -> usize {
        let along = data.recordings().and_then(|all| all[row].targets.get(point).copied());
        let target = along.or(data.known_target(row)).unwrap_or(f64::NAN);
        self.targets.push_back(target);
        self.run = (target.to_bits(), self.run.1 ^ (self.run.0 != target.to_bits()));
        1 + usize::from(self.run.1)
    }

    /// The target of the segment of these `points`. No later one starts before it.
    pub(super) fn of_segment(&mut self, points: &Range<usize>) -> f64 {
        let passed = points.start.saturating_sub(self.first).min(self.targets.len());
        self.targets.drain(..passed);
        self.first += passed;
        let own = self.targets.iter().copied().take(points.len().max(1));
        if self.is_at_end { { own }.next_back().unwrap_or(f64::NAN) } else { mean_target(own) }
    }
}

/// Leaves out the series that have no target, if the settings needs one.
fn with_targets(settings: &Settings, data: Collection, counts: &mut Counts) -> Collection {
    let rows = Vec::from_iter((0..data.len()).filter(|&row| data.known_target(row).is_some()));
    if !settings.labelled || data.targets().is_none() || rows.len() == data.len() {
        return data;
    }
    counts.untargeted += data.len() - rows.len();
    data.select(&rows)
}

/// Renames the labels, and leaves out the series whose label means none if the settings needs labels.
pub(super) fn settle(
    settings: &Settings,
    mut data: Collection,
    counts: &mut Counts,
) -> Result<Collection, Error> {
    if data.targets().is_some() {
        return Ok(with_targets(settings, data, counts));
    }
    if let Some(labels) = data.labels().filter(|_| !settings.cutting.relabel.is_empty()).cloned() {
        let renamed =
            Vec::from_iter(labels.classes().iter().map(|old| settings.cutting.renamed(old)));
        data = data.with_labels(labels.indices().iter().map(|&class| renamed[class]))?;
    }
    let Some(labels) = data.labels().filter(|_| settings.labelled) else { return Ok(data) };
    let kept = Vec::from_iter(labels.classes().iter().map(|class| settings.cutting.keeps(class)));
    if !kept.contains(&false) {
        return Ok(data);
    }
    let rows = Vec::from_iter((0..data.len()).filter(|&row| kept[labels.indices()[row]]));
    counts.unlabelled += data.len() - rows.len();
    Ok(data.select(&rows))
}

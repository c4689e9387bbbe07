//! The shapelet family. Its columns come feature by feature, each with every shapelet in turn.

mod meaning;
mod profile;

use ndarray::Array2;

pub(crate) use self::meaning::{Location, location, presence};
pub(super) use self::profile::even_shares;
pub(crate) use self::profile::{Framed, best_match, in_proportion, some_of, span};
use super::column::{Column, period};
use super::{Features, Kind, matrix};
use crate::prepare::Prepared;
use crate::{Error, Feature, View};

pub(super) fn names(features: &Features) -> Vec<String> {
    let (kinds, shapelets) = (features.transform.features().iter(), 0..features.origins.len());
    kinds.flat_map(|kind| shapelets.clone().map(move |s| format!("s{s}_{}", kind.name()))).collect()
}

pub(super) fn columns(features: &Features) -> Vec<Column> {
    let shapelets = features.transform.shapelets().iter().zip(&features.origins).enumerate();
    let shapelets = Vec::from_iter(shapelets.map(|(index, (shapelet, origin))| {
        let frame = shapelet.frame();
        let times = span(frame, origin.length, origin.window);
        let kind = match frame.view {
            View::Activity => Kind::Activity,
            view if view.is_of_changes() => Kind::Slopes,
            _ => Kind::Shapes,
        };
        let period = period(shapelet.values()) * frame.dilation as f64;
        let [start, end] = [times.start, times.end].map(|time| time as f64 / origin.length as f64);
        let home = if start < end { start..end } else { 0.0..1.0 };
        Column { channel: frame.channel, kind, period, home, shapelet: Some(index) }
    }));
    features.transform.features().iter().flat_map(|_| shapelets.clone()).collect()
}

impl Features {
    /// Each column of one shapelet, with the feature that it holds.
    pub(crate) fn of_shapelet(
        &self,
        shapelet: usize,
    ) -> impl Iterator<Item = (usize, Feature)> + Clone {
        (shapelet..).step_by(self.origins.len()).zip(self.transform.features().iter().copied())
    }

    /// The shapelet and the feature that one of the shapelets' columns holds.
    pub(crate) fn in_column(&self, column: usize) -> (usize, Feature) {
        (column % self.origins.len(), self.transform.features()[column / self.origins.len()])
    }

    /// The least distance from each of `rows` to each of these `shapelets`.
    pub(crate) fn distances(
        &self,
        shapelets: &[usize],
        data: &Prepared<'_>,
        rows: impl IntoIterator<Item = usize>,
    ) -> Result<Array2<f32>, Error> {
        matrix::matrix(&self.transform.of_shapelets(shapelets, &[Feature::Distance])?, data, rows)
    }
}

//! Spectra whose points lie at other positions than the model's.

use ps2c_data::Axis;

use crate::{Collection, Error};

/// The positions of training and those found, if both are known and some differ by half a step.
pub(super) fn differing<'a>(
    trained: Option<&'a Axis>,
    found: Option<&'a Axis>,
) -> Option<(&'a [f64], &'a [f64])> {
    let (Axis::Positions { values: trained, .. }, Axis::Positions { values: found, .. }) =
        (trained?, found?)
    else {
        return None;
    };
    let step = (trained.get(1)? - trained[0]).abs();
    let differs = trained.iter().zip(found).any(|(a, b)| (a - b).abs() > step / 2.0);
    differs.then_some((trained, found))
}

/// How to read off values at the positions of training: for each, the points on either side and
/// the share of the way between them.
pub(super) struct Interpolation(Vec<(usize, usize, f64)>);

impl Interpolation {
    /// None unless the series have another number of points, over all the range of training.
    pub(super) fn new(trained: Option<&Axis>, data: &Collection) -> Option<Self> {
        let (trained, found) = differing(trained, data.provenance().axis.as_ref())?;
        let fits = data.min_length() == found.len() && data.max_length() == found.len();
        if found.len() == trained.len() || found.len() < 2 || !fits {
            return None;
        }
        let mut order = Vec::from_iter(0..found.len());
        order.sort_by(|&a, &b| found[a].total_cmp(&found[b]));
        let between = |&position: &f64| {
            let after = order.partition_point(|&point| found[point] < position);
            let after = after.clamp(1, order.len() - 1);
            let (low, high) = (order[after - 1], order[after]);
            let share = (position - found[low]) / (found[high] - found[low]);
            // An end may fall short by a step.
            (-1.0..=2.0).contains(&share).then_some((low, high, share.clamp(0.0, 1.0)))
        };
        trained.iter().map(between).collect::<Option<_>>().map(Self)
    }

    pub(super) fn apply(&self, data: &Collection) -> Result<Collection, Error> {
        let read = |values: &[f64]| {
            let value = |&(low, high, share): &(usize, usize, f64)| {
                values[low] * (1.0 - share) + values[high] * share
            };
            Vec::from_iter(self.0.iter().map(value))
        };
        let series =
            data.iter().map(|s| Vec::from_iter((0..s.channels()).map(|c| read(s.channel(c)))));
        Ok(data.with_values(series)?)
    }
}

//! What statistics say, in the data's own units.

use ps2c_learn::{Node, Tree};
use ps2c_transform::{Gauge, Statistic};
use serde::{Serialize, Serializer};

use crate::features::FeatureRow;
use crate::features::statistics::values;
use crate::heads::ClassRange;
use crate::prepare::Prepared;
use crate::{Error, Model};

/// A range of one statistic of one channel, in the data's own units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The channel as it was given, even if the model has bands.
    pub channel: usize,
    /// The summary statistic. In JSON, this is its name.
    #[serde(serialize_with = "by_name")]
    pub statistic: Statistic,
    /// The lower end, unless it is open.
    pub low: Option<f64>,
    /// The upper end, unless it is open.
    pub high: Option<f64>,
}

/// One summary statistic of one series, and its contribution through the trees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// The range around `value` that most trees treat alike. In JSON, its fields stand beside these.
    #[serde(flatten)]
    pub bounds: Bounds,
    /// The statistic's value for this series.
    pub value: f64,
    /// What it adds to the margin over [`Account::rival`](super::Account::rival), or to the predicted
    /// value.
    pub contribution: f64,
}

/// A characteristic range: a range of a summary statistic in which the series of one class are
/// concentrated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Habit {
    /// The range. In JSON, its fields stand beside these.
    #[serde(flatten)]
    pub bounds: Bounds,
    /// The share of the class's training series that lie in it, among those that the trees saw.
    pub own: f64,
    /// The same for all other classes together.
    pub others: f64,
}

fn by_name<S: Serializer>(statistic: &Statistic, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(statistic)
}

impl Bounds {
    fn new(gauge: &Gauge, ends: [Option<f32>; 2]) -> Self {
        let [low, high] = ends.map(|end| end.map(|feature| gauge.figure(feature)));
        Self { channel: gauge.channel, statistic: gauge.statistic, low, high }
    }
}

pub(super) fn habits(model: &Model, class: usize) -> Vec<Habit> {
    let gauges = &model.features.statistics;
    let habit = |&ClassRange { gauge, ends, shares: [own, others], .. }: &ClassRange| Habit {
        bounds: Bounds::new(&gauges[gauge], ends),
        own,
        others,
    };
    model.head.class_ranges().iter().filter(|range| range.class == class).map(habit).collect()
}

/// For each statistic, what it adds to a sum of the head's scores, each with its factor in `outputs`.
pub(super) fn figures(
    model: &Model,
    (data, row): (&Prepared<'_>, usize),
    features: &FeatureRow,
    outputs: &[(usize, f64)],
) -> Result<Vec<Figure>, Error> {
    let Some(blend) = model.head.blend() else { return Ok(Vec::new()) };
    let (gauges, x) = (&model.features.statistics, &features.statistics);
    let mut sums = vec![0.0; gauges.len()];
    for &(output, factor) in outputs {
        let own = blend.forest().contributions(x, output)?;
        sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += factor * own);
    }
    let values = match data.has_statistics() {
        true => values(gauges, data, row)?,
        false => gauges.iter().map(|gauge| gauge.centre).collect(),
    };
    let paths = Vec::from_iter(blend.forest().trees().iter().map(|tree| tightest(tree, x)));
    let figure = |(k, gauge)| Figure {
        bounds: Bounds::new(gauge, usual_ends(paths.iter().map(|path| path[k]))),
        value: values[k],
        contribution: blend.weight() * sums[k],
    };
    Ok(gauges.iter().enumerate().map(figure).collect())
}

/// For each feature, the nearest thresholds below and above it on the path of `x`.
fn tightest(tree: &Tree, x: &[f32]) -> Vec<[Option<f32>; 2]> {
    let (mut ends, mut at) = (vec![[None; 2]; x.len()], 0);
    while let Node::Split { feature, threshold, left, right } = tree.node(at) {
        let is_below = x[feature] <= threshold;
        // A node's threshold lies among its own rows, so a later one is always nearer.
        ends[feature][usize::from(is_below)] = Some(threshold);
        at = if is_below { left } else { right };
    }
    ends
}

/// The median of each end, if a third of the trees that test the feature have one.
fn usual_ends(paths: impl Iterator<Item = [Option<f32>; 2]>) -> [Option<f32>; 2] {
    let tested = Vec::from_iter(paths.filter(|ends| *ends != [None; 2]));
    [0, 1].map(|side| {
        let mut ends = Vec::from_iter(tested.iter().filter_map(|ends| ends[side]));
        ends.sort_by(f32::total_cmp);
        ends.get(ends.len() / 2).copied().filter(|_| 3 * ends.len() >= tested.len())
    })
}

//! Tries trees on the statistics beside a fitted ridge.

use ndarray::Axis;
use ps2c_learn::{BlendParams, Blended, Odds, Ridge, Targets};
use ps2c_transform::Statistic;
use rand::Rng;

use super::figures::Prepared;
use super::table::{Table, wanted};
use super::{Statistics, marks};
use crate::discover::Training;
use crate::features::pick;
use crate::random::{Unit, stream};
use crate::{Error, weights};

/// The trees learn from a sample of about so many series, or of so many figures if that is fewer,
/// and from the series that the ridge was tried on.
const SAMPLE_SERIES: usize = 8000;
const SAMPLE_FIGURES: usize = 1 << 22;

/// Statistics that earned a place, with the ridge that goes with them.
pub(crate) struct Earned {
    pub(crate) statistics: Statistics,
    pub(crate) ridge: Ridge,
    /// The accuracy of both together on series that were held out, and the number of those.
    pub(crate) tested: (f64, usize),
}

/// `held_out` has the odds that ridges like `ridge` gave to series, or groups, that they lacked.
pub(crate) fn learn(
    training: &Training<'_>,
    bands: usize,
    (ridge, held_out): (&Ridge, &Odds),
    must_gain: bool,
    progress: &(dyn Fn(f64) -> bool + Sync),
) -> Result<Option<Earned>, Error> {
    let Training { params, data, strata, .. } = *training;
    let prepared = Prepared { data, bands };
    let figures = prepared.channels() * wanted(prepared.channels()).len();
    let share = SAMPLE_SERIES.min(SAMPLE_FIGURES / figures) as f64 / data.len() as f64;
    let mut rows = [strata.sample(share, params.seed).0, held_out.rows.clone()].concat();
    rows.sort_unstable();
    rows.dedup();
    let Table { gauges, x } = Table::new(prepared, &rows)?;
    if gauges.is_empty() {
        return Ok(None);
    }

    let places = held_out.rows.iter().map(|row| rows.partition_point(|other| other < row));
    let held_out = Odds { rows: places.collect(), odds: held_out.odds.clone() };
    let classes = pick(strata.of_row, &rows);
    let weights = weights::differing(data).map(|all| pick(all, &rows));
    let groups = training.units.shared().map(|all| pick(all, &rows));
    let targets =
        Targets::new(&classes, strata.count).weights(weights.as_deref()).groups(groups.as_deref());
    let sets = [is_size, |statistic: Statistic| !statistic.is_level()].map(|belongs| {
        Vec::from_iter((0..gauges.len()).filter(|&column| belongs(gauges[column].statistic)))
    });
    let blended = BlendParams::new(params.most_statistics())
        .seed(stream(params.seed, Unit::Statistics).next_u64())
        .class_weight(params.class_weight.named())
        .must_gain(must_gain)
        .fit((ridge, &held_out), (x.view(), &sets), targets, progress)?;
    Ok(blended.map(|Blended { blend, ridge, columns, accuracy, rows, .. }| {
        let (gauges, x) = (pick(&gauges, &columns), x.select(Axis(1), &columns));
        let marks = marks::find(blend.forest(), &gauges, &x, &classes);
        let statistics = Statistics { gauges, blend, marks, bands };
        Earned { statistics, ridge, tested: (accuracy, rows) }
    }))
}

/// Trees are tried on levels and sizes, and on all but levels, which may only name the person.
fn is_size(statistic: Statistic) -> bool {
    statistic.has_unit() && !matches!(statistic, Statistic::Range | Statistic::QuartileRange)
}

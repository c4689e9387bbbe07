//! Tries trees on the statistics beside a fitted ridge.

use ndarray::Axis;
use ps2c_learn::{BlendParams, Blended, Odds, Ridge};
use ps2c_transform::Statistic;
use rand::Rng;

use super::linear::on_rows;
use super::{FittedClassifier, FittedHead, class_ranges};
use crate::discover::Training;
use crate::features::statistics::{StatisticsTable, wanted};
use crate::random::{Unit, stream};
use crate::series::pick;
use crate::{Error, Params};

/// The trees learn from a sample of about so many series, or of so many statistics if that is fewer,
/// and from the series that the ridge was tried on.
const SAMPLE_SERIES: usize = 8000;
const SAMPLE_CELLS: usize = 1 << 22;

/// The training rows that the trees learn from, ascending and with all that are `judged`, and their
/// statistics, with or without those of the `ends`.
pub(super) fn table(
    training: &Training<'_>,
    judged: &[usize],
    ends: bool,
) -> Result<(Vec<usize>, StatisticsTable), Error> {
    let Training { params, data, strata, .. } = *training;
    let wanted = wanted(data.given_channels(), ends);
    let most = SAMPLE_SERIES.min(SAMPLE_CELLS / (data.given_channels() * wanted.len()));
    let mut rows =
        [&strata.sample(most as f64 / data.len() as f64, params.seed).0, judged].concat();
    rows.sort_unstable();
    rows.dedup();
    StatisticsTable::new(data, &rows, &wanted).map(|table| (rows, table))
}

pub(super) fn blend_params(params: &Params) -> BlendParams {
    BlendParams::new(params.most_statistics())
        .seed(stream(params.seed, Unit::Statistics).next_u64())
}

/// `held_out` has the odds that ridges like `ridge` gave to series, or groups, that were held out. There is
/// no blend unless the trees help.
pub(super) fn fit(
    training: &Training<'_>,
    (ridge, held_out): (&Ridge, &Odds),
    must_gain: bool,
    progress: &(dyn Fn(f64) -> bool + Sync),
) -> Result<Option<FittedClassifier>, Error> {
    let Training { params, strata, .. } = *training;
    let (rows, StatisticsTable { gauges, x }) = table(training, &held_out.rows, false)?;
    if gauges.is_empty() {
        return Ok(None);
    }
    let places = held_out.rows.iter().map(|row| rows.partition_point(|other| other < row));
    let held_out = Odds { rows: places.collect(), odds: held_out.odds.clone() };
    let classes = pick(strata.of_row, &rows);
    let sets = [is_size, |statistic: Statistic| !statistic.is_level()].map(|belongs| {
        Vec::from_iter((0..gauges.len()).filter(|&column| belongs(gauges[column].statistic)))
    });
    let blend = blend_params(params).class_weight(params.class_weight.named()).must_gain(must_gain);
    let blended = on_rows(training, &rows, |targets| {
        blend.fit((ridge, &held_out), (x.view(), &sets), targets, progress)
    })?;
    Ok(blended.map(|Blended { blend, ridge, columns, held_out, .. }| {
        let (gauges, x) = (pick(&gauges, &columns), x.select(Axis(1), &columns));
        let class_ranges = class_ranges::find(blend.forest(), &gauges, &x, &classes);
        let head = FittedHead::blended(ridge, blend, class_ranges);
        let held_out = Odds { rows: pick(&rows, &held_out.rows), ..held_out };
        FittedClassifier { statistics: gauges, ..FittedClassifier::new(head, Some(held_out)) }
    }))
}

/// Trees are tried on levels and sizes, and on all but levels, which may only name the person.
fn is_size(statistic: Statistic) -> bool {
    statistic.has_unit() && !matches!(statistic, Statistic::Range | Statistic::QuartileRange)
}

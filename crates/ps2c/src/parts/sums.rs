//! What a linear head needs of all the series, added up a part at a time.

use std::collections::BTreeMap;

use ps2c_data::find_class;
use ps2c_learn::{Ridge, RidgeParts, RidgeSums, Targets};

use super::weighty;
use crate::head::FittedHead;
use crate::progress::Meter;
use crate::regress::bin;
use crate::ridge::ridge_params;
use crate::{ClassWeight, Collection, Error, Estimate, Model, Stage, Units, features, weights};

/// The series whose features are held at a time.
const BATCH: usize = 512;

/// Sums over series, from which a linear head can be fitted to them all. Their size depends on the
/// model alone.
///
/// [`Params::fit_parts`](crate::Params::fit_parts) uses them in one process. For several, fit a
/// first model to the [sample](crate::Params::sample_places), [add](Self::add) every series once in
/// any process, [merge](Self::merge) the sums, and [finish](Self::finish).
#[derive(Clone, Debug)]
pub struct Sums {
    first: Model,
    ridge: RidgeSums,
    /// The weight of each of the model's classes.
    class_weights: Vec<f64>,
    /// The series of all labels that are to be added, but for those whose own weight is 0.
    expected: usize,
    tally: Tally,
}

/// What is known of the series that have been added.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
struct Tally {
    /// Tells one first model from another.
    checksum: u32,
    class_sizes: Vec<usize>,
    /// Those of weight 0, by their own weight or their label's.
    left_out: usize,
    /// Those whose own weight is not 0.
    weighty: usize,
    /// The least and the greatest, as given and as the shapelets see them.
    lengths: [(usize, usize); 2],
    /// The same of the targets.
    range: [f64; 2],
}

impl Tally {
    fn reach(&mut self, [least, greatest]: [f64; 2]) {
        self.range = [self.range[0].min(least), self.range[1].max(greatest)];
    }

    fn widen(&mut self, lengths: [(usize, usize); 2]) {
        for (own, other) in self.lengths.iter_mut().zip(lengths) {
            *own = (own.0.min(other.0), own.1.max(other.1));
        }
    }
}

fn linear(model: &Model) -> Result<&Ridge, Error> {
    match &model.head {
        FittedHead::Ridge(ridge) => Ok(ridge),
        FittedHead::Forest(_) => Err(model.params.unsummable()),
    }
}

impl Sums {
    /// The sums of no series. `first` was fitted to the sample, and `sizes` has the number of series
    /// of each label among all, as for [`Params::sample_places`](crate::Params::sample_places).
    pub fn new(first: &Model, sizes: &BTreeMap<String, usize>) -> Result<Self, Error> {
        let ridge = linear(first)?;
        first.params.check_sums_size(ridge.features())?;
        let mut totals = vec![0_usize; first.classes.len()];
        for (label, &size) in sizes {
            if let Some(class) = find_class(&first.classes, label) {
                totals[class] = totals[class].saturating_add(size);
            }
        }
        let balanced = first.params.class_weight.named() == ClassWeight::Balanced;
        let weight = |(label, &total): (&String, &usize)| {
            weights::of_label(&first.params, label)
                / if balanced { total.max(1) as f64 } else { 1.0 }
        };
        let mut checksum = crc32fast::Hasher::new();
        ridge.means().iter().for_each(|mean| checksum.update(&mean.to_le_bytes()));
        let tally = Tally {
            checksum: checksum.finalize(),
            class_sizes: vec![0; totals.len()],
            left_out: 0,
            weighty: 0,
            lengths: [(usize::MAX, 0); 2],
            range: [f64::INFINITY, f64::NEG_INFINITY],
        };
        Ok(Self {
            first: first.clone(),
            ridge: RidgeSums::new(ridge),
            class_weights: first.classes.iter().zip(&totals).map(weight).collect(),
            expected: sizes.values().fold(0, |sum, &size| sum.saturating_add(size)),
            tally,
        })
    }

    /// Adds series with labels or targets. After an error, some of them may have been added.
    pub fn add(&mut self, part: &Collection) -> Result<(), Error> {
        self.add_metered(part, &Meter::new(&|_| true, Stage::Summing, part.len()))
    }

    pub(super) fn add_metered(
        &mut self,
        part: &Collection,
        meter: &Meter<'_>,
    ) -> Result<(), Error> {
        let counted = self.counted(part)?;
        let data = self.first.prepare(part)?;
        for batch in counted.chunks(BATCH) {
            let (rows, classes, weights) = columns(batch);
            for (&row, &class) in rows.iter().zip(&classes) {
                self.tally.class_sizes[class] += 1;
                self.tally.widen([part, &data].map(|d| (d.series(row).len(), d.series(row).len())));
            }
            let x = features::matrix(&self.first.transform, &data, rows.clone())?;
            match self.first.target.as_ref().zip(part.targets()) {
                Some((target, all)) => {
                    rows.iter().for_each(|&row| self.tally.reach([all[row]; 2]));
                    self.ridge.add_values(x, (&features::pick(all, &rows), target.scale), &weights)
                }
                None => self.ridge.add(x, &classes, &weights),
            }?;
            meter.advance(batch.len())?;
        }
        self.tally.left_out += part.len() - counted.len();
        self.tally.weighty += weighty(part).count();
        meter.advance(part.len() - counted.len())
    }

    /// The row, class and weight of each series whose weight is not 0.
    fn counted(&self, part: &Collection) -> Result<Vec<(usize, usize, f64)>, Error> {
        if let Some(target) = &self.first.target {
            let missing = || Error::Target("a regressor needs a target for each series".into());
            let all = part.targets().ok_or_else(missing)?;
            let own = |row: usize| part.weights().map_or(1.0, |weights| weights[row]);
            return Ok(weighty(part)
                .map(|row| (row, bin(&target.edges, all[row]), own(row)))
                .collect());
        }
        let labels = part.labels().ok_or(Error::Unlabelled)?;
        let find = |label: &String| find_class(&self.first.classes, label);
        let classes = Vec::from_iter(labels.classes().iter().map(find));
        let mut counted = Vec::new();
        for (row, &label) in labels.indices().iter().enumerate() {
            let own = part.weights().map_or(1.0, |weights| weights[row]);
            match (classes[label], labels.label(row)) {
                _ if own == 0.0 => {}
                (Some(class), _) => counted.push((row, class, own * self.class_weights[class])),
                (None, label) if weights::of_label(&self.first.params, label) == 0.0 => {}
                (None, label) => {
                    return Err(Error::Parts(format!(
                        "the sample had no series labelled {label:?}"
                    )));
                }
            }
        }
        Ok(counted)
    }

    /// The sums, for [`merge`](Self::merge) in another process that runs the same version.
    pub fn into_bytes(self) -> Vec<u8> {
        let mut bytes = bincode::serde::encode_to_vec(&self.tally, bincode::config::standard())
            .expect("numbers can be encoded");
        bytes.append(&mut self.ridge.into_bytes());
        bytes
    }

    /// Adds the series of other sums, which must have the same first model.
    pub fn merge(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let config = bincode::config::standard().with_limit::<{ 1 << 24 }>();
        let is_alike = |(other, _): &(Tally, usize)| {
            other.checksum == self.tally.checksum
                && other.class_sizes.len() == self.tally.class_sizes.len()
        };
        let (other, used) = (bincode::serde::decode_from_slice(bytes, config)
            .ok()
            .filter(is_alike))
        .ok_or_else(|| Error::Parts("these are not sums for the same first model".into()))?;
        self.ridge.merge(&bytes[used..])?;
        let Tally { class_sizes, left_out, weighty, .. } = &mut self.tally;
        let others = other.class_sizes.iter().chain([&other.left_out, &other.weighty]);
        for (own, &other) in class_sizes.iter_mut().chain([left_out, weighty]).zip(others) {
            *own = own.saturating_add(other);
        }
        self.tally.widen(other.lengths);
        self.tally.reach(other.range);
        Ok(())
    }

    /// The model of all the series. `sample` is what the first model was fitted to, and `rows` are
    /// the ascending places of its series among all.
    pub fn finish(self, sample: &Collection, rows: &[usize]) -> Result<Model, Error> {
        self.check_complete(sample, rows)?;
        let (counted, classes, weights) = columns(&self.counted(sample)?);
        let Self { first: mut model, ridge: sums, tally, .. } = self;
        let x = features::matrix(&model.transform, &*model.prepare(sample)?, counted.clone())?;
        let units = Units::of(&sample.select(&counted));
        let targets = Targets::new(&classes, model.classes.len())
            .weights(Some(&weights))
            .groups(units.shared());
        // Leaving out one series flatters a head that knows its group, or whose shapelets were kept
        // for fitting it. The sample's own fit allowed for both, so its caution stands.
        let is_flattered =
            units.shared().is_some() || model.params.candidates > model.params.shapelets;
        let params = ridge_params(&model.params);
        let ridge = match model.target.as_mut().zip(sample.targets()) {
            Some((target, all)) => {
                let (sums, values) = ((sums, target.scale), features::pick(all, &counted));
                let fitted =
                    params.fit_value_sums(sums, (x.view(), &values), targets, &|_| true)?;
                if !is_flattered {
                    let pair = |&(row, value): &(usize, f64)| [values[row], value];
                    target.pairs = fitted.left_out().iter().map(pair).collect();
                    target.cases = target.pairs.len();
                }
                target.range = tally.range;
                fitted.ridge().clone()
            }
            None => {
                let fitted = params.fit_sums(sums, x.view(), targets, &|_| true)?;
                calibrated(&mut model, fitted, &tally, is_flattered)?
            }
        };
        model.head = FittedHead::Ridge(ridge);
        (model.class_sizes, model.left_out) = (tally.class_sizes, tally.left_out);
        let [given, seen] = tally.lengths.map(|(least, greatest)| least..=greatest);
        model.lengths = seen;
        if let Some(banding) = &mut model.banding {
            banding.lengths = given;
        }
        let origins = model.origins.iter_mut().map(|origin| &mut origin.row);
        origins.chain(&mut model.example_rows).for_each(|row| *row = rows[*row]);
        Ok(model)
    }

    fn check_complete(&self, sample: &Collection, rows: &[usize]) -> Result<(), Error> {
        let Self { first, tally, expected, .. } = self;
        let all = tally.class_sizes.iter().fold(tally.left_out, |sum, &n| sum.saturating_add(n));
        let added = tally.weighty;
        let lacks = |(added, sampled): (&usize, &usize)| added < sampled;
        if added != *expected || tally.class_sizes.iter().zip(&first.class_sizes).any(lacks) {
            return Err(Error::Parts(format!(
                "the series changed between two readings: {expected} were counted, and {added} summed"
            )));
        }
        let sampled = first.class_sizes.iter().sum::<usize>() + first.left_out;
        let ascending = rows.is_sorted_by(|a, b| a < b) && rows.last() < Some(&all);
        if sample.len() != sampled || rows.len() != sampled || !ascending {
            return Err(Error::Parts(format!(
                "expected the {sampled} series of the sample, with ascending rows below {all}"
            )));
        }
        Ok(())
    }
}

/// The ridge of all the series, as sure as it may be. The estimate of `model` follows it.
fn calibrated(
    model: &mut Model,
    (ridge, tested): (Ridge, Option<ps2c_learn::Estimate>),
    tally: &Tally,
    is_flattered: bool,
) -> Result<Ridge, Error> {
    let largest = tally.class_sizes.iter().max().copied().unwrap_or(0);
    let chance = largest as f64 / tally.class_sizes.iter().sum::<usize>() as f64;
    model.estimate = model.estimate.map(|estimate| Estimate { chance, ..estimate });
    let temperature = linear(model)?.temperature();
    // The sample's trees stand too, and their weight beside the ridge.
    if let Some(statistics) = &model.statistics {
        return Ok(statistics.blend.scale(&ridge, temperature)?);
    }
    if is_flattered {
        let parts = RidgeParts { temperature, ..ridge.to_parts() };
        return Ok(Ridge::from_parts(parts)?.with_clip(ridge.clip())?);
    }
    if let Some((estimate, tested)) = model.estimate.as_mut().zip(tested) {
        (estimate.accuracy, estimate.series, estimate.cases) =
            (tested.accuracy, tested.rows, tested.rows);
    }
    Ok(ridge)
}

fn columns(counted: &[(usize, usize, f64)]) -> (Vec<usize>, Vec<usize>, Vec<f64>) {
    counted.iter().copied().collect()
}

//! What a linear head needs of all the series, added up a part at a time.

use std::collections::BTreeMap;

use ps2c_data::find_class;
use ps2c_learn::{RidgeSums, Targets};

use crate::progress::Meter;
use crate::tasks::{Refit, SummedRows};
use crate::{ClassWeight, Collection, Error, Model, Stage, Units, weights};

/// The series whose features are held at a time.
const BATCH: usize = 512;

/// Sufficient statistics for fitting a linear head to any number of series. Their size depends only on
/// the model.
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
    totals: Totals,
}

/// What is known of the series that have been added.
#[derive(Clone, Debug, serde::Deserialize, serde::Serialize)]
struct Totals {
    /// Tells one first model from another.
    checksum: u32,
    class_sizes: Vec<usize>,
    /// Those of weight 0, by their own weight or their label's.
    left_out: usize,
    /// Those whose own weight is not 0.
    counted: usize,
    /// The least and the greatest, as given and as the shapelets see them.
    lengths: [(usize, usize); 2],
    /// The same of the targets.
    range: [f64; 2],
}

impl Totals {
    fn reach(&mut self, [least, greatest]: [f64; 2]) {
        self.range = [self.range[0].min(least), self.range[1].max(greatest)];
    }

    fn widen(&mut self, lengths: [(usize, usize); 2]) {
        for (own, other) in self.lengths.iter_mut().zip(lengths) {
            *own = (own.0.min(other.0), own.1.max(other.1));
        }
    }
}

impl Sums {
    /// The sums of no series. `first` was fitted to the sample, and `sizes` has the number of series
    /// of each label among all, as for [`Params::sample_places`](crate::Params::sample_places).
    pub fn new(first: &Model, sizes: &BTreeMap<String, usize>) -> Result<Self, Error> {
        let ridge = first.head.ridge().ok_or_else(|| first.params.unsummable())?;
        first.params.check_sums_size(ridge.features())?;
        let mut by_class = vec![0_usize; first.classes().len()];
        for (label, &size) in sizes {
            if let Some(class) = find_class(first.classes(), label) {
                by_class[class] = by_class[class].saturating_add(size);
            }
        }
        let balanced = first.params.class_weight.named() == ClassWeight::Balanced;
        let weight = |(label, &total): (&String, &usize)| {
            weights::of_label(&first.params, label)
                / if balanced { total.max(1) as f64 } else { 1.0 }
        };
        let mut checksum = crc32fast::Hasher::new();
        ridge.means().iter().for_each(|mean| checksum.update(&mean.to_le_bytes()));
        let totals = Totals {
            checksum: checksum.finalize(),
            class_sizes: vec![0; by_class.len()],
            left_out: 0,
            counted: 0,
            lengths: [(usize::MAX, 0); 2],
            range: [f64::INFINITY, f64::NEG_INFINITY],
        };
        Ok(Self {
            first: first.clone(),
            ridge: RidgeSums::new(ridge),
            class_weights: first.classes().iter().zip(&by_class).map(weight).collect(),
            expected: sizes.values().fold(0, |sum, &size| sum.saturating_add(size)),
            totals,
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
        let first = &self.first;
        let (all, data) = (first.summed_rows(part, &self.class_weights)?, first.prepared(part)?);
        for start in (0..all.rows.len()).step_by(BATCH) {
            let places = start..all.rows.len().min(start + BATCH);
            let batch =
                SummedRows::from_iter(places.map(|i| (all.rows[i], all.strata[i], all.weights[i])));
            for (&row, &stratum) in batch.rows.iter().zip(&batch.strata) {
                self.totals.class_sizes[stratum] += 1;
                self.totals
                    .widen([part, &*data].map(|d| (d.series(row).len(), d.series(row).len())));
            }
            let x = first.features.matrix(&data, &batch.rows)?;
            if let Some(range) = first.add_to_sums(&mut self.ridge, x, part, &batch)? {
                self.totals.reach(range);
            }
            meter.advance(batch.rows.len())?;
        }
        self.totals.left_out += part.len() - all.rows.len();
        self.totals.counted += first.task().part_strata(part)?.1.len();
        meter.advance(part.len() - all.rows.len())
    }

    /// The sums, for [`merge`](Self::merge) in another process that runs the same version.
    pub fn into_bytes(self) -> Vec<u8> {
        let mut bytes = bincode::serde::encode_to_vec(&self.totals, bincode::config::standard())
            .expect("numbers can be encoded");
        bytes.append(&mut self.ridge.into_bytes());
        bytes
    }

    /// Adds the series of other sums, which must have the same first model.
    pub fn merge(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let config = bincode::config::standard().with_limit::<{ 1 << 24 }>();
        let is_alike = |(other, _): &(Totals, usize)| {
            other.checksum == self.totals.checksum
                && other.class_sizes.len() == self.totals.class_sizes.len()
        };
        let (other, used) = (bincode::serde::decode_from_slice(bytes, config)
            .ok()
            .filter(is_alike))
        .ok_or_else(|| {
            Error::Parts(
                "these sums cannot be merged, because they were not computed with the \
                 same first model"
                    .into(),
            )
        })?;
        self.ridge.merge(&bytes[used..])?;
        let Totals { class_sizes, left_out, counted, .. } = &mut self.totals;
        let others = other.class_sizes.iter().chain([&other.left_out, &other.counted]);
        for (own, &other) in class_sizes.iter_mut().chain([left_out, counted]).zip(others) {
            *own = own.saturating_add(other);
        }
        self.totals.widen(other.lengths);
        self.totals.reach(other.range);
        Ok(())
    }

    /// The model of all the series. `sample` is what the first model was fitted to, and `rows` are the
    /// ascending indices of the sample's series in the full data.
    pub fn finish(self, sample: &Collection, rows: &[usize]) -> Result<Model, Error> {
        self.check_complete(sample, rows)?;
        let summed = self.first.summed_rows(sample, &self.class_weights)?;
        let Self { first: mut model, ridge: sums, totals, .. } = self;
        let x = model.features.matrix(&model.prepared(sample)?, &summed.rows)?;
        let sample = &sample.select(&summed.rows);
        let units = Units::of(sample);
        let targets = Targets::new(&summed.strata, model.classes().len())
            .weights(Some(&summed.weights))
            .groups(units.shared());
        model.refit(Refit { sums, sample, x: x.view(), targets, range: totals.range })?;

        (model.record.sizes, model.record.left_out) = (totals.class_sizes, totals.left_out);
        let [given, seen] = totals.lengths.map(|(least, greatest)| least..=greatest);
        model.input.lengths = seen;
        if let Some(spectrogram) = &mut model.input.spectrogram {
            spectrogram.lengths = given;
        }
        let origins = model.features.origins.iter_mut().map(|origin| &mut origin.row);
        origins.chain(&mut model.record.example_rows).for_each(|row| *row = rows[*row]);
        Ok(model)
    }

    fn check_complete(&self, sample: &Collection, rows: &[usize]) -> Result<(), Error> {
        let Self { first, totals, expected, .. } = self;
        let all = totals.class_sizes.iter().fold(totals.left_out, |sum, &n| sum.saturating_add(n));
        let added = totals.counted;
        let lacks = |(added, sampled): (&usize, &usize)| added < sampled;
        if added != *expected || totals.class_sizes.iter().zip(&first.record.sizes).any(lacks) {
            return Err(Error::Parts(format!(
                "the series changed between two passes over the data: {expected} were counted, and {added} summed"
            )));
        }
        let sampled = first.record.sizes.iter().sum::<usize>() + first.record.left_out;
        let ascending = rows.is_sorted_by(|a, b| a < b) && rows.last() < Some(&all);
        if sample.len() != sampled || rows.len() != sampled || !ascending {
            return Err(Error::Parts(format!(
                "expected the {sampled} series of the sample, with ascending rows below {all}"
            )));
        }
        Ok(())
    }
}

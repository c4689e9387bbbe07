//! What a model remembers of its training set, for explanations and summaries.

use std::collections::BTreeSet;

use crate::FORMAT_VERSION;
use crate::discover::{Origin, Training};
use crate::prepare::Prepared;
use crate::series::pick;
use crate::weights::TrainingSet;

/// Beside the sources of its shapelets, a model keeps so many series of each stratum from the
/// discovery sample, and so many more from outside that sample.
const EXAMPLES: usize = 12;

/// No prediction depends on a record.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    /// The format of the file that the model came from, or the current one.
    pub(crate) format_version: u32,
    /// The name of each stratum: a class, or the number of a bin of the target.
    pub(crate) strata: Vec<String>,
    /// The number of training series in each stratum.
    pub(crate) sizes: Vec<usize>,
    /// The same for the sample in which patterns were counted.
    pub(crate) sample_sizes: Vec<usize>,
    /// The same for each half of that sample, or for the whole if it was not parted.
    pub(crate) searched: Vec<Vec<usize>>,
    /// The training series of weight 0, which row numbers count but `sizes` do not.
    pub(crate) left_out: usize,
    /// The source of every shapelet and some series of each stratum, unless all were dropped. Even
    /// an empty collection carries the number and the names of the channels.
    pub(crate) examples: Prepared<'static>,
    /// The training row (from 0) of each example, ascending.
    pub(crate) example_rows: Vec<usize>,
    pub(crate) example_strata: Vec<usize>,
    /// For each example, whether it had no part in finding the shapelets.
    pub(crate) witnesses: Vec<bool>,
}

impl Record {
    /// Also renumbers the rows of `origins`, from those of `set` to those that the user gave.
    pub(crate) fn new(
        training: &Training<'_>,
        set: &TrainingSet<'_>,
        origins: &mut [Origin],
    ) -> Self {
        let (rows, witnesses) = example_rows(training, origins);
        origins.iter_mut().for_each(|origin| origin.row = set.given_rows[origin.row]);
        Self {
            format_version: FORMAT_VERSION,
            strata: set.strata.classes().to_vec(),
            sizes: set.strata.counts(),
            sample_sizes: training.members.iter().map(|stratum| stratum.len()).collect(),
            searched: training.searched(),
            left_out: set.left_out,
            examples: set.series.select(&rows),
            example_rows: pick(&set.given_rows, &rows),
            example_strata: pick(set.strata.indices(), &rows),
            witnesses,
        }
    }

    /// The name of an example's stratum.
    pub(crate) fn example_label(&self, example: usize) -> &str {
        &self.strata[self.example_strata[example]]
    }

    pub(crate) fn drop_examples(&mut self) {
        self.examples = self.examples.select(&[]);
        (self.example_rows, self.example_strata, self.witnesses) = Default::default();
    }
}

/// The rows to keep, ascending, and for each whether its unit is outside the discovery sample.
fn example_rows(training: &Training<'_>, origins: &[Origin]) -> (Vec<usize>, Vec<bool>) {
    let mut rows = BTreeSet::from_iter(origins.iter().map(|origin| origin.row));
    let is_witness = |row: usize| training.exposure[row] == 0;
    let (shuffled, strata) = training.strata.sample(1.0, training.params.seed);
    for (stratum, sample) in strata.into_iter().zip(&training.members) {
        rows.extend(training.sample[sample.clone()].iter().take(EXAMPLES));
        rows.extend(shuffled[stratum].iter().filter(|&&row| is_witness(row)).take(EXAMPLES));
    }
    rows.into_iter().map(|row| (row, is_witness(row))).unzip()
}

//! Plain statistics of the series as they were given, and the trees that read them.

mod figures;
mod learn;
mod marks;
mod table;

use ps2c_learn::Blend;
use ps2c_transform::Gauge;

use self::figures::Prepared;
pub(crate) use self::figures::keep_with;
pub(crate) use self::learn::learn;
pub(crate) use self::marks::Mark;
use crate::{Collection, Error};

/// What a model keeps if statistics earned a place beside its linear head.
#[derive(Clone, Debug)]
pub(crate) struct Statistics {
    /// The features of the blend's trees, by channel as given.
    pub(crate) gauges: Vec<Gauge>,
    pub(crate) blend: Blend,
    pub(crate) marks: Vec<Mark>,
    /// The model's bands, or 0.
    pub(crate) bands: usize,
}

impl Statistics {
    /// What each gauge reads of a [prepared](crate::Model::prepare) series, in the data's units.
    pub(crate) fn figures(&self, data: &Collection, row: usize) -> Result<Vec<f64>, Error> {
        let prepared = Prepared { data, bands: self.bands };
        let mut figures = Vec::with_capacity(self.gauges.len());
        for gauges in self.gauges.chunk_by(|a, b| a.channel == b.channel) {
            let wanted = Vec::from_iter(gauges.iter().map(|gauge| gauge.statistic));
            figures.extend(prepared.figures(row, gauges[0].channel, &wanted)?);
        }
        Ok(figures)
    }

    /// The same as the trees see it.
    pub(crate) fn features(&self, data: &Collection, row: usize) -> Result<Vec<f32>, Error> {
        let figures = self.figures(data, row)?.into_iter();
        Ok(self.gauges.iter().zip(figures).map(|(gauge, figure)| gauge.feature(figure)).collect())
    }
}

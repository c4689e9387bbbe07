//! Takes out of each channel what it shares with the others.

use std::ops::Range;

use ndarray::Array2;

use crate::simd::vectorised;
use crate::{Error, MAX_MAGNITUDE, Scale, Scaling, View};

/// Channels are mixed with at most this many neighbours, which keeps the cost linear in their number.
const BLOCK: usize = 32;
/// Added to the correlations' diagonal, so that no mix is magnified more than ten times.
const RIDGE: f64 = 0.01;

/// Mixes channels into as many that are nearly uncorrelated, each as near to its original as that
/// allows.
///
/// Channels are standardised, and multiplied by (C + 0.01 I)^−½, where C holds their correlations.
/// That is done for each block of 32 neighbouring channels alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Whitening {
    means: Vec<f64>,
    /// For each channel, a weight for each channel of its block.
    weights: Vec<Vec<f64>>,
}

fn block_of(channel: usize, channels: usize) -> Range<usize> {
    let first = channel / BLOCK * BLOCK;
    first..channels.min(first + BLOCK)
}

impl Whitening {
    /// From what [`means`](Self::means) and [`weights`](Self::weights) gave.
    pub fn new(means: Vec<f64>, weights: Vec<Vec<f64>>) -> Result<Self, Error> {
        let fits = |(channel, row): (usize, &Vec<f64>)| {
            row.len() == block_of(channel, means.len()).len()
                && row.iter().all(|weight| weight.abs() <= 1e200)
        };
        let moderate = means.iter().all(|mean| mean.abs() <= 2.0 * MAX_MAGNITUDE);
        if !(moderate && weights.len() == means.len() && weights.iter().enumerate().all(fits)) {
            let needs = "a mean for each channel, and a weight for each pair in a block";
            return Err(Error::Invalid(format!("a whitening needs {needs}")));
        }
        Ok(Self { means, weights })
    }

    /// Fits to series that all have the channels of the first, each counting equally.
    pub fn fit<'a>(series: &[impl AsRef<[&'a [f64]]>]) -> Result<Self, Error> {
        let channels = series.first().ok_or(Error::EmptySeries)?.as_ref().len();
        series.iter().try_for_each(|series| check(series.as_ref(), 0..channels))?;
        let (count, mut means, mut weights) = (series.len(), Vec::new(), Vec::new());
        for block in (0..channels).step_by(BLOCK).map(|first| block_of(first, channels)) {
            let scales = block.clone().map(|channel| {
                let values = series.iter().map(|series| series.as_ref()[channel]);
                Scale::fit(Scaling::Shared, View::Values, values)
            });
            let scales = scales.collect::<Result<Vec<_>, _>>()?;
            let factors = Vec::from_iter(scales.iter().map(|s| s.deviation().max(1e-190).recip()));
            let mut correlations = Array2::eye(block.len()) * RIDGE;
            for series in series.iter().map(|series| &series.as_ref()[block.clone()]) {
                let z = Array2::from_shape_fn((block.len(), series[0].len()), |(c, t)| {
                    (series[c][t] - scales[c].mean()) * factors[c]
                });
                correlations.scaled_add(((z.ncols() * count) as f64).recip(), &z.dot(&z.t()));
            }
            means.extend(scales.iter().map(Scale::mean));
            let mixes = inverse_root(correlations) * ndarray::aview1(&factors);
            weights.extend(mixes.rows().into_iter().map(|row| row.to_vec()));
        }
        Self::new(means, weights)
    }

    /// Each channel's training mean.
    pub fn means(&self) -> &[f64] {
        &self.means
    }

    /// For each whitened channel, the weight of each of its [`sources`](Self::sources), which are
    /// taken less their means.
    pub fn weights(&self) -> &[Vec<f64>] {
        &self.weights
    }

    /// The channels that are mixed into a whitened one.
    pub fn sources(&self, channel: usize) -> Range<usize> {
        block_of(channel, self.means.len())
    }

    /// One whitened channel of a series.
    pub fn channel(&self, series: &[&[f64]], channel: usize) -> Result<Vec<f64>, Error> {
        let mut mixed = Vec::new();
        vectorised(
            #[inline(always)]
            || self.mix(series, channel, &mut mixed),
        )?;
        Ok(mixed)
    }

    #[inline(always)]
    pub(crate) fn mix(
        &self,
        series: &[&[f64]],
        channel: usize,
        mixed: &mut Vec<f64>,
    ) -> Result<(), Error> {
        let missing = Error::MissingChannel { channel, channels: self.means.len() };
        let weights = self.weights.get(channel).ok_or(missing)?;
        check(series, self.sources(channel))?;
        mixed.clear();
        mixed.resize(series[channel].len(), 0.0);
        for (source, weight) in self.sources(channel).zip(weights) {
            let mean = self.means[source];
            mixed.iter_mut().zip(series[source]).for_each(|(sum, x)| *sum += weight * (x - mean));
        }
        mixed.iter_mut().for_each(|sum| *sum = sum.clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE));
        Ok(())
    }
}

fn check(series: &[&[f64]], wanted: Range<usize>) -> Result<(), Error> {
    let missing = Error::MissingChannel { channel: series.len(), channels: series.len() };
    match series.get(wanted).ok_or(missing)? {
        [first, rest @ ..] if rest.iter().any(|other| other.len() != first.len()) => {
            Err(Error::Invalid("channels that are mixed must have one length".into()))
        }
        _ => Ok(()),
    }
}

/// A^−½ by the coupled Newton–Schulz iteration. It gains a factor of 2.25 a step on the ratio of
/// A's eigenvalues, which is at most `BLOCK / RIDGE`, and then converges quadratically.
fn inverse_root(a: Array2<f64>) -> Array2<f64> {
    let (trace, identity) = (a.diag().sum(), Array2::<f64>::eye(a.nrows()));
    let (mut root, mut inverse) = (a / trace, identity.clone());
    for _ in 0..18 {
        let step = (3.0 * &identity - inverse.dot(&root)) / 2.0;
        (root, inverse) = (root.dot(&step), step.dot(&inverse));
    }
    inverse / trace.sqrt()
}

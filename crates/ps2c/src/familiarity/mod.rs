//! Familiarity, an out-of-distribution score: how much a series is like those of training, and why not.

use ndarray::Array2;
use ps2c_data::Series;
use ps2c_learn::Familiarity;

use crate::{Collection, Error};

/// A level or a spread this many margins outside its training range is no matter of chance.
const FAR_OUTSIDE: f64 = 2.0;
/// One this far outside is the likely cause, where a series is unfamiliar.
const OUTSIDE: f64 = 0.5;

/// The likely reason why a series is out of distribution. Channels count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Unlike {
    /// This channel does not vary, as with a dead sensor.
    Flat(usize),
    /// This channel varies far more than in training, for example because its units differ.
    Larger(usize),
    /// This channel varies far less than in training.
    Smaller(usize),
    /// This channel has a different mean, as with an offset or a sensor worn another way.
    Level(usize),
    /// The means and the scales are as in training, but the shapes differ.
    Shape,
}

/// How one series compares with those of training.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Assessment {
    pub(crate) familiarity: f64,
    /// Only if the familiarity is 0.
    pub(crate) unlike: Option<Unlike>,
    /// Whether a level or a spread is far outside its range.
    pub(crate) is_far: bool,
}

/// Each channel's mean and standard deviation.
fn descriptors(series: Series<'_>) -> Vec<f64> {
    let of = |channel: usize| {
        // Sums about the first value, in lanes that the compiler can vectorise.
        let (values, mut sums) = (series.channel(channel), [[0.0; 4]; 2]);
        for chunk in values.chunks(4) {
            for (lane, value) in chunk.iter().enumerate() {
                sums[0][lane] += value - values[0];
                sums[1][lane] += (value - values[0]).powi(2);
            }
        }
        let [mean, square] = sums.map(|lanes| lanes.iter().sum::<f64>() / values.len() as f64);
        [values[0] + mean, (square - mean * mean).max(0.0).sqrt()]
    };
    (0..series.channels()).flat_map(of).collect()
}

/// A row of descriptors for each of `rows`.
pub(crate) fn descriptor_matrix(data: &Collection, rows: &[usize]) -> Array2<f64> {
    let mut matrix = Array2::zeros((rows.len(), 2 * data.channels()));
    for (mut to, &row) in matrix.rows_mut().into_iter().zip(rows) {
        to.iter_mut().zip(descriptors(data.series(row))).for_each(|(to, value)| *to = value);
    }
    matrix
}

pub(crate) fn assess(
    familiarity: &Familiarity,
    features: &[f32],
    series: Series<'_>,
) -> Result<Assessment, Error> {
    let own = descriptors(series);
    let value = familiarity.of(features, &own)?;
    if value > 0.0 {
        return Ok(Assessment { familiarity: value, unlike: None, is_far: false });
    }
    let outside = familiarity.outside(&own)?.filter(|outside| outside.excess > OUTSIDE);
    let unlike = outside.map_or(Unlike::Shape, |outside| {
        let channel = outside.descriptor / 2;
        // A change of units moves the level too, and often further than the spread.
        let mut spread_alone = familiarity.usual_descriptors();
        spread_alone[2 * channel + 1] = own[2 * channel + 1];
        let spread =
            familiarity.outside(&spread_alone).ok().flatten().filter(|o| o.excess > OUTSIDE);
        match spread {
            Some(_) if own[2 * channel + 1] == 0.0 => Unlike::Flat(channel),
            Some(spread) if spread.above => Unlike::Larger(channel),
            Some(_) => Unlike::Smaller(channel),
            None => Unlike::Level(channel),
        }
    });
    let is_far = outside.is_some_and(|outside| outside.excess > FAR_OUTSIDE);
    Ok(Assessment { familiarity: value, unlike: Some(unlike), is_far })
}

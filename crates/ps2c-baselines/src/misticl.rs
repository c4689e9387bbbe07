//! MiSTiCl (Raza and Kramer, 2020): extra trees on the distances to mined shapelets.
//!
//! For alphabets 3 to 7, windows 2 to 7 and each class, it takes the best two patterns by χ² that
//! are in at least 20% of the class and at most 10% of the rest. A pattern has at least two
//! symbols, and is dropped if a shorter one inside it is held by the same series. Its shapelet is
//! the occurrence in the class that lies nearest the medians of its symbols' bins. 1,000 trees
//! read the least squared distances. If no class has a pattern, it predicts the largest class.

use std::ops::RangeInclusive;

use ndarray::{Array2, Axis};
use ps2c_index::{Corpus, Index, Pattern};
use ps2c_learn::{ExtraTreesParams, Forest};
use ps2c_sax::{Breakpoints, Sax};
use ps2c_transform::{Feature, Frame, Shapelet, Transform};
use rayon::prelude::*;

use crate::Error;
use crate::cancel::{KeepGoing, check};
use crate::mining::best_patterns;
use crate::series::Series;
use crate::training::Training;

const ALPHABETS: RangeInclusive<usize> = 3..=7;
const WINDOWS: RangeInclusive<usize> = 2..=7;
/// The rows that go through the trees between two checks for cancellation.
const BATCH: usize = 256;

#[derive(Clone, Debug)]
pub(crate) enum Misticl {
    Trees {
        transform: Box<Transform>,
        forest: Forest,
    },
    /// No pattern marks any class, which leaves each class's share of the training set.
    Shares(Vec<f64>),
}

impl Misticl {
    pub(crate) fn fit(
        training: &Training,
        seed: u64,
        keep_going: KeepGoing,
    ) -> Result<Self, Error> {
        let resolutions: Vec<(usize, usize)> =
            ALPHABETS.flat_map(|alphabet| WINDOWS.map(move |window| (alphabet, window))).collect();
        let mined = resolutions
            .into_par_iter()
            .with_max_len(1)
            .map(|(alphabet, window)| shapelets(training, alphabet, window, keep_going));
        let mut shapelets = mined.collect::<Result<Vec<_>, _>>()?.concat();
        if shapelets.is_empty() {
            let mut shares = vec![0.0; training.class_count];
            for &class in &training.classes {
                shares[class] += 1.0;
            }
            let total = training.classes.len() as f64;
            return Ok(Self::Shares(shares.into_iter().map(|count| count / total).collect()));
        }
        // Neighbours of one length share their work in the transform.
        shapelets.sort_by_key(Shapelet::frame);
        let transform = Transform::new(shapelets, &[Feature::Distance]).map_err(refused)?;
        let features = squared_distances(&transform, &training.series, keep_going)?;
        let trees = ExtraTreesParams::new().seed(seed);
        match trees
            .fit_with(features.view(), &training.classes, training.class_count, &|_| keep_going())
        {
            Ok(forest) => Ok(Self::Trees { transform: Box::new(transform), forest }),
            Err(ps2c_learn::Error::Cancelled) => Err(Error::Cancelled),
            Err(error) => Err(refused(error)),
        }
    }

    pub(crate) fn vote(
        &self,
        series: &[Series],
        keep_going: KeepGoing,
    ) -> Result<Array2<f64>, Error> {
        let (transform, forest) = match self {
            Self::Trees { transform, forest } => (transform, forest),
            Self::Shares(shares) => {
                let shape = (series.len(), shares.len());
                return Ok(Array2::from_shape_fn(shape, |(_, class)| shares[class]));
            }
        };
        let features = squared_distances(transform, series, keep_going)?;
        let mut votes = Array2::zeros((series.len(), forest.classes()));
        let batch = BATCH * rayon::current_num_threads();
        let rows = features.axis_chunks_iter(Axis(0), batch);
        for (mut votes, rows) in votes.axis_chunks_iter_mut(Axis(0), batch).zip(rows) {
            check(keep_going)?;
            votes.assign(&forest.probability_matrix(rows).map_err(|e| Error::Stage(e.into()))?);
        }
        Ok(votes)
    }
}

/// The shapelets of one resolution, class by class.
fn shapelets(
    training: &Training,
    alphabet: usize,
    window: usize,
    keep_going: KeepGoing,
) -> Result<Vec<Shapelet>, Error> {
    let sax = Sax::new(alphabet, window).map_err(refused)?;
    let mut corpus = Corpus::new(alphabet).map_err(refused)?;
    let mut longest = 0;
    for (series, &class) in training.series.iter().zip(&training.classes) {
        check(keep_going)?;
        let word = sax.word_of_normalised(series.values());
        longest = longest.max(word.len());
        corpus.push(class, [word]).map_err(refused)?;
    }
    let index = Index::new(&corpus, longest);
    // Every other breakpoint of the doubled alphabet halves a bin, even one without an end.
    let halves = Breakpoints::gaussian(2 * alphabet).map_err(refused)?;
    let middles: Vec<f64> = halves.cuts().iter().copied().step_by(2).collect();

    let mut shapelets = Vec::new();
    for (class, patterns) in best_patterns(&index, keep_going)?.iter().enumerate() {
        for pattern in patterns.iter().filter_map(|symbols| index.find(symbols)) {
            check(keep_going)?;
            if let Some(points) = look_up(pattern, class, training, window, &middles) {
                let values = points.iter().map(|&point| point as f32).collect();
                shapelets.push(Shapelet::new(Frame::new(points.len()), values).map_err(refused)?);
            }
        }
    }
    Ok(shapelets)
}

/// Of the pattern's occurrences in `class`, the points nearest the middles of its symbols' bins.
fn look_up<'a>(
    pattern: Pattern,
    class: usize,
    training: &'a Training,
    window: usize,
    middles: &[f64],
) -> Option<&'a [f64]> {
    let symbols = pattern.symbols();
    let within = pattern.occurrences().filter(|place| training.classes[place.series] == class);
    let measured = within.map(|place| {
        let rest = &training.series[place.series].values()[place.start * window..];
        // A series' last symbol can stand for less than a whole window.
        let points = &rest[..rest.len().min(symbols.len() * window)];
        let error = |(run, &symbol): (&[f64], &u8)| -> f64 {
            run.iter().map(|point| (point - middles[usize::from(symbol)]).powi(2)).sum()
        };
        let error: f64 = points.chunks(window).zip(symbols).map(error).sum();
        (error / points.len() as f64, place, points)
    });
    let nearest = measured.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    nearest.map(|(_, _, points)| points)
}

/// Squared, as MiSTiCl leaves them. It matters, because extra trees cut at uniform values.
fn squared_distances(
    transform: &Transform,
    series: &[Series],
    keep_going: KeepGoing,
) -> Result<Array2<f32>, Error> {
    let rows = series.par_iter().map(|series| {
        check(keep_going)?;
        transform.row(&[series.values()]).map_err(refused)
    });
    let rows: Vec<Vec<f32>> = rows.collect::<Result<_, _>>()?;
    let shape = (series.len(), transform.width());
    Ok(Array2::from_shape_fn(shape, |(row, column)| rows[row][column].powi(2)))
}

fn refused(error: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::Stage(Box::new(error))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shapelet_is_the_class_s_occurrence_nearest_the_middles_of_the_bins() {
        // Both series of class 0 read `acb`, and the second is nearer −0.97, 0.97 and 0.
        let rows = [
            [-2.0, 0.0, 2.0, 0.0, 0.0, 0.0],
            [-1.0, -1.0, 1.0, 1.0, 0.0, 0.0],
            [1.0, 1.0, 0.0, 0.0, -1.0, -1.0],
        ];
        let series = rows.iter().map(|row| Series::new(row)).collect();
        let training = Training { series, classes: vec![0, 0, 1], class_count: 2 };
        let found = shapelets(&training, 3, 2, &|| true).unwrap();
        let found: Vec<&[f32]> = found.iter().map(Shapelet::values).collect();
        let x = 1.5_f64.sqrt() as f32;
        // `cb` is in both classes, so `ac` marks the first and `ba` the second.
        assert_eq!(found, [[-x, -x, x, x], [0.0, 0.0, -x, -x]]);
    }
}

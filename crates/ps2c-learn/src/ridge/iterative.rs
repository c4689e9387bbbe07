//! The ridge by conjugate gradients, which multiply by the rows and never form their products.
//!
//! The whole fit and each fold's are the same equations, (Zᵀ W Z + λI) x = Zᵀ W y with the scores
//! centred, under other weights W. So all are solved together, a column for each response of each.
//! The sample's own ridge, whose equations are nearly these, is the preconditioner.

use faer::Mat;
use ndarray::Array2;

use super::dual::Factor;
use super::held::Held;
use super::search::{Attempt, Solution};
use super::tiled;
use crate::labels::Labels;
use crate::progress::Progress;

/// It stops when a step moves no column's scores, which span 2, by more than this on average.
const TOLERANCE: f64 = 0.004;
const MOST_STEPS: usize = 200;

/// The rows, and which of them each fold leaves out.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) z: Held<'a>,
    pub(super) labels: &'a Labels,
    pub(super) folds: &'a [Vec<usize>],
}

/// One fit among those that are solved together.
struct System {
    /// 0 for the rows that it leaves out.
    weights: Vec<f32>,
    total: f64,
}

impl System {
    /// Turns `scores` into W (scores − their mean).
    fn weigh(&self, scores: &mut [f32]) {
        let mean = self.mean(scores) as f32;
        scores.iter_mut().zip(&self.weights).for_each(|(score, w)| *score = w * (*score - mean));
    }

    fn mean(&self, scores: &[f32]) -> f64 {
        dot(&self.weights, scores) / self.total
    }
}

impl Problem<'_> {
    fn systems(&self) -> Vec<System> {
        let system = |left_out: &[usize]| {
            let rows = 0..self.labels.rows();
            let mut weights = Vec::from_iter(rows.map(|row| self.labels.weight_of(row) as f32));
            left_out.iter().for_each(|&row| weights[row] = 0.0);
            System { total: weights.iter().map(|&w| f64::from(w)).sum(), weights }
        };
        [&[][..]].into_iter().chain(self.folds.iter().map(|fold| &fold[..])).map(system).collect()
    }

    /// Gives the coefficients of the features. `sample` is the factor of the sampled rows' ridge.
    pub(super) fn solve(&self, penalty: f64, sample: &Factor, progress: &Progress) -> Attempt {
        let (Self { z, labels, folds }, systems) = (*self, self.systems());
        // A row's responses have a fixed sum, so the last column follows from the others.
        let (rows, free) = (labels.rows(), labels.columns() - 1);
        let (features, columns) = (z.plain.ncols(), systems.len() * free);
        let back = |mut scores: Mat<f32>| {
            (0..columns).for_each(|c| systems[c / free].weigh(scores.col_as_slice_mut(c)));
            z.transposed_times(scores.as_ref())
        };
        let responses = Mat::from_fn(rows, columns, |row, c| labels.response(row, c % free) as f32);
        let mut residuals = back(responses.clone());
        let (mut x, mut scores) = (Mat::zeros(features, columns), Mat::zeros(rows, columns));
        let (mut directions, mut sizes) = (x.clone(), vec![f64::INFINITY; columns]);
        for _ in 0..MOST_STEPS {
            let guesses = self.precondition(&residuals, sample);
            for (c, before) in sizes.iter_mut().enumerate() {
                let size = dot(residuals.col_as_slice(c), guesses.col_as_slice(c));
                let kept = ratio(size, std::mem::replace(before, size));
                let pairs = directions.col_as_slice_mut(c).iter_mut().zip(guesses.col_as_slice(c));
                pairs.for_each(|(direction, guess)| *direction = guess + kept * *direction);
            }
            let moves = z.times(directions.as_ref());
            let mut images = back(moves.clone());
            let mut longest = 0.0_f64;
            for (c, &size) in sizes.iter().enumerate() {
                let (direction, moves) = (directions.col_as_slice(c), moves.col_as_slice(c));
                add(images.col_as_slice_mut(c), penalty as f32, direction);
                let length = ratio(size, dot(direction, images.col_as_slice(c)));
                add(x.col_as_slice_mut(c), length, direction);
                add(scores.col_as_slice_mut(c), length, moves);
                add(residuals.col_as_slice_mut(c), -length, images.col_as_slice(c));
                longest = longest.max(f64::from(length) * (dot(moves, moves) / rows as f64).sqrt());
            }
            progress.advance(step_operations(rows, features, columns))?;
            if longest <= TOLERANCE {
                break;
            }
        }

        let intercept = |c: usize| {
            let [wanted, found] = [&responses, &scores].map(|m| m.col_as_slice(c));
            systems[c / free].mean(wanted) - systems[c / free].mean(found)
        };
        let intercepts = Vec::from_iter((0..columns).map(intercept));
        let sum: f64 = (0..=free).map(|k| labels.response(0, k)).sum();
        let complete = |sum: f64, k: usize, of: &dyn Fn(usize) -> f64| match k < free {
            true => of(k),
            false => sum - (0..free).map(of).sum::<f64>(),
        };
        let first = rows - sample.s.len();
        let mut left_out = Array2::zeros((rows - first, free + 1));
        for (system, fold) in (1..).zip(folds) {
            for &row in fold.iter().filter(|&&row| row >= first) {
                let score = |c: usize| f64::from(scores[(row, c)]) + intercepts[c];
                for (k, cell) in left_out.row_mut(row - first).iter_mut().enumerate() {
                    *cell = complete(sum, k, &|k| score(system * free + k));
                }
            }
        }
        let coefficient = |j, k| complete(0.0, k, &|k| f64::from(x[(j, k)])) as f32;
        let solution = Solution {
            penalty,
            coefficients: Mat::from_fn(features, free + 1, coefficient),
            intercepts: (0..=free).map(|k| complete(sum, k, &|k| intercepts[k])).collect(),
            left_out,
        };
        Ok(solution.if_finite())
    }

    /// Multiplies by the inverse of the sample's matrix, but for a constant (Woodbury's identity).
    fn precondition(&self, residuals: &Mat<f32>, Factor { l, s }: &Factor) -> Mat<f32> {
        let sample = self.z.plain.subrows(self.z.plain.nrows() - s.len(), s.len());
        let scale = |rows: &mut Mat<f32>| {
            (0..rows.ncols()).for_each(|c| {
                rows.col_as_slice_mut(c).iter_mut().zip(s).for_each(|(v, s)| *v *= s)
            });
        };
        let mut rows = tiled::skinny_product(sample, residuals.as_ref());
        scale(&mut rows);
        tiled::solve(l.as_ref(), rows.as_mut());
        scale(&mut rows);
        residuals - tiled::product(sample.transpose(), rows.as_ref())
    }
}

/// The floating-point operations of one step.
pub(super) fn step_operations(rows: usize, features: usize, columns: usize) -> f64 {
    4.0 * rows as f64 * features as f64 * columns as f64
}

/// 0 for a column that is already solved.
fn ratio(above: f64, below: f64) -> f32 {
    if below > 0.0 { (above / below) as f32 } else { 0.0 }
}

fn dot(a: &[f32], b: &[f32]) -> f64 {
    // Independent sums let the loop be vectorised without reordering any addition.
    let ((runs, rest), (other_runs, other_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in runs.iter().zip(other_runs) {
        (0..8).for_each(|lane| sums[lane] += f64::from(a[lane]) * f64::from(b[lane]));
    }
    rest.iter().zip(other_rest).map(|(&a, &b)| f64::from(a) * f64::from(b)).chain(sums).sum()
}

fn add(sums: &mut [f32], factor: f32, terms: &[f32]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::ClassWeight;
    use crate::folds::Folds;
    use crate::ridge::dual;
    use crate::scaling::Scaling;

    const ROWS: usize = 240;
    const SAMPLED: usize = 60;
    const PENALTY: f64 = 40.0;

    fn largest_gap(a: impl Iterator<Item = f64>, b: impl Iterator<Item = f64>) -> f64 {
        a.zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn the_fit_and_its_left_out_scores_are_those_of_the_exact_solver() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let classes = Vec::from_iter((0..ROWS).map(|row| row % 7 % 3));
        let shift = |row: usize, j: usize| 0.3 * f32::from(j % 3 == classes[row]);
        let mut z = Array2::from_shape_fn((ROWS, 90), |(i, j)| rng.random::<f32>() + shift(i, j));
        Scaling::of(&z).standardise(&mut z);
        let factors = Vec::from_iter((0..ROWS).map(|_| rng.random_range(0.5..2.0)));
        let numbers = Vec::from_iter(z.outer_iter().map(|row| f64::from(row[0] - row[1]) / 2.0));
        let z = tiled::view(&z);
        let progress = Progress::start(&|_| true, 1.0).unwrap();
        let gram = dual::gram(z, &progress).unwrap();

        for values in [None, Some(numbers)] {
            let mut labels =
                Labels::new(classes.clone(), 3, ClassWeight::Balanced, Some(factors.clone()));
            labels.values = values;
            let groups = Vec::from_iter((0..ROWS).map(|row| row % 5));
            let folds = Folds::merge(&groups, &labels, 4).unwrap();
            let exact = dual::solve(&gram, &labels, Some(&folds), SAMPLED, PENALTY, &progress);
            let exact = exact.unwrap().unwrap();

            let sample = labels.select(&Vec::from_iter(ROWS - SAMPLED..ROWS));
            let factor = dual::factor(&gram, &sample, PENALTY, &progress).unwrap().unwrap();
            let held = Held { packed: &Default::default(), plain: z };
            let problem = Problem { z: held, labels: &labels, folds: &folds.split(0..ROWS) };
            let found = problem.solve(PENALTY, &factor, &progress).unwrap().unwrap();

            let scores = |scores: Mat<f32>, intercepts: Vec<f64>| {
                let cells = (0..ROWS).flat_map(|row| (0..labels.columns()).map(move |k| (row, k)));
                cells.map(move |(row, k)| f64::from(scores[(row, k)]) + intercepts[k])
            };
            let wanted = scores(z * (z.transpose() * &exact.coefficients), exact.intercepts);
            assert!(largest_gap(scores(z * &found.coefficients, found.intercepts), wanted) < 0.03);
            assert_eq!(found.left_out.dim(), exact.left_out.dim());
            assert!(largest_gap(found.left_out.into_iter(), exact.left_out.into_iter()) < 0.03);
        }
    }
}

//! Solving a ridge for any response, and leaving rows out of it.

use faer::{Mat, MatRef};
use ndarray::Array2;

use super::held::Packed;
use super::normal::Frame;
use super::primal::{BLOCK, Sums, System};
use super::search::{self, Solution};
use super::sums::Totals;
use super::{Ridge, RidgeParams, RidgeParts, dual, families, tiled};
use crate::Error;
use crate::folds::Folds;
use crate::labels::Labels;
use crate::matrix::{scale_columns, select_rows};
use crate::progress::Progress;
use crate::scaling::Scaling;

/// About this many rows are left out in turn, to choose the penalty and the temperature.
const SAMPLE: usize = 1000;
/// The most folds. The primal form keeps and factorises a matrix for each, so it takes fewer when
/// there are more features than `WIDE`.
const FOLDS: usize = 16;
const WIDE_FOLDS: usize = 4;
const WIDE: usize = 512;

/// Gives rows that are finite, of the right shape and row-major.
type Fetch<'a> = &'a (dyn Fn(&[usize]) -> Result<Array2<f32>, Error> + Sync);

/// A ridge, before its scores are given a meaning.
pub(super) struct Solved<'a> {
    pub(super) fit: Fit<'a>,
    pub(super) solution: Solution,
    /// Its left-out error.
    pub(super) error: f64,
    scaling: Scaling,
    /// Standardised rows that end with the sample.
    pub(super) z: Array2<f32>,
    /// For each row of the sample, whether its left-out scores are optimistic.
    pub(super) is_biased: Vec<bool>,
}

impl Solved<'_> {
    /// The places in the sample of the rows whose left-out scores say something, biased or not.
    pub(super) fn scored(&self) -> Vec<usize> {
        self.fit.scored(self.fit.folds.as_ref())
    }

    /// Those of them whose scores are free of selection bias.
    pub(super) fn unbiased(&self) -> Vec<usize> {
        self.scored().into_iter().filter(|&place| !self.is_biased[place]).collect()
    }

    pub(super) fn into_ridge(self, temperature: f64) -> Result<Ridge, Error> {
        let Solution { coefficients, intercepts, penalty, .. } = self.solution;
        let Scaling { means, deviations, gains, .. } = self.scaling;
        let shape = (intercepts.len(), gains.len());
        let weights = Array2::from_shape_fn(shape, |(k, j)| coefficients[(j, k)] * gains[j]);
        self.fit.progress.finish()?;
        let parts = RidgeParts {
            means,
            deviations,
            weights,
            intercepts,
            temperature,
            penalty,
            leave_one_out_error: self.error,
        };
        Ridge::from_parts(parts)?.with_clip(self.fit.params.clip)
    }
}

/// One fit in progress.
pub(super) struct Fit<'a> {
    pub(super) params: &'a RidgeParams,
    pub(super) features: usize,
    pub(super) fetch: Fetch<'a>,
    pub(super) labels: Labels,
    pub(super) folds: Option<Folds>,
    /// The group of each row, if there are `folds`.
    pub(super) groups: Option<Vec<usize>>,
    /// The labels of `sampled`.
    pub(super) sample: Labels,
    /// The rows to leave out in turn.
    pub(super) sampled: Vec<usize>,
    pub(super) others: Vec<usize>,
    pub(super) progress: Progress<'a>,
}

impl<'a> Fit<'a> {
    pub(super) fn new(
        params: &'a RidgeParams,
        labels: Labels,
        groups: Option<Vec<usize>>,
        features: usize,
        fetch: Fetch<'a>,
        progress: &'a (dyn Fn(f64) -> bool + Sync),
    ) -> Result<Self, Error> {
        let most = if (WIDE + 1..labels.rows()).contains(&features) { WIDE_FOLDS } else { FOLDS };
        let folds = groups.as_ref().and_then(|groups| Folds::merge(groups, &labels, most));
        let groups = groups.filter(|_| folds.is_some());
        let (sampled, others) = labels.sample(SAMPLE);
        let sample = labels.select(&sampled);
        let total = operations(params, labels.rows(), sampled.len(), features, folds.as_ref());
        let progress = Progress::start(progress, total)?;
        Ok(Self {
            params,
            features,
            fetch,
            labels,
            folds,
            groups,
            sample,
            sampled,
            others,
            progress,
        })
    }

    pub(super) fn run(self) -> Result<Solved<'a>, Error> {
        let (scaling, z, solution) =
            if self.labels.rows() <= self.features { self.dual() } else { self.primal() }?;
        Ok(self.solved(scaling, z, solution))
    }

    /// Fits to all the rows of `sums`, of which its own are a sample, in the same units of weight.
    pub(super) fn run_on(self, sums: Totals) -> Result<Solved<'a>, Error> {
        let Totals { scaling, gram, moments, rows, penalty } = sums;
        let mut z = (self.fetch)(&self.sampled)?;
        scaling.standardise(&mut z);
        let (scaling, _) = self.weigh(&mut z, scaling, Some(penalty))?;
        let stretch = Vec::from_iter(scaling.gains.iter().map(|&gain| f64::from(gain)));
        let frame = Frame { mean: vec![0.0; self.features], stretch };
        let system = System::new(&self.labels, frame, gram, &moments, rows as f64)?;
        let solve = |penalty| system.solve(&z, &self.sampled, None, penalty, &self.progress);
        let solution = search::at_least(penalty, self.features, solve)?;
        Ok(Self { folds: None, groups: None, ..self }.solved(scaling, z, solution))
    }

    fn solved(self, scaling: Scaling, z: Array2<f32>, solution: Solution) -> Solved<'a> {
        Solved {
            error: self.error(&solution, self.folds.as_ref()),
            is_biased: vec![false; self.sampled.len()],
            fit: self,
            solution,
            scaling,
            z,
        }
    }

    /// The rows of the sample whose class is still there when they are left out. The scores of the
    /// others say nothing about the full model.
    fn scored(&self, folds: Option<&Folds>) -> Vec<usize> {
        let Labels { of_row, counts, values, .. } = &self.sample;
        let remains = |class: usize| folds.map_or(counts[class] > 1, |f| f.is_spread(class));
        (0..of_row.len()).filter(|&row| values.is_some() || remains(of_row[row])).collect()
    }

    fn error(&self, solution: &Solution, folds: Option<&Folds>) -> f64 {
        // A class's only row is too little to sway the penalty, but a class's only group is not.
        let all = || (0..self.sample.rows()).collect();
        solution.error(&self.sample, &if folds.is_some() { self.scored(folds) } else { all() })
    }

    /// The sampled rows, which are the last of `z`.
    pub(super) fn sampled_of<'z>(&self, z: &'z Array2<f32>) -> MatRef<'z, f32> {
        tiled::view(z).subrows(z.nrows() - self.sampled.len(), self.sampled.len())
    }

    /// The ridge on the sample alone, whose rows are the last of `gram`, and its error. Without a
    /// `penalty`, it is the best.
    fn on_sample(&self, gram: &Mat<f32>, penalty: Option<f64>) -> Result<(Solution, f64), Error> {
        let Self { sample, sampled, progress, .. } = self;
        let folds = self.folds.as_ref().and_then(|folds| folds.select(sampled, sample));
        let folds = folds.as_ref();
        let solve = |penalty| dual::solve(gram, sample, folds, sampled.len(), penalty, progress);
        let solution = match penalty {
            Some(penalty) => search::at_least(penalty, self.features, solve),
            None => search::best(self.features, |solution| self.error(solution, folds), solve),
        }?;
        let error = self.error(&solution, folds);
        Ok((solution, error))
    }

    /// Standardises `z`, and then [weighs](Self::weigh) it.
    fn settle(&self, z: &mut Array2<f32>) -> Result<(Scaling, Option<Solution>), Error> {
        let mut scaling = Scaling::of(z).with_floor(self.params.floor);
        scaling.clip = self.params.clip.map_or(f32::INFINITY, |clip| clip as f32);
        scaling.standardise(z);
        self.weigh(z, scaling, self.params.penalty)
    }

    /// Weighs the families of `z`, if there are any. That takes a fit to the sample, which it
    /// returns too.
    fn weigh(
        &self,
        z: &mut Array2<f32>,
        scaling: Scaling,
        penalty: Option<f64>,
    ) -> Result<(Scaling, Option<Solution>), Error> {
        let Self { params, sample, progress, .. } = self;
        let Some(size) = params.family.filter(|&size| size < self.features) else {
            return Ok((scaling, None));
        };
        let gram = dual::gram(self.sampled_of(z), progress)?;
        let (even, even_error) = self.on_sample(&gram, penalty)?;
        let factor = dual::factor(&gram, sample, even.penalty, progress)?.ok_or(Error::Overflow)?;
        let gains = families::gains(self.sampled_of(z), sample, (&even, factor), size);
        scale_columns(z, &gains);
        let gram = dual::gram(self.sampled_of(z), progress)?;
        let (weighted, error) = self.on_sample(&gram, Some(even.penalty))?;
        if error < even_error {
            return Ok((Scaling { gains, ..scaling }, Some(weighted)));
        }
        scale_columns(z, &Vec::from_iter(gains.iter().map(|gain| gain.recip())));
        Ok((scaling, Some(even)))
    }

    /// Both forms give the scaling, standardised rows that end with the sample, and the coefficients
    /// of the features.
    fn dual(&self) -> Result<(Scaling, Array2<f32>, Solution), Error> {
        let order = [&self.others[..], &self.sampled].concat();
        let mut z = (self.fetch)(&order)?;
        let (scaling, of_sample) = self.settle(&mut z)?;
        if let Some(plan) = of_sample.as_ref().and_then(|first| self.plan(first.penalty)) {
            let solution = self.iterate(&Packed::default(), &z, &plan)?;
            return Ok((scaling, z, solution));
        }
        let gram = || dual::gram(tiled::view(&z), &self.progress);
        let mut solution = match of_sample {
            Some(solution) if self.others.is_empty() => solution,
            None if self.others.is_empty() => self.on_sample(&gram()?, self.params.penalty)?.0,
            of_sample => {
                let (gram, labels) = (gram()?, self.labels.select(&order));
                let folds = self.folds.as_ref().map(|folds| folds.reordered(&order));
                let penalty =
                    match of_sample.map(|solution| solution.penalty).or(self.params.penalty) {
                        Some(penalty) => penalty,
                        None => self.on_sample(&gram, None)?.0.penalty,
                    };
                search::at_least(penalty, self.features, |penalty| {
                    dual::solve(
                        &gram,
                        &labels,
                        folds.as_ref(),
                        self.sampled.len(),
                        penalty,
                        &self.progress,
                    )
                })?
            }
        };
        solution.coefficients =
            tiled::product(tiled::view(&z).transpose(), solution.coefficients.as_ref());
        Ok((scaling, z, solution))
    }

    fn primal(&self) -> Result<(Scaling, Array2<f32>, Solution), Error> {
        let RidgeParams { clip, family, floor, penalty, .. } = *self.params;
        let mut z = (self.fetch)(&self.sampled)?;
        let settled = (clip.is_some() || family.is_some()).then(|| self.settle(&mut z.clone()));
        let (settled, of_sample) = settled.transpose()?.unzip();
        let first = of_sample.flatten().map(|solution| solution.penalty);
        if let (Some(scaling), Some(plan)) = (&settled, first.and_then(|first| self.plan(first))) {
            let (packed, z) = self.hold(z, scaling, &plan)?;
            let solution = self.iterate(&packed, &z, &plan)?;
            return Ok((scaling.clone(), z, solution));
        }
        let (scaling, system) = self.sums(&z, settled)?.finish(floor)?;
        scaling.standardise(&mut z);
        let folds = self.folds.as_ref();
        let solve = |penalty| system.solve(&z, &self.sampled, folds, penalty, &self.progress);
        let solution = match first.or(penalty) {
            Some(penalty) => search::at_least(penalty, self.features, solve),
            None if self.features < self.sampled.len() => {
                search::best(self.features, |solution| self.error(solution, folds), solve)
            }
            None => {
                let gram = dual::gram(tiled::view(&z), &self.progress)?;
                search::at_least(self.on_sample(&gram, None)?.0.penalty, self.features, solve)
            }
        }?;
        Ok((scaling, z, solution))
    }

    /// The sums of all the rows, given the features `x` of the sampled ones.
    fn sums(&self, x: &Array2<f32>, settled: Option<Scaling>) -> Result<Sums<'_>, Error> {
        let mut sums = Sums::new(x, settled, &self.labels, self.folds.is_some());
        let add = |sums: &mut Sums, x, sampled: &[usize], others: &[usize]| {
            sums.add(x, sampled, &self.progress)?;
            others
                .chunks(BLOCK)
                .try_for_each(|rows| sums.add((self.fetch)(rows)?, rows, &self.progress))
        };
        let Some(folds) = &self.folds else {
            add(&mut sums, x.clone(), &self.sampled, &self.others)?;
            return Ok(sums);
        };
        let pick =
            |rows: &[usize], places: &[usize]| Vec::from_iter(places.iter().map(|&i| rows[i]));
        let [sampled, others] =
            [&self.sampled, &self.others].map(|rows| folds.split(rows.iter().copied()));
        for (sampled, others) in sampled.iter().zip(&others) {
            let x = select_rows(x.view(), sampled);
            add(&mut sums, x, &pick(&self.sampled, sampled), &pick(&self.others, others))?;
            sums.end_fold();
        }
        Ok(sums)
    }
}

/// Roughly the floating-point operations of solving for `n` rows, and leaving out the `m` sampled.
pub(super) fn solve_operations([n, m, f]: [f64; 3], folds: Option<&Folds>) -> f64 {
    match folds.map(|folds| folds.count() as f64) {
        None if n <= f => (n.powi(3) + m.powi(3)) / 3.0,
        None => f.powi(3) / 3.0 + m * f * f,
        Some(folds) if n <= f => n.powi(3) * (1.0 + folds.recip()),
        Some(folds) => (folds + 1.0) * f.powi(3) / 3.0,
    }
}

/// The same for a whole fit.
fn operations(
    params: &RidgeParams,
    rows: usize,
    sampled: usize,
    features: usize,
    folds: Option<&Folds>,
) -> f64 {
    let (n, m, f) = (rows as f64, sampled as f64, features as f64);
    let solve = |n: f64| solve_operations([n, m, f], folds);
    let trials = if params.penalty.is_none() { search::SOLVES as f64 } else { 0.0 };
    let last = if params.penalty.is_none() && rows == sampled { 0.0 } else { solve(n) };
    let grams = if rows == sampled { 1.0 } else { 2.0 };
    let weighing = if params.family.is_some() { grams * m * m * f + 1.5 * solve(m) } else { 0.0 };
    n * f * n.min(f) + trials * solve(m) + weighing + last
}

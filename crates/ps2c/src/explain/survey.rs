//! Measures every shapelet on the training series that a model keeps.

use ndarray::{Array2, ArrayView1, Axis};

use super::significance::lower_share;
use crate::features::shapelets::presence;
use crate::features::statistics::by_column;
use crate::{Error, Feature, Model};

/// The series surveyed are about this many, shared among the classes...
const SERIES: usize = 240;
/// ...but this many of each class, if the model has them.
const MIN_PER_CLASS: usize = 12;

pub(super) struct Survey<'a> {
    model: &'a Model,
    /// The class of each series surveyed, and its place among the model's examples.
    pub(super) members: Vec<(usize, usize)>,
    /// Members × shapelets.
    distances: Array2<f32>,
    /// Classes × columns: the class's mean minus that of the other classes' training series.
    gaps: Array2<f64>,
    /// Classes × columns: each column's share of what sets the class apart in the head.
    pub(super) importances: Array2<f64>,
}

/// How near one series is to one shapelet.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) class: usize,
    pub(super) example: usize,
    pub(super) distance: f64,
}

impl<'a> Survey<'a> {
    pub(super) fn new(model: &'a Model) -> Result<Self, Error> {
        let members = members(model);
        let examples = || members.iter().map(|member| member.1);
        let mut x = model.features.matrix(&model.record.examples, &Vec::from_iter(examples()))?;
        let all = Vec::from_iter(0..model.shapelets());
        let column = |&shapelet: &usize| {
            model
                .features
                .of_shapelet(shapelet)
                .find(|own| own.1 == Feature::Distance)
                .map(|own| own.0)
        };
        let distances = match all.iter().map(column).collect::<Option<Vec<_>>>() {
            Some(columns) => x.select(Axis(1), &columns),
            None => model.features.distances(&all, &model.record.examples, examples())?,
        };
        model.head.clip(&mut x);
        let gaps = gaps(model, &members, &x);
        Ok(Self {
            model,
            distances,
            importances: with_statistics(
                model,
                model.head.importances(model.has_examples().then_some(&gaps)),
            ),
            gaps,
            members,
        })
    }

    /// A shapelet's share of what sets a class apart, and whether the class has the shape more than
    /// the others do, by the feature that the head relies on most.
    pub(super) fn role(&self, class: usize, shapelet: usize) -> (f64, bool) {
        let (mut total, mut strongest, mut has) = (0.0, 0.0, None);
        for (column, feature) in self.model.features.of_shapelet(shapelet) {
            let at = [class, column];
            total += self.importances[at];
            if presence(feature) != 0.0 && self.importances[at] > strongest {
                strongest = self.importances[at];
                has = Some(presence(feature) * self.gaps[at] > 0.0);
            }
        }
        let nearer = || {
            let (own, others) = self.readings(class, shapelet);
            nearer_share(&own, &others) >= 0.5
        };
        (total, has.unwrap_or_else(|| total > 0.0 && nearer()))
    }

    /// The readings of a class and of all others, nearest first. The shapelet's source, which is at
    /// distance 0, is left out unless it is alone in its class.
    pub(super) fn readings(&self, class: usize, shapelet: usize) -> (Vec<Reading>, Vec<Reading>) {
        let source = self.model.source_example(shapelet);
        let distances: ArrayView1<'_, f32> = self.distances.column(shapelet);
        let mut readings: Vec<Reading> = (self.members.iter().zip(distances))
            .filter(|&(&(class, example), _)| {
                Some(example) != source || self.model.record.sizes[class] == 1
            })
            .map(|(&(class, example), &d)| Reading { class, example, distance: f64::from(d) })
            .collect();
        readings.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        readings.into_iter().partition(|reading| reading.class == class)
    }
}

pub(super) fn distances(readings: &[Reading]) -> Vec<f64> {
    readings.iter().map(|reading| reading.distance).collect()
}

/// The share of pairs in which the series of `own` is nearer than that of `others`, which is sorted.
pub(super) fn nearer_share(own: &[Reading], others: &[Reading]) -> f64 {
    lower_share(&distances(own), &distances(others))
}

fn members(model: &Model) -> Vec<(usize, usize)> {
    let all = (0..model.record.examples.len())
        .map(|example| (model.record.example_strata[example], example));
    evenly(model, all, (SERIES / model.classes().len()).max(MIN_PER_CLASS))
}

/// Of pairs of a class and a row, at most `quota` of each class, evenly spaced. They come by class.
pub(super) fn evenly(
    model: &Model,
    all: impl Iterator<Item = (usize, usize)>,
    quota: usize,
) -> Vec<(usize, usize)> {
    let mut by_class = vec![Vec::new(); model.classes().len()];
    all.for_each(|member| by_class[member.0].push(member));
    let evenly = |all: Vec<(usize, usize)>| {
        let taken = quota.min(all.len());
        (0..taken).map(move |k| all[k * all.len() / taken])
    };
    by_class.into_iter().flat_map(evenly).collect()
}

fn gaps(model: &Model, members: &[(usize, usize)], x: &Array2<f32>) -> Array2<f64> {
    let mut means = Array2::<f64>::zeros((model.classes().len(), x.ncols()));
    let mut rows = x.rows().into_iter();
    for class in members.chunk_by(|a, b| a.0 == b.0) {
        for row in rows.by_ref().take(class.len()) {
            let mut mean = means.row_mut(class[0].0);
            mean.zip_mut_with(&row, |mean, &value| *mean += f64::from(value) / class.len() as f64);
        }
    }
    let sizes: ndarray::Array1<f64> = model.record.sizes.iter().map(|&size| size as f64).collect();
    let (sums, all) = (sizes.dot(&means), sizes.sum());
    for (mut mean, size) in means.rows_mut().into_iter().zip(sizes) {
        let rest = (all - size).max(1.0);
        mean.zip_mut_with(&sums, |mean, sum| *mean -= (sum - size * *mean) / rest);
    }
    means
}

/// Adds the columns of any statistics, which get the trees' share of each class's.
fn with_statistics(model: &Model, importances: Array2<f64>) -> Array2<f64> {
    let Some(blend) = model.head.blend() else { return importances };
    let further = blend.forest().importances();
    let of_class = |(own, further): (ArrayView1<'_, f64>, ArrayView1<'_, f64>)| {
        let own = own.iter().map(|part| part * (1.0 - blend.share()));
        let all = Vec::from_iter(own.chain(by_column(&model.input, &further * blend.share())));
        let total = all.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        Vec::from_iter(all.into_iter().map(|part| part / total))
    };
    let rows = Vec::from_iter(importances.outer_iter().zip(further.outer_iter()).map(of_class));
    Array2::from_shape_fn((rows.len(), rows[0].len()), |(class, column)| rows[class][column])
}

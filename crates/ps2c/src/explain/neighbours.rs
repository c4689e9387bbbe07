//! The training series that are most like a series, as the model sees them.

use ndarray::{Array1, Array2, Axis, aview1};
use serde::Serialize;

use crate::{Error, Model};

/// A feature's gap counts for no more than this many deviations, as one freak value would swamp all.
const WIDEST_GAP: f32 = 3.0;

/// A training series that the model keeps. [`Explainer::examples`](super::Explainer::examples) has
/// its values.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Neighbour {
    /// The series, from 1.
    pub row: usize,
    /// Its id, if the model kept ids.
    pub id: Option<String>,
    /// Its class.
    pub label: String,
    /// The root mean square difference between the two series' features, in standard deviations.
    pub distance: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Neighbours {
    /// Examples × features.
    x: Array2<f32>,
    /// One over each feature's deviation.
    factors: Array1<f32>,
}

impl Neighbours {
    pub(super) fn new(model: &Model) -> Result<Self, Error> {
        // Row by row, on this thread: several may be waiting for it.
        let mut x = Array2::zeros((model.record.examples.len(), model.features.width()));
        for (mut row, series) in x.outer_iter_mut().zip(model.record.examples.iter()) {
            row.assign(&aview1(&model.features.main_row(series)?));
        }
        let deviations = if x.is_empty() { Array1::zeros(0) } else { x.std_axis(Axis(0), 0.0) };
        Ok(Self { factors: deviations.mapv(|d| if d > 1e-6 { d.recip() } else { 0.0 }), x })
    }

    /// The example of each of `classes` that is nearest to these `features`, if it has any.
    pub(super) fn nearest(
        &self,
        model: &Model,
        features: &[f32],
        classes: [usize; 2],
    ) -> Vec<Neighbour> {
        let distance = |example: usize| {
            let gaps = (&self.x.row(example) - &aview1(features)) * &self.factors;
            let squares =
                gaps.fold(0.0, |sum, gap| sum + f64::from(gap.abs().min(WIDEST_GAP)).powi(2));
            ((squares / features.len() as f64).sqrt(), example)
        };
        let of_class = |class: usize| {
            let members = (0..self.x.nrows()).filter(|&e| model.record.example_strata[e] == class);
            let (distance, example) = members.map(distance).min_by(|a, b| a.0.total_cmp(&b.0))?;
            let (row, label) = (
                model.record.example_rows[example] + 1,
                model.record.example_label(example).into(),
            );
            Some(Neighbour {
                row,
                id: model.record.examples.ids().map(|ids| ids[example].clone()),
                label,
                distance,
            })
        };
        classes.into_iter().filter_map(of_class).collect()
    }
}

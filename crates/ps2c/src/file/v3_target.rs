//! What format 3 adds for a regressor.

use ps2c_data::limits::MAX_TARGET;
use serde::{Deserialize, Serialize};

use super::v1::require;
use crate::prepare::Prepared;
use crate::tasks::FittedTask;
use crate::{Error, HeldOut, Model, Target};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredTarget {
    scale: [f64; 2],
    range: [f64; 2],
    edges: Vec<f64>,
    /// True values, each with its estimate while it was held out.
    pairs: Vec<[f64; 2]>,
    /// Its name.
    held_out: String,
    cases: usize,
    /// One for each example.
    examples: Vec<f64>,
}

impl StoredTarget {
    pub(super) fn new(model: &Model) -> Option<Self> {
        let Target { scale, range, edges, pairs, held_out, cases, .. } =
            model.task.target()?.clone();
        let examples = model.record.examples.targets().unwrap_or_default().to_vec();
        Some(Self { scale, range, edges, pairs, held_out: held_out.name().into(), cases, examples })
    }

    pub(super) fn give(stored: Option<Self>, mut model: Model) -> Result<Model, Error> {
        require(
            stored.is_some() == model.input.provenance.target.is_some(),
            "the target has no name",
        )?;
        let Some(Self { scale, range, edges, pairs, held_out, cases, examples }) = stored else {
            return Ok(model);
        };
        let mut numbers =
            scale.iter().chain(&range).chain(&edges).chain(pairs.as_flattened()).chain(&examples);
        let is_valid = numbers.all(|number| number.abs() <= 1e9 * MAX_TARGET)
            && scale[1] > 0.0
            && range[0] < range[1]
            && edges.len() + 1 == model.classes().len()
            && cases <= pairs.len();
        require(is_valid, "the target is out of range")?;
        let held_out = HeldOut::named(&held_out).ok_or_else(|| {
            Error::Damaged("the target has an unknown kind of held-out unit".into())
        })?;
        let name = model.input.provenance.target.clone().unwrap_or_default();
        model.task = FittedTask::Regression(Target {
            name,
            scale,
            moments: scale,
            range,
            edges,
            pairs,
            held_out,
            cases,
            is_optimistic: true,
        });
        let examples = (*model.record.examples).clone().with_targets(examples)?;
        model.record.examples = Prepared::restored(examples, model.bands());
        Ok(model)
    }
}

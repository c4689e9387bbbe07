//! The series of `ps2c_self_test`, and the answer to expect for it.

use ps2c::{Collection, Model, View};

use crate::Error;
use crate::export::Shape;
use crate::tables::{Tables, float};
use crate::task::{self, Expected};

/// About the standard deviation of a walk.
const WALK: f64 = 150.0;

/// As in `c/self_test.h`, given each channel's level and step.
fn series(scales: &[(f32, f32)], length: usize) -> Vec<Vec<f64>> {
    let (mut state, mut walks) = (1u32, vec![0; scales.len()]);
    let mut channels = vec![Vec::with_capacity(length); scales.len()];
    for _ in 0..length {
        for ((channel, walk), (level, step)) in channels.iter_mut().zip(&mut walks).zip(scales) {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            *walk += (state >> 24) as i32 - 128 - *walk / 8;
            channel.push(f64::from(level + step * *walk as f32));
        }
    }
    channels
}

/// As in `c/segments.h`.
fn fold(channels: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let middle = |all: &Vec<f64>| all[(all.len() - all.len() / 3) / 2..][..all.len() / 3].to_vec();
    let mean = |three: &[f64]| three.iter().sum::<f64>() / 3.0;
    let means = |all: &Vec<f64>| all.chunks_exact(3).map(mean).collect();
    channels.iter().map(middle).chain(channels.iter().map(means)).collect()
}

pub(crate) fn write(model: &Model, shape: &Shape, tables: &mut Tables) -> Result<(), Error> {
    // Far from the scale of training, features would be clipped, and the answer would hide faults.
    let stages = model.stages();
    let scale = |channel: usize| {
        let scale = stages.transform.scale(channel, View::Values);
        let (level, size) = match model.bands() {
            0 => (scale.mean(), scale.deviation()),
            _ => (0.0, 0.1),
        };
        let exponent = (size / WALK).log2().round().clamp(-100.0, 100.0);
        (level.clamp(-1e37, 1e37) as f32, 2f32.powi(exponent as i32))
    };
    let scales = Vec::from_iter((0..shape.channels).map(scale));
    let mut channels = series(&scales, shape.segment);
    if shape.folds {
        channels = fold(&channels);
    }
    let data = Collection::from_channels([channels]).map_err(ps2c::Error::from)?;
    let Expected { scores, answer, slacks } = task::expected(model, &data)?;
    tables.define("TEST_SLACK", float(slacks[0]));
    tables.define("TEST_ANSWER_SLACK", float(slacks[1]));
    tables.floats("test_levels", scales.iter().map(|scale| scale.0));
    tables.floats("test_steps", scales.iter().map(|scale| scale.1));
    tables.floats("test_scores", scores);
    tables.floats("test_answer", answer);
    Ok(())
}

//! Seeded inputs.

use std::io::Write;

use anyhow::{Context, Result};
use ps2c_data::{Annotation, Collection, Recording};
use ps2c_transform::{Frame, Shapelet};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const CLASSES: usize = 3;

/// Labelled series of three classes: a block, a rising ramp or a falling one, at a random place in
/// correlated noise. No function of the system's maths library is used, so the values are the
/// same everywhere.
pub fn generate(series: usize, points: usize, seed: u64) -> Result<Collection> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let width = (points / 4).max(1);
    let rows = (0..series).map(|row| {
        let start = rng.random_range(0..=points.saturating_sub(width));
        let mut noise = 0.0;
        let value = |time: usize| {
            noise = 0.8 * noise + rng.random_range(-0.5..0.5);
            let phase = (time as f64 - start as f64) / width as f64;
            let shapes = [1.0, 2.0 * phase, 2.0 - 2.0 * phase];
            noise + if (0.0..1.0).contains(&phase) { 1.5 * shapes[row % CLASSES] } else { 0.0 }
        };
        (0..points).map(value).collect::<Vec<_>>()
    });
    let labels = (0..series).map(|row| (row % CLASSES).to_string());
    Ok(Collection::from_rows(rows)?.with_labels(labels)?)
}

/// Series in which each channel is [generated](generate) on its own, with the same class.
pub fn multivariate(
    series: usize,
    channels: usize,
    points: usize,
    seed: u64,
) -> Result<Collection> {
    let each = (0..channels as u64).map(|channel| generate(series, points, seed + 2 * channel));
    let each = each.collect::<Result<Vec<_>, _>>()?;
    let rows = (0..series).map(|row| each.iter().map(move |data| data.series(row).channel(0)));
    let labels = each[0].labels().context("the generated series have no labels")?;
    Ok(Collection::from_channels(rows.map(Vec::from_iter))?.with_labels(labels.iter())?)
}

/// One recording of noise with so many annotated `events`, which are peaks `spacing` points apart.
pub fn with_events(events: usize, spacing: usize, seed: u64) -> Result<Collection> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let peak = |time: usize| 1.0 - (time % spacing).abs_diff(spacing / 2).min(8) as f64 / 8.0;
    let values = (0..events * spacing).map(|time| peak(time) + rng.random_range(-0.5..0.5));
    let mut recording = Recording::default();
    let middles = (0..events).map(|event| event * spacing + spacing / 2);
    recording.annotations = middles.map(|at| Annotation::on_points(at..at, "peak")).collect();
    Ok(Collection::from_rows([Vec::from_iter(values)])?.with_recordings(vec![recording])?)
}

/// `each` shapelets for every frame, with a threshold that some windows pass.
pub fn random_shapelets(frames: &[Frame], each: usize) -> Result<Vec<Shapelet>> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    let shapelet = |frame: Frame| {
        let values = (0..frame.length).map(|_| rng.random_range(-1.5..1.5)).collect();
        Ok(Shapelet::new(frame, values)?.with_threshold((frame.length as f32).sqrt())?)
    };
    frames.iter().flat_map(|&frame| std::iter::repeat_n(frame, each)).map(shapelet).collect()
}

/// Writes the first channel as UCR text, without rounding.
pub fn write_tsv(data: &Collection, mut out: impl Write) -> Result<()> {
    let labels = data.labels().context("the series have no labels")?;
    for (series, label) in data.iter().zip(labels.iter()) {
        write!(out, "{label}")?;
        for value in series.channel(0) {
            write!(out, "\t{value}")?;
        }
        writeln!(out)?;
    }
    Ok(out.flush()?)
}

//! Shares the shapelets among channels, views, windows and strata.

use ps2c_transform::Frame;
use rand::RngExt;

use super::frames::{dilated_frame, spread_windows};
use super::{Resolution, Training, channels};
use crate::params::Size;
use crate::progress::Callback;
use crate::random::{Unit, stream};
use crate::{Distance, Error, Scheme, View};

/// The number of windows when they are not given.
const AUTO_WINDOWS: usize = 12;
/// The share of the series that the widest dilated shapelet spans, when windows are not given.
const WIDEST: f64 = 0.7;
/// The weight of the activity, beside 1 for each other view.
const ACTIVITY: f64 = 0.5;
/// The transform works on this many shapelets of one frame at a time.
pub(crate) const BLOCK: usize = 16;
/// A block costs as much half empty as full, so once the shapelets fill this many they all do.
const ENOUGH_BLOCKS: usize = 24;

/// Where features are to come from.
pub(crate) struct Plan {
    /// Those that get any shapelets, each with its quota.
    pub(crate) resolutions: Vec<Resolution>,
    /// A weight for each channel. At least one is above 0.
    pub(crate) merits: Vec<f64>,
}

pub(crate) fn plan(training: &Training<'_>, progress: Callback<'_>) -> Result<Plan, Error> {
    let (params, strata) = (training.params, training.members.len());
    let grid = match params.scheme {
        Scheme::Sax => sax_grid(training),
        Scheme::Dilated => dilated_grid(training),
    };
    let samplers = if params.per_class { strata } else { 1 };
    let kept = params.shapelets.unwrap_or(params.patterns * samplers * grid.len());
    let total = kept.max(params.candidates.unwrap_or(0)).max(samplers);
    let points = |(resolution, _): &(Resolution, f64)| match params.scheme {
        Scheme::Sax => (resolution.window * params.max_pattern_length).min(training.length),
        Scheme::Dilated => resolution.frame.length,
    };
    // With both distances each sampled subsequence gives two shapelets, unless some are selected.
    let copies = if params.distance == Some(Distance::Both) { 2 } else { 1 };
    let selects = params.shapelets.is_some() && params.candidates > params.shapelets;
    params.check_head_size(Size {
        series: training.data.len(),
        classes: strata,
        shapelets: if selects { kept } else { kept * copies },
        candidates: total * copies,
        shapelet_points: grid.iter().map(points).max().unwrap_or(0),
        grouped: training.units.shared().is_some(),
    })?;
    let block = match params.scheme {
        Scheme::Sax => (total / grid.len()).max(1),
        Scheme::Dilated if total >= ENOUGH_BLOCKS * BLOCK => BLOCK,
        Scheme::Dilated => (total / grid.len()).clamp(1, BLOCK).next_power_of_two(),
    };

    // Systematic sampling: blocks fall at even steps along the cumulative weights.
    let merits = channels::merits(training, &grid, progress)?;
    let all_weight = merits.iter().sum::<f64>() * grid.iter().map(|entry| entry.1).sum::<f64>();
    let blocks = total.div_ceil(block) as f64;
    let mut reached = stream(params.seed, Unit::Plan).random_range(0.01..0.99);
    let (mut resolutions, mut given) = (Vec::new(), 0);
    for (channel, merit) in merits.iter().enumerate() {
        for (resolution, weight) in &grid {
            reached += blocks * merit * weight / all_weight;
            let end = (reached as usize * block).min(total);
            if end > given {
                let mut resolution = resolution.clone();
                resolution.frame.channel = channel;
                (resolution.number, resolution.slots) = (resolutions.len(), given..end);
                resolutions.push(resolution);
                given = end;
            }
        }
    }
    Ok(Plan { resolutions, merits })
}

/// The given windows, or ones that are evenly spaced in logarithm from 1 to `widest`.
fn windows(training: &Training<'_>, widest: f64) -> Vec<usize> {
    if !training.params.windows.is_empty() {
        return training.params.windows.clone();
    }
    spread_windows(widest, AUTO_WINDOWS)
}

/// The paper's A × Ω, with equal weights.
fn sax_grid(training: &Training<'_>) -> Vec<(Resolution, f64)> {
    let params = training.params;
    let mut grid = Vec::new();
    for &view in &training.views {
        for window in windows(training, training.length as f64 / params.max_pattern_length as f64) {
            let mut frame = Frame::new(1);
            frame.view = view;
            frame.normalised = params.distance == Some(Distance::Normalised);
            let alphabets = params.alphabets.iter();
            grid.extend(alphabets.map(|&alphabet| (Resolution::new(frame, alphabet, window), 1.0)));
        }
    }
    grid
}

/// Each view at each window, raw and normalised, weighted by the share of normalised shapelets.
fn dilated_grid(training: &Training<'_>) -> Vec<(Resolution, f64)> {
    let params = training.params;
    let length = params.shapelet_length.min(training.length / 2).max(2);
    let mut alphabets = params.alphabets.iter().cycle();
    let mut grid = Vec::new();
    for &view in &training.views {
        let windows = windows(training, WIDEST * ((training.length - 1) / (length - 1)) as f64);
        // A window that repeats has one index for all its shapelets.
        for repeats in windows.chunk_by(|a, b| a == b) {
            for (normalised, weight) in
                [(false, 1.0 - params.normalised), (true, params.normalised)]
            {
                let mut frame = dilated_frame(view, repeats[0], length, training.length);
                (frame.normalised, frame.padded) = (normalised, params.padded);
                let weight = weight * if view == View::Activity { ACTIVITY } else { 1.0 };
                let weight = weight * repeats.len() as f64;
                let alphabet = *alphabets.next().unwrap_or(&2);
                grid.push((Resolution::new(frame, alphabet, frame.dilation), weight));
            }
        }
    }
    grid.retain(|entry| entry.1 > 0.0);
    grid
}

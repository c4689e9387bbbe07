//! What all resolutions share: checked parameters, the scales, and the sample to index.

use std::collections::BTreeMap;
use std::ops::Range;

use ps2c_transform::{Scale, Scaling, Shapelet, Signal, Transform, Whitening};
use rayon::prelude::*;

use crate::prepare::Prepared;
use crate::series::{channels, check_magnitudes};
use crate::units::Strata;
use crate::weights::{Responses, TrainingSet};
use crate::{Error, Params, Scheme, Units, View};

/// However long the series, the sample has this many, if the data does.
const MIN_SERIES: f64 = 32.0;

pub(crate) struct Training<'a> {
    pub(crate) params: &'a Params,
    pub(crate) data: &'a Prepared<'a>,
    pub(crate) strata: Strata<'a>,
    pub(crate) responses: Responses,
    pub(crate) units: Units,
    /// The rows in which patterns are sought, stratum by stratum, shuffled within each.
    pub(crate) sample: Vec<usize>,
    /// Each stratum's part of `sample`. None is empty.
    pub(crate) members: Vec<Range<usize>>,
    /// The median length of the series.
    pub(crate) length: usize,
    /// Those of the parameters, with the plain view for a whitened one if there is only one channel.
    pub(crate) views: Vec<View>,
    whitening: Option<Whitening>,
    /// For each channel and view, the scale and the signal of each series of the sample.
    signals: BTreeMap<(usize, View), (Scale, Vec<Signal>)>,
}

impl<'a> Training<'a> {
    pub(crate) fn new(params: &'a Params, set: &'a TrainingSet<'a>) -> Result<Self, Error> {
        let (data, strata, responses) = (&set.series, Strata::from(&set.strata), set.responses);
        check_magnitudes(data)?;
        let mut lengths: Vec<usize> = data.iter().map(|series| series.len()).collect();
        let points: usize = lengths.iter().sum();
        let share = params.sample_points.map_or(1.0, |limit| limit as f64 / points as f64);
        let share = share.max(MIN_SERIES / data.len() as f64);
        let (sample, members) = strata.sample(share, params.seed);
        params.check_index_size(sample.iter().map(|&row| lengths[row]).sum(), data.channels())?;
        let length = *lengths.select_nth_unstable(data.len() / 2).1;

        let views = views(params, data.channels());
        let series = Vec::from_iter(sample.iter().map(|&row| channels(data.series(row))));
        let whitened = views.iter().any(|view| view.is_whitened());
        let whitening = whitened.then(|| Whitening::fit(&series)).transpose()?;
        let signals = (0..data.channels()).into_par_iter().flat_map(|channel| {
            let mix = |whitening: &Whitening| {
                series.iter().map(|series| whitening.channel(series, channel)).collect()
            };
            let mixed: Option<Result<Vec<_>, _>> = whitening.as_ref().map(mix);
            let (series, members) = (&series, &members);
            views.par_iter().map(move |&view| {
                let values: Vec<&[f64]> = match &mixed {
                    Some(mixed) if view.is_whitened() => {
                        mixed.as_ref().map_err(Clone::clone)?.iter().map(Vec::as_slice).collect()
                    }
                    _ => series.iter().map(|series| series[channel]).collect(),
                };
                let scaling = match params.scheme {
                    Scheme::Sax => Scaling::PerSeries,
                    _ if !view.is_of_changes() && level_is_nuisance(&values, members) => {
                        Scaling::Centred
                    }
                    _ => Scaling::Shared,
                };
                let scale = Scale::fit(scaling, view, values.iter().copied())?;
                let signals = values.iter().map(|values| Signal::new(values, view, scale));
                Ok(((channel, view), (scale, signals.collect::<Result<_, _>>()?)))
            })
        });
        let signals = signals.collect::<Result<_, Error>>()?;
        let units = Units::for_fit(data, &set.required);
        Ok(Self {
            params,
            data,
            strata,
            responses,
            units,
            sample,
            members,
            length,
            views,
            whitening,
            signals,
        })
    }

    /// The signal of each series of the sample.
    pub(super) fn signals(&self, channel: usize, view: View) -> &[Signal] {
        &self.signals[&(channel, view)].1
    }

    /// The stratum of a series of the sample.
    pub(super) fn stratum(&self, member: usize) -> usize {
        self.strata.of_row[self.sample[member]]
    }

    /// The transform of these shapelets, with the scale of every view.
    pub(crate) fn transform(&self, shapelets: Vec<Shapelet>) -> Result<Transform, Error> {
        let mut transform = Transform::new(shapelets, &self.params.features)?;
        for (&(channel, view), &(scale, _)) in &self.signals {
            transform = transform.with_scale(channel, view, scale);
        }
        Ok(transform.with_whitening(self.whitening.clone()))
    }
}

fn views(params: &Params, channels: usize) -> Vec<View> {
    let mut views = Vec::new();
    for &view in &params.views {
        let view = match view {
            View::Whitened if channels == 1 => View::Values,
            View::WhitenedDifferences if channels == 1 => View::Differences,
            view => view,
        };
        views.extend(Some(view).filter(|view| !views.contains(view)));
    }
    views
}

/// Whether the series' levels dwarf their shapes and yet say nothing of the stratum, as sensor
/// offsets do. Left in, they would be all that unnormalised shapelets see.
fn level_is_nuisance(sample: &[&[f64]], members: &[Range<usize>]) -> bool {
    fn mean_and_squares(values: &[f64]) -> (f64, f64) {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        (mean, values.iter().map(|value| (value - mean).powi(2)).sum())
    }
    let (mut levels, mut shape) = (Vec::new(), 0.0);
    for series in sample {
        let (level, squares) = mean_and_squares(series);
        levels.push(level);
        shape += squares / series.len() as f64;
    }
    let total = mean_and_squares(&levels).1;
    let within: f64 =
        members.iter().map(|stratum| mean_and_squares(&levels[stratum.clone()]).1).sum();
    // The F statistic of an analysis of variance, against a bar that chance rarely passes.
    let (between_df, within_df) = (members.len() - 1, sample.len() - members.len());
    let bar = 1.0 + 8.0 / (between_df as f64).sqrt();
    let telling = (total - within) * within_df as f64 >= bar * within * between_df as f64;
    total > 25.0 * shape && shape > 1e-26 * total && !telling
}

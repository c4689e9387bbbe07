//! What all resolutions share: checked parameters, the scales, and the sample to index.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use ps2c_transform::{Scale, Scaling, Shapelet, Signal, Transform, Whitening};
use rayon::prelude::*;

use super::sample::Sample;
use crate::prepare::Prepared;
use crate::series::{channels, check_magnitudes, pick};
use crate::units::{Case, Strata};
use crate::weights::{Responses, TrainingSet};
use crate::{Error, HeldOut, Params, Scheme, Units, View};

/// For each channel and view, the scale and the signal of each series of the whole sample.
type Signals = BTreeMap<(usize, View), (Scale, Vec<Signal>)>;

#[derive(Clone)]
pub(crate) struct Training<'a> {
    pub(crate) params: &'a Params,
    pub(crate) data: &'a Prepared<'a>,
    pub(crate) strata: Strata<'a>,
    pub(crate) responses: Responses,
    /// Whether the head is to be tested on held-out series.
    pub(crate) holds_out: bool,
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
    signals: Arc<Signals>,
    /// The place in `signals` of each series of `sample`.
    places: Vec<usize>,
    /// See [`Sample`] for these two.
    halves: Vec<Vec<usize>>,
    pub(crate) exposure: Vec<u8>,
}

impl<'a> Training<'a> {
    pub(crate) fn new(params: &'a Params, set: &'a TrainingSet<'a>) -> Result<Self, Error> {
        let (data, strata, responses) = (&set.series, Strata::from(&set.strata), set.responses);
        check_magnitudes(data)?;
        let units = Units::for_fit(data, &set.required);
        let Sample { rows: sample, members, halves, exposure } =
            Sample::draw(params, data, strata, &units, set.holds_out);
        let mut lengths: Vec<usize> = data.iter().map(|series| series.len()).collect();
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
        Ok(Self {
            signals: Arc::new(signals.collect::<Result<_, Error>>()?),
            holds_out: set.holds_out,
            places: Vec::from_iter(0..sample.len()),
            params,
            data,
            strata,
            responses,
            units,
            exposure,
            halves,
            sample,
            members,
            length,
            views,
            whitening,
        })
    }

    /// The same training with the sample narrowed to each of its halves, or else as it is.
    pub(crate) fn halves(&self) -> Vec<Cow<'_, Self>> {
        if self.halves.len() < 2 {
            return vec![Cow::Borrowed(self)];
        }
        let half = |places: &Vec<usize>| {
            let bound = |place: usize| places.partition_point(|&other| other < place);
            let members = self.members.iter().map(|all| bound(all.start)..bound(all.end)).collect();
            Cow::Owned(Self {
                sample: pick(&self.sample, places),
                members,
                places: places.clone(),
                ..self.clone()
            })
        };
        self.halves.iter().map(half).collect()
    }

    /// The number of series of each stratum in each half of the sample.
    pub(crate) fn searched(&self) -> Vec<Vec<usize>> {
        self.halves().iter().map(|half| half.members.iter().map(Range::len).collect()).collect()
    }

    /// Where each of some held-out `rows` came from, and the share of them that repeat no other.
    pub(crate) fn cases(&self, rows: &[usize]) -> (Vec<Case<'a>>, f64) {
        let (units, is_in_time) = (&self.units.of_series, self.units.kind().is_in_time());
        let case = |&row: &usize| {
            Case::of(
                self.data,
                row,
                self.strata.of_row[row],
                if is_in_time { units[row] } else { 0 },
            )
        };
        let distinct = match self.units.kind() {
            HeldOut::Series => {
                BTreeSet::from_iter(pick(units, rows)).len() as f64 / rows.len().max(1) as f64
            }
            _ => self.units.distinct_share,
        };
        (rows.iter().map(case).collect(), distinct)
    }

    /// The signal of each series of the sample.
    pub(super) fn signals(&self, channel: usize, view: View) -> Vec<&Signal> {
        let all = &self.signals[&(channel, view)].1;
        self.places.iter().map(|&place| &all[place]).collect()
    }

    /// The stratum of a series of the sample.
    pub(super) fn stratum(&self, member: usize) -> usize {
        self.strata.of_row[self.sample[member]]
    }

    /// The transform of these shapelets, with the scale of every view.
    pub(crate) fn transform(&self, shapelets: Vec<Shapelet>) -> Result<Transform, Error> {
        let mut transform = Transform::new(shapelets, &self.params.features)?;
        for (&(channel, view), &(scale, _)) in &*self.signals {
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

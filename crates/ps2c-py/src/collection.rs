//! Series, from NumPy arrays and back.

use std::collections::BTreeMap;

use numpy::{PyArray1, PyReadonlyArray3};
use ps2c::data::{Axis, Clock, Cutting, Provenance, Recording, Run, Span, mean_target};
use ps2c::{Cutter, HeldOut, Units};
use pyo3::prelude::*;

use crate::error::{in_keywords, raise};
use crate::excerpts;

/// A segment's recording, its first point and one past its last, and those in seconds.
type Place = (usize, usize, usize, Option<(f64, f64)>);

/// A copy of some series, which Python cannot change while the GIL is released.
#[pyclass(frozen, module = "ps2c._core")]
pub(crate) struct Collection(pub(crate) ps2c::Collection);

#[pymethods]
impl Collection {
    /// Each block has the axes series, channel and time. `places` are as their getter gives them.
    #[new]
    #[pyo3(signature = (blocks, labels, channel_names, ids, groups, weights, provenance, places=None, targets=None))]
    #[expect(clippy::too_many_arguments, reason = "Python passes all that a collection holds")]
    fn new(
        blocks: Vec<PyReadonlyArray3<'_, f64>>,
        labels: Option<Vec<String>>,
        channel_names: Option<Vec<String>>,
        ids: Option<Vec<String>>,
        groups: Option<Vec<String>>,
        weights: Option<Vec<f64>>,
        provenance: Option<&str>,
        places: Option<Vec<Place>>,
        targets: Option<Vec<f64>>,
    ) -> PyResult<Self> {
        let blocks: Vec<_> = blocks.iter().map(|block| block.as_array()).collect();
        let series = blocks.iter().flat_map(|block| block.outer_iter());
        let series = series.map(|series| Vec::from_iter(series.outer_iter().map(|c| c.to_vec())));
        let mut data = ps2c::Collection::from_channels(series).map_err(raise)?;
        if let Some(labels) = labels {
            data = data.with_labels(labels).map_err(raise)?;
        }
        if let Some(targets) = targets {
            data = data.with_targets(targets).map_err(raise)?;
        }
        if let Some(names) = channel_names {
            data = data.with_channel_names(names).map_err(raise)?;
        }
        if let Some(ids) = ids {
            data = data.with_ids(ids).map_err(raise)?;
        }
        if let Some(groups) = groups {
            data = data.with_groups(groups).map_err(raise)?;
        }
        if let Some(weights) = weights {
            data = data.with_weights(weights).map_err(raise)?;
        }
        if let Some(provenance) = provenance {
            data = data.with_provenance(Provenance::from_json(provenance).map_err(raise)?);
        }
        if let Some(places) = places {
            let spans = spans(&places, data.ids());
            data = data.with_spans(spans).map_err(raise)?;
        }
        Ok(Self(data))
    }

    /// The same with the seconds of each point, and notes. For a fit, they are brought to one rate.
    fn timed(&self, times: Vec<Vec<f64>>, for_fit: bool) -> PyResult<(Self, Vec<String>)> {
        let recording = |(mut times, series): (Vec<f64>, ps2c::data::Series<'_>)| {
            let mut recording = Recording::default();
            times.truncate(series.len());
            recording.clock = Some(Clock::Seconds { origin: 0.0, times });
            // The times of a file are never taken for a mere order.
            recording.file = (!for_fit).then(String::new);
            recording
        };
        let recordings = times.into_iter().zip(self.0.iter()).map(recording).collect();
        let data = self.0.clone().with_recordings(recordings).map_err(raise)?;
        if !for_fit {
            return Ok((Self(data), Vec::new()));
        }
        let mut cutter = Cutter::for_training(&Cutting::new(), &data).map_err(raise)?;
        let series = Self(cutter.cut(data).map_err(raise)?);
        Ok((series, cutter.notes().iter().map(in_keywords).collect()))
    }

    /// One series as a recording with a label or a target for each point. None is no label, and NaN no target.
    fn with_point_answers(&self, labels: Vec<Option<String>>, targets: Vec<f64>) -> PyResult<Self> {
        let (mut data, mut recording) = (self.0.clone(), Recording::default());
        // Padding at the end has been dropped.
        let length = data.max_length();
        let changes =
            (0..labels.len().min(length)).filter(|&at| at == 0 || labels[at] != labels[at - 1]);
        recording.runs = changes.map(|start| Run { start, label: labels[start].clone() }).collect();
        if !targets.is_empty() {
            recording.targets = targets.into_iter().take(length).collect();
            data = data
                .with_targets([mean_target(recording.targets.iter().copied())])
                .map_err(raise)?;
        }
        data.with_recordings(vec![recording]).map(Self).map_err(raise)
    }

    /// The excerpts of each recording, by its number in `places`.
    fn excerpts<'py>(&self, py: Python<'py>) -> BTreeMap<usize, Vec<excerpts::Taken<'py>>> {
        let mut all = BTreeMap::<_, Vec<_>>::new();
        for excerpt in self.0.excerpts() {
            all.entry(excerpt.recording).or_default().push(excerpts::to_python(py, excerpt));
        }
        all
    }

    /// The same with excerpts, each list of which is from the recording of the series at that row.
    fn with_excerpts(&self, given: BTreeMap<usize, Vec<excerpts::Given<'_>>>) -> Self {
        let (spans, mut all) = (self.0.spans().unwrap_or_default(), Vec::new());
        for (span, list) in given.iter().filter_map(|(&row, list)| Some((spans.get(row)?, list))) {
            all.extend(list.iter().map(|own| excerpts::from_python(span.recording, own)));
        }
        Self(self.0.clone().with_excerpts(all))
    }

    /// Series after series, and within one, channel after channel.
    fn values<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        let channels = self.0.iter().flat_map(|s| (0..s.channels()).map(move |c| s.channel(c)));
        PyArray1::from_vec(py, Vec::from_iter(channels).concat())
    }

    /// Notes on what would mislead a model that is fitted to these series, or its scores.
    #[getter]
    fn training_notes(&self) -> Vec<String> {
        ps2c::checks::for_fitting(&self.0).iter().map(crate::error::in_keywords).collect()
    }

    #[getter]
    fn lengths(&self) -> Vec<usize> {
        self.0.iter().map(|series| series.len()).collect()
    }

    #[getter]
    fn channels(&self) -> usize {
        self.0.channels()
    }

    #[getter]
    fn groups(&self) -> Option<&[String]> {
        self.0.groups()
    }

    /// For segments, the name of what a fit holds each out with.
    #[getter]
    fn units(&self) -> Option<Vec<String>> {
        let units = Some(Units::of(&self.0)).filter(|units| units.kind() != HeldOut::Series);
        Some(units?.names().map(String::from).collect())
    }

    #[getter]
    fn places(&self) -> Option<Vec<Place>> {
        let place = |Span { recording, points, times, .. }: &Span| {
            (
                *recording,
                points.start,
                points.end,
                times.as_ref().map(|times| (times.start, times.end)),
            )
        };
        Some(self.0.spans()?.iter().map(place).collect())
    }

    /// A note on the missing values that were filled.
    #[getter]
    fn filled(&self) -> Option<String> {
        ps2c::words::filled(self.0.missing())
    }

    #[getter]
    fn weights(&self) -> Option<&[f64]> {
        self.0.weights()
    }

    #[getter]
    fn targets(&self) -> Option<&[f64]> {
        self.0.targets()
    }

    /// As JSON, unless it says nothing.
    #[getter]
    fn provenance(&self) -> Option<String> {
        (*self.0.provenance() != Provenance::default()).then(|| self.0.provenance().to_json())
    }

    #[getter]
    fn rate(&self) -> Option<f64> {
        self.0.provenance().rate()
    }

    #[getter]
    fn axis(&self) -> Option<&[f64]> {
        match &self.0.provenance().axis {
            Some(Axis::Positions { values, .. }) => Some(values),
            _ => None,
        }
    }

    #[getter]
    fn channel_names(&self) -> Option<&[String]> {
        self.0.channel_names()
    }

    #[getter]
    fn channel_units(&self) -> &[String] {
        &self.0.provenance().units
    }

    #[getter]
    fn ids(&self) -> Option<&[String]> {
        self.0.ids()
    }

    /// The classes, and the place among them of each series' class.
    #[getter]
    fn labels(&self) -> Option<(&[String], &[usize])> {
        self.0.labels().map(|labels| (labels.classes(), labels.indices()))
    }
}

/// Each read counts its recordings from 0, so those of several reads are told apart by their ids.
fn spans(places: &[Place], ids: Option<&[String]>) -> Vec<Span> {
    let mut numbers = BTreeMap::new();
    let span = |(row, &(recording, start, end, times)): (usize, &Place)| {
        let (id, next) = (ids.and_then(|ids| ids.get(row)), numbers.len());
        let mut span = Span::default();
        span.recording = *numbers.entry((id, recording)).or_insert(next);
        (span.points, span.times) = (start..end, times.map(|(start, end)| start..end));
        span
    };
    places.iter().enumerate().map(span).collect()
}

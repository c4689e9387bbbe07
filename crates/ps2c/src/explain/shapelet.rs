//! One shapelet, in terms of the training data.

use ps2c_transform::Scaling;
use serde::Serialize;

use crate::Model;
use crate::discover::DrawnPattern;
use crate::features::shapelets::presence;
use crate::features::shapelets::span;

/// A shapelet: where it was cut from, and how series are compared with it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Shapelet {
    /// Its place in the model, as in the feature name `s12_distance`.
    pub index: usize,
    /// The training series that it was cut from, from 1.
    pub source_row: usize,
    /// That series' id, if the model kept ids.
    pub source_id: Option<String>,
    /// That series' class.
    pub source_label: String,
    /// The channel that it reads.
    pub channel: usize,
    /// Its first time point in the source series.
    pub start: usize,
    /// One past its last.
    pub end: usize,
    /// The source series from `start` to `end`, in the data's own units. It is empty if the model
    /// [keeps no series](Model::without_examples).
    pub values: Vec<f64>,
    /// What is compared: the [name](crate::View::name) of a view.
    pub view: &'static str,
    /// Whether each whole series is first centred on its own mean.
    pub series_centred: bool,
    /// Whether each whole series is then divided by its own standard deviation.
    pub series_scaled: bool,
    /// Whether subsequences are z-normalised, so that neither their offset nor their scale matters.
    pub normalised: bool,
    /// The number of time points that are averaged into each of `points`.
    pub smoothing: usize,
    /// The time from one of `points` to the next.
    pub dilation: usize,
    /// The view of `values` that windows are compared with: smoothed, thinned and scaled.
    pub points: Vec<f32>,
    /// The pattern that led to it, unless its position was drawn at random.
    pub pattern: Option<Pattern>,
    /// With a linear head, what each class's score gains when a series matches it better by one
    /// standard deviation, in the order of [`Model::classes`]. For a regressor, what its prediction
    /// gains.
    pub weights: Option<Vec<f64>>,
}

/// A run of SAX symbols that is more common in some classes than in others.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pattern {
    /// The symbols, with `a` for the lowest.
    pub symbols: String,
    /// α: the number of symbols to choose from.
    pub alphabet: usize,
    /// ω: the PAA window size, which is the number of time points for each symbol.
    pub window: usize,
    /// The χ² statistic of the contingency table of class against presence of the pattern.
    pub chi2: f64,
    /// How many series of each class hold it, in the order of [`Model::classes`].
    pub support: Vec<Support>,
}

/// How common a pattern is in one class.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Support {
    /// The class.
    pub label: String,
    /// Its series that hold the pattern.
    pub series: usize,
    /// Its series that were searched: a sample of the training set.
    pub of: usize,
}

impl Shapelet {
    pub(super) fn of(model: &Model, index: usize) -> Self {
        let (shapelet, origin) =
            (&model.features.transform.shapelets()[index], &model.features.origins[index]);
        let (frame, example) = (shapelet.frame(), model.source_example(index));
        let source =
            example.map(|example| model.record.examples.series(example).channel(frame.channel));
        let times = span(frame, origin.length, origin.window);
        let scaling = model.features.transform.scale(frame.channel, frame.view).scaling();
        Self {
            index,
            source_row: origin.row + 1,
            source_id: model
                .record
                .examples
                .ids()
                .zip(example)
                .map(|(ids, example)| ids[example].clone()),
            source_label: model.classes()[origin.class].clone(),
            channel: frame.channel,
            start: times.start,
            end: times.end,
            values: source.map(|source| source[times].to_vec()).unwrap_or_default(),
            view: frame.view.name(),
            series_centred: scaling != Scaling::Shared,
            series_scaled: scaling == Scaling::PerSeries,
            normalised: frame.normalised,
            smoothing: frame.smoothing,
            dilation: frame.dilation,
            points: shapelet.values().to_vec(),
            pattern: origin
                .pattern
                .as_ref()
                .map(|pattern| Pattern::of(model, pattern, origin.half)),
            weights: weights(model, index),
        }
    }
}

fn weights(model: &Model, shapelet: usize) -> Option<Vec<f64>> {
    let weights = model.head.ridge()?.weights();
    let of_output = |output: usize| -> f64 {
        let own = model.features.of_shapelet(shapelet);
        own.map(|(column, feature)| presence(feature) * f64::from(weights[[output, column]])).sum()
    };
    Some(
        model
            .output_scales()
            .into_iter()
            .enumerate()
            .map(|(output, scale)| scale * of_output(output))
            .collect(),
    )
}

impl Pattern {
    fn of(model: &Model, pattern: &DrawnPattern, half: usize) -> Self {
        let searched = &model.record.searched[half];
        let classes = model.classes().iter().zip(searched);
        let mut support: Vec<_> =
            classes.map(|(label, &of)| Support { label: label.clone(), series: 0, of }).collect();
        pattern.support.iter().for_each(|&(class, series)| support[class].series = series);
        Self {
            symbols: ps2c_sax::spell(&pattern.symbols),
            alphabet: pattern.alphabet,
            window: pattern.window,
            chi2: pattern.quality * searched.iter().map(|&n| n as f64).sum::<f64>(),
            support,
        }
    }
}

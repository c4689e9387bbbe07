//! Format 1. These structs are the format: once released, they never change.

use ndarray::Array2;
use ps2c_data::Labels;
use ps2c_data::limits::MAX_VALUES;
use ps2c_learn::{Forest, Ridge, RidgeParts, Tree, TreeParts};
use ps2c_transform::{Frame, Scale, Scaling, Shapelet, Transform};
use serde::{Deserialize, Serialize};

use crate::discover::{DrawnPattern, Origin};
use crate::features::Features;
use crate::heads::FittedHead;
use crate::prepare::{Input, Prepared};
use crate::record::Record;
use crate::series::{channels, check_magnitudes};
use crate::tasks::FittedTask;
use crate::{Collection, Error, Model, Params, View};

/// Views and scalings are stored as their places in these lists. Format 1 has the first two views.
pub(super) const VIEWS: [View; 5] =
    [View::Values, View::Differences, View::Activity, View::Whitened, View::WhitenedDifferences];
const SCALINGS: [Scaling; 3] = [Scaling::Shared, Scaling::Centred, Scaling::PerSeries];

/// What a later format may say about the body.
#[derive(Default)]
pub(super) struct Later {
    /// The training series of weight 0.
    pub(super) left_out: usize,
    /// If the body has no examples: the class and the length of each shapelet's source.
    pub(super) sources: Option<Vec<(usize, usize)>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Body {
    preset: String,
    /// Names and values as text, so that a new parameter needs no new format.
    params: Vec<(String, String)>,
    classes: Vec<StoredClass>,
    lengths: (usize, usize),
    channel_names: Option<Vec<String>>,
    examples: Vec<StoredExample>,
    /// For each channel and each of the first two `VIEWS`.
    scales: Vec<[StoredScale; 2]>,
    shapelets: Vec<StoredShapelet>,
    head: StoredHead,
}

/// A scaling, a mean and a deviation.
pub(super) type StoredScale = (usize, f64, f64);

pub(super) fn store_scale(scale: Scale) -> StoredScale {
    (code(&SCALINGS, scale.scaling()), scale.mean(), scale.deviation())
}

pub(super) fn load_scale((scaling, mean, deviation): StoredScale) -> Result<Scale, Error> {
    Ok(Scale::new(decode(&SCALINGS, scaling)?, mean, deviation)?)
}

#[derive(Serialize, Deserialize)]
struct StoredClass {
    label: String,
    series: usize,
    sampled: usize,
}

#[derive(Serialize, Deserialize)]
struct StoredExample {
    row: usize,
    class: usize,
    id: Option<String>,
    channels: Vec<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
struct StoredShapelet {
    channel: usize,
    view: usize,
    smoothing: usize,
    step: usize,
    dilation: usize,
    normalised: bool,
    padded: bool,
    values: Vec<f32>,
    threshold: f32,
    home: f32,
    row: usize,
    window: usize,
    pattern: Option<StoredPattern>,
}

#[derive(Serialize, Deserialize)]
struct StoredPattern {
    symbols: Vec<u8>,
    alphabet: usize,
    window: usize,
    quality: f64,
    support: Vec<(usize, usize)>,
}

#[derive(Serialize, Deserialize)]
enum StoredHead {
    Ridge {
        means: Vec<f64>,
        deviations: Vec<f64>,
        weights: Vec<f32>,
        intercepts: Vec<f64>,
        temperature: f64,
        penalty: f64,
        leave_one_out_error: f64,
    },
    Forest {
        class_weights: Vec<f64>,
        trees: Vec<StoredTree>,
    },
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredTree {
    nodes: Vec<u32>,
    splits: Vec<(u32, f32)>,
    counts: Vec<(u32, u32)>,
}

impl From<&Tree> for StoredTree {
    fn from(tree: &Tree) -> Self {
        let TreeParts { nodes, splits, counts } = tree.to_parts();
        Self { nodes, splits, counts }
    }
}

impl From<StoredTree> for TreeParts {
    fn from(StoredTree { nodes, splits, counts }: StoredTree) -> Self {
        Self { nodes, splits, counts }
    }
}

pub(super) fn require(holds: bool, fault: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::Damaged(fault.into())) }
}

/// The padding of a series grows with this ratio, so a huge one would exhaust memory.
pub(super) fn check_spacing(frame: Frame) -> Result<(), Error> {
    require(frame.dilation / 1024 <= frame.step, "a frame's dilation is too large for its step")
}

/// A value that is not listed gets a code that loading refuses.
pub(super) fn code<T: PartialEq>(list: &[T], value: T) -> usize {
    list.iter().take_while(|&item| *item != value).count()
}

pub(super) fn decode<T: Copy>(list: &[T], code: usize) -> Result<T, Error> {
    list.get(code).copied().ok_or_else(|| Error::Damaged(format!("unknown code {code}")))
}

impl Body {
    pub(super) fn new(model: &Model) -> Self {
        let (params, examples, transform) =
            (&model.params, &model.record.examples, &model.features.transform);
        let class = |class: usize| StoredClass {
            label: model.classes()[class].clone(),
            series: model.record.sizes[class],
            sampled: model.record.sample_sizes[class],
        };
        let example = |index: usize| StoredExample {
            row: model.record.example_rows[index],
            class: model.record.example_strata[index],
            id: examples.ids().map(|ids| ids[index].clone()),
            channels: channels(examples.series(index)).into_iter().map(<[f64]>::to_vec).collect(),
        };
        let scales =
            |channel| [0, 1].map(|view| store_scale(transform.scale(channel, VIEWS[view])));
        let shapelets = transform.shapelets().iter().zip(&model.features.origins);
        Self {
            preset: params.preset.name().into(),
            params: params
                .saved_values()
                .into_iter()
                .map(|(name, value)| (name.into(), value))
                .collect(),
            classes: (0..model.classes().len()).map(class).collect(),
            lengths: model.input.lengths.clone().into_inner(),
            channel_names: examples.channel_names().map(<[String]>::to_vec),
            examples: (0..examples.len()).map(example).collect(),
            scales: (0..examples.channels()).map(scales).collect(),
            shapelets: shapelets.map(StoredShapelet::new).collect(),
            head: StoredHead::new(&model.head),
        }
    }

    /// What a `later` format adds is checked with it, and `complete` gets the features and the
    /// number of channels.
    pub(super) fn into_model(
        self,
        Later { left_out, sources }: Later,
        complete: impl FnOnce(Features, usize) -> Result<Features, Error>,
    ) -> Result<Model, Error> {
        // A parameter that the file does not name is one that its release did not have.
        let mut params = Params::new(self.preset.parse()?).shapelets_alone().bands(0);
        self.params.iter().try_for_each(|(name, value)| params.set(name, value))?;
        params.check()?;
        let classes: Vec<String> = self.classes.iter().map(|class| class.label.clone()).collect();
        let counted = |class: &StoredClass| {
            (1..=class.series).contains(&class.sampled) && u32::try_from(class.series).is_ok()
        };
        require(self.classes.iter().all(counted), "a class has an impossible size")?;
        let sample_sizes: Vec<usize> = self.classes.iter().map(|class| class.sampled).collect();
        let examples = self.examples(&classes, sources.is_some())?;
        check_magnitudes(&examples)?;
        let example_rows: Vec<usize> = self.examples.iter().map(|example| example.row).collect();
        let series: usize = self.classes.iter().map(|class| class.series).sum();
        require(example_rows.is_sorted_by(|a, b| a < b), "the examples are out of order")?;
        require(
            example_rows.iter().all(|&row| row < series.saturating_add(left_out)),
            "an example has an unknown row",
        )?;
        let (shortest, longest) = self.lengths;
        let covered = examples.iter().all(|series| (shortest..=longest).contains(&series.len()));
        require(
            covered && (1..=longest).contains(&shortest) && longest <= MAX_VALUES,
            "the lengths do not cover the examples",
        )?;

        let (mut shapelets, mut origins) = (Vec::new(), Vec::new());
        for (index, stored) in self.shapelets.into_iter().enumerate() {
            let kept = example_rows.binary_search(&stored.row).ok();
            let kept = kept.map(|at| (self.examples[at].class, examples.series(at).len()));
            let source = kept.or_else(|| sources.as_ref()?.get(index).copied()).filter(|source| {
                source.0 < classes.len() && stored.window < source.1 && source.1 <= longest
            });
            let source = source.filter(|_| stored.row < series.saturating_add(left_out));
            let source = source.ok_or(Error::Damaged("a source is missing".into()))?;
            require(stored.channel < examples.channels(), "a shapelet has an unknown channel")?;
            let (shapelet, origin) = stored.into_parts(&sample_sizes, source)?;
            shapelets.push(shapelet);
            origins.push(origin);
        }
        require(!shapelets.is_empty(), "there are no shapelets")?;
        require(self.scales.len() == examples.channels(), "a channel has no scale")?;
        let mut transform = Transform::new(shapelets, &params.features)?;
        for (channel, scales) in self.scales.into_iter().enumerate() {
            for (view, scale) in VIEWS.into_iter().zip(scales) {
                transform = transform.with_scale(channel, view, load_scale(scale)?);
            }
        }
        let features = complete(Features::new(transform, origins), examples.channels())?;
        Ok(Model {
            head: self.head.into_head(&params, features.width())?,
            params,
            input: Input {
                provenance: Default::default(),
                spectrogram: None,
                lengths: shortest..=longest,
            },
            features,
            task: FittedTask::Classification(Default::default()),
            familiarity: None,
            record: Record {
                format_version: 1,
                strata: classes,
                sizes: self.classes.iter().map(|class| class.series).collect(),
                searched: vec![sample_sizes.clone()],
                sample_sizes,
                left_out,
                examples: Prepared::restored(examples, 0),
                witnesses: vec![false; example_rows.len()],
                example_rows,
                example_strata: self.examples.iter().map(|example| example.class).collect(),
            },
        })
    }

    fn examples(&self, classes: &[String], were_dropped: bool) -> Result<Collection, Error> {
        let stored = &self.examples;
        let named = |examples: Collection| match &self.channel_names {
            Some(names) => Ok(examples.with_channel_names(names)?),
            None => Ok::<_, Error>(examples),
        };
        if were_dropped {
            let distinct = Labels::new(classes)?.classes() == classes;
            require(stored.is_empty() && distinct, "the classes are repeated or out of order")?;
            let blank = Collection::from_channels([vec![[0.0]; self.scales.len()]])?;
            return Ok(named(blank)?.select(&[]));
        }
        let mut values = stored.iter().flat_map(|example| &example.channels).flatten();
        require(values.all(|value| value.is_finite()), "an example is not finite")?;
        require(stored.iter().all(|e| e.class < classes.len()), "an example has an unknown class")?;
        let mut examples = Collection::from_channels(stored.iter().map(|e| &e.channels))?
            .with_labels(stored.iter().map(|example| &classes[example.class]))?;
        let complete = examples.labels().is_some_and(|labels| labels.classes() == classes);
        require(complete, "the classes are repeated, out of order or without examples")?;
        if let Some(ids) = stored.iter().map(|e| e.id.as_ref()).collect::<Option<Vec<_>>>() {
            examples = examples.with_ids(ids)?;
        }
        named(examples)
    }
}

impl StoredShapelet {
    fn new((shapelet, origin): (&Shapelet, &Origin)) -> Self {
        let Frame { channel, view, smoothing, step, dilation, normalised, padded, .. } =
            shapelet.frame();
        let pattern = origin.pattern.clone().map(|pattern| {
            let DrawnPattern { symbols, alphabet, window, quality, support } = pattern;
            StoredPattern { symbols, alphabet, window, quality, support }
        });
        let (view, values, threshold) =
            (code(&VIEWS, view), shapelet.values().to_vec(), shapelet.threshold());
        let Origin { row, window, .. } = *origin;
        Self {
            channel,
            view,
            smoothing,
            step,
            dilation,
            normalised,
            padded,
            values,
            threshold,
            home: shapelet.home(),
            row,
            window,
            pattern,
        }
    }

    fn into_parts(
        self,
        sample_sizes: &[usize],
        (class, length): (usize, usize),
    ) -> Result<(Shapelet, Origin), Error> {
        let mut frame = Frame::new(self.values.len());
        (frame.channel, frame.view) = (self.channel, decode(&VIEWS, self.view)?);
        (frame.smoothing, frame.step, frame.dilation) = (self.smoothing, self.step, self.dilation);
        (frame.normalised, frame.padded) = (self.normalised, self.padded);
        check_spacing(frame)?;
        let shapelet = Shapelet::new(frame, self.values)?
            .with_threshold(self.threshold)?
            .with_home(self.home)?;
        let pattern = self.pattern.map(|pattern| {
            let StoredPattern { symbols, alphabet, window, quality, support } = pattern;
            let held = |&(class, count): &(usize, usize)| {
                sample_sizes.get(class).is_some_and(|&size| count <= size)
            };
            let valid = symbols.iter().all(|&symbol| usize::from(symbol) < alphabet)
                && (0.0..=1.0).contains(&quality)
                && support.iter().all(held);
            require(valid, "a pattern is malformed")?;
            Ok::<_, Error>(DrawnPattern { symbols, alphabet, window, quality, support })
        });
        Ok((
            shapelet,
            Origin {
                row: self.row,
                class,
                length,
                window: self.window,
                half: 0,
                pattern: pattern.transpose()?,
            },
        ))
    }
}

impl StoredHead {
    fn new(head: &FittedHead) -> Self {
        match (head.ridge(), head.forest()) {
            (Some(ridge), _) => Self::Ridge {
                means: ridge.means().to_vec(),
                deviations: ridge.deviations().to_vec(),
                weights: ridge.weights().iter().copied().collect(),
                intercepts: ridge.intercepts().to_vec(),
                temperature: ridge.temperature(),
                penalty: ridge.penalty(),
                leave_one_out_error: ridge.leave_one_out_error(),
            },
            (None, forest) => Self::Forest {
                class_weights: forest
                    .iter()
                    .flat_map(|forest| forest.class_weights())
                    .copied()
                    .collect(),
                trees: forest
                    .iter()
                    .flat_map(|forest| forest.trees())
                    .map(StoredTree::from)
                    .collect(),
            },
        }
    }

    fn into_head(self, params: &Params, width: usize) -> Result<FittedHead, Error> {
        let is_ridge = matches!(self, Self::Ridge { .. });
        require(is_ridge == params.head.is_linear(), "the head is not the one named")?;
        Ok(match self {
            Self::Ridge {
                means,
                deviations,
                weights,
                intercepts,
                temperature,
                penalty,
                leave_one_out_error,
            } => FittedHead::from(
                Ridge::from_parts(RidgeParts {
                    weights: Array2::from_shape_vec((intercepts.len(), width), weights)
                        .map_err(|_| Error::Damaged("the ridge has the wrong size".into()))?,
                    means,
                    deviations,
                    intercepts,
                    temperature,
                    penalty,
                    leave_one_out_error,
                })?
                .with_clip(params.clip)?,
            ),
            Self::Forest { class_weights, trees } => {
                let parts = trees.into_iter().map(TreeParts::from);
                FittedHead::from(Forest::from_parts(width, class_weights, parts)?)
            }
        })
    }
}

//! The parameters: one table, from which the builder, the flags and the Python arguments come.

mod amount;
mod check;
mod choices;
mod given;
mod presets;
mod size;
mod text;
mod weighting;

pub use choices::{Distance, Head, Preset, Sampling, Scheme};

pub(crate) use self::amount::Amount;
use self::given::Given;
pub(crate) use self::size::Size;
use self::text::Text;
pub(crate) use self::weighting::Weighting;
use crate::{ClassWeight, Error, Feature, View};

/// The description of a parameter, for building an interface around [`Params::set`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, which is also that of its method on [`Params`].
    pub name: &'static str,
    /// Its purpose and range.
    pub help: &'static str,
}

macro_rules! parameters {
    ($($(#[doc = $doc:literal])+ $name:ident: $kind:ty $(as $argument:ty)?,)*) => {
        /// The parameters of a [`Model`](crate::Model). Start from a [`Preset`], change what you
        /// need, and call [`fit`](Self::fit). [`values`](Self::values) lists a preset's values.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Params {
            pub(crate) preset: Preset,
            pub(crate) given: Given,
            $(pub(crate) $name: $kind,)*
        }

        impl Params {
            /// Every parameter.
            pub const PARAMETERS: &[Parameter] = &[
                $(Parameter { name: stringify!($name), help: concat!($($doc),+).trim_ascii() },)*
            ];

            $(
                $(#[doc = $doc])+
                #[must_use]
                pub fn $name(mut self, value: parameters!(@argument $kind $(, $argument)?)) -> Self {
                    self.$name = value.into();
                    self.given.note(stringify!($name));
                    self
                }
            )*

            /// Sets a parameter from text, as a flag would: `set("alphabets", "2-8")`. A name may
            /// have `-` for `_`. Ranges are checked by [`check`](Self::check).
            pub fn set(&mut self, name: &str, value: &str) -> Result<(), Error> {
                match name.replace('-', "_").as_str() {
                    $(stringify!($name) => self.$name = text::parse(stringify!($name), value)?,)*
                    _ => return Err(Error::UnknownParameter(name.into())),
                }
                self.given.note(name);
                Ok(())
            }

            /// Each parameter's name and value, in the form that [`set`](Self::set) takes.
            pub fn values(&self) -> Vec<(&'static str, String)> {
                vec![$((stringify!($name), self.$name.write())),*]
            }
        }
    };
    (@argument $kind:ty) => { $kind };
    (@argument $kind:ty, $argument:ty) => { $argument };
}

parameters! {
    /// The seed of every random choice.
    seed: u64,
    /// The classifier or regressor that learns from the features: ridge, discriminant, extra-trees or
    /// tree. For regression, every preset has the ridge.
    head: Head,
    /// The number of shapelets, 1 to 100,000. With none, each sampler gives as many as `patterns`.
    shapelets: Option<usize> as impl Into<Option<usize>>,
    /// K: the patterns drawn from each sampler at each resolution, 1 to 10,000. It sets the
    /// number of shapelets when `shapelets` and `candidates` are none.
    patterns: usize,
    /// Sample this many shapelets, up to 100,000, and keep the most useful. With none, or no more
    /// than `shapelets`, all are kept.
    candidates: Option<usize> as impl Into<Option<usize>>,
    /// How the places of shapelets are drawn: patterns, fuzzy (one symbol may differ) or uniform.
    sampling: Sampling,
    /// Whether each class has its own sampler, against the rest. Every class then gets a shapelet
    /// (or a candidate), even if that takes more than `shapelets`.
    per_class: bool,
    /// How series become words and patterns become shapelets: sax (the paper's way) or dilated.
    scheme: Scheme,
    /// The distance of the sax scheme: raw (Euclidean), normalised (between z-normalised windows) or
    /// both, which makes two shapelets of each one sampled. None is raw in the sax scheme, and the
    /// only value for the dilated scheme, which has `normalised` instead.
    distance: Option<Distance> as impl Into<Option<Distance>>,
    /// A: the alphabet sizes, each 2 to 26. The sax scheme pairs each with each window, and the
    /// dilated scheme takes them in turn.
    alphabets: Vec<usize> as impl Into<Vec<usize>>,
    /// Ω: the numbers of time points that a symbol stands for, each 1 to 1,000,000. With auto (an
    /// empty list) they are spread from 1 to what the series' length allows.
    windows: Vec<usize> as impl Into<Vec<usize>>,
    /// The fewest symbols in a pattern, 1 to `max_pattern_length`.
    min_pattern_length: usize,
    /// l_max: the most symbols in a pattern, up to 64.
    max_pattern_length: usize,
    /// s_min: the least quality (χ² divided by the number of series) of a pattern, 0 to 1.
    min_quality: f64,
    /// τ: a pattern of quality q is drawn with weight q^(1/τ). Above 0; lower is greedier.
    temperature: f64,
    /// Patterns are sought in a stratified sample of about this many time points (at least 1), but of
    /// no fewer than 32 series, and 4 of each class. With none, they are sought in every series.
    sample_points: Option<usize> as impl Into<Option<usize>>,
    /// For sound and vibration: replaces each channel with the log energies of so many frequency
    /// bands over time, up to 128. 0 is none, and auto is 16 for sound at 4,000 Hz or more.
    bands: Amount as usize,
    /// What shapelets are cut from: a list of values, differences, activity, whitened and
    /// whitened-differences. The last two need several channels.
    views: Vec<View> as impl Into<Vec<View>>,
    /// The points in a shapelet of the dilated scheme, 2 to 64. Short series get fewer.
    shapelet_length: usize,
    /// The share of the dilated scheme's shapelets that compare normalised windows, 0 to 1.
    normalised: f64,
    /// Whether the dilated scheme's shapelets may hang over the ends of a series.
    padded: bool,
    /// What is measured for each shapelet: a list of distance, farthest, strength and drift.
    features: Vec<Feature> as impl Into<Vec<Feature>>,
    /// The most patterns whose counts are features, up to 10,000. Auto is 3 for every 5 shapelets
    /// if `features` has all four, and otherwise 0. The tree head takes none.
    counts: Amount as usize,
    /// The most means over parts of a series that are features, up to 10,000. Auto is half the auto
    /// of `counts`. The tree head takes none.
    levels: Amount as usize,
    /// The most plain statistics, such as a channel's mean or its deviation, that trees read beside a
    /// linear head, up to 1,000. They are kept only if they help on series that are held out. Auto
    /// is 32 if `features` has all four, and otherwise 0.
    statistics: Amount as usize,
    /// The most deviations from its mean that a feature counts for in a linear head, 0.1 to
    /// 1,000,000. With none there is no limit. For a target, the presets' limit is 4.
    clip: Option<f64> as impl Into<Option<f64>>,
    /// A linear head weighs families of this many neighbouring features, at least 1, by what they
    /// tell of the classes. With none, all weigh the same.
    family: Option<usize> as impl Into<Option<usize>>,
    /// How training series are weighted in the head: uniform, balanced between classes, or by label,
    /// as in worn=3,new=1.
    class_weight: Weighting as ClassWeight,
    /// The number of trees of the extra-trees head, 1 to 100,000.
    trees: usize,
    /// The greatest depth of the tree head, at least 1. With none there is no limit.
    max_depth: Option<usize> as impl Into<Option<usize>>,
    /// For events: chooses the threshold that gives at most so many false alarms an hour on held-out
    /// recordings. With none, it chooses the threshold with the best F1.
    false_alarms: Option<f64> as impl Into<Option<f64>>,
}

impl Params {
    /// The preset that these parameters started from.
    pub fn preset(&self) -> Preset {
        self.preset
    }

    /// The head that these parameters name.
    pub fn chosen_head(&self) -> Head {
        self.head
    }

    /// Whether the head is linear, as a [fit in parts](Self::fit_parts) needs.
    pub fn is_linear(&self) -> bool {
        self.head.is_linear()
    }

    /// Whether `auto` adds other families to the shapelets. Whoever narrows the shapelets' own
    /// features gets no others unasked.
    fn adds_families(&self) -> bool {
        self.features.len() == Feature::ALL.len()
    }

    /// The most counts and the most levels, beside so many `shapelets`.
    pub(crate) fn summaries(&self, shapelets: usize) -> [usize; 2] {
        let beside = if self.adds_families() { shapelets.min(10_000) } else { 0 };
        [(self.counts, 6), (self.levels, 3)].map(|(amount, share)| match amount {
            _ if self.head.has_rules() => 0,
            Amount::Auto => beside * share / 10,
            Amount::Given(most) => most,
        })
    }

    /// The most statistics that trees may read.
    pub(crate) fn most_statistics(&self) -> usize {
        match self.statistics {
            _ if !self.is_linear() => 0,
            Amount::Auto if self.adds_families() => 32,
            Amount::Auto => 0,
            Amount::Given(most) => most,
        }
    }

    /// Whether `distance` differs from the preset's.
    fn changes_distance(&self) -> bool {
        self.distance != Self::new(self.preset).distance
    }

    /// The [`values`](Self::values) for a model file. They name the parameters that came with format 4
    /// only if those were changed, so that a model from an earlier format is saved with the same ones.
    pub(crate) fn saved_values(&self) -> Vec<(&'static str, String)> {
        let mut values = self.values();
        values.retain(|&(name, _)| name != "distance" || self.changes_distance());
        values.retain(|&(name, _)| name != "false_alarms" || self.false_alarms.is_some());
        values
    }

    /// One parameter's value, in the form that [`set`](Self::set) takes.
    pub fn get(&self, name: &str) -> Option<String> {
        let name = name.replace('-', "_");
        self.values().into_iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }
}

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
    /// The head, which is the classifier or regressor on the features: ridge, discriminant, extra-trees
    /// or tree. For regression, every preset uses ridge.
    head: Head,
    /// The number of shapelets, 1 to 100,000. With none, each pattern sampler contributes `patterns`
    /// shapelets.
    shapelets: Option<usize> as impl Into<Option<usize>>,
    /// The number of patterns drawn from each sampler at each SAX resolution (K in the paper), 1 to
    /// 10,000. It sets the number of shapelets when `shapelets` and `candidates` are none.
    patterns: usize,
    /// The number of candidate shapelets to sample, up to 100,000, from which the most useful are
    /// selected. With none, or with no more than `shapelets`, every sampled shapelet is kept.
    candidates: Option<usize> as impl Into<Option<usize>>,
    /// How the positions of shapelets are sampled: patterns (at discriminative SAX patterns), fuzzy
    /// (the same, but one symbol may differ) or uniform (at random).
    sampling: Sampling,
    /// Whether each class has its own one-vs-rest pattern sampler. Every class then gets a shapelet (or
    /// a candidate), even if the total exceeds `shapelets`.
    per_class: bool,
    /// How series are discretised into words, and how patterns become shapelets: sax (as in the paper)
    /// or dilated.
    scheme: Scheme,
    /// The distance of the sax scheme: raw (Euclidean), normalised (between z-normalised subsequences)
    /// or both, which makes two shapelets from each sampled subsequence. In the sax scheme, none means
    /// raw. The dilated scheme accepts only none, and uses `normalised` instead.
    distance: Option<Distance> as impl Into<Option<Distance>>,
    /// The SAX alphabet sizes (A in the paper), each 2 to 26. The sax scheme pairs every alphabet size
    /// with every PAA window size, and the dilated scheme cycles through the alphabet sizes.
    alphabets: Vec<usize> as impl Into<Vec<usize>>,
    /// The PAA window sizes (Ω in the paper): how many time points are averaged into one SAX symbol,
    /// each 1 to 1,000,000. They do not set the length of the segments that recordings are cut into.
    /// With auto (an empty list), the sizes range from 1 to the largest that the series length allows.
    windows: Vec<usize> as impl Into<Vec<usize>>,
    /// The minimum number of symbols in a pattern, 1 to `max_pattern_length`.
    min_pattern_length: usize,
    /// The maximum number of symbols in a pattern (l_max in the paper), up to 64.
    max_pattern_length: usize,
    /// The minimum quality of a pattern (s_min in the paper), 0 to 1. A pattern's quality is its χ²
    /// statistic divided by the number of series.
    min_quality: f64,
    /// The sampling temperature (τ in the paper), above 0. A pattern of quality q is drawn with weight
    /// q^(1/τ), so a lower temperature favours the best patterns more.
    temperature: f64,
    /// The approximate number of time points, at least 1, in the stratified sample of series that is
    /// searched for patterns. The sample has at least 32 series, and at least 4 of each class. With
    /// none, every series is searched.
    sample_points: Option<usize> as impl Into<Option<usize>>,
    /// For sound and vibration: replaces each channel with a log-mel spectrogram of this many frequency
    /// bands, up to 128. With 0 there is no spectrogram. Auto is 16 for sound sampled at 4,000 Hz or
    /// more.
    bands: Amount as usize,
    /// The representations of a series that shapelets are extracted from: a list of values,
    /// differences, activity, whitened and whitened-differences. The last two need multivariate series.
    views: Vec<View> as impl Into<Vec<View>>,
    /// The number of points in a shapelet of the dilated scheme, 2 to 64. Short series get shorter
    /// shapelets.
    shapelet_length: usize,
    /// The fraction of the dilated scheme's shapelets that use a z-normalised distance, 0 to 1.
    normalised: f64,
    /// Whether series are padded, so that a shapelet of the dilated scheme may extend past their ends.
    padded: bool,
    /// The features computed for each shapelet: a list of distance (the minimum distance), farthest
    /// (the maximum distance), strength (how many and how close the matches are) and drift (how far the
    /// matches lie from the shapelet's original position).
    features: Vec<Feature> as impl Into<Vec<Feature>>,
    /// The maximum number of pattern counts used as features, up to 10,000. Auto is 3 for every 5
    /// shapelets if `features` lists all four features, and otherwise 0. The tree head uses no pattern
    /// counts.
    counts: Amount as usize,
    /// The maximum number of interval means used as features, up to 10,000. Auto is half the automatic
    /// value of `counts`. The tree head uses no interval means.
    levels: Amount as usize,
    /// The maximum number of summary statistics, such as a channel's mean or standard deviation, up to
    /// 1,000. Trees on these statistics are blended with a linear head, but only if they improve its
    /// predictions on held-out series. Auto is 32 if `features` lists all four features, and otherwise
    /// 0.
    statistics: Amount as usize,
    /// A linear head clips each feature at this many standard deviations from its mean, 0.1 to
    /// 1,000,000. With none, features are not clipped. For regression, the presets that clip use 4.
    clip: Option<f64> as impl Into<Option<f64>>,
    /// The number of adjacent features, at least 1, that share a ridge penalty in a linear head. Blocks
    /// of features that are more informative about the classes are penalised less. With none, all
    /// features have the same penalty.
    family: Option<usize> as impl Into<Option<usize>>,
    /// The class weights used to fit the head: uniform, balanced (every class has the same total
    /// weight), or a weight for each label, as in worn=3,new=1.
    class_weight: Weighting as ClassWeight,
    /// The number of trees of the extra-trees head, 1 to 100,000.
    trees: usize,
    /// The maximum depth of the tree head, at least 1. With none there is no limit.
    max_depth: Option<usize> as impl Into<Option<usize>>,
    /// For event detection: chooses the threshold that gives at most this many false alarms an hour on
    /// held-out recordings. With none, the threshold with the best F1 is chosen.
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

    /// Whether `auto` adds other families to the shapelets. It adds none if `features` has been
    /// narrowed.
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

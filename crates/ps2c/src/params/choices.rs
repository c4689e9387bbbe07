//! The parameters whose values are names.

use std::fmt;
use std::str::FromStr;

use super::text::Named;
use crate::{ClassWeight, Error, Feature, View};

macro_rules! choice {
    ($(#[$doc:meta])* $kind:ident as $parameter:literal {
        $($(#[$variant_doc:meta])* $variant:ident = $name:literal,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $kind {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name used in flags, in Python and in files.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl Named for $kind {
            const CHOICES: &[Self] = Self::ALL;
            fn label(self) -> &'static str {
                self.name()
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl FromStr for $kind {
            type Err = Error;
            fn from_str(text: &str) -> Result<Self, Error> {
                super::text::parse($parameter, text)
            }
        }
    };
}

choice! {
    /// A set of values for all parameters.
    Preset as "preset" {
        /// The most accurate.
        Default = "default",
        /// The setting of Raza and Kramer's paper.
        Paper = "paper",
        /// Few shapelets, and no pattern counts or interval means, so that the whole model can be
        /// inspected.
        Compact = "compact",
        /// About twice as fast as the default, and nearly as accurate.
        Fast = "fast",
    }
}

choice! {
    /// The head: the classifier or regressor on the features.
    Head as "head" {
        /// A linear model, with calibrated probabilities.
        Ridge = "ridge",
        /// Extremely randomised trees.
        ExtraTrees = "extra-trees",
        /// One decision tree, whose rules can be read.
        Tree = "tree",
        /// Ridge, followed by linear discriminant analysis of its scores. It is better with few
        /// features and many classes.
        Discriminant = "discriminant",
    }
}

impl Head {
    /// Whether a class's score is a weighted sum of the features.
    pub fn is_linear(self) -> bool {
        matches!(self, Self::Ridge | Self::Discriminant)
    }

    /// Whether the head is one tree, which can be read as a rule for each leaf.
    pub fn has_rules(self) -> bool {
        self == Self::Tree
    }

    /// What a report calls the head, such as `linear model`.
    pub fn description(self) -> &'static str {
        match self {
            Self::Ridge | Self::Discriminant => "linear model",
            Self::ExtraTrees => "forest",
            Self::Tree => "decision tree",
        }
    }
}

choice! {
    /// How series become words, and patterns become shapelets.
    Scheme as "scheme" {
        /// SAX words of z-normalised series. A shapelet is the whole subsequence that its pattern
        /// covers.
        Sax = "sax",
        /// Words of smoothed values, binned at the training quantiles. A shapelet is a fixed number of
        /// smoothed values, one PAA window apart, around its pattern.
        Dilated = "dilated",
    }
}

choice! {
    /// How a shapelet of the [SAX scheme](Scheme::Sax) is compared with the windows of a series.
    Distance as "distance" {
        /// The Euclidean distance, after each whole series is z-normalised.
        Raw = "raw",
        /// The Euclidean distance between z-normalised windows, as in the shapelet transform of
        /// Hills et al. (2014). [`Frame::normalised`](ps2c_transform::Frame::normalised) has the
        /// formula, which damps nearly flat windows.
        Normalised = "normalised",
        /// Each sampled subsequence gives two shapelets: a raw one, and then a normalised one.
        Both = "both",
    }
}

choice! {
    /// How the positions of shapelets are sampled.
    Sampling as "sampling" {
        /// At occurrences of patterns, which are sampled by their quality.
        Patterns = "patterns",
        /// The same, but a series counts as containing a pattern even if one symbol differs.
        Fuzzy = "fuzzy",
        /// Uniformly at random, without regard to patterns.
        Uniform = "uniform",
    }
}

impl Named for View {
    const CHOICES: &[Self] = Self::ALL;
    fn label(self) -> &'static str {
        self.name()
    }
}

impl Named for Feature {
    const CHOICES: &[Self] = Self::ALL;
    fn label(self) -> &'static str {
        self.name()
    }
}

impl Named for ClassWeight {
    const CHOICES: &[Self] = Self::ALL;
    fn label(self) -> &'static str {
        self.name()
    }
}

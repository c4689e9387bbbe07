//! The values of each preset.
//!
//! On the tuning datasets, none of these gained more than about 0.002 over the default preset:
//!
//! - Features: the number of matches and their mean position, a second threshold, the distance near
//!   the shapelet's source, and quantiles of intervals.
//! - Shapelets: 3, 13 or 25 points, competition within a group, and a larger discovery sample.
//! - Patterns: a lower temperature, up to 8 symbols, alphabets of 6, counts within intervals of time,
//!   and sharing the budget among resolutions by quality.
//! - Views: the spectrum, second differences, signs, ranks and sorted values.

use super::{Amount, Distance, Given, Head, Params, Preset, Sampling, Scheme};
use crate::{ClassWeight, Feature, View};

impl Params {
    /// The parameters of a preset, with seed 0.
    pub fn new(preset: Preset) -> Self {
        let default = Self {
            preset,
            given: Given::default(),
            seed: 0,
            head: Head::Ridge,
            shapelets: Some(1280),
            patterns: 4,
            candidates: None,
            sampling: Sampling::Patterns,
            per_class: true,
            scheme: Scheme::Dilated,
            distance: None,
            alphabets: vec![3, 4],
            windows: Vec::new(),
            min_pattern_length: 3,
            max_pattern_length: 5,
            min_quality: 0.02,
            temperature: 0.5,
            sample_points: Some(20_000),
            bands: Amount::Auto,
            views: View::ALL.to_vec(),
            shapelet_length: 9,
            normalised: 0.6,
            padded: true,
            features: vec![Feature::Distance, Feature::Farthest, Feature::Strength, Feature::Drift],
            counts: Amount::Auto,
            levels: Amount::Auto,
            statistics: Amount::Auto,
            clip: Some(1.5),
            family: Some(128),
            class_weight: ClassWeight::Uniform.into(),
            trees: 1000,
            max_depth: None,
            false_alarms: None,
        };
        let params = match preset {
            Preset::Default => default,
            Preset::Fast => default.shapelets(512).counts(256).sample_points(10_000),
            Preset::Compact => Self {
                shapelets: Some(32),
                candidates: Some(1024),
                shapelet_length: 11,
                head: Head::Discriminant,
                views: vec![View::Values, View::Differences],
                statistics: Amount::Given(8),
                clip: Some(2.0),
                ..default.shapelets_alone()
            },
            Preset::Paper => Self {
                head: Head::ExtraTrees,
                shapelets: None,
                per_class: false,
                scheme: Scheme::Sax,
                distance: Some(Distance::Raw),
                alphabets: (2..=8).collect(),
                windows: (2..=6).collect(),
                min_pattern_length: 2,
                max_pattern_length: 20,
                min_quality: 0.05,
                sample_points: Some(500_000),
                bands: Amount::Given(0),
                views: vec![View::Values],
                features: vec![Feature::Distance],
                ..default.shapelets_alone()
            },
        };
        Self { given: Given::default(), ..params }
    }

    /// With no features but the shapelets', and those as they are.
    pub(crate) fn shapelets_alone(self) -> Self {
        self.counts(0).levels(0).statistics(0).clip(None).family(None)
    }
}

impl Default for Params {
    fn default() -> Self {
        Self::new(Preset::Default)
    }
}

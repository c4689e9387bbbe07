//! What each kind of feature says about a shape being in a series.

use crate::Feature;

/// Where in a series a feature's contribution belongs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    /// The feature counts because the shape is missing.
    Nowhere,
    BestMatch,
    /// The farthest window, which has the opposite shape.
    WorstMatch,
    /// Every window nearer than the shapelet's threshold. If there are none, the best match, but
    /// only if another feature puts the shape there.
    AllMatches,
}

/// 1 if the feature rises when the shape is there, −1 if it falls, and 0 if it does neither.
pub(crate) fn presence(feature: Feature) -> f64 {
    match feature {
        Feature::Distance => -1.0,
        Feature::Strength => 1.0,
        _ => 0.0,
    }
}

/// The place of a feature whose value is `excess` above neutral.
pub(crate) fn location(feature: Feature, excess: f64) -> Location {
    let present = presence(feature) * excess > 0.0;
    match feature {
        Feature::Distance if present => Location::BestMatch,
        Feature::Strength if present => Location::AllMatches,
        Feature::Drift => Location::AllMatches,
        Feature::Farthest if excess > 0.0 => Location::WorstMatch,
        _ => Location::Nowhere,
    }
}

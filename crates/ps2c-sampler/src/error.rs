/// A parameter that is out of range.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// s_min is not a possible quality.
    #[error("the least quality must be from 0 to 1, got {0}")]
    MinQuality(f64),
    /// τ is not a positive number.
    #[error("the temperature must be finite and above 0, got {0}")]
    Temperature(f64),
}

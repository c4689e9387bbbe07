/// The largest magnitude that a series may hold.
pub const MAX_MAGNITUDE: f64 = 1e100;
/// Scaled values are held within this, so that sums of their squares are finite in `f32`.
pub(crate) const MAX_SCALED: f64 = 1e9;
/// Variation below this share of the values' magnitude is rounding noise.
pub(crate) const ROUNDING: f64 = 1e-14;
/// A window whose deviation is below this share of its series' is flat.
pub(crate) const FLAT: f32 = 1e-3;

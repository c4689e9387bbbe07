/// The most bands.
pub const MAX_BANDS: usize = 128;
/// The most points that resampling makes of one.
pub const MAX_UPSAMPLING: f64 = 64.0;
/// The most points that resampling makes into one.
pub const MAX_DOWNSAMPLING: f64 = 100_000.0;

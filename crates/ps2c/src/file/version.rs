/// The version of the model files that this build writes. It reads this and every earlier one.
pub const FORMAT_VERSION: u32 = 3;

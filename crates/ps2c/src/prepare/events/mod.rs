//! The windows of recordings with events: their hop, the sample to train on, and blocks to hold out.

mod blocks;
mod sampler;
pub(super) mod windows;

pub(crate) use self::blocks::blocks;
pub(super) use self::sampler::WindowSampler;
pub use self::windows::BACKGROUND;
pub(super) use self::windows::settle;

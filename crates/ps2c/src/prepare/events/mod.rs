//! The windows of recordings with events: their hop, the sample to train on, and blocks to hold out.

mod background;
mod blocks;
mod excerpts;
mod sampler;
pub(super) mod windows;

pub(crate) use self::background::near_event;
pub(crate) use self::blocks::blocks;
pub(crate) use self::excerpts::{background_at, source_point};
pub(super) use self::sampler::WindowSampler;
pub use self::windows::BACKGROUND;
pub(super) use self::windows::settle;

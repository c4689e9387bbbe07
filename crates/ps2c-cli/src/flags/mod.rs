//! The groups of flags that several commands share.

mod deciding;
mod naming;
mod params;
mod read;
mod resamples;

pub(crate) use deciding::DecidingFlags;
pub(crate) use naming::{flag, in_terms_of_flags};
pub(crate) use params::{ParamFlags, attach_booleans};
pub(crate) use read::ReadFlags;
pub(crate) use resamples::Resamples;

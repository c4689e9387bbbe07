//! The groups of flags that several commands share.

mod deciding;
mod naming;
mod params;
mod read;
mod resamples;

use std::ffi::OsString;
use std::sync::OnceLock;

pub(crate) use deciding::DecidingFlags;
pub(crate) use naming::{flag, in_terms_of_flags};
pub(crate) use params::{ParamFlags, attach_booleans};
pub(crate) use read::ReadFlags;
pub(crate) use resamples::Resamples;

/// The command line, for a message that repeats it.
pub(crate) static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

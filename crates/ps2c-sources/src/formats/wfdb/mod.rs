//! WFDB records: a header that names files of samples, or the headers of segments, and a file of
//! annotations beside it. The crate wfdb reads no annotations.
//!
//! The header is understood without the feature too, so that a record's samples are never taken for
//! text.

#[cfg(feature = "wfdb")]
pub(crate) mod annotations;
pub(crate) mod header;
#[cfg(feature = "wfdb")]
pub(crate) mod record;
#[cfg(feature = "wfdb")]
mod samples;

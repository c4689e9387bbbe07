//! Recordings in formats that declare their channels and sampling rates.
//!
//! A `decoder` gives the samples, `selection` picks the channels, `label_channel` sets the labels or
//! targets apart, `upsample` brings the channels to one rate, and `gaps` finds the breaks. `reader`
//! drives them all.

pub(crate) mod decoder;
mod gaps;
mod label_channel;
pub(crate) mod reader;
pub(crate) mod selection;
mod upsample;

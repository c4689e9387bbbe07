//! Tests of the public interface, on data made here.

mod ambiguity;
mod check;
mod collection;
mod formats;
mod hints;
mod long;
mod properties;
mod refusals;
mod resample;
mod saving;
mod streaming;

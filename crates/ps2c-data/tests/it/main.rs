//! Tests of the public interface, on data made here.

mod ambiguity;
mod annotations;
mod check;
mod clocks;
mod collection;
mod damage;
mod formats;
mod hints;
mod instruments;
mod long;
mod properties;
mod recordings;
mod refusals;
mod remembering;
mod resample;
mod roles;
mod saving;
mod spectra;
mod streaming;

//! Files that say what they hold: a `decoder` gives their samples, `choose` picks the channels,
//! `align` brings those to one rate, `gaps` finds the breaks, and `recording` drives it all.

mod align;
mod answers;
pub(crate) mod choose;
pub(crate) mod decoder;
mod gaps;
pub(crate) mod recording;

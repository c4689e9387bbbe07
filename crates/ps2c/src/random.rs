//! A random stream for each unit of work, so that no result depends on the order of the work.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

pub(crate) type Random = Xoshiro256PlusPlus;

/// The identity of a unit of work.
#[derive(Clone, Copy)]
pub(crate) enum Unit {
    Sample,
    Plan,
    Head,
    Folds,
    Counts,
    Parts,
    Statistics,
    Windows,
    Excerpts,
    Resolution(usize),
}

pub(crate) fn stream(seed: u64, unit: Unit) -> Random {
    let id = match unit {
        Unit::Sample => 0,
        Unit::Plan => 1,
        Unit::Head => 2,
        Unit::Folds => u64::MAX,
        Unit::Counts => u64::MAX - 1,
        Unit::Parts => u64::MAX - 2,
        Unit::Statistics => u64::MAX - 3,
        Unit::Windows => u64::MAX - 8,
        Unit::Excerpts => u64::MAX - 9,
        Unit::Resolution(number) => 3 + number as u64,
    };
    // Scrambled first, or neighbouring seeds would share streams.
    Random::seed_from_u64(Random::seed_from_u64(seed).next_u64() ^ id)
}

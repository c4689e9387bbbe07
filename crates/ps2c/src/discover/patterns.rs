//! The pattern samplers of one resolution: one for each stratum, or one for all.

use ps2c_index::Index;
use ps2c_sampler::{Draw, Draws, Quality, Sampler, Trie};
use rand::Rng;

use crate::random::Random;
use crate::{Error, Params, Sampling};

pub(super) struct Patterns(Vec<Draws>);

impl Patterns {
    /// About `wanted` patterns will be drawn in all.
    pub(super) fn new(
        params: &Params,
        index: &Index,
        wanted: usize,
        random: &mut Random,
    ) -> Result<Self, Error> {
        let sampler = Sampler::new(params.min_quality, params.temperature)?
            .min_length(params.min_pattern_length);
        let tries =
            if params.per_class { sampler.class_tries(index) } else { vec![sampler.trie(index)] };
        let shortlist = 16 + 4 * wanted / tries.len();
        let samplers = tries.into_iter().enumerate().map(|(stratum, trie)| {
            let draws = trie.into_draws(random.next_u64());
            if params.sampling != Sampling::Fuzzy {
                return Ok(draws);
            }
            let trie =
                fuzzy(params, index, draws.take(shortlist), params.per_class.then_some(stratum))?;
            Ok(trie.into_draws(random.next_u64()))
        });
        samplers.collect::<Result<_, _>>().map(Self)
    }

    /// The next pattern of `stratum`, or of the one sampler for all strata.
    pub(super) fn draw(&mut self, stratum: Option<usize>) -> Option<Draw> {
        self.0.get_mut(stratum.unwrap_or(0))?.next()
    }
}

/// Weighs a shortlist of exact patterns again, by their fuzzy support. That takes a look-up for each
/// variant, which is too slow for every pattern of the index.
fn fuzzy(
    params: &Params,
    index: &Index,
    shortlist: impl Iterator<Item = Draw>,
    stratum: Option<usize>,
) -> Result<Trie, Error> {
    let quality = Quality::new(index.class_sizes());
    let mut trie = Trie::new(params.temperature)?;
    for draw in shortlist {
        let support = index.fuzzy_support(&draw.symbols);
        let q = match stratum {
            None => quality.overall(support),
            Some(stratum) => {
                let within =
                    support.iter().find(|entry| entry.0 == stratum).map_or(0, |entry| entry.1);
                quality.for_class(stratum, within, support.iter().map(|entry| entry.1).sum())
            }
        };
        if q >= params.min_quality {
            trie.insert(&draw.symbols, q);
        }
    }
    Ok(trie)
}

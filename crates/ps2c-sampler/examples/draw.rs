//! Draws from the same three patterns at a high and a low temperature.
#![allow(clippy::print_stdout)]

use ps2c_sampler::{Error, Trie};

fn main() -> Result<(), Error> {
    for temperature in [1.0, 0.1] {
        let mut trie = Trie::new(temperature)?;
        for (pattern, quality) in [("ff", 0.3), ("ffc", 0.867), ("ffe", 1.0)] {
            trie.insert(pattern.as_bytes(), quality);
        }
        let first_draws = (0..1000).filter_map(|seed| trie.clone().into_draws(seed).next());
        let best = first_draws.filter(|draw| draw.symbols == b"ffe").count();
        println!("τ = {temperature}: the best pattern came first in {best} of 1000 runs");
    }
    Ok(())
}

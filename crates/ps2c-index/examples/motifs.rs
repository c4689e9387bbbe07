//! Lists the DNA motifs that every sequence of one group holds and none of the other does.
#![allow(clippy::print_stdout)]

use ps2c_index::{Corpus, Error, Index, Walk};

const BASES: &[u8] = b"ACGT";

fn main() -> Result<(), Error> {
    let mut corpus = Corpus::new(BASES.len())?;
    for (group, text) in [(0, "GGTATAAC"), (0, "CTATAAGG"), (1, "GGCTAACC"), (1, "CATAGGCT")] {
        let word: Vec<u8> = text.bytes().map(|b| BASES.partition_point(|&x| x < b) as u8).collect();
        corpus.push(group, [word])?;
    }
    Index::new(&corpus, 5).walk(2, |pattern| {
        if let [(group, 2)] = pattern.support().collect::<Vec<_>>()[..] {
            let letters = pattern.symbols().iter().map(|&s| char::from(BASES[usize::from(s)]));
            println!("only in group {group}: {}", letters.collect::<String>());
        }
        Walk::Extend
    });
    Ok(())
}

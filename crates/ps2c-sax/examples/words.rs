//! Prints the word of a sine wave at three resolutions.
#![allow(clippy::print_stdout)]

use ps2c_sax::{Error, Sax, spell};

fn main() -> Result<(), Error> {
    let series: Vec<f64> = (0..96).map(|t| (f64::from(t) / 8.0).sin()).collect();
    for (alphabet, window) in [(2, 6), (4, 4), (8, 2)] {
        let word = Sax::new(alphabet, window)?.word(&series);
        println!("α = {alphabet}, ω = {window}: {}", spell(&word));
    }
    Ok(())
}

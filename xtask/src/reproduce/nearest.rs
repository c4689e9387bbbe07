//! One nearest neighbour by Euclidean distance.

use anyhow::{Result, ensure};
use ps2c_data::Collection;
use rayon::prelude::*;

/// For each test series, the row of its first nearest training series.
pub(super) fn rows(
    train: &Collection,
    test: &Collection,
    keep_going: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<usize>> {
    let lengths = [train.max_length(), test.min_length(), test.max_length()];
    ensure!(lengths == [train.min_length(); 3], "Euclidean distance needs series of equal length");
    let nearest = |row: usize| {
        ensure!(keep_going(), "cancelled");
        let query = test.series(row);
        let distances = train.iter().map(|series| {
            let pairs =
                (0..series.channels()).flat_map(|c| series.channel(c).iter().zip(query.channel(c)));
            pairs.map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
        });
        Ok(distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0))
    };
    (0..test.len()).into_par_iter().map(nearest).collect()
}

//! Ranks, with tied values sharing the mean of their places.

/// Scores this close, relative to their size, are tied: means of the same numbers summed in
/// another order differ in their last bits.
const TIE_TOLERANCE: f64 = 1e-12;

/// How far rounding alone may put two scores apart.
pub(crate) fn slack(a: f64, b: f64) -> f64 {
    TIE_TOLERANCE * a.abs().max(b.abs())
}

/// `a - b`, or exactly zero if they are tied.
pub(crate) fn difference(a: f64, b: f64) -> f64 {
    if (a - b).abs() <= slack(a, b) { 0.0 } else { a - b }
}

pub(crate) struct Ranking {
    /// The rank of each value; the least has rank 1.
    pub(crate) ranks: Vec<f64>,
    /// Σ (t³ − t) over groups of t tied values, which the tie corrections need.
    pub(crate) tie_term: f64,
}

/// Ranks `values`, each given with the distance within which a larger one ties with it.
pub(crate) fn rank(values: &[(f64, f64)]) -> Ranking {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].0.total_cmp(&values[b].0));
    let mut ranking = Ranking { ranks: vec![0.0; values.len()], tie_term: 0.0 };
    let mut start = 0;
    while start < order.len() {
        let (least, slack) = values[order[start]];
        let rest = order[start + 1..].iter();
        let tied = 1 + rest.take_while(|&&i| values[i].0 - least <= slack.max(values[i].1)).count();
        for &i in &order[start..start + tied] {
            ranking.ranks[i] = start as f64 + (tied as f64 + 1.0) / 2.0;
        }
        ranking.tie_term += (tied as f64).powi(3) - tied as f64;
        start += tied;
    }
    ranking
}

use std::ops::Range;

use crate::ranks::{Ranking, difference, rank, slack};
use crate::scores::mean;
use crate::{Error, Friedman, PostHoc, Scores, critical_difference, holm, wilcoxon};

/// Every pair is tested, so the work grows with the square of this.
const MAX_CLASSIFIERS: usize = 1000;

/// How to compare classifiers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CompareParams {
    pub(crate) alpha: f64,
    pub(crate) lower_is_better: bool,
    pub(crate) post_hoc: PostHoc,
}

impl Default for CompareParams {
    fn default() -> Self {
        Self { alpha: 0.05, lower_is_better: false, post_hoc: PostHoc::default() }
    }
}

impl CompareParams {
    /// Higher scores win, and Nemenyi's test is made at α = 0.05.
    pub fn new() -> Self {
        Self::default()
    }

    /// The significance level, above 0 and below 1. The default is 0.05.
    #[must_use]
    pub fn alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Whether the lowest score wins, as for errors and times. By default the highest does.
    #[must_use]
    pub fn lower_is_better(self, lower_is_better: bool) -> Self {
        Self { lower_is_better, ..self }
    }

    /// The test behind the cliques. The default is Nemenyi's.
    #[must_use]
    pub fn post_hoc(self, post_hoc: PostHoc) -> Self {
        Self { post_hoc, ..self }
    }

    /// Ranks the classifiers and tests their differences. Scores that agree to twelve digits tie.
    ///
    /// # Errors
    /// Unless there are 2 to 1,000 classifiers, at least 2 datasets, and a valid α.
    pub fn compare(&self, scores: &Scores) -> Result<Comparison, Error> {
        let (k, n) = (scores.classifiers().len(), scores.datasets().len());
        if !(2..=MAX_CLASSIFIERS).contains(&k) {
            let valid = format!("from 2 to {MAX_CLASSIFIERS}");
            return Err(Error::range("the number of classifiers", valid, k));
        }
        if n < 2 {
            let got = match scores.left_out().first() {
                Some(out) => {
                    format!("{n} ({} is missing for {})", out.dataset, out.lacking.join(", "))
                }
                None => n.to_string(),
            };
            return Err(Error::range(
                "the number of datasets all classifiers have",
                "at least 2",
                got,
            ));
        }
        let critical_difference = critical_difference(k, n, self.alpha)?;

        let rankings: Vec<Ranking> = (0..n).map(|dataset| self.rank(scores, dataset)).collect();
        let mean_ranks: Vec<f64> =
            (0..k).map(|c| mean(rankings.iter().map(|ranking| ranking.ranks[c]))).collect();
        let mut standings: Vec<Standing> = (0..k)
            .map(|c| Standing {
                classifier: scores.classifiers()[c].clone(),
                mean_rank: mean_ranks[c],
                mean_score: mean(scores.columns[c].iter().copied()),
                column: c,
            })
            .collect();
        standings.sort_by(|a, b| a.mean_rank.total_cmp(&b.mean_rank));

        let mut comparison = Comparison {
            params: *self,
            scores: scores.clone(),
            standings,
            friedman: Friedman::test(&mean_ranks, &rankings),
            critical_difference,
            pairs: Vec::new(),
        };
        comparison.pairs = comparison.test_pairs()?;
        Ok(comparison)
    }

    /// A score turned so that less is better.
    fn cost(&self, score: f64) -> f64 {
        if self.lower_is_better { score } else { -score }
    }

    fn rank(&self, scores: &Scores, dataset: usize) -> Ranking {
        let costs = scores.columns.iter().map(|column| self.cost(column[dataset]));
        rank(&costs.map(|cost| (cost, slack(cost, cost))).collect::<Vec<_>>())
    }
}

/// How one classifier did over all datasets.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Standing {
    /// Its name.
    pub classifier: String,
    /// Its mean rank; 1 is the best.
    pub mean_rank: f64,
    /// Its mean score.
    pub mean_score: f64,
    /// Its place in the scores.
    column: usize,
}

/// How one classifier did against another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The datasets on which the first is better.
    pub wins: usize,
    /// The datasets on which they are equal.
    pub ties: usize,
    /// The datasets on which the second is better.
    pub losses: usize,
    /// The two-sided p-value of Wilcoxon's signed-rank test on this pair alone.
    pub p: f64,
    /// `p` after Holm's correction over all pairs.
    pub holm_p: f64,
    /// Whether the chosen post-hoc test tells them apart.
    pub differ: bool,
}

/// The ranks of several classifiers and the tests of their differences.
///
/// It displays as a plain-text report. Post-hoc results are given whatever Friedman's test says;
/// convention is to rely on them only if it rejects.
#[derive(Debug, Clone, PartialEq)]
pub struct Comparison {
    pub(crate) params: CompareParams,
    scores: Scores,
    standings: Vec<Standing>,
    friedman: Friedman,
    critical_difference: f64,
    /// Places in `standings` (0, 1), (0, 2), (1, 2), (0, 3) and so on.
    pairs: Vec<Pair>,
}

impl Comparison {
    fn test_pairs(&self) -> Result<Vec<Pair>, Error> {
        let mut pairs = Vec::new();
        for (place, worse) in self.standings.iter().enumerate() {
            for better in &self.standings[..place] {
                let (a, b) = (self.column(better), self.column(worse));
                let leads =
                    || std::iter::zip(a, b).map(|(&a, &b)| self.params.cost(difference(b, a)));
                let wins = leads().filter(|&lead| lead > 0.0).count();
                let losses = leads().filter(|&lead| lead < 0.0).count();
                let p = wilcoxon(a, b)?.p;
                let differ = worse.mean_rank - better.mean_rank >= self.critical_difference;
                pairs.push(Pair {
                    wins,
                    ties: a.len() - wins - losses,
                    losses,
                    p,
                    holm_p: p,
                    differ,
                });
            }
        }
        let adjusted = holm(&pairs.iter().map(|pair| pair.p).collect::<Vec<_>>())?;
        for (pair, holm_p) in pairs.iter_mut().zip(adjusted) {
            pair.holm_p = holm_p;
            if self.params.post_hoc == PostHoc::WilcoxonHolm {
                pair.differ = holm_p <= self.params.alpha;
            }
        }
        Ok(pairs)
    }

    /// The scores that were compared.
    pub fn scores(&self) -> &Scores {
        &self.scores
    }

    /// The classifiers from the best mean rank to the worst.
    pub fn standings(&self) -> &[Standing] {
        &self.standings
    }

    /// The test of whether any of them differ.
    pub fn friedman(&self) -> Friedman {
        self.friedman
    }

    /// Nemenyi's critical difference, whichever post-hoc test was chosen.
    pub fn critical_difference(&self) -> f64 {
        self.critical_difference
    }

    /// How `first` did against `second`, if they are two of the classifiers.
    pub fn pair(&self, first: &str, second: &str) -> Option<Pair> {
        let place = |name| self.standings.iter().position(|s| s.classifier == name);
        let (first, second) = (place(first)?, place(second)?);
        if first == second {
            return None;
        }
        let pair = self.pair_at(first.min(second), first.max(second));
        Some(if first < second {
            pair
        } else {
            Pair { wins: pair.losses, losses: pair.wins, ..pair }
        })
    }

    /// The longest runs of two or more neighbours in rank, no two of which differ: the bars of
    /// the diagram. Wilcoxon's test may also fail to separate classifiers that share no such run,
    /// which [`pair`](Self::pair) shows.
    pub fn cliques(&self) -> Vec<Vec<&str>> {
        let names =
            |run: Range<usize>| self.standings[run].iter().map(|s| &*s.classifier).collect();
        self.clique_places().into_iter().map(names).collect()
    }

    pub(crate) fn clique_places(&self) -> Vec<Range<usize>> {
        let mut cliques = Vec::new();
        let mut end = 0;
        for start in 0..self.standings.len() {
            let reached = end.max(start + 1);
            let joins = |&next: &usize| (start..next).all(|at| !self.pair_at(at, next).differ);
            end = reached + (reached..self.standings.len()).take_while(joins).count();
            if end > reached {
                cliques.push(start..end);
            }
        }
        cliques
    }

    pub(crate) fn pair_at(&self, better: usize, worse: usize) -> Pair {
        self.pairs[worse * (worse - 1) / 2 + better]
    }

    fn column(&self, standing: &Standing) -> &[f64] {
        &self.scores.columns[standing.column]
    }
}

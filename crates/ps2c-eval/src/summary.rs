//! A comparison in words.

use std::fmt;

use crate::{Comparison, PostHoc};

/// Up to this many classifiers every pair is listed; beyond, only the best against the rest.
const ALL_PAIRS: usize = 6;

pub(crate) fn p_value(p: f64) -> String {
    if p < 1e-3 { format!("{p:.1e}") } else { format!("{p:.3}") }
}

impl Comparison {
    pub(crate) fn describe_data(&self) -> String {
        let datasets = format!("{} datasets", self.scores().datasets().len());
        match self.scores().resamples().map(|counts| counts.into_inner()) {
            None => datasets,
            Some((1, 1)) => format!("{datasets}, 1 resample"),
            Some((least, most)) if least == most => format!("{datasets}, {most} resamples"),
            Some((least, most)) => format!("{datasets}, {least} to {most} resamples"),
        }
    }

    pub(crate) fn describe_post_hoc(&self) -> String {
        let (alpha, cd) = (self.params.alpha, self.critical_difference());
        match self.params.post_hoc {
            PostHoc::Nemenyi => format!("Nemenyi's test at α = {alpha} (CD {cd:.2})"),
            PostHoc::WilcoxonHolm => {
                format!("Wilcoxon's test with Holm's correction at α = {alpha}")
            }
        }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A name must not be able to move the cursor or break a line.
        let plain = |name: &str| name.replace(char::is_control, " ");
        let names: Vec<String> = self.standings().iter().map(|s| plain(&s.classifier)).collect();
        let better = if self.params.lower_is_better { "lower" } else { "higher" };
        writeln!(
            out,
            "{} classifiers, {}; {better} is better\n",
            names.len(),
            self.describe_data()
        )?;
        writeln!(out, "mean rank  mean score  classifier")?;
        for (standing, name) in self.standings().iter().zip(&names) {
            writeln!(out, "{:>9.3}  {:>10.4}  {name}", standing.mean_rank, standing.mean_score)?;
        }

        let test = self.friedman();
        let (chi2, f, p) = (test.chi2, test.f, p_value(test.p));
        writeln!(out, "\nFriedman χ² = {chi2:.2}, Iman-Davenport F = {f:.2}, p = {p}")?;
        let cliques = self.clique_places();
        let verdict = if cliques.is_empty() { "All neighbours differ" } else { "Not told apart" };
        writeln!(out, "{verdict} by {}", self.describe_post_hoc())?;
        for clique in cliques {
            writeln!(out, "  {}", names[clique].join(", "))?;
        }

        write!(out, "\n wins  ties  losses  Wilcoxon p    Holm p  pair")?;
        let leaders = if names.len() <= ALL_PAIRS { names.len() } else { 1 };
        for first in 0..leaders {
            for second in first + 1..names.len() {
                let pair = self.pair_at(first, second);
                write!(out, "\n{:>5}  {:>4}  {:>6}", pair.wins, pair.ties, pair.losses)?;
                write!(out, "  {:>10}  {:>8}", p_value(pair.p), p_value(pair.holm_p))?;
                write!(out, "  {} against {}", names[first], names[second])?;
            }
        }
        Ok(())
    }
}

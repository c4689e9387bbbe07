use std::io::Read;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use ps2c_eval::{CompareParams, Comparison, PostHoc, Scores, Table};

use crate::exit::Usage;
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::{comparison, terminal};

/// More than [`Table::parse`] accepts, so that an endless stream is refused and not stored.
const MAX_TABLE_BYTES: u64 = 128 << 20;

/// Rank classifiers over datasets, and test whether their differences are significant
#[derive(Args)]
#[command(after_long_help = "\
A table has a row for each dataset. Its columns are either classifiers (dataset,A,B,C), or the \
resamples of one classifier (Resamples:,0,1,2), which is named after the file. A dataset is left \
out, with a note, if any classifier has no score for it.

Examples:
  ps2c compare accuracy.csv --svg ranks.svg
  ps2c compare results/*_accuracy.csv --post-hoc wilcoxon-holm --json
  ps2c compare seconds.csv --lower-is-better")]
pub(crate) struct Compare {
    /// Tables of scores; - is standard input
    #[arg(value_name = "TABLE", required = true, value_hint = ValueHint::FilePath)]
    tables: Vec<Input>,
    /// Rank the lowest score first, as for errors and times
    #[arg(long)]
    lower_is_better: bool,
    /// The significance level, above 0 and below 1
    #[arg(long, value_name = "X", default_value_t = 0.05, allow_negative_numbers = true)]
    alpha: f64,
    /// The post-hoc test that decides which pairs differ
    #[arg(long, value_name = "TEST", default_value_t, ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(PostHoc::ALL.iter().map(|test| test.name()))
        .try_map(|name| name.parse::<PostHoc>()))]
    post_hoc: PostHoc,
    /// Draw the critical difference diagram in this SVG file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Draw a scatter plot of two classifiers in this SVG file
    #[arg(long, value_name = "FILE")]
    scatter: Option<PathBuf>,
    /// The two classifiers of the scatter plot [default: the best two]
    #[arg(long, num_args = 2, value_names = ["A", "B"], requires = "scatter")]
    #[arg(action = clap::ArgAction::Set)]
    pair: Vec<String>,
    /// A line of text below the plots
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    caption: String,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
}

impl Compare {
    pub(super) fn run(&self) -> Result<()> {
        input::check_distinct(&self.tables)?;
        let alpha = self.alpha;
        ensure!(alpha > 0.0 && alpha < 1.0, "--alpha must be above 0 and below 1, got {alpha}");
        let create = |path: &PathBuf| Output::create(path, &self.tables);
        let svg = self.svg.as_ref().map(create).transpose()?;
        let scatter = self.scatter.as_ref().map(create).transpose()?;
        let standard_is_taken = svg.iter().chain(&scatter).any(Output::is_standard);
        let collide = svg.as_ref().zip(scatter.as_ref()).is_some_and(|(a, b)| a.collides_with(b));
        let message = "--svg, --scatter and --json must each write to a different place";
        ensure!(!(collide || (standard_is_taken && self.json)), Usage(message.into()));

        let params = CompareParams::new().alpha(alpha).lower_is_better(self.lower_is_better);
        let comparison = params.post_hoc(self.post_hoc).compare(&self.scores()?)?;
        if let Some(scatter) = scatter {
            scatter.save(self.scatter_plot(&comparison)?)?;
        }
        if let Some(svg) = svg {
            svg.save(comparison.diagram_svg(&self.caption))?;
        }
        if self.json {
            return output::print_json(&comparison::json(&comparison, alpha));
        }
        let summary = terminal::printable_lines(&comparison.to_string());
        output::print_summary(&summary, standard_is_taken)
    }

    fn scores(&self) -> Result<Scores> {
        let read = |input: &Input| {
            let (name, mut bytes) = (input.to_string(), Vec::new());
            let mut stream = input.open_data()?.take(MAX_TABLE_BYTES);
            stream.read_to_end(&mut bytes).with_context(|| name.clone())?;
            Ok((Table::parse(&bytes).with_context(|| name.clone())?, name))
        };
        let tables = self.tables.iter().map(read).collect::<Result<Vec<_>>>()?;
        let (scores, notes) = comparison::join(&tables)?;
        notes.into_iter().for_each(terminal::note);
        Ok(scores)
    }

    fn scatter_plot(&self, comparison: &Comparison) -> Result<String> {
        let ranked = |place: usize| &comparison.standings()[place].classifier;
        let [first, second] = [0, 1].map(|place| self.pair.get(place).unwrap_or(ranked(place)));
        comparison.scatter_svg(first, second, &self.caption).ok_or_else(|| {
            let names = comparison.scores().classifiers().join(", ");
            anyhow!("--pair must be two of {names}, got {first} and {second}")
        })
    }
}

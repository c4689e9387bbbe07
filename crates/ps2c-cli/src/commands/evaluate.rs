use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use ps2c::data::Extent;
use ps2c::{Error, Evaluation, Evaluator, Params};
use ps2c_report::Scorecard;
use ps2c_sources::Loader;

use crate::data::{self, Data};
use crate::exit::Usage;
use crate::flags::{DecidingFlags, ParamFlags, ReadFlags, Resamples};
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::{progress, tasks, terminal};

const FOLDS: usize = 5;

/// Cross-validate on one file or folder, or train on one and score on another
#[derive(Args)]
#[command(
    override_usage = "ps2c evaluate [OPTIONS] <DATA>\n       ps2c evaluate [OPTIONS] <TRAIN> <TEST>"
)]
#[command(after_help = "\
In cross-validation a group is never on both sides. Without groups, the segments of one recording \
stay together, and a lone recording is parted into stretches of time, as any is with --group none.

Examples:
  ps2c evaluate pumps.csv --group machine
  ps2c evaluate recordings/ --segment 2s --names '(?P<group>s\\d+)' -o held-out.csv
  ps2c evaluate log.csv --segment 4s --report scores.html
  ps2c evaluate knocks/ --labels marks.csv --events --segment 500ms --tolerance 100ms
  ps2c evaluate train.csv test.csv
  ps2c evaluate datasets/GunPoint --preset paper --resamples 0-4 --json")]
pub(crate) struct Evaluate {
    /// Labelled series or recordings. Two are those to train on and those to score on, as is a pair
    /// such as X_TRAIN.tsv and X_TEST.tsv in one folder. Any other number is cross-validated, as are two with --folds
    #[arg(value_hint = ValueHint::AnyPath, required = true)]
    data: Vec<Input>,
    /// The number of folds in cross-validation [default: 5]
    #[arg(long, value_name = "K", allow_negative_numbers = true, conflicts_with = "resamples")]
    folds: Option<i64>,
    /// The rows are in time order: hold out contiguous blocks of them, since neighbours may be alike
    #[arg(long, conflicts_with = "resamples")]
    blocks: bool,
    /// Which splits of a pair to run, such as 0-4 or 0,3,7. Resample 0 is the split as given, and
    /// the others are the stratified resamples of the published tables. Resample r adds r to the
    /// seed [default: 0]
    #[arg(long, value_name = "LIST")]
    resamples: Option<Resamples>,
    /// Write every held-out prediction to this file, as CSV
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the results to this file as an HTML page, with a timeline for recordings
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// With a target: give each estimate a range that should hold this share of the true values,
    /// such as 0.9, and count how many do
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    interval: Option<f64>,
    /// With --events: how far a found event may lie from a true one, such as 150ms or 20 points
    /// [default: a quarter of the segment]
    #[arg(long, value_name = "LENGTH")]
    tolerance: Option<Extent>,
    #[command(flatten)]
    deciding: DecidingFlags,
    /// Print the results as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    params: ParamFlags,
}

impl Evaluate {
    pub(super) fn run(&self) -> Result<()> {
        input::check_distinct(&self.data)?;
        let (pair, params) = (self.pair()?, self.params.params()?);
        let files = self.data(&self.data).files();
        let file = self.output.as_ref().map(|path| Output::create(path, &files)).transpose()?;
        let page = self.report.as_ref().map(|path| Output::create(path, &files)).transpose()?;
        let collide =
            file.as_ref().zip(page.as_ref()).is_some_and(|(file, page)| file.collides_with(page));
        ensure!(!collide, Usage("--report and -o need different files".into()));
        let standard_is_taken = file.iter().chain(&page).any(Output::is_standard);
        ensure!(
            !(standard_is_taken && self.json),
            Usage("--json and a file named - both need standard output".into())
        );
        let evaluation = self.evaluate(&params, pair.as_ref())?;
        file.map(|file| tasks::presenter(evaluation.task()).write_held_out(&evaluation, file))
            .transpose()?;
        if let Some(page) = page {
            let scored = self.data(pair.as_ref().map_or(&self.data, |pair| &pair[1..]));
            page.save(Scorecard::of(format!("Held-out scores on {scored}"), &evaluation).html())?;
        }
        if self.json {
            return output::print_json(&evaluation);
        }
        output::print_summary(&tasks::evaluation_text(&evaluation), standard_is_taken)
    }

    fn data<'a>(&'a self, inputs: &'a [Input]) -> Data<'a> {
        Data { inputs, flags: &self.read }
    }

    /// The inputs to train on and to score on, unless they are to be cross-validated.
    fn pair(&self) -> Result<Option<[Input; 2]>> {
        let pair = match &self.data[..] {
            _ if self.folds.is_some() || self.blocks => None,
            [train, test] => Some([train.clone(), test.clone()]),
            [only] => only
                .path()
                .map(Loader::pair_in)
                .transpose()?
                .flatten()
                .map(|pair| pair.map(Input::from)),
            _ => None,
        };
        ensure!(
            pair.is_some() || self.resamples.is_none(),
            Usage("--resamples needs a test file as well; --folds cross-validates one".into())
        );
        Ok(pair)
    }

    fn evaluate(&self, params: &Params, pair: Option<&[Input; 2]>) -> Result<Evaluation> {
        let resamples = self.resamples.as_ref().map_or(Ok(vec![0]), Resamples::numbers)?;
        let folds = self.folds.map_or(FOLDS, |folds| usize::try_from(folds).unwrap_or(0));
        let data = self.data(pair.map_or(&self.data, |pair| &pair[..1]));
        let (loader, show, deciding) =
            (data.loader().blocks(self.blocks), &mut data::show, self.deciding.deciding());
        deciding.check(&loader.cutting()?).map_err(|error| Usage(error.to_string()))?;
        let evaluation = progress::by_stage(self.data(&self.data).is_typed(), |watch| {
            let evaluator = Evaluator::new(params)
                .progress(watch)
                .for_report(self.report.is_some())
                .interval(self.interval)
                .deciding(&deciding)
                .tolerance(self.tolerance);
            match pair {
                Some(pair) => loader.evaluate_pair(
                    pair.each_ref().map(Input::source),
                    &resamples,
                    &evaluator,
                    show,
                ),
                None => loader.evaluate(data.sources(), folds, &evaluator, show),
            }
        });
        let is_folder = |input: &Input| input.path().is_some_and(Path::is_dir);
        if matches!(evaluation, Err(Error::Data(_)))
            && pair.is_some_and(|pair| pair.iter().all(is_folder))
        {
            terminal::note(
                "two folders are a pair to train and score on; --folds 5 cross-validates them",
            );
        }
        evaluation.map_err(|error| data.blame(error))
    }
}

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

/// Score a model by cross-validation, or on separate training and test sets
#[derive(Args)]
#[command(
    override_usage = "ps2c evaluate [OPTIONS] <DATA>\n       ps2c evaluate [OPTIONS] <TRAIN> <TEST>"
)]
#[command(after_long_help = "\
Cross-validation never splits a group between training and test data. Without groups, it keeps the \
segments of each recording together. A single recording is split into time blocks, and so is every \
recording with --group none.

Examples:
  ps2c evaluate train.csv test.csv
  ps2c evaluate pumps.csv --group machine
  ps2c evaluate log.csv --segment 4s --report scores.html
  ps2c evaluate recordings/ --segment 2s --names '(?P<group>s\\d+)' -o held-out.csv
  ps2c evaluate knocks/ --labels events.csv --events --segment 500ms --tolerance 100ms
  ps2c evaluate datasets/GunPoint --preset paper --resamples 0-4 --json")]
pub(crate) struct Evaluate {
    /// Labelled files or folders. Two paths are a training set and a test set
    ///
    /// So is one folder with a pair of files such as X_TRAIN.tsv and X_TEST.tsv. Any other data is
    /// cross-validated, and so are two paths if --folds is given.
    #[arg(value_hint = ValueHint::AnyPath, required = true)]
    data: Vec<Input>,
    /// The number of folds in cross-validation [default: 5]
    #[arg(long, value_name = "K", allow_negative_numbers = true, conflicts_with = "resamples")]
    folds: Option<i64>,
    /// Hold out contiguous blocks of rows. Use this if the rows are in time order, since similar
    /// neighbouring rows would cause leakage
    #[arg(long, conflicts_with = "resamples")]
    blocks: bool,
    /// Which train/test splits to run, such as 0-4 or 0,3,7. Resample 0 is the split as given, and
    /// the others are the stratified resamples of the published tables. Resample r adds r to the
    /// seed [default: 0]
    #[arg(long, value_name = "LIST")]
    resamples: Option<Resamples>,
    /// Write every held-out prediction to this file, as CSV
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write an HTML report of the scores to this file
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// For regression: compute prediction intervals with this nominal coverage, such as 0.9, and
    /// report their actual coverage
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    interval: Option<f64>,
    /// With --events: how far a detection may be from a true event, such as 150ms or 20 points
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
        if let Some(file) = &file {
            file.note_if_named_html("use --report for an HTML report");
        }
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
            Usage(
                "--resamples needs a training file and a test file; to cross-validate, use --folds"
                    .into()
            )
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
                "two folders are read as a training set and a test set; to cross-validate them, add --folds 5",
            );
        }
        evaluation.map_err(|error| data.blame(error))
    }
}

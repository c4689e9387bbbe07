mod predictions;
mod runs;
mod summary;

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueHint};
use ps2c::data::{Cause, Layout, find_pair, resample};
use ps2c::{Collection, Folds, HeldOut, Params};
use ps2c_report::Scorecard;

use self::runs::{Evaluation, Split};
use super::describe;
use crate::data::{Data, Raw};
use crate::exit::Usage;
use crate::flags::{ParamFlags, ReadFlags, Resamples};
use crate::input::{self, Input};
use crate::output::{self, Output};
use crate::terminal::{self, count};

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
        let mut evaluation = match &pair {
            Some([train, test]) => self.score_pair(&params, train, test)?,
            None => self.cross_validate(&params)?,
        };
        file.map(|file| predictions::write(&evaluation, file)).transpose()?;
        if let Some((page, mut card)) = page.zip(evaluation.card.take()) {
            evaluation.facts.iter().for_each(|(name, value)| card.fact(*name, value));
            page.save(card.html())?;
        }
        if self.json {
            output::print_json(&summary::json(&evaluation, &params))
        } else {
            output::print_summary(&summary::text(&evaluation), standard_is_taken)
        }
    }

    fn data<'a>(&'a self, inputs: &'a [Input]) -> Data<'a> {
        Data { inputs, flags: &self.read }
    }

    fn card(&self, data: &Data<'_>) -> Option<Scorecard> {
        self.report.as_ref().map(|_| Scorecard::new(format!("Held-out scores on {data}")))
    }

    /// The inputs to train on and to score on, unless they are to be cross-validated.
    fn pair(&self) -> Result<Option<[Input; 2]>> {
        let pair = match &self.data[..] {
            _ if self.folds.is_some() => None,
            [train, test] => Some([train.clone(), test.clone()]),
            [only] => match only.path().filter(|path| path.is_dir()).map(find_pair) {
                Some(Ok((train, test))) => Some([train.into(), test.into()]),
                Some(Err(error)) if !matches!(error.cause(), Cause::Malformed(_)) => {
                    return Err(error.into());
                }
                _ => None,
            },
            _ => None,
        };
        ensure!(
            pair.is_some() || self.resamples.is_none(),
            Usage("--resamples needs a test file as well; --folds cross-validates one".into())
        );
        Ok(pair)
    }

    fn score_pair(&self, params: &Params, train: &Input, test: &Input) -> Result<Evaluation> {
        let resamples = self.resamples.as_ref().map_or(Ok(vec![0]), Resamples::numbers)?;
        let [train_data, test_data] =
            [train, test].map(|input| self.data(std::slice::from_ref(input)));
        let Raw { series, layout } = train_data.labelled().inspect_err(|_| {
            if [train, test].iter().all(|input| input.path().is_some_and(Path::is_dir)) {
                terminal::note(
                    "two folders are a pair to train and score on; --folds 5 cross-validates them",
                );
            }
        })?;
        let unused = unused_group(layout.as_ref(), &series);
        let train = train_data.training(series)?;
        let test = test_data.like((&train).into(), true)?;
        // The model would say so too, but only after the fit.
        let (expected, got) = (train.channels(), test.channels());
        let channels = count(got, "channel");
        ensure!(got == expected, "{test_data}: it has {channels}, but {train_data} has {expected}");
        if test == train {
            test_data.note("these are the training series, so the scores flatter the model");
        }
        let mixed = match unused {
            _ if train.groups().is_some() => Some("the groups".into()),
            Some(column) => Some(format!("the groups in `{column}`")),
            None => train.spans().map(|_| "the segments of each recording".to_owned()),
        };
        if let Some(mixed) = mixed.filter(|_| resamples != [0]) {
            train_data.note(format!(
                "resamples after 0 mix {mixed} between training and test, so their scores flatter the \
                 model; cross-validating one file or folder keeps them apart"
            ));
        }

        let facts = vec![("train", describe::data(&train)), ("test", describe::data(&test))];
        let mut evaluation = Evaluation::new(&train, facts, None, self.output.is_some());
        evaluation.card = self.card(&test_data);
        for (done, &number) in resamples.iter().enumerate() {
            // Resample 0 would be a copy of the data.
            let resampled = (number > 0).then(|| resample(&train, &test, number)).transpose()?;
            let (train, test) =
                resampled.as_ref().map_or((&train, &test), |pair| (&pair.0, &pair.1));
            let split = Split { number, train, test, sources: Vec::from_iter(0..test.len()) };
            evaluation
                .run(params, split, (done, resamples.len()))
                .map_err(|e| train_data.reword(e))?;
        }
        evaluation.confusion.unseen().into_iter().for_each(|note| test_data.note(note));
        Ok(evaluation)
    }

    fn cross_validate(&self, params: &Params) -> Result<Evaluation> {
        let data = self.data(&self.data);
        let Raw { series: raw, layout } = data.labelled()?;
        let unused = unused_group(layout.as_ref(), &raw).filter(|_| !self.read.has_no_groups());
        let count = self.folds.map_or(FOLDS, |folds| usize::try_from(folds).unwrap_or(0));
        let new = if self.read.has_no_groups() { Folds::within_recordings } else { Folds::new };
        let folds =
            new(raw, &data.cutting(), count, runs::seed(params)?).map_err(|e| data.blame(e))?;
        folds.notes().iter().for_each(|note| data.note(note));
        data.note_lone_classes(folds.series());
        if let Some(column) = unused {
            data.note(format!(
                "`{column}` was not used, so one of its values may be on both sides of a split, which \
                 flatters the model; --group {column} holds them out"
            ));
        }

        let facts = vec![
            ("data", describe::data(folds.series())),
            ("held out", held_out(&folds, layout.as_ref())),
        ];
        let mut evaluation = Evaluation::new(
            folds.series(),
            facts,
            Some(folds.units().kind()),
            self.output.is_some(),
        );
        evaluation.card = self.card(&data);
        for number in 0..count {
            let fold = folds.fold(number).map_err(|error| data.blame(error))?;
            let split = Split {
                number: number as u32,
                train: &fold.train,
                test: &fold.test,
                sources: fold.sources,
            };
            evaluation.run(params, split, (number, count)).map_err(|error| data.reword(error))?;
        }
        Ok(evaluation)
    }
}

/// A column such as `subject` that gives no groups, unless it is all that tells the series apart.
fn unused_group(layout: Option<&Layout>, raw: &Collection) -> Option<String> {
    let (layout, recordings) = (layout?, raw.recordings().unwrap_or_default());
    let column = layout.unused_group().filter(|_| raw.groups().is_none())?;
    let one_file = recordings.iter().all(|recording| recording.file == recordings[0].file);
    let distinct =
        raw.ids().is_some_and(|ids| std::collections::BTreeSet::from_iter(ids).len() == ids.len());
    (!(layout.id() == [column] && one_file && distinct)).then(|| column.to_owned())
}

fn held_out(folds: &Folds, layout: Option<&Layout>) -> String {
    let (units, folds) = (folds.units(), folds.count());
    let column = layout.and_then(Layout::group).map(|column| format!(" of `{column}`"));
    let what = match units.kind() {
        HeldOut::Groups => {
            format!("whole groups{}, {} in all", column.unwrap_or_default(), units.count())
        }
        HeldOut::Recordings => format!("whole recordings, {} in all", units.count()),
        HeldOut::Stretches => "stretches of time that no training segment overlaps".into(),
        _ => "single series, since there are no groups".into(),
    };
    format!("{what}, in {}", terminal::count(folds, "stratified fold"))
}

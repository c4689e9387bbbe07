mod model;
mod recordings;
mod replay;
mod series;

use anyhow::Result;
use clap::{Args, ValueHint};
use ps2c::data::{Cause, Cutting, Format};
use ps2c::{Error, Timing};
use ps2c_sources::{Feed, Source};

use self::replay::Replay;
use self::series::Contents;
use crate::data::{self, Data};
use crate::flags::ReadFlags;
use crate::input::{self, Input, Opened};
use crate::{output, progress};

/// Summarise data or a model, and show how a data file was parsed
#[derive(Args)]
#[command(after_long_help = "\
For recordings, the summary also shows the sampling rate, the breaks in the timestamps and the runs \
of each label, and it suggests a `ps2c fit` command.

Examples:
  ps2c inspect train.csv
  ps2c inspect recordings/
  ps2c inspect readings.csv --id machine --time stamp --label state
  ps2c inspect model.ps2c --json")]
pub(crate) struct Inspect {
    /// Data files, folders, or a model; - is standard input
    #[arg(value_hint = ValueHint::AnyPath, required = true)]
    files: Vec<Input>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadFlags,
}

/// Whole recordings of more points than this train better in segments, unless they are sound.
const LONG_RECORDING: usize = 1000;

impl Inspect {
    pub(super) fn run(&self) -> Result<()> {
        input::check_distinct(&self.files)?;
        let mut pipe = None;
        if let [file] = &self.files[..]
            && file.path().is_none_or(|path| path.exists() && !path.is_dir())
        {
            match file.open()? {
                Opened::Model(stream) => {
                    let model = file.model_from(stream)?;
                    return match self.json {
                        true => output::print_json(&model::json(&model)),
                        false => output::print(&model::summary(&model)),
                    };
                }
                Opened::Other(stream) => pipe = file.is_stream().then(|| Replay::new(stream)),
            }
        }
        let contents = read(Data { inputs: &self.files, flags: &self.read }, pipe)?;
        match self.json {
            true => output::print_json(&contents.json()),
            false => output::print(&contents.summary()),
        }
    }
}

/// Reads as `fit` does. Where that is refused for want of labels or of `--segment`, it reads again
/// without labels, or as recordings.
fn read(data: Data<'_>, mut pipe: Option<Replay>) -> Result<Contents> {
    let _spinner = (!data.is_typed()).then(|| progress::spinner("reading".into()));
    let cutting = data.loader().cutting()?;
    let (mut labelled, mut segmented) =
        (true, cutting.segment.is_some() || cutting.keeps_annotations_apart());
    loop {
        let sources = match &mut pipe {
            Some(pipe) => vec![Source::stream(&data.to_string(), pipe)],
            None => data.sources(),
        };
        let (loader, show) =
            (data.loader().labelled(labelled).segmented(segmented), &mut data::show);
        let error = match loader
            .open(sources, show)
            .and_then(|feed| contents(data, feed, &cutting, segmented))
        {
            Err(Error::Data(error)) => error,
            outcome => return outcome.map_err(|error| data.blame(error)),
        };
        let again = pipe.as_mut().map_or(!data.inputs.iter().any(Input::is_stream), Replay::rewind);
        match error.cause() {
            _ if again && !segmented && error.is_recording() => {
                (labelled, segmented) = (true, true)
            }
            Cause::Unlabelled(_) if again && labelled => labelled = false,
            _ => return Err(data.blame(error.into())),
        }
    }
}

fn contents(
    data: Data<'_>,
    mut feed: Feed<'_>,
    cutting: &Cutting,
    segmented: bool,
) -> Result<Contents, Error> {
    let raw = feed.recordings()?;
    let (layout, missing) = (feed.layout().cloned(), raw.missing());
    let is_long = layout.as_ref().is_none_or(|layout| layout.format() == Format::Long);
    let (timing, overlaps) = match cutting.keeps_annotations_apart() {
        true => Timing::of_annotations(&raw, cutting),
        false => (Timing::of(&raw, cutting.rate), Vec::new()),
    };
    let (labelled, uncut) =
        (timing.has_labels() || raw.targets().is_some(), segmented && cutting.segment.is_none());
    let is_sound = timing.rates.is_some_and(|rates| rates[1] >= 1000.0);
    let long_ones = raw.iter().filter(|series| series.len() > LONG_RECORDING).count();
    let should_cut = uncut || (!segmented && !is_sound && 2 * long_ones > raw.len());
    let more = if should_cut { recordings::cutting_flags(&timing, cutting) } else { Vec::new() };
    let anchored = if should_cut { recordings::anchor_flags(&timing, cutting) } else { None };
    // Cutting gives these notes too.
    overlaps.into_iter().filter(|_| uncut).for_each(|note| data.note(note));
    let recordings = raw.len();
    let (reading, columns) = (feed.facts(), feed.columns());
    let series = if uncut { raw } else { feed.cut(raw)? };
    Ok(Contents {
        timing: (is_long || segmented).then_some((recordings, timing)),
        fit_command: (labelled && (is_long || segmented)).then(|| recordings::fit_command(more)),
        anchor_command: anchored.map(recordings::fit_command),
        has_runs: segmented && labelled && series.targets().is_none(),
        uncut,
        series,
        layout,
        missing,
        reading,
        columns,
    })
}

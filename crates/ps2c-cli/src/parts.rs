//! Fitting to files that are too large to hold, by reading them several times.

use anyhow::{Result, anyhow, ensure};
use clap::ValueEnum;
use ps2c::{Collection, Cutter, Head, Model, Params};

use crate::data::Data;
use crate::exit::Usage;
use crate::input::Input;
use crate::progress;

/// Files of more bytes than this in all are read in parts, where they can be.
const LARGE: u64 = 256 << 20;

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub(crate) enum Parts {
    Auto,
    Yes,
    No,
}

impl Parts {
    /// Whether to read in parts. It does not depend on the machine, so neither does the model.
    pub(crate) fn applies(self, data: Data<'_>, params: &Params) -> Result<bool> {
        let obstacle = if data.inputs.iter().any(Input::is_stream) {
            Some("a pipe can be read only once; save it to a file")
        } else if data.flags.labels.is_some() {
            Some("--labels is joined to all the series at once; put the labels in the data")
        } else if !params
            .get("head")
            .and_then(|head| head.parse().ok())
            .is_some_and(Head::is_linear)
        {
            Some("trees need all the series at once; use --head ridge")
        } else {
            None
        };
        let size = |file: &Input| Some(file.path()?.metadata().ok()?.len());
        let bytes = || data.files().iter().filter_map(size).sum::<u64>();
        let why = obstacle.unwrap_or_default();
        ensure!(self != Self::Yes || obstacle.is_none(), Usage(format!("--parts yes: {why}")));
        Ok(self == Self::Yes || (self == Self::Auto && obstacle.is_none() && bytes() > LARGE))
    }
}

/// The model, and the sample in which its shapelets were found.
pub(crate) fn fit(data: Data<'_>, params: &Params) -> Result<(Model, Collection)> {
    let cutting = data.cutting();
    let mut last = None;
    let mut read = |each: &mut dyn FnMut(Collection) -> Result<()>| {
        let mut reader = data.open(data.sources(), true, cutting.segment.is_some())?;
        let first = reader.next().ok_or_else(|| anyhow!("{data}: there are no series"))??;
        let (mut cutter, mut filled) = (Cutter::for_training(&cutting, &first)?, 0);
        for batch in [Ok(first)].into_iter().chain(&mut reader) {
            let batch = batch?;
            filled += batch.missing();
            cutter.push(batch, each)?;
        }
        cutter.finish(each)?;
        last = Some((reader, cutter, filled));
        Ok(())
    };
    let fitted = progress::by_stage("", |progress| params.fit_parts(&mut read, progress));
    let (model, sample) = fitted.map_err(|error| data.reword(error))?;
    if let Some((reader, cutter, filled)) = last {
        data.note_reading(&reader, filled);
        cutter.notes().iter().for_each(|note| data.note(note));
    }
    data.note_lone_classes(&sample);
    Ok((model, sample))
}

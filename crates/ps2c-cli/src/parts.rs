//! Whether to fit in parts, by reading the files several times.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use ps2c::Params;

use crate::data::Data;
use crate::exit::Usage;
use crate::input::Input;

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
            Some("--labels needs all the series in memory; put the labels in the data files")
        } else if !(params.is_linear()
            || (data.flags.loader.reads_targets() && params.for_target()?.is_linear()))
        {
            Some("trees need all the series in memory; use --head ridge")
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

//! What `predict` and `transform` share: series stream in, and a CSV row goes out for each.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use ps2c::{Collection, Model};

use crate::csv_output::CsvOutput;
use crate::data::{self, Data};
use crate::flags::ReadFlags;
use crate::input::{self, Input};
use crate::output::Output;
use crate::progress;

/// About this many cells are computed and formatted at a time, which bounds the memory.
const PART_CELLS: usize = 1 << 19;
/// So many rows at most, so that the count on the terminal keeps moving.
const PART_ROWS: usize = 2048;

#[derive(Args)]
pub(crate) struct RowArgs {
    /// A model saved by `ps2c fit`
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) model: Input,
    /// Files or folders of series or recordings, with or without labels; - is standard input
    #[arg(value_hint = ValueHint::AnyPath, required = true)]
    data: Vec<Input>,
    /// Write the CSV to this file instead of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// Add a column `id`, with each series' id from the input
    #[arg(long)]
    pub(crate) with_ids: bool,
}

/// A model, and the data on its way to it.
pub(crate) struct Rows<'a> {
    pub(crate) data: Data<'a>,
    pub(crate) model: Model,
    pub(crate) model_file: &'a Input,
    pub(crate) cutting: ps2c::data::Cutting,
    /// Whether recordings are cut into segments.
    pub(crate) is_cut: bool,
    with_ids: bool,
}

impl RowArgs {
    pub(crate) fn open<'a>(&'a self, flags: &'a ReadFlags) -> Result<(Rows<'a>, CsvOutput)> {
        let data = Data { inputs: &self.data, flags };
        input::check_distinct(self.data.iter().chain([&self.model]))?;
        let output = Output::create(&self.output, data.files().iter().chain([&self.model]))?;
        output.note_if_named_html("`ps2c explain` writes an HTML report");
        let model = self.model.model()?;
        let cutting = data.loader().for_model(&model).cutting().map_err(|e| data.blame(e))?;
        let is_cut = cutting.segment.is_some();
        Ok((
            Rows { data, model, model_file: &self.model, cutting, is_cut, with_ids: self.with_ids },
            CsvOutput::new(output),
        ))
    }
}

impl Rows<'_> {
    /// Gives `write` one part of the series after another. A row of the result has about `width`
    /// cells. If they are `labelled`, recordings are cut as for training.
    pub(crate) fn stream(
        &self,
        labelled: bool,
        csv: &mut CsvOutput,
        width: usize,
        mut write: impl FnMut(&mut CsvOutput, &Collection) -> Result<()>,
    ) -> Result<()> {
        let Self { data, model, .. } = self;
        let loader = data.loader().for_model(model).labelled(labelled).live(self.is_live());
        let counter = (!csv.is_terminal() && !data.is_typed()).then(progress::counter);
        let part_rows = (PART_CELLS / width).min(PART_ROWS).max(rayon::current_num_threads());
        let (mut done, mut has_ids) = (0, false);
        let mut each = |batch: Collection| {
            has_ids |= batch.ids().is_some();
            for rows in (0..batch.len()).collect::<Vec<_>>().chunks(part_rows) {
                write(csv, &batch.select(rows))?;
                done += rows.len();
                counter.iter().for_each(|counter| counter.set_position(done as u64));
            }
            Ok::<_, anyhow::Error>(())
        };
        let show = &mut data::show;
        let mut feed = loader.open(data.sources(), show).map_err(|error| data.blame(error))?;
        feed.stream(&mut each).map_err(|error| data.reword(error))?;
        if has_ids && !self.with_ids && !self.is_cut {
            data.note("the series have ids; --with-ids adds them to the output");
        }
        Ok(())
    }

    /// Whether segments come as their recording is made.
    pub(crate) fn is_live(&self) -> bool {
        self.is_cut && self.data.inputs.iter().any(Input::is_stream)
    }

    /// The ids to write, if they were asked for.
    pub(crate) fn ids<'a>(&self, part: &'a Collection) -> Result<Option<&'a [String]>> {
        let missing =
            || format!("{}: --with-ids found no ids; name their column with --id", self.data);
        self.with_ids.then(|| part.ids().with_context(missing)).transpose()
    }
}

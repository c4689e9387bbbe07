//! What `predict` and `transform` share: series stream in, and a CSV row goes out for each.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use ps2c::data::ReadOptions;
use ps2c::{Collection, Model};

use crate::csv_output::CsvOutput;
use crate::input::{self, Input};
use crate::output::Output;
use crate::{progress, terminal};

/// About this many cells are computed and formatted at a time, which bounds the memory.
const PART_CELLS: usize = 1 << 19;
/// So many rows at most, so that the count on the terminal keeps moving.
const PART_ROWS: usize = 2048;

#[derive(Args)]
pub(crate) struct RowArgs {
    /// A model saved by `ps2c fit`
    #[arg(value_hint = ValueHint::FilePath)]
    model: Input,
    /// The series, with or without labels; - is standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub(crate) data: Input,
    /// Write the CSV to this file instead of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    /// Add a column `id`, with the ids that the file gives its series
    #[arg(long)]
    pub(crate) with_ids: bool,
}

impl RowArgs {
    pub(crate) fn open(&self) -> Result<(Model, CsvOutput)> {
        input::check_distinct([&self.model, &self.data])?;
        let output = Output::create(&self.output, [&self.model, &self.data])?;
        Ok((self.model.model()?, CsvOutput::new(output)))
    }

    /// Gives `write` one part of the file after another, with the number of its first row. A row
    /// of the result has about `width` cells.
    pub(crate) fn stream(
        &self,
        model: &Model,
        options: ReadOptions,
        mut csv: CsvOutput,
        width: usize,
        mut write: impl FnMut(&mut CsvOutput, usize, &Collection) -> Result<()>,
    ) -> Result<()> {
        let options = options.hints(model.hints());
        let mut reader = options.open_from(self.data.open_data()?, &self.data.to_string())?;
        let counter = (!csv.is_terminal() && !self.data.is_typed()).then(progress::counter);
        let part_rows = (PART_CELLS / width).min(PART_ROWS).max(rayon::current_num_threads());
        let (mut done, mut filled, mut unusual, mut has_ids) = (0, 0, 0, false);
        for batch in &mut reader {
            let batch = batch?;
            filled += batch.missing();
            unusual += batch.iter().filter(|s| !model.lengths().contains(&s.len())).count();
            has_ids |= batch.ids().is_some();
            for rows in (0..batch.len()).collect::<Vec<_>>().chunks(part_rows) {
                write(&mut csv, done + 1, &batch.select(rows))?;
                done += rows.len();
                counter.iter().for_each(|counter| counter.set_position(done as u64));
            }
        }
        csv.finish()?;
        drop(counter);

        self.data.note_reading(reader.layout(), filled);
        if unusual > 0 {
            let trained = terminal::points(model.lengths());
            self.data.note(format!(
                "series shorter or longer than in training ({trained}): {unusual} of {done}"
            ));
        }
        if has_ids && !self.with_ids {
            self.data.note("the series have ids; --with-ids adds them to the output");
        }
        Ok(())
    }

    /// The ids to write, if they were asked for.
    pub(crate) fn ids<'a>(&self, part: &'a Collection) -> Result<Option<&'a [String]>> {
        let missing = || format!("{}: --with-ids found no ids; name them with --id", self.data);
        self.with_ids.then(|| part.ids().with_context(missing)).transpose()
    }
}
